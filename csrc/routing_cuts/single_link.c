/* The kernel for commodities that take one link.
 *
 * The point says how open each hub k is, z[k], and each link e, y[e]. Its support is the hubs with z > 0. One unit of
 * the commodity costs C[e] over link e, in the cheaper direction, and x[e] is the share of it that goes there:
 *
 *     min  sum C[e] x[e]
 *          sum x[e] = 1                                 (dual u)
 *          x[e] <= y[e]                    each link    (dual pi[e] >= 0)
 *          sum of x[e] at hub k <= z[k]    each hub     (dual v[k] >= 0)
 *
 * The dual maximises u - sum v[k] z[k] - sum pi[e] y[e], subject to
 *
 *     u - pi[e] - v[k] - v[l] <= C[e]    for every link e = {k, l}, a loop counting v[k] once.              (*)
 *
 * Any duals that satisfy (*) give the cut  cost >= u - sum v z - sum pi y.  It is valid because a network's cheapest
 * link is open with both its ends, and the other terms only lower the right side, so that side is at most C[e]. Where
 * a link carries only a share of a commodity, the same holds for the mean over the links that it takes.
 *
 * The simplex method finds u and v over the support. Each pi[e] there is then set from (*) itself, so the cut does not
 * rely on the simplex having finished. closed_hubs.c makes (*) hold on the links of all other hubs. */
#include "routing_cuts/routing.h"

enum { LANES = 8 };

typedef struct {
    int resource[3], link; /* as in support_link, and its index in routing_work.link */
} arc;

/* Over the support, by place, with rows padded to `width`. A commodity needs only the few rows of the hubs at which
 * a cheap path may start, and every link is in the row of the end at which its cheaper direction starts. */
struct single_work {
    int width;
    double least_factor;
    double *transfer, *reverse, *factor;
    double *outside; /* 0 for a link of the support, and otherwise infinite */
    arc *arc;        /* where it is 0 */
    const support_link *link;
    double *charges; /* the group's pi; a link's is the sum of its two entries */

    /* The current commodity. */
    double *collect, *deliver, *paid;
    double *least_from;   /* at most the cost of any path that starts at the hub */
    double *cost;         /* in the rows that are filled */
    double *least_in_row; /* over the support's links; negative until the row is filled */
    int *cheap;
    int listed, *shortlist; /* entries of the matrices */
    double margin;          /* of the last commodity's u over its cheapest link */
};

/* Gathers the support's costs into dense rows, so that a commodity reads them as vectors. */
static void copy_support(const routing_work *work, struct single_work *single) {
    single->least_factor = INFINITY;
    for (int i = 0; i < work->size; i++)
        for (int j = 0; j < single->width; j++) {
            size_t to = cell(i, j, single->width);
            single->transfer[to] = single->reverse[to] = single->outside[to] = INFINITY;
            single->factor[to] = 1;
            if (j >= work->size) continue;
            size_t from = cell(work->order[i], work->order[j], work->costs->hubs);
            single->transfer[to] = work->costs->transfer[from];
            single->reverse[to] = work->costs->reverse[from];
            single->factor[to] = work->costs->factor[from];
            single->least_factor = lesser(single->factor[to], single->least_factor);
        }
    for (int e = 0; e < work->links; e++) {
        size_t there = cell(work->link[e].i, work->link[e].j, single->width);
        size_t back = cell(work->link[e].j, work->link[e].i, single->width);
        single->outside[there] = single->outside[back] = 0;
        const int *resource = work->link[e].resource;
        single->arc[there] = single->arc[back] = (arc){{resource[0], resource[1], resource[2]}, e};
    }
}

