/* The kernel for commodities that take a primary link e and a backup link f. Lifting makes
 *
 *     u - pi[e] - pi[f] - (v of each hub that e or f touches, once) <= (1 - p[e]) C[e] + p[e] C[f]
 *
 * hold for every e != f. Duals that a pair forces on one link or hub are raised first, and those
 * that several could share last, so that little is raised without need.
 *
 * That makes the cut valid: a network's best pair is open with all its hubs, so the cut, whose other
 * coefficients are not negative, is at most that pair's cost. The last step tests every primary against
 * its cheapest backup, and duals only ever rise, so the steps before it affect strength alone. */
#include "routing.h"

/* Stands for infinity, which a probability of 0 or 1 would turn into NaN. */
static const double NEVER = 1e250;
static const double NEGLIGIBLE = 1e-13;

/* Symmetric matrices over the first `size` hubs by place. */
typedef struct {
    int size, stride;
    double *cost, *probability, *pi, *v;
} hub_set;

struct pair_work {
    hub_set all, trial; /* every hub; the support and one closed hub */
    double *transfer, *reverse, *collect, *deliver;
    /* The cheapest backup at each hub is concave in p, so its values at the extreme
     * probabilities bound it from below at every other. */
    double p_low, p_high, *at_low, *at_high;
};

typedef struct {
    int k, l;
    double price;
} backup;

static void take_hub_set(hub_set *set, arena *memory, int size) {
    *set = (hub_set){.size = size, .stride = size};
    set->cost = TAKE(memory, double, cell(size, 0, size));
    set->probability = TAKE(memory, double, cell(size, 0, size));
    set->pi = TAKE(memory, double, cell(size, 0, size));
    set->v = TAKE(memory, double, size);
}

void prepare_link_pair(routing_work *work, arena *memory) {
    const bnc_costs *costs = work->costs;
    int hubs = costs->hubs;
    struct pair_work *pairs = work->pairs = TAKE(memory, struct pair_work, 1);
    if (memory->failed) return;
    take_hub_set(&pairs->all, memory, hubs);
    take_hub_set(&pairs->trial, memory, work->size + 1);
    pairs->transfer = TAKE(memory, double, cell(hubs, 0, hubs));
    pairs->reverse = TAKE(memory, double, cell(hubs, 0, hubs));
    pairs->collect = TAKE(memory, double, hubs);
    pairs->deliver = TAKE(memory, double, hubs);
    pairs->at_low = TAKE(memory, double, hubs);
    pairs->at_high = TAKE(memory, double, hubs);
    if (memory->failed) return;
    pairs->p_low = 1;
    for (int i = 0; i < hubs; i++)
        for (int j = 0; j < hubs; j++) {
            size_t from = cell(work->order[i], work->order[j], hubs), to = cell(i, j, hubs);
            int usable = !isinf(costs->transfer[from]);
            pairs->transfer[to] = usable ? costs->transfer[from] : 0;
            pairs->reverse[to] = usable ? costs->reverse[from] : 0;
            pairs->all.pi[to] = usable ? 0 : NEVER;
            pairs->all.probability[to] = costs->factor[from];
            pairs->p_low = lesser(costs->factor[from], pairs->p_low);
            pairs->p_high = greater(costs->factor[from], pairs->p_high);
        }
}

/* Ties are broken, so that the order does not depend on which commodity came before. */
static inline int ranks_before(const support_link *a, const support_link *b) {
    return a->cost < b->cost || (a->cost == b->cost && a->pair < b->pair);
}

/* Insertion sort: neighbouring commodities rank the links almost alike. */
void sort_support_links(routing_work *work) {
    for (int e = 1; e < work->links; e++) {
        support_link moved = work->link[e], *at = work->link + e;
        for (; at > work->link && ranks_before(&moved, at - 1); at--) at[0] = at[-1];
        *at = moved;
    }
}

/* The least of p C[f] + the prices that f adds to those of the hubs at places i and j, if below `limit`. */
static const support_link *cheapest_support_backup(const routing_work *work, const support_link *primary, int i, int j,
                                                   double p, double *limit) {
    const double *price = work->lp.price;
    const support_link *cheapest = NULL;
    for (const support_link *link = work->link; link < work->link + work->links; link++) {
        double total = p * link->cost;
        if (total >= *limit) break;
        int first = link->resource[0], second = link->resource[1];
        total += price[link->resource[2]] + (first == i || first == j ? 0 : price[first]) +
                 (second == i || second == j ? 0 : price[second]);
        if (total < *limit && link != primary) {
            *limit = total;
            cheapest = link;
        }
    }
    return cheapest;
}

