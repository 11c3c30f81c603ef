/* The kernel for commodities that take a primary link e and a backup link f.
 *
 * z, y and C are as in single_link.c, and p[e] is the probability that link e fails. x[e, f] is the share of the
 * commodity that takes the ordered pair (e, f), with e != f:
 *
 *     min  sum ((1 - p[e]) C[e] + p[e] C[f]) x[e, f]
 *          sum x[e, f] = 1                                        (dual u)
 *          sum of x over the pairs that hold link g <= y[g]       (dual pi[g] >= 0)
 *          sum of x over the pairs that touch hub k <= z[k]       (dual v[k] >= 0)
 *
 * The dual maximises u - sum v z - sum pi y, subject to
 *
 *     u - pi[e] - pi[f] - (v of each hub that e or f touches, once) <= (1 - p[e]) C[e] + p[e] C[f].          (*)
 *
 * Any duals that satisfy (*) give the cut  cost >= u - sum v z - sum pi y.  It is valid because a network's best pair
 * is open with all its hubs, and the other terms only lower the right side.
 *
 * `settle` tests every primary in the support against its cheapest backup there, and raises duals until (*) holds, so
 * the steps before it affect strength alone. closed_pairs.c makes (*) hold for the pairs that touch any other hub.
 * A primary's "slack" is u - pi[e] - v(its hubs) - (1 - p[e]) C[e]: what its backup has to make up. */
#include "routing_cuts/closed_pairs.h"

static const double NEGLIGIBLE = 1e-13;

typedef struct {
    int i, j;
    double price;
} backup;

/* Numbers the support's links by their ends, and lists the closed ones between its hubs. */
static void index_links(const routing_work *work) {
    struct pair_work *pairs = work->pairs;
    int size = work->size;
    for (size_t at = 0; at < cell(size, 0, size); at++) pairs->link_at[at] = -1;
    for (int e = 0; e < work->links; e++) {
        const support_link *link = work->link + e;
        pairs->link_at[cell(link->i, link->j, size)] = pairs->link_at[cell(link->j, link->i, size)] = e;
        pairs->link_of_resource[link->resource[2]] = link;
    }
    for (int i = 0; i < size; i++)
        for (int j = i; j < size; j++) {
            double transfer = work->costs->transfer[cell(work->order[i], work->order[j], work->costs->hubs)];
            if (pairs->link_at[cell(i, j, size)] >= 0 || isinf(transfer)) continue;
            pairs->closed_ends[2 * pairs->closed] = i;
            pairs->closed_ends[2 * pairs->closed++ + 1] = j;
        }
}

void prepare_link_pair(routing_work *work, arena *memory) {
    const bnc_costs *costs = work->costs;
    int size = work->size;
    struct pair_work *pairs = work->pairs = TAKE(memory, struct pair_work, 1);
    if (memory->failed) return;
    pairs->cost = TAKE(memory, double, cell(size, 0, size));
    pairs->probability = TAKE(memory, double, cell(size, 0, size));
    pairs->pi = TAKE(memory, double, cell(size, 0, size));
    pairs->v = TAKE(memory, double, size);
    pairs->at_low = TAKE(memory, double, size);
    pairs->at_high = TAKE(memory, double, size);
    pairs->link_at = TAKE(memory, int, cell(size, 0, size));
    pairs->link_of_resource = TAKE(memory, const support_link *, work->lp.resources);
    pairs->closed_ends = TAKE(memory, int, cell(size, size, size));
    pairs->listed = TAKE(memory, int, work->links);
    pairs->promise = TAKE(memory, double, cell(size, 0, size));
    if (memory->failed) return;
    pairs->p_low = 1;
    for (size_t at = 0; at < cell(costs->hubs, 0, costs->hubs); at++) {
        pairs->p_low = lesser(costs->factor[at], pairs->p_low);
        pairs->p_high = greater(costs->factor[at], pairs->p_high);
    }
    pairs->per_probability = pairs->p_high > pairs->p_low + 1e-200 ? 1 / (pairs->p_high - pairs->p_low) : 0;
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++)
            pairs->probability[cell(i, j, size)] = costs->factor[cell(work->order[i], work->order[j], costs->hubs)];
    index_links(work);
    prepare_pair_lifting(work, memory);
}

static inline void set_pi(const routing_work *work, int i, int j, double value) {
    work->pairs->pi[cell(i, j, work->size)] = work->pairs->pi[cell(j, i, work->size)] = value;
}

