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

enum { ALL_FLOW, ROUTED, CUT_OFF, CUT_OFF_DIRECT, SUMS };

static void add_cut_off_flow(const bnc_backbone *backbone, int origin, const double *to_node, double *sums) {
    for (int d = 0; d < backbone->nodes; d++) {
        size_t at = cell(origin, d, backbone->nodes);
        if (!isinf(to_node[d])) continue;
        sums[CUT_OFF] += backbone->flow[at];
        if (backbone->direct) sums[CUT_OFF_DIRECT] += backbone->flow[at] * backbone->direct[at];
    }
}

static void add_lane_flow(const bnc_backbone *backbone, int origin, const double *to_node, double *by_destination) {
    const double *flow = backbone->lane_flow + cell(origin, 0, backbone->nodes);
    const double *cost = backbone->lane_cost + cell(origin, 0, backbone->nodes);
    for (int d = 0; d < backbone->nodes; d++)
        by_destination[d] += flow[d] * lesser(lesser(to_node[d], cost[d]), backbone->lost_cost);
}

VECTORISED static void sum_routing(const bnc_backbone *backbone, const double *chain, double *to_hub, double *to_node,
                                   double *by_destination, double *sums) {
    int nodes = backbone->nodes, hubs = backbone->hubs, any_route = backbone->lane_flow != NULL;
    memset(by_destination, 0, (size_t)nodes * sizeof(double));
    memset(sums, 0, SUMS * sizeof(double));
    for (int origin = 0; origin < nodes; origin++) {
        for (int l = 0; l < hubs; l++) to_hub[l] = INFINITY;
        for (int d = 0; d < nodes; d++) to_node[d] = INFINITY;
        for (int k = 0; k < hubs; k++)
            extend(hubs, to_hub, backbone->collect[cell(origin, k, hubs)], chain + cell(k, 0, hubs));
        for (int l = 0; l < hubs; l++) extend(nodes, to_node, to_hub[l], backbone->deliver + cell(l, 0, nodes));
        const double *flow = backbone->flow + cell(origin, 0, nodes);
        int reached = 0;
        for (int d = 0; d < nodes; d++) {
            by_destination[d] += flow[d] * (to_node[d] < INFINITY ? lesser(to_node[d], backbone->lost_cost) : 0);
            reached += to_node[d] < INFINITY;
        }
        if (backbone->lane_flow) add_lane_flow(backbone, origin, to_node, by_destination);
        if (reached < nodes) add_cut_off_flow(backbone, origin, to_node, sums);
        any_route |= reached;
    }
    for (int d = 0; d < nodes; d++) sums[ROUTED] += by_destination[d];
    sums[ALL_FLOW] = any_route && !(sums[CUT_OFF] > 0) ? sums[ROUTED] : INFINITY;
}

int bnc_reroute(const bnc_backbone *backbone, int outcomes, const unsigned char *alive, double *cost, int *component) {
    int hubs = backbone->hubs;
    for (int end = 0; end < 2 * backbone->links; end++)
        if (backbone->ends[end] < 0 || backbone->ends[end] >= hubs) return BNC_BAD_INPUT;
    arena memory = {0};
    double *chain = TAKE(&memory, double, cell(hubs, 0, hubs)), *to_hub = TAKE(&memory, double, hubs);
    double *to_node = TAKE(&memory, double, backbone->nodes), *scratch = TAKE(&memory, double, backbone->nodes);
    if (memory.failed) return arena_release(&memory);

    for (int outcome = 0; outcome < outcomes; outcome++) {
        cheapest_chains(backbone, alive + cell(outcome, 0, backbone->links), chain);
        sum_routing(backbone, chain, to_hub, to_node, scratch, cost + cell(outcome, 0, SUMS));
        for (int k = 0; k < hubs; k++) {
            int first = 0;
            while (first < k && isinf(chain[cell(k, first, hubs)])) first++;
            component[cell(outcome, k, hubs)] = first;
        }
    }
    return arena_release(&memory);
}
