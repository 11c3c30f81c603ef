/* The kernel for commodities that take one link. Its duals satisfy
 *
 *     u - pi[k, l] - v[k] - v[l] <= cost[k, l]
 *
 * on every link, a loop counting v[k] once. That makes the cut valid: a network's cheapest link is open with
 * both its ends, so the cut, whose other coefficients are not negative, is at most that link's cost. Where
 * links carry only a share of a commodity, the same holds for the mean over the links that it takes.
 * Each pi is set from the inequality itself, so none of this relies on the simplex having finished. */
#include "routing.h"

/* Square matrices over the support, by place. */
struct single_work {
    double *transfer, *reverse, *factor, *cost, *collect, *deliver;
    support_link *shortlist;
    int listed;
    double margin; /* of the last commodity's u over its cheapest link */
};

void prepare_single_link(routing_work *work, arena *memory) {
    struct single_work *single = work->single = TAKE(memory, struct single_work, 1);
    if (memory->failed) return;
    int size = work->size;
    single->transfer = TAKE(memory, double, cell(size, 0, size));
    single->reverse = TAKE(memory, double, cell(size, 0, size));
    single->factor = TAKE(memory, double, cell(size, 0, size));
    single->cost = TAKE(memory, double, cell(size, 0, size));
    single->collect = TAKE(memory, double, size);
    single->deliver = TAKE(memory, double, size);
    single->shortlist = TAKE(memory, support_link, work->links);
    prepare_lifting(work, memory);
    if (memory->failed) return;
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++) {
            size_t from = cell(work->order[i], work->order[j], work->costs->hubs), to = cell(i, j, size);
            single->transfer[to] = work->costs->transfer[from];
            single->reverse[to] = work->costs->reverse[from];
            single->factor[to] = work->costs->factor[from];
        }
}

static double price_shortlist(const packing_lp *lp, void *context, packing_column *column) {
    const struct single_work *single = context;
    const support_link *cheapest = NULL;
    double least = lp->u;
    for (const support_link *link = single->shortlist; link < single->shortlist + single->listed; link++) {
        double price = link->cost + link_price(lp, link);
        cheapest = price < least ? link : cheapest;
        least = lesser(price, least);
    }
    if (!cheapest) return 0;
    use_link(lp, cheapest, column);
    column->name[0] = (int)cheapest->pair;
    return least - lp->u;
}

static double link_cost(const void *context, const int *name) {
    return ((const struct single_work *)context)->cost[name[0]];
}

VECTORISED static void fill_support_costs(const routing_work *work) {
    const struct single_work *single = work->single;
    int size = work->size;
    double *restrict collect = single->collect, *restrict deliver = single->deliver;
    for (int i = 0; i < size; i++) {
        collect[i] = work->collect[work->order[i]];
        deliver[i] = work->deliver[work->order[i]];
    }
    for (int i = 0; i < size; i++) {
        size_t row = cell(i, 0, size);
        double *restrict cost = single->cost + row;
        const double *transfer = single->transfer + row, *reverse = single->reverse + row,
                     *factor = single->factor + row;
#pragma omp simd
        for (int j = i; j < size; j++)
            cost[j] = factor[j] * lesser(collect[i] + transfer[j] + deliver[j], collect[j] + reverse[j] + deliver[i]);
    }
}

/* Links dearer than the artificial column cannot enter, so a cheap one shortens the list. While the
 * solution still uses it, it is made dearer. */
static void solve_over_shortlist(routing_work *work) {
    struct single_work *single = work->single;
    double cheapest = INFINITY, dearest = 0;
    for (support_link *link = work->link; link < work->link + work->links; link++) {
        link->cost = single->cost[link->pair];
        cheapest = lesser(link->cost, cheapest);
        dearest = greater(link->cost, dearest);
    }
    double fallback = lesser(FALLBACK_FACTOR * dearest, work->point->ceiling / work->flow), limit;
    double margin = greater(2 * single->margin, 0.15 * cheapest);
    do {
        limit = margin > 0 ? lesser(cheapest + margin, fallback) : fallback;
        margin *= 4;
        single->listed = 0;
        for (const support_link *link = work->link; link < work->link + work->links; link++)
            if (link->cost < limit) single->shortlist[single->listed++] = *link;
        packing_solve(&work->lp, limit, price_shortlist, link_cost, single);
    } while (limit < fallback && work->lp.u >= limit * (1 - 1e-9));
    single->margin = work->lp.u - cheapest;
}

VECTORISED static void charge_support_links(routing_work *work) {
    const double *v = work->lp.price;
    for (int i = 0, size = work->size; i < size; i++) {
        double *restrict pi = work->pi + cell(i, 0, size), budget = work->u - v[i];
        const double *cost = work->single->cost + cell(i, 0, size);
        pi[i] = greater(budget - cost[i], 0);
#pragma omp simd
        for (int j = i + 1; j < size; j++) pi[j] = greater(budget - v[j] - cost[j], 0);
    }
}

void solve_single_link(routing_work *work, int starts_group) {
    /* So that a group's cut does not depend on which group the thread had before. */
    if (starts_group) {
        work->single->margin = 0;
        packing_forget(&work->lp);
    }
    fill_support_costs(work);
    solve_over_shortlist(work);
    take_hub_duals(work);
    charge_support_links(work);
    if (work->size < work->costs->hubs) lift_closed_hubs(work);
}
