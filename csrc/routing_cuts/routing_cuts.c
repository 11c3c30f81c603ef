/* Benders cuts for the routing cost: solve each commodity over the support, lift, and sum by group.
 *
 * Each kernel gives duals with  cost per unit >= u - sum v[k] z[k] - sum pi[e] y[e]  at every network. Weighted by the
 * commodities' flows and added up, they give one cut on the column that holds a group's routing cost. A unit may also
 * pay its outside price and use nothing, so u is never above that. */
#include "routing_cuts/chains.h"
#include "routing_cuts/spokes.h"

enum { MAX_LAYERS = 6 };
static const double SMALLEST_COEFFICIENT = 1e-11;
/* A cut gives up this share of its side, so that it holds even at a network far cheaper than its terms. */
static const double ROUNDING = 2e-13;

typedef struct {
    double u, *v;
} group_sum;

/* Puts the support first. */
static void order_hubs(routing_work *work) {
    int hubs = work->costs->hubs, placed = 0;
    for (int k = 0; k < hubs; k++)
        if (work->point->hub_value[k] > 0) work->order[placed++] = k;
    work->size = placed;
    for (int k = 0; k < hubs; k++)
        if (!(work->point->hub_value[k] > 0)) work->order[placed++] = k;
}

/* Returns the number of resources. A link as open as one of its ends is none: the hub's row implies
 * its bound, and the dual weight that moves from the link to the hub makes the cut stronger. */
static int list_support_links(routing_work *work, double *capacity) {
    const double *z = work->point->hub_value;
    int resources = work->size;
    for (int i = 0; i < work->size; i++) {
        capacity[i] = z[work->order[i]];
        for (int j = i; j < work->size; j++) {
            int k = work->order[i], l = work->order[j];
            size_t at = cell(k, l, work->costs->hubs);
            double y = work->point->link_column[at] < 0 ? INFINITY : work->point->link_value[at];
            if (!(y > 0) || isinf(work->costs->transfer[at])) continue;
            if (work->share) y = work->share[at] * lesser(y, lesser(z[k], z[l]));
            int bounded = y < lesser(z[k], z[l]) - 1e-10;
            if (bounded) capacity[resources] = y;
            work->link[work->links++] = (support_link){
                .i = i,
                .j = j,
                .resource = {i, i == j ? -1 : j, bounded ? resources++ : -1},
                .factor = work->costs->factor[at],
            };
        }
    }
    for (int e = 0; e < work->links; e++)
        for (int i = 1; i < 3; i++)
            if (work->link[e].resource[i] < 0) work->link[e].resource[i] = resources;
    return resources;
}

static void prepare(routing_work *work, int layer, arena *memory) {
    int hubs = work->costs->hubs;
    work->order = TAKE(memory, int, hubs);
    if (memory->failed) return;
    order_hubs(work);
    size_t pairs = cell(work->size, 0, work->size);
    double *capacity = TAKE(memory, double, pairs + (size_t)work->size);
    work->link = TAKE(memory, support_link, (pairs + (size_t)work->size) / 2);
    work->v = TAKE(memory, double, hubs);
    work->pi = TAKE(memory, double, pairs);
    work->group_pi = TAKE(memory, double, pairs);
    if (work->point->spokes && !work->spokes) prepare_spokes(work, memory);
    if (work->costs->hub_failure || (work->point->tolled && !work->costs->with_backup && !work->spokes))
        work->far_pi = TAKE(memory, double, cell(hubs, 0, hubs));
    if (memory->failed) return;
    if (work->costs->hub_failure) {
        prepare_chains(work, layer, memory);
        return;
    }
    if (work->spokes) {
        prepare_spoke_link(work, memory);
        return;
    }
    packing_init(&work->lp, memory, list_support_links(work, capacity), capacity);
    (work->costs->with_backup ? prepare_link_pair : prepare_single_link)(work, memory);
}

static void solve_commodity(routing_work *work, int origin, int destination, double flow, int starts_group) {
    const bnc_costs *costs = work->costs;
    work->collect = costs->collect + cell(origin, 0, costs->hubs);
    work->deliver = costs->deliver + cell(destination, 0, costs->hubs);
    work->onward = work->point->onward + cell(destination, 0, costs->hubs);
    work->inward = work->point->inward + cell(origin, 0, costs->hubs);
    work->flow = flow;
    work->origin = origin;
    work->destination = destination;
    if (work->chains)
        solve_chains(work, starts_group);
    else if (work->spokes)
        solve_spoke_link(work);
    else if (costs->with_backup)
        solve_link_pair(work, starts_group);
    else
        solve_single_link(work, starts_group);
}

VECTORISED static void accumulate(double *restrict total, const double *restrict part, size_t count, double weight) {
    for (size_t i = 0; i < count; i++) total[i] += weight * part[i];
}

/* Moves a coefficient from the sum to the cut. Dropping one is valid since its column is from 0 to 1. */
static void emit(bnc_cuts *cuts, int row, int column, double *coefficient) {
    if (fabs(*coefficient) >= SMALLEST_COEFFICIENT) {
        cuts->column[cuts->start[row + 1]] = column;
        cuts->value[cuts->start[row + 1]++] = *coefficient;
    } else {
        cuts->lower[row] -= greater(*coefficient, 0);
    }
    *coefficient = 0;
}

/* Takes a link's charge from all layers. One without a column is charged to its less open end instead, which is
 * at least as open as the link. */
