/* The routing cost of a backbone after failures, when flow may take any chain of surviving links. */
#include "common.h"

/* Floyd-Warshall without the empty chain: a hub reaches itself by its loop, or out and back. */
static void cheapest_chains(const bnc_backbone *backbone, const unsigned char *alive, double *chain) {
    int hubs = backbone->hubs;
    for (size_t at = 0; at < cell(hubs, 0, hubs); at++) chain[at] = INFINITY;
    for (int e = 0; e < backbone->links; e++) {
        if (!alive[e]) continue;
        int k = backbone->ends[2 * e], l = backbone->ends[2 * e + 1];
        chain[cell(k, l, hubs)] = backbone->transfer[cell(k, l, hubs)];
        chain[cell(l, k, hubs)] = backbone->transfer[cell(l, k, hubs)];
    }
    for (int via = 0; via < hubs; via++)
        for (int k = 0; k < hubs; k++) {
            double *from = chain + cell(k, 0, hubs), to_via = from[via];
            const double *onward = chain + cell(via, 0, hubs);
            for (int l = 0; l < hubs; l++) from[l] = lesser(to_via + onward[l], from[l]);
        }
}

static inline void extend(int count, double *restrict best, double so_far, const double *restrict step) {
    for (int i = 0; i < count; i++) best[i] = lesser(so_far + step[i], best[i]);
}

VECTORISED static double routing_cost(const bnc_backbone *backbone, const double *chain, double *to_hub,
                                      double *to_node, double *by_destination) {
    int nodes = backbone->nodes, hubs = backbone->hubs;
    memset(by_destination, 0, (size_t)nodes * sizeof(double));
    for (int origin = 0; origin < nodes; origin++) {
        for (int l = 0; l < hubs; l++) to_hub[l] = INFINITY;
        for (int d = 0; d < nodes; d++) to_node[d] = INFINITY;
        for (int k = 0; k < hubs; k++)
            extend(hubs, to_hub, backbone->collect[cell(origin, k, hubs)], chain + cell(k, 0, hubs));
        for (int l = 0; l < hubs; l++) extend(nodes, to_node, to_hub[l], backbone->deliver + cell(l, 0, nodes));
        const double *flow = backbone->flow + cell(origin, 0, nodes);
        for (int d = 0; d < nodes; d++)
            by_destination[d] += flow[d] * lesser(to_node[d], isinf(to_node[d]) ? INFINITY : backbone->lost_cost);
    }
    double total = 0;
    for (int d = 0; d < nodes; d++) total += by_destination[d];
    return isnan(total) ? INFINITY : total;
}

int bnc_reroute(const bnc_backbone *backbone, int outcomes, const unsigned char *alive, double *cost, int *component) {
    int hubs = backbone->hubs;
    for (int end = 0; end < 2 * backbone->links; end++)
        if (backbone->ends[end] < 0 || backbone->ends[end] >= hubs) return BNC_BAD_INPUT;
    arena memory = {0};
    double *chain = TAKE(&memory, double, cell(hubs, 0, hubs)), *to_hub = TAKE(&memory, double, hubs);
    double *to_node = TAKE(&memory, double, backbone->nodes), *sums = TAKE(&memory, double, backbone->nodes);
    if (memory.failed) return arena_release(&memory);

    for (int outcome = 0; outcome < outcomes; outcome++) {
        cheapest_chains(backbone, alive + cell(outcome, 0, backbone->links), chain);
        cost[outcome] = routing_cost(backbone, chain, to_hub, to_node, sums);
        for (int k = 0; k < hubs; k++) {
            int first = 0;
            while (first < k && isinf(chain[cell(k, first, hubs)])) first++;
            component[cell(outcome, k, hubs)] = first;
        }
    }
    return arena_release(&memory);
}