/* Returns the cost of the dearest open link. Closed ones are priced out until the LP is solved. */
static double load_commodity(const routing_work *work) {
    struct pair_work *pairs = work->pairs;
    double dearest = 0;
    for (int i = 0; i < work->size; i++)
        for (int j = i; j < work->size; j++) {
            double cost = path_cost(work->costs, work->collect, work->deliver, work->order[i], work->order[j]);
            int e = pairs->link_at[cell(i, j, work->size)];
            pairs->cost[cell(i, j, work->size)] = pairs->cost[cell(j, i, work->size)] = isinf(cost) ? 0 : cost;
            set_pi(work, i, j, e < 0 ? NEVER : 0);
            if (e >= 0) dearest = greater(work->link[e].cost = cost, dearest);
        }
    pairs->least_cost = NEVER;
    for (int k = 0; k < work->costs->hubs; k++)
        pairs->least_cost = lesser(work->collect[k] + work->onward[k], pairs->least_cost);
    return dearest;
}

/* The least of p C + pi + v[j] over the links {i, j}; hub i itself is not charged. */
ALWAYS_INLINE double cheapest_at(const routing_work *work, int i, double p) {
    const struct pair_work *pairs = work->pairs;
    const double *cost = pairs->cost + cell(i, 0, work->size), *pi = pairs->pi + cell(i, 0, work->size), *v = pairs->v;
    double least = NEVER;
#pragma omp simd reduction(min : least)
    for (int j = 0; j < work->size; j++) {
        double price = p * cost[j] + pi[j] + (j == i ? 0 : v[j]);
        least = price < least ? price : least;
    }
    return least;
}

static inline double bound_at(const struct pair_work *pairs, int i, double blend) {
    return (1 - blend) * pairs->at_low[i] + blend * pairs->at_high[i];
}

/* The cheapest backup for the primary {k, l}, whose own hubs come free; i < 0 if none is below `limit`. */
ALWAYS_INLINE backup cheapest_backup(const routing_work *work, int k, int l, double blend, double limit) {
    const struct pair_work *pairs = work->pairs;
    double *v = pairs->v, v_k = v[k], v_l = v[l];
    double p = pairs->probability[cell(k, l, work->size)], pi = pairs->pi[cell(k, l, work->size)];
    v[k] = v[l] = 0;
    set_pi(work, k, l, NEVER);
    backup best = {-1, -1, limit};
    for (int i = 0; i < work->size; i++) {
        if (v[i] + bound_at(pairs, i, blend) >= best.price) continue;
        double price = v[i] + cheapest_at(work, i, p);
        if (price < best.price) best = (backup){i, -1, price};
    }
    double least = INFINITY;
    for (int j = 0; best.i >= 0 && j < work->size; j++) {
        size_t at = cell(best.i, j, work->size);
        double price = p * pairs->cost[at] + pairs->pi[at] + (j == best.i ? 0 : v[j]);
        if (price < least) {
            least = price;
            best.j = j;
        }
    }
    set_pi(work, k, l, pi);
    v[k] = v_k;
    v[l] = v_l;
    return best;
}

static size_t original_cell(const routing_work *work, int i, int j) {
    return cell(work->order[i], work->order[j], work->costs->hubs);
}

static int is_closed_link(const routing_work *work, int i, int j) {
    size_t at = original_cell(work, i, j);
    return work->point->link_column[at] >= 0 && !(work->point->link_value[at] > 0);
}

/* Raises a dual that the point does not weigh. One that it does is raised only to mend rounding. */
static void charge_pair(const routing_work *work, int i, int j, backup other, double amount) {
    if (!is_closed_link(work, i, j) && is_closed_link(work, other.i, other.j)) {
        i = other.i;
        j = other.j;
    }
    if (work->point->link_column[original_cell(work, i, j)] >= 0)
        set_pi(work, i, j, work->pairs->pi[cell(i, j, work->size)] + amount);
    else
        work->pairs->v[i] += amount;
}

/* Finds the cheapest backup at each hub, at the least and at the greatest probability. */
ALWAYS_INLINE void bound_backups(const routing_work *work) {
    struct pair_work *pairs = work->pairs;
    pairs->any_low = pairs->any_high = NEVER;
    for (int i = 0; i < work->size; i++) {
        pairs->at_low[i] = cheapest_at(work, i, pairs->p_low);
        pairs->at_high[i] = pairs->per_probability > 0 ? cheapest_at(work, i, pairs->p_high) : pairs->at_low[i];
        pairs->any_low = lesser(pairs->v[i] + pairs->at_low[i], pairs->any_low);
        pairs->any_high = lesser(pairs->v[i] + pairs->at_high[i], pairs->any_high);
    }
}

static inline double blend_of(const struct pair_work *pairs, double p) {
    return (p - pairs->p_low) * pairs->per_probability;
}

/* At most the price of any backup for the primary between the places i and j. */
static inline double least_backup(const struct pair_work *pairs, int i, int j, double blend) {
    double low = lesser(lesser(pairs->at_low[i], pairs->at_low[j]), pairs->any_low);
    double high = lesser(lesser(pairs->at_high[i], pairs->at_high[j]), pairs->any_high);
    return (1 - blend) * low + blend * high;
}

