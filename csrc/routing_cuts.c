/* Benders cuts for the routing cost: solve each commodity over the support, lift, and sum by group. */
#include "routing.h"

/* The artificial path costs this many times the dearest one in the support. */
static const double FALLBACK_FACTOR = 4;
static const double SMALLEST_COEFFICIENT = 1e-11;
/* A cut gives up this share of its side, so that it holds even at a network far cheaper than its terms. */
static const double ROUNDING = 2e-13;

typedef struct {
    double u, *v, *pi;
} group_sum;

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
            int bounded = y < lesser(z[k], z[l]) - 1e-10;
            if (bounded) capacity[resources] = y;
            work->link[work->links++] = (support_link){
                .k = k,
                .l = l,
                .resource = {i, i == j ? -1 : j, bounded ? resources++ : -1},
                .pair = cell(i, j, work->size),
                .factor = work->costs->factor[at],
            };
        }
    }
    for (int e = 0; e < work->links; e++)
        for (int i = 1; i < 3; i++)
            if (work->link[e].resource[i] < 0) work->link[e].resource[i] = resources;
    return resources;
}

static void prepare(routing_work *work, group_sum *sum, arena *memory) {
    int hubs = work->costs->hubs;
    work->order = TAKE(memory, int, hubs);
    if (memory->failed) return;
    order_hubs(work);
    size_t pairs = cell(work->size, 0, work->size);
    double *capacity = TAKE(memory, double, pairs + (size_t)work->size);
    work->link = TAKE(memory, support_link, (pairs + (size_t)work->size) / 2);
    work->v = TAKE(memory, double, hubs);
    work->pi = TAKE(memory, double, pairs);
    sum->v = TAKE(memory, double, hubs);
    sum->pi = TAKE(memory, double, pairs);
    if (memory->failed) return;
    packing_init(&work->lp, memory, list_support_links(work, capacity), capacity);
    (work->costs->with_backup ? prepare_link_pair : prepare_single_link)(work, memory);
}

static void solve_commodity(routing_work *work, int origin, int destination, double flow) {
    const bnc_costs *costs = work->costs;
    work->collect = costs->collect + cell(origin, 0, costs->hubs);
    work->deliver = costs->deliver + cell(destination, 0, costs->hubs);
    work->onward = work->point->onward + cell(destination, 0, costs->hubs);

    double dearest = 0;
    for (support_link *link = work->link; link < work->link + work->links; link++) {
        link->cost = path_cost(costs, work->collect, work->deliver, link->k, link->l);
        if (!costs->with_backup) link->cost *= link->factor;
        dearest = greater(link->cost, dearest);
    }
    double fallback = lesser(FALLBACK_FACTOR * dearest, work->point->ceiling / flow);
    if (costs->with_backup) sort_support_links(work);
    packing_solve(&work->lp, fallback, costs->with_backup ? price_link_pair : price_single_link, work);

    work->u = work->lp.u;
    memset(work->v, 0, (size_t)costs->hubs * sizeof(double));
    memset(work->pi, 0, cell(work->size, 0, work->size) * sizeof(double));
    for (int i = 0; i < work->size; i++) work->v[work->order[i]] = work->lp.price[i];
    for (support_link *link = work->link; link < work->link + work->links; link++)
        work->pi[link->pair] = work->lp.price[link->resource[2]];
    (costs->with_backup ? lift_link_pair : lift_single_link)(work);
}

VECTORISED static void accumulate(double *restrict total, const double *restrict part, size_t count, double weight) {
    for (size_t i = 0; i < count; i++) total[i] += weight * part[i];
}

/* Moves a coefficient from the sum to the cut. Dropping one is valid since its column is at most 1. */
static void emit(bnc_cuts *cuts, int row, int column, double *coefficient) {
    if (*coefficient >= SMALLEST_COEFFICIENT) {
        cuts->column[cuts->start[row + 1]] = column;
        cuts->value[cuts->start[row + 1]++] = *coefficient;
    } else {
        cuts->lower[row] -= *coefficient;
    }
    *coefficient = 0;
}

static void emit_cut(const routing_work *work, group_sum *sum, int group, bnc_cuts *cuts, int row) {
    const bnc_point *point = work->point;
    int hubs = work->costs->hubs;
    double one = 1;
    cuts->start[row + 1] = cuts->start[row];
    cuts->lower[row] = sum->u * (1 - ROUNDING);
    sum->u = 0;
    for (int k = 0; k < hubs; k++) emit(cuts, row, point->hub_column[k], &sum->v[k]);
    for (int i = 0; i < work->size; i++)
        for (int j = i; j < work->size; j++) {
            double *pi = &sum->pi[cell(i, j, work->size)];
            if (*pi > 0) emit(cuts, row, point->link_column[cell(work->order[i], work->order[j], hubs)], pi);
        }
    emit(cuts, row, point->first_group_column + group, &one);
}

int bnc_routing_cuts(const bnc_costs *costs, const bnc_demand *demand, const bnc_point *point, int first, int last,
                     bnc_cuts *cuts) {
    if (costs->hubs < 1 || first < 0 || last < first) return BNC_BAD_INPUT;
    arena memory = {0};
    routing_work work = {.costs = costs, .point = point};
    group_sum sum = {0};
    prepare(&work, &sum, &memory);
    if (memory.failed) return arena_release(&memory);

    cuts->start[0] = 0;
    for (int group = first; group < last; group++) {
        for (int r = demand->group_start[group]; r < demand->group_start[group + 1]; r++) {
            if (*point->stop) {
                arena_release(&memory);
                return BNC_STOPPED;
            }
            double flow = demand->flow[r];
            solve_commodity(&work, demand->origin[r], demand->destination[r], flow);
            sum.u += flow * work.u;
            accumulate(sum.v, work.v, (size_t)costs->hubs, flow);
            accumulate(sum.pi, work.pi, cell(work.size, 0, work.size), flow);
        }
        emit_cut(&work, &sum, group, cuts, group - first);
    }
    return arena_release(&memory);
}