double price_link_pair(const packing_lp *lp, const void *context, packing_column *column) {
    const routing_work *work = context;
    const support_link *best_primary = NULL, *best_backup = NULL;
    double least = lp->u;
    for (const support_link *link = work->link; link < work->link + work->links; link++) {
        double own = (1 - link->factor) * link->cost + link_price(lp, link), limit = least - own;
        const support_link *partner =
            cheapest_support_backup(work, link, link->resource[0], link->resource[1], link->factor, &limit);
        if (partner) {
            least = own + limit;
            best_primary = link;
            best_backup = partner;
        }
    }
    if (!best_primary) return 0;
    use_link(lp, best_primary, column);
    use_link(lp, best_backup, column);
    return least - lp->u;
}

VECTORISED static void fill_costs(struct pair_work *pairs) {
    int hubs = pairs->all.stride;
    const double *restrict collect = pairs->collect, *restrict deliver = pairs->deliver;
    for (int i = 0; i < hubs; i++) {
        double *restrict cost = pairs->all.cost + cell(i, 0, hubs);
        const double *restrict transfer = pairs->transfer + cell(i, 0, hubs);
        const double *restrict reverse = pairs->reverse + cell(i, 0, hubs);
        for (int j = 0; j < hubs; j++)
            cost[j] = lesser(collect[i] + transfer[j] + deliver[j], collect[j] + reverse[j] + deliver[i]);
    }
}

/* The least of p C + pi + v[j] over the links {i, j}; hub i itself is not charged. */
static inline double cheapest_at(hub_set *set, int i, double p) {
    const double *cost = set->cost + cell(i, 0, set->stride), *pi = set->pi + cell(i, 0, set->stride);
    double *v = set->v, own = v[i], least = NEVER;
    v[i] = 0;
#pragma omp simd reduction(min : least)
    for (int j = 0; j < set->size; j++) {
        double price = p * cost[j] + pi[j] + v[j];
        least = price < least ? price : least;
    }
    v[i] = own;
    return least;
}

static inline double bound_at(const struct pair_work *pairs, int i, double blend) {
    return pairs->at_low[i] + blend * (pairs->at_high[i] - pairs->at_low[i]);
}

static inline void set_pi(hub_set *set, int i, int j, double value) {
    set->pi[cell(i, j, set->stride)] = set->pi[cell(j, i, set->stride)] = value;
}

/* The cheapest backup for the primary {k, l}, whose own hubs come free; k < 0 if none is below `limit`. */
static inline backup cheapest_backup(const struct pair_work *pairs, hub_set *set, int k, int l, double blend,
                                     double limit) {
    double *v = set->v, v_k = v[k], v_l = v[l];
    double p = set->probability[cell(k, l, set->stride)], pi = set->pi[cell(k, l, set->stride)];
    v[k] = v[l] = 0;
    set_pi(set, k, l, NEVER);
    backup best = {-1, -1, limit};
    for (int i = 0; i < set->size; i++) {
        if (v[i] + bound_at(pairs, i, blend) >= best.price) continue;
        double price = v[i] + cheapest_at(set, i, p);
        if (price < best.price) best = (backup){i, -1, price};
    }
    double least = INFINITY;
    for (int j = 0; best.k >= 0 && j < set->size; j++) {
        size_t at = cell(best.k, j, set->stride);
        double price = p * set->cost[at] + set->pi[at] + (j == best.k ? 0 : v[j]);
        if (price < least) {
            least = price;
            best.l = j;
        }
    }
    set_pi(set, k, l, pi);
    v[k] = v_k;
    v[l] = v_l;
    return best;
}

/* Splits `amount` between the link's closed ends, if it has any. */
static int charge_closed_ends(const routing_work *work, hub_set *set, int i, int j, double amount) {
    int i_closed = i >= work->size, j_closed = j >= work->size && j != i;
    if (i_closed) set->v[i] += j_closed ? amount / 2 : amount;
    if (j_closed) set->v[j] += i_closed ? amount / 2 : amount;
    return i_closed || j_closed;
}

static size_t original_cell(const routing_work *work, int i, int j) {
    return cell(work->order[i], work->order[j], work->costs->hubs);
}

static int is_closed_link(const routing_work *work, int i, int j) {
    size_t at = original_cell(work, i, j);
    return work->point->link_column[at] >= 0 && !(work->point->link_value[at] > 0);
}

/* Raises duals that the point does not weigh. One that it does is raised only to mend rounding. */
static void charge_pair(const routing_work *work, hub_set *set, int k, int l, backup other, double amount) {
    if (charge_closed_ends(work, set, k, l, amount) || charge_closed_ends(work, set, other.k, other.l, amount)) return;
    if (!is_closed_link(work, k, l) && is_closed_link(work, other.k, other.l)) {
        k = other.k;
        l = other.l;
    }
    if (work->point->link_column[original_cell(work, k, l)] >= 0)
        set_pi(set, k, l, set->pi[cell(k, l, set->stride)] + amount);
    else
        set->v[k] += amount;
}

