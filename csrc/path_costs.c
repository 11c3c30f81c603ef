/* Path costs straight from the data. */
#include "common.h"

VECTORISED static double least_sum(int count, const double *restrict a, const double *restrict b) {
    double least = INFINITY;
#pragma omp simd reduction(min : least)
    for (int i = 0; i < count; i++) least = a[i] + b[i] < least ? a[i] + b[i] : least;
    return least;
}

int bnc_onward_costs(const bnc_costs *costs, int first, int last, double *onward) {
    if (first < 0 || last > costs->nodes) return BNC_BAD_INPUT;
    int hubs = costs->hubs;
    for (int k = 0; k < hubs; k++)
        for (int node = first; node < last; node++)
            onward[cell(node, k, hubs)] =
                least_sum(hubs, costs->transfer + cell(k, 0, hubs), costs->deliver + cell(node, 0, hubs));
    return BNC_OK;
}

static double single_link_cost(int links, const double *path, const double *factor) {
    double least = INFINITY;
    for (int e = 0; e < links; e++) least = lesser(factor[e] * path[e], least);
    return least;
}

/* Whatever the primary, its best backup is the cheapest other link. */
static double link_pair_cost(int links, const double *path, const double *probability) {
    if (links < 2) return INFINITY;
    double first = INFINITY, second = INFINITY, least = INFINITY;
    for (int e = 0; e < links; e++) {
        second = lesser(greater(path[e], first), second);
        first = lesser(path[e], first);
    }
    for (int e = 0; e < links; e++)
        least = lesser((1 - probability[e]) * path[e] + probability[e] * (path[e] == first ? second : first), least);
    return least;
}

int bnc_price_network(const bnc_costs *costs, const bnc_demand *demand, int groups, int links, const int *ends,
                      double *group_cost) {
    for (int end = 0; end < 2 * links; end++)
        if (ends[end] < 0 || ends[end] >= costs->hubs) return BNC_BAD_INPUT;
    arena memory = {0};
    double *path = TAKE(&memory, double, links), *factor = TAKE(&memory, double, links);
    if (memory.failed) return arena_release(&memory);
    for (int e = 0; e < links; e++) factor[e] = costs->factor[cell(ends[2 * e], ends[2 * e + 1], costs->hubs)];

    for (int group = 0; group < groups; group++) {
        group_cost[group] = 0;
        for (int r = demand->group_start[group]; r < demand->group_start[group + 1]; r++) {
            const double *collect = costs->collect + cell(demand->origin[r], 0, costs->hubs);
            const double *deliver = costs->deliver + cell(demand->destination[r], 0, costs->hubs);
            for (int e = 0; e < links; e++) path[e] = path_cost(costs, collect, deliver, ends[2 * e], ends[2 * e + 1]);
            group_cost[group] +=
                demand->flow[r] * (costs->with_backup ? link_pair_cost : single_link_cost)(links, path, factor);
        }
    }
    return arena_release(&memory);
}