/* Brings the LP's duals into the matrices of pair_work. */
static void copy_prices(const routing_work *work) {
    const packing_lp *lp = &work->lp;
    memcpy(work->pairs->v, lp->price, (size_t)work->size * sizeof(double));
    for (int row = 1; row < lp->rows; row++) {
        if (lp->resource_of[row] < work->size) continue;
        const support_link *link = work->pairs->link_of_resource[lp->resource_of[row]];
        set_pi(work, link->i, link->j, lp->price[lp->resource_of[row]]);
    }
}

/* Bounds rule out most primaries, and the most promising one is tried first. */
VECTORISED static double price_link_pair(const packing_lp *lp, void *context, packing_column *column) {
    routing_work *work = context;
    const struct pair_work *pairs = work->pairs;
    work->u = lp->u;
    copy_prices(work);
    bound_backups(work);
    int count = 0, top = 0, *listed = pairs->listed;
    double *promise = pairs->promise, gain = 0, floor = lesser(pairs->p_low * pairs->least_cost, pairs->any_low);
    for (int e = 0; e < work->links; e++) {
        const support_link *link = work->link + e;
        double slack = lp->u - (1 - link->factor) * link->cost - link_price(lp, link);
        if (slack <= floor) continue;
        promise[count] = slack - least_backup(pairs, link->i, link->j, blend_of(pairs, link->factor));
        listed[count] = e;
        top = promise[count] > promise[top] ? count : top;
        count += promise[count] > 0;
    }
    for (int step = 0; step < count && gain < 0.5 * promise[top]; step++) {
        int at = (top + step) % count;
        if (promise[at] <= gain) continue;
        const support_link *link = work->link + listed[at];
        double slack = slack_of(work, link->i, link->j);
        backup other = cheapest_backup(work, link->i, link->j, blend_of(pairs, link->factor), slack - gain);
        if (other.i < 0) continue;
        gain = slack - other.price;
        column->name[0] = listed[at];
        column->name[1] = pairs->link_at[cell(other.i, other.j, work->size)];
    }
    for (int role = 0; gain > 0 && role < 2; role++) use_link(lp, work->link + column->name[role], column);
    return -gain;
}

static double pair_cost(const void *context, const int *name) {
    const support_link *link = ((const routing_work *)context)->link, *primary = link + name[0];
    return (1 - primary->factor) * primary->cost + primary->factor * link[name[1]].cost;
}

/* Makes the duals feasible for every pair within the support. They only rise, so old bounds stay bounds. What a
 * closed link gains as a primary is its own to pay, so the first pass charges that against the open links. */
VECTORISED static void settle(const routing_work *work) {
    struct pair_work *pairs = work->pairs;
    double tolerance = NEGLIGIBLE * work->u;
    bound_backups(work);
    for (int at = 0; at < pairs->closed; at++) {
        int i = pairs->closed_ends[2 * at], j = pairs->closed_ends[2 * at + 1];
        double p = pairs->probability[cell(i, j, work->size)];
        double slack =
            work->u - pairs->v[i] - (i == j ? 0 : pairs->v[j]) - (1 - p) * pairs->cost[cell(i, j, work->size)];
        pairs->promise[at] = greater(slack - least_backup(pairs, i, j, blend_of(pairs, p)), 0);
    }
    for (int at = 0; at < pairs->closed; at++)
        set_pi(work, pairs->closed_ends[2 * at], pairs->closed_ends[2 * at + 1], pairs->promise[at]);
    if (pairs->closed) bound_backups(work);
    int charged = 0;
    for (int i = 0; i < work->size; i++)
        for (int j = i; j < work->size; j++)
            for (double slack; (slack = slack_of(work, i, j)) > tolerance; charged = 1) {
                double blend = blend_of(pairs, pairs->probability[cell(i, j, work->size)]);
                if (slack <= least_backup(pairs, i, j, blend)) break;
                backup other = cheapest_backup(work, i, j, blend, slack - tolerance);
                if (other.i < 0) break;
                charge_pair(work, i, j, other, slack - other.price);
            }
    if (charged) bound_backups(work);
}

void solve_link_pair(routing_work *work, int starts_group) {
    struct pair_work *pairs = work->pairs;
    double dearest = load_commodity(work);
    if (starts_group) packing_forget(&work->lp);
    packing_solve(&work->lp, lesser(FALLBACK_FACTOR * dearest, work->point->ceiling / work->flow), price_link_pair,
                  pair_cost, work);
    take_hub_duals(work);
    copy_prices(work);
    settle(work);
    for (int i = 0; i < work->size; i++) work->v[work->order[i]] = pairs->v[i];
    for (size_t at = 0; at < cell(work->size, 0, work->size); at++)
        work->pi[at] = pairs->pi[at] < NEVER ? pairs->pi[at] : 0;
    if (work->size < work->costs->hubs) lift_closed_pairs(work);
}