void prepare_single_link(routing_work *work, arena *memory) {
    struct single_work *single = work->single = TAKE(memory, struct single_work, 1);
    if (memory->failed) return;
    int width = single->width = (work->size + LANES - 1) / LANES * LANES;
    size_t entries = cell(work->size, 0, width);
    double *matrices = TAKE(memory, double, 6 * entries), *vectors = TAKE(memory, double, 5 * width);
    single->arc = TAKE(memory, arc, entries);
    single->link = work->link;
    single->cheap = TAKE(memory, int, width);
    single->shortlist = TAKE(memory, int, work->links + 1);
    prepare_lifting(work, memory);
    if (memory->failed) return;
    double **matrix[] = {&single->transfer, &single->reverse, &single->factor,
                         &single->outside,  &single->charges, &single->cost};
    double **vector[] = {&single->collect, &single->deliver, &single->paid, &single->least_from, &single->least_in_row};
    for (size_t i = 0; i < 6; i++) *matrix[i] = matrices + i * entries;
    for (int i = 0; i < 5; i++) *vector[i] = vectors + i * width;
    copy_support(work, single);
}

/* The LP's pricer: the listed link that pays least under the present duals. */
static double price_shortlist(const packing_lp *lp, void *context, packing_column *column) {
    const struct single_work *single = context;
    double least = lp->u;
    int best = -1;
    for (int i = 0; i < single->listed; i++) {
        int at = single->shortlist[i];
        const int *resource = single->arc[at].resource;
        double price = single->cost[at] + (lp->price[resource[0]] + lp->price[resource[1]] + lp->price[resource[2]]);
        best = price < least ? at : best;
        least = lesser(price, least);
    }
    if (best < 0) return 0;
    const support_link *cheapest = single->link + single->arc[best].link;
    use_link(lp, cheapest, column);
    column->name[0] = cheapest->i;
    column->name[1] = cheapest->j;
    return least - lp->u;
}

ALWAYS_INLINE double cost_between(const struct single_work *single, int i, size_t j) {
    size_t at = cell(i, 0, single->width) + j;
    return single->factor[at] * lesser(single->collect[i] + single->transfer[at] + single->deliver[j],
                                       single->collect[j] + single->reverse[at] + single->deliver[i]);
}

static double link_cost(const void *context, const int *name) {
    return cost_between(context, name[0], (size_t)name[1]);
}

/* Fills the row if that is still to do, and returns the cost of its cheapest link in the support. */
ALWAYS_INLINE double fill_row(struct single_work *single, int i) {
    if (single->least_in_row[i] >= 0) return single->least_in_row[i];
    double *restrict cost = single->cost + cell(i, 0, single->width), least = INFINITY;
    const double *outside = single->outside + cell(i, 0, single->width);
    size_t width = (size_t)single->width / LANES * LANES;
#pragma omp simd simdlen(LANES) reduction(min : least)
    for (size_t j = 0; j < width; j++) {
        cost[j] = cost_between(single, i, j);
        least = cost[j] + outside[j] < least ? cost[j] + outside[j] : least;
    }
    return single->least_in_row[i] = least;
}

/* Begins a commodity, and returns the cost of its cheapest link in the support. */
VECTORISED static double cheapest_link(const routing_work *work) {
    struct single_work *single = work->single;
    int likeliest = 0;
    double least = INFINITY;
    for (int i = 0; i < work->size; i++) {
        int k = work->order[i];
        single->collect[i] = work->collect[k];
        single->deliver[i] = work->deliver[k];
        single->least_from[i] = single->least_factor * (work->collect[k] + work->onward[k]);
        single->least_in_row[i] = -1;
        likeliest = single->least_from[i] < least ? i : likeliest;
        least = lesser(single->least_from[i], least);
    }
    double cheapest = work->size ? fill_row(single, likeliest) : INFINITY;
    for (int i = 0; i < work->size; i++)
        if (single->least_from[i] < cheapest) cheapest = lesser(fill_row(single, i), cheapest);
    return cheapest;
}

