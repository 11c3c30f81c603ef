/* The kernel for commodities that take one link. Lifting makes
 *
 *     u - pi[k, l] - v[k] - v[l] <= cost[k, l]
 *
 * hold on every link, a loop counting v[k] once. */
#include "routing.h"

double price_single_link(const packing_lp *lp, const void *context, packing_column *column) {
    const routing_work *work = context;
    const support_link *cheapest = NULL;
    double least = lp->u;
    for (const support_link *link = work->link; link < work->link + work->links; link++) {
        if (link->cost >= least) continue;
        double price = link->cost + link_price(lp, link);
        if (price < least) {
            least = price;
            cheapest = link;
        }
    }
    if (!cheapest) return 0;
    use_link(lp, cheapest, column);
    return least - lp->u;
}

static void lift_support_links(routing_work *work) {
    const bnc_costs *costs = work->costs;
    for (int i = 0; i < work->size; i++)
        for (int j = i; j < work->size; j++) {
            int k = work->order[i], l = work->order[j];
            double paid = work->v[k] + (i == j ? 0 : work->v[l]) + work->pi[cell(i, j, work->size)];
            double cost = costs->factor[cell(k, l, costs->hubs)] *
                          path_cost(costs, work->collect, work->deliver, k, l);
            if (paid + cost >= work->u) continue;
            int has_column = work->point->link_column[cell(k, l, costs->hubs)] >= 0;
            *(has_column ? &work->pi[cell(i, j, work->size)] : &work->v[k]) += work->u - paid - cost;
        }
}

/* Raises every v[l] to cover the arc between l and a hub k, given the unit cost at either end. */
VECTORISED static void cover_arcs(int hubs, double *restrict v, double budget, double at_k,
                                  const double *restrict transfer, const double *restrict at_l,
                                  const double *restrict factor) {
    for (int l = 0; l < hubs; l++) v[l] = greater(budget - factor[l] * (at_k + transfer[l] + at_l[l]), v[l]);
}

VECTORISED static double cheapest_arc(int hubs, const double *restrict v, double at_k,
                                      const double *restrict transfer, const double *restrict at_l,
                                      const double *restrict factor) {
    double least = INFINITY;
#pragma omp simd reduction(min : least)
    for (int l = 0; l < hubs; l++) {
        double price = v[l] + factor[l] * (at_k + transfer[l] + at_l[l]);
        least = price < least ? price : least;
    }
    return least;
}

static void lift_closed_hubs(routing_work *work) {
    const bnc_costs *costs = work->costs;
    int hubs = costs->hubs;
    double *v = work->v, *settled = work->settled;
    for (int i = 0; i < work->size; i++) settled[i] = v[work->order[i]];

    for (int k = 0; k < hubs; k++) {
        double loop = work->loop_factor[k] * (work->collect[k] + work->loop_cost[k] + work->deliver[k]);
        v[k] = greater(work->u - loop, 0);
    }
    for (int i = 0; i < work->size; i++) {
        int k = work->order[i];
        size_t row = cell(k, 0, hubs);
        double budget = work->u - settled[i];
        if (budget > work->least_factor[k] * work->collect[k])
            cover_arcs(hubs, v, budget, work->collect[k], costs->transfer + row, work->deliver,
                       costs->factor + row);
        if (budget > work->least_factor[k] * work->deliver[k])
            cover_arcs(hubs, v, budget, work->deliver[k], costs->reverse + row, work->collect,
                       costs->factor + row);
    }

    /* What remains on an arc between two closed hubs is split between them. */
    for (int i = 0; i < work->size; i++) v[work->order[i]] = INFINITY;
    for (int i = work->size; i < hubs; i++) {
        int k = work->order[i];
        if (v[k] + work->least_factor[k] * (work->collect[k] + work->onward[k]) >= work->u) continue;
        const double *transfer = costs->transfer + cell(k, 0, hubs), *factor = costs->factor + cell(k, 0, hubs);
        double shortfall =
            work->u - v[k] - cheapest_arc(hubs, v, work->collect[k], transfer, work->deliver, factor);
        if (shortfall <= 0) continue;
        v[k] += shortfall / 2;
        cover_arcs(hubs, v, work->u - v[k], work->collect[k], transfer, work->deliver, factor);
    }
    for (int i = 0; i < work->size; i++) v[work->order[i]] = settled[i];
}

void lift_single_link(routing_work *work) {
    lift_support_links(work);
    if (work->size < work->costs->hubs) lift_closed_hubs(work);
}