/* What the primary {k, l} leaves for its backup to cover. */
static inline double slack_of(const routing_work *work, const hub_set *set, int k, int l) {
    size_t at = cell(k, l, set->stride);
    return work->u - set->v[k] - (k == l ? 0 : set->v[l]) - set->pi[at] - (1 - set->probability[at]) * set->cost[at];
}

/* Makes the duals feasible for every pair within `set`. They only rise, so old bounds stay bounds. */
VECTORISED static void settle(const routing_work *work, hub_set *set) {
    struct pair_work *pairs = work->pairs;
    double any_low = NEVER, any_high = NEVER, tolerance = NEGLIGIBLE * work->u;
    double per_probability = pairs->p_high > pairs->p_low ? 1 / (pairs->p_high - pairs->p_low) : 0;
    for (int i = 0; i < set->size; i++) {
        pairs->at_low[i] = cheapest_at(set, i, pairs->p_low);
        pairs->at_high[i] = per_probability > 0 ? cheapest_at(set, i, pairs->p_high) : pairs->at_low[i];
        any_low = lesser(set->v[i] + pairs->at_low[i], any_low);
        any_high = lesser(set->v[i] + pairs->at_high[i], any_high);
    }
    for (int k = 0; k < set->size; k++)
        for (int l = k; l < set->size; l++)
            for (double slack; (slack = slack_of(work, set, k, l)) > tolerance;) {
                double blend = (set->probability[cell(k, l, set->stride)] - pairs->p_low) * per_probability;
                double shared = lesser(bound_at(pairs, k, blend), bound_at(pairs, l, blend));
                if (slack <= lesser(shared, any_low + blend * (any_high - any_low))) break;
                backup other = cheapest_backup(pairs, set, k, l, blend, slack - tolerance);
                if (other.k < 0) break;
                charge_pair(work, set, k, l, other, slack - other.price);
            }
}

static void load_commodity(const routing_work *work) {
    struct pair_work *pairs = work->pairs;
    hub_set *all = &pairs->all;
    for (int i = 0; i < all->stride; i++) {
        pairs->collect[i] = work->collect[work->order[i]];
        pairs->deliver[i] = work->deliver[work->order[i]];
        all->v[i] = work->v[work->order[i]];
    }
    fill_costs(pairs);
    for (int i = 0; i < work->size; i++)
        for (int j = i; j < work->size; j++)
            if (all->pi[cell(i, j, all->stride)] < NEVER) set_pi(all, i, j, work->pi[cell(i, j, work->size)]);
}

static void lift_support(const routing_work *work) {
    hub_set *all = &work->pairs->all;
    for (int i = 0; i < work->size; i++)
        for (int j = i; j < work->size; j++) {
            double slack = slack_of(work, all, i, j), price = slack;
            if (slack > 0 && is_closed_link(work, i, j) &&
                cheapest_support_backup(work, NULL, i, j, all->probability[cell(i, j, all->stride)], &price))
                set_pi(all, i, j, slack - price);
        }
    all->size = work->size;
    settle(work, all);
    all->size = all->stride;
}

static void copy_link(hub_set *to, int i, int j, const hub_set *from, int k, int l) {
    size_t source = cell(k, l, from->stride), one = cell(i, j, to->stride), other = cell(j, i, to->stride);
    to->cost[one] = to->cost[other] = from->cost[source];
    to->probability[one] = to->probability[other] = from->probability[source];
    to->pi[one] = to->pi[other] = from->pi[source];
}

static void lift_each_closed_hub(const routing_work *work) {
    hub_set *all = &work->pairs->all, *trial = &work->pairs->trial;
    int last = work->size;
    for (int i = 0; i < last; i++) {
        trial->v[i] = all->v[i];
        for (int j = i; j < last; j++) copy_link(trial, i, j, all, i, j);
    }
    for (int k = last; k < all->size; k++) {
        for (int j = 0; j < last; j++) copy_link(trial, last, j, all, k, j);
        copy_link(trial, last, last, all, k, k);
        trial->v[last] = 0;
        settle(work, trial);
        all->v[k] = trial->v[last];
    }
}

void lift_link_pair(routing_work *work) {
    hub_set *all = &work->pairs->all;
    load_commodity(work);
    lift_support(work);
    if (work->size < all->size) {
        lift_each_closed_hub(work);
        settle(work, all);
    }
    for (int i = 0; i < all->size; i++) work->v[work->order[i]] = all->v[i];
    for (int i = 0; i < work->size; i++)
        for (int j = i; j < work->size; j++) {
            double pi = all->pi[cell(i, j, all->stride)];
            work->pi[cell(i, j, work->size)] = pi < NEVER ? pi : 0;
        }
}
