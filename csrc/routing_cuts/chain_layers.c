/* Layers: how the kernel for chains prices the failures of links that the point has only half decided on.
 *
 * Splitting outcomes on such links gains little. The LP spreads one link's worth over many thin ones, and then no
 * single failure cuts anything off. Layers make it pay for a second way instead.
 *
 * Take one commodity under single allocation, and any outcome of all that is not layered. Let P be its cheapest chain,
 * at the cost B. Each layered link e fails with p[e] <= top <= 1/2; a higher probability counts as top. Let HALVED be
 * the commodity's LP in which such a link carries at most the share 1 - p[e] / (2 top). Then
 *
 *     mean cost >= B + 2 top (HALVED - B).                                                                      (1)
 *
 * Proof. Put tolls t >= 0 on the layered links of P, as far as P stays a cheapest way; the outside price is a way too.
 * Any way that avoids the failed links then costs at least B plus their tolls, so the mean is at least B + sum p t.
 * The dual of the largest such sum takes detours around stretches of P, in amounts that add up to p[e] at each link e,
 * at the least extra cost. Divided by 2 top, they turn half a unit on P into half a unit that leaves at most
 * 1/2 - p[e] / (2 top) on e. Without cycles it has at most 1/2 on any other link. With the other half on P, that is a
 * solution of HALVED, whose cost is B + (sum p t) / (2 top).
 *
 * So a commodity is cut into two layers: 1 - 2 top of it with whole links, and 2 top with those shares. A share enters
 * a layer's LP and its cut just as a chance of surviving does. The proof needs P to be a plain path, or else to use one
 * link only. That fails only for a round from a hub back to itself, so the caller must rule such rounds out. A detour
 * that serves two links of P counts once in (1) and twice in truth, so firm links are still split into outcomes. */
#include "routing_cuts/chains.h"
#include "routing_cuts/end_hubs.h"
#include "routing_cuts/spokes.h"

/* Marks the layered links, and returns `top`. Closed links are layered too, but do not raise it. */
static double mark_layered_links(const routing_work *work) {
    const bnc_point *point = work->point;
    int hubs = work->costs->hubs;
    double top = 0, top_if_none_is_open = 0;
    for (int i = 0; i < hubs; i++)
        for (int j = 0; j < hubs; j++) {
            size_t at = cell(work->order[i], work->order[j], hubs);
            double risk = work->costs->factor[at];
            double value = point->link_column[at] < 0
                               ? lesser(point->hub_value[work->order[i]], point->hub_value[work->order[j]])
                               : point->link_value[at];
            if (i == j || !(value < point->firm) || risk >= 1 || isinf(work->costs->transfer[at])) continue;
            work->chains->is_layered[cell(i, j, hubs)] = 1;
            top_if_none_is_open = greater(risk, top_if_none_is_open);
            if (value > 0) top = greater(risk, top);
        }
    return lesser(top > 0 ? top : top_if_none_is_open, 0.5);
}

void set_up_chain_layer(routing_work *work, int layer) {
    struct chain_work *chains = work->chains;
    int hubs = chains->hubs;
    double top = mark_layered_links(work), shared_risk = work->point->end_risk;
    for (int i = 0; i < hubs; i++) chains->hub_life[i] = lesser(chains->hub_life[i] / (1 - shared_risk), 1);
    for (size_t at = 0; at < cell(hubs, 0, hubs); at++) {
        if (!chains->is_layered[at]) continue;
        double risk = lesser(1 - chains->link_life[at], top);
        chains->link_life[at] = layer && top > 0 ? 1 - risk / (2 * top) : 1;
    }
    /* The failures of the end hubs go with the second layer if the first has no weight. */
    double share = layer ? 2 * top : 1 - 2 * top;
    work->weight = share * (1 - shared_risk) * (1 - shared_risk);
    chains->end_risk = work->point->with_end_hubs && layer == (top < 0.5 ? 0 : 1) ? shared_risk : 0;
}

void add_end_hub_failures(routing_work *work) {
    /* The duals are about to be multiplied by the layer's weight. */
    end_hub_term term = {
        .risk = work->chains->end_risk,
        .outside = lesser(work->outside, work->point->ceiling * work->weight / work->flow),
        .weight = 1 / work->weight,
        .legs = {work->collect, work->deliver},
        .open = {spoke_values(work, work->origin), spoke_values(work, work->destination)},
    };
    work->u += add_end_hub_term(&term, work->costs->hubs, work->spokes->first, work->spokes->last);
}