/* It is written without branches, which would be mispredicted. */
VECTORISED static void list_links_below(const routing_work *work, double limit) {
    struct single_work *single = work->single;
    double *restrict room = single->paid;
    int *restrict shortlist = single->shortlist, *restrict cheap = single->cheap, listed = 0, size = work->size;
    size_t width = (size_t)single->width / LANES * LANES;
    for (size_t j = 0; j < width; j++) room[j] = limit;
    for (int i = 0; i < size; i++) {
        if (!(single->least_from[i] < limit && fill_row(single, i) < limit)) continue;
        int row = i * single->width;
        const double *cost = single->cost + row, *outside = single->outside + row;
#pragma omp simd simdlen(LANES)
        for (size_t j = 0; j < width; j++) cheap[j] = cost[j] + outside[j] < room[j];
        for (int j = 0; j < size; j++) {
            shortlist[listed] = row + j;
            listed += cheap[j];
        }
        room[i] = 0;
    }
    single->listed = listed;
}

static double dearest_link(const routing_work *work) {
    double dearest = 0;
    for (const support_link *link = work->link; link < work->link + work->links; link++)
        dearest = greater(cost_between(work->single, link->i, (size_t)link->j), dearest);
    return dearest;
}

/* Links dearer than the artificial column cannot enter, so a cheap one shortens the list. While the
 * solution still uses it, it is made dearer. */
static void solve_over_shortlist(routing_work *work) {
    struct single_work *single = work->single;
    double cheapest = cheapest_link(work), limit, fallback;
    double ceiling = lesser(work->point->ceiling / work->flow, work->outside);
    double margin = greater(2 * single->margin, 0.15 * cheapest);
    do {
        int far_below = margin > 0 && cheapest + margin < FALLBACK_FACTOR * cheapest;
        fallback = lesser(FALLBACK_FACTOR * (far_below ? cheapest : dearest_link(work)), ceiling);
        limit = margin > 0 ? lesser(cheapest + margin, fallback) : fallback;
        margin *= 4;
        list_links_below(work, limit);
        packing_solve(&work->lp, limit, price_shortlist, link_cost, single);
    } while (limit < fallback && work->lp.u >= limit * (1 - 1e-9));
    single->margin = work->lp.u - cheapest;
}

/* A row is skipped where v covers every path that starts at its hub. One that is done shuts its hub out of the
 * later rows, so that no link is charged twice. */
VECTORISED static void charge_support_links(const routing_work *work) {
    struct single_work *single = work->single;
    const double *v = work->lp.price, flow = work->flow;
    double *restrict paid = single->paid;
    size_t width = (size_t)single->width / LANES * LANES;
    memcpy(paid, v, (size_t)work->size * sizeof(double));
    for (int i = 0; i < work->size; i++) {
        double budget = work->u - v[i];
        if (!(single->least_from[i] < budget)) continue;
        fill_row(single, i);
        double *restrict charges = single->charges + cell(i, 0, single->width);
        const double *cost = single->cost + cell(i, 0, single->width);
        charges[i] += flow * greater(budget - cost[i], 0);
        paid[i] = INFINITY;
#pragma omp simd simdlen(LANES)
        for (size_t j = 0; j < width; j++) charges[j] += flow * greater(budget - paid[j] - cost[j], 0);
    }
}

void solve_single_link(routing_work *work, int starts_group) {
    /* So that a group's cut does not depend on which group the thread had before. */
    if (starts_group) {
        work->single->margin = 0;
        packing_forget(&work->lp);
    }
    solve_over_shortlist(work);
    take_hub_duals(work);
    charge_support_links(work);
    if (work->size < work->costs->hubs) lift_closed_hubs(work);
}

void end_single_link_group(routing_work *work) {
    double *charges = work->single->charges;
    int width = work->single->width;
    for (int i = 0; i < work->size; i++)
        for (int j = i; j < work->size; j++)
            work->group_pi[cell(i, j, work->size)] =
                charges[cell(i, j, width)] + (i == j ? 0 : charges[cell(j, i, width)]);
    memset(charges, 0, cell(work->size, 0, width) * sizeof(double));
}