static void emit_link(const routing_work *work, int layers, int i, int j, group_sum *sum, bnc_cuts *cuts, int row) {
    const bnc_point *point = work->point;
    int k = work->order[i], l = work->order[j], hubs = work->costs->hubs;
    size_t at = cell(k, l, hubs);
    double total = 0;
    for (const routing_work *layer = work; layer < work + layers; layer++) {
        int a = work->chains ? i : k, b = work->chains ? j : l;
        double pi = j < work->size && !work->chains
                        ? layer->group_pi[cell(i, j, work->size)]
                        : layer->far_pi[cell(a, b, hubs)] + (a == b ? 0 : layer->far_pi[cell(b, a, hubs)]);
        total += layer->share ? layer->share[at] * pi : pi;
    }
    if (total > 0 && point->link_column[at] >= 0)
        emit(cuts, row, point->link_column[at], &total);
    else if (total > 0)
        sum->v[point->hub_value[k] < point->hub_value[l] ? k : l] += total;
}

/* A hub's own spoke has the hub's column, so its coefficient joins v. */
static void emit_spokes(const routing_work *work, group_sum *sum, bnc_cuts *cuts, int row) {
    struct spoke_work *spokes = work->spokes;
    int hubs = work->costs->hubs;
    for (; spokes->count; spokes->count--) {
        int node = spokes->node[spokes->count - 1];
        const int *column = spoke_columns(work, node);
        double *coefficient = spokes->sum + cell(node, 0, hubs);
        if (work->point->spokes->single) cuts->lower[row] -= centre_spoke_duals(work, node);
        for (int k = 0; k < hubs; k++) {
            if (column[k] == work->point->hub_column[k])
                sum->v[k] += coefficient[k];
            else if (column[k] >= 0)
                emit(cuts, row, column[k], coefficient + k);
            coefficient[k] = 0;
        }
        spokes->touched[node] = 0;
    }
}

/* Writes the group's sums as one row, and clears them. */
static void emit_cut(const routing_work *work, int layers, group_sum *sum, int group, bnc_cuts *cuts, int row) {
    int hubs = work->costs->hubs, charged = work->far_pi ? hubs : work->size;
    double one = 1;
    cuts->start[row + 1] = cuts->start[row];
    cuts->lower[row] = sum->u * (1 - ROUNDING);
    sum->u = 0;
    if (work->spokes) emit_spokes(work, sum, cuts, row);
    if (work->spokes && work->point->spokes->bare) charged = 0;
    for (int i = 0; i < charged; i++)
        for (int j = i; j < charged; j++) emit_link(work, layers, i, j, sum, cuts, row);
    for (int k = 0; k < hubs; k++) emit(cuts, row, work->point->hub_column[k], &sum->v[k]);
    emit(cuts, row, work->point->first_group_column + group, &one);
}

/* Adds up the duals of a group's commodities. */
static int sum_group(routing_work *work, const bnc_demand *demand, int group, group_sum *sum) {
    size_t hubs = (size_t)work->costs->hubs, pairs = cell(work->size, 0, work->size);
    memset(work->group_pi, 0, pairs * sizeof(double));
    if (work->far_pi) memset(work->far_pi, 0, hubs * hubs * sizeof(double));
    if (!(work->weight > 0)) return BNC_OK;
    for (int first = demand->group_start[group], r = first; r < demand->group_start[group + 1]; r++) {
        if (*work->point->stop) return BNC_STOPPED;
        double flow = work->weight * demand->flow[r];
        work->outside = outside_price(work->costs, demand, r);
        solve_commodity(work, demand->origin[r], demand->destination[r], flow, r == first);
        sum->u += flow * work->u;
        accumulate(sum->v, work->v, hubs, flow);
        if (work->spokes) add_spoke_duals(work);
        if (work->pairs) accumulate(work->group_pi, work->pi, pairs, flow);
    }
    if (work->single) end_single_link_group(work);
    return BNC_OK;
}

int bnc_routing_cuts(const bnc_costs *costs, const bnc_demand *demand, const bnc_point *point, int first, int last,
                     bnc_cuts *cuts) {
    if (costs->hubs < 1 || first < 0 || last < first || costs->layers > MAX_LAYERS) return BNC_BAD_INPUT;
    if (point->firm > 0 && !(costs->hub_failure && point->spokes && point->spokes->single)) return BNC_BAD_INPUT;
    arena memory = {0};
    routing_work work[MAX_LAYERS];
    group_sum sum = {.v = TAKE(&memory, double, costs->hubs)};
    int layers = point->firm > 0 ? CHAIN_LAYERS : costs->layers ? costs->layers : 1, status = BNC_OK;
    for (int layer = 0; layer < layers; layer++) {
        work[layer] = (routing_work){.costs = costs, .point = point, .weight = 1};
        if (costs->layers) {
            work[layer].weight = costs->weight[layer];
            work[layer].share = costs->share + cell(layer * costs->hubs, 0, costs->hubs);
        }
        /* All layers add to the same sums for the spokes. */
        if (layer) work[layer].spokes = work->spokes;
        prepare(&work[layer], layer, &memory);
    }
    if (memory.failed) return arena_release(&memory);

    cuts->start[0] = 0;
    for (int group = first; group < last && status == BNC_OK; group++) {
        for (int layer = 0; layer < layers && status == BNC_OK; layer++)
            status = sum_group(&work[layer], demand, group, &sum);
        emit_cut(work, layers, &sum, group, cuts, group - first);
    }
    arena_release(&memory);
    return status;
}
