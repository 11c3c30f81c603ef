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

static void price_link_pairs(const bnc_costs *costs, const bnc_demand *demand, int groups, int links, const int *ends,
                             double *group_cost, arena *memory) {
    double *path = TAKE(memory, double, links), *factor = TAKE(memory, double, links);
    if (memory->failed) return;
    for (int e = 0; e < links; e++) factor[e] = costs->factor[cell(ends[2 * e], ends[2 * e + 1], costs->hubs)];
    for (int group = 0; group < groups; group++)
        for (int r = demand->group_start[group]; r < demand->group_start[group + 1]; r++) {
            const double *collect = costs->collect + cell(demand->origin[r], 0, costs->hubs);
            const double *deliver = costs->deliver + cell(demand->destination[r], 0, costs->hubs);
            for (int e = 0; e < links; e++) path[e] = path_cost(costs, collect, deliver, ends[2 * e], ends[2 * e + 1]);
            group_cost[group] += demand->flow[r] * link_pair_cost(links, path, factor);
        }
}

/* The costs over a network's own hubs and links, and their onward costs. */
static bnc_costs over_network(const bnc_costs *costs, int links, const int *ends, double **onward, arena *memory) {
    int *place = TAKE(memory, int, costs->hubs), *hub = TAKE(memory, int, costs->hubs), hubs = 0;
    for (int end = 0; !memory->failed && end < 2 * links; end++)
        if (!place[ends[end]]) {
            hub[hubs] = ends[end];
            place[ends[end]] = ++hubs;
        }
    size_t legs = cell(costs->nodes, 0, hubs), arcs = cell(hubs, 0, hubs);
    double *collect = TAKE(memory, double, legs), *deliver = TAKE(memory, double, legs);
    double *transfer = TAKE(memory, double, arcs), *factor = TAKE(memory, double, arcs);
    bnc_costs own = {.nodes = costs->nodes,
                     .hubs = hubs,
                     .collect = collect,
                     .deliver = deliver,
                     .transfer = transfer,
                     .factor = factor};
    *onward = TAKE(memory, double, legs);
    if (memory->failed) return own;
    for (int node = 0; node < costs->nodes; node++)
        for (int i = 0; i < hubs; i++) {
            collect[cell(node, i, hubs)] = costs->collect[cell(node, hub[i], costs->hubs)];
            deliver[cell(node, i, hubs)] = costs->deliver[cell(node, hub[i], costs->hubs)];
        }
    for (size_t at = 0; at < arcs; at++) transfer[at] = factor[at] = INFINITY;
    for (int end = 0; end < 2 * links; end++) {
        size_t from = cell(ends[end], ends[end ^ 1], costs->hubs),
               to = cell(place[ends[end]] - 1, place[ends[end ^ 1]] - 1, hubs);
        transfer[to] = costs->transfer[from];
        factor[to] = costs->factor[from];
    }
    bnc_onward_costs(&own, 0, own.nodes, *onward);
    return own;
}

ALWAYS_INLINE double cheapest_from(const bnc_costs *own, int k, double collect, const double *deliver) {
    const double *transfer = own->transfer + cell(k, 0, own->hubs), *factor = own->factor + cell(k, 0, own->hubs);
    double least = INFINITY;
    for (int l = 0; l < own->hubs; l++) least = lesser(factor[l] * (collect + transfer[l] + deliver[l]), least);
    return least;
}

/* Tries only the first hubs whose onward cost leaves them a chance. With equal factors that cost is the answer. */
static void price_single_links(const bnc_costs *costs, const bnc_demand *demand, int groups, int links, const int *ends,
                               double *group_cost, arena *memory) {
    double *all_onward, least_factor = INFINITY, most_factor = 0;
    bnc_costs own = over_network(costs, links, ends, &all_onward, memory);
    for (int e = 0; e < links; e++) {
        least_factor = lesser(costs->factor[cell(ends[2 * e], ends[2 * e + 1], costs->hubs)], least_factor);
        most_factor = greater(costs->factor[cell(ends[2 * e], ends[2 * e + 1], costs->hubs)], most_factor);
    }
    for (int group = 0; !memory->failed && group < groups; group++)
        for (int r = demand->group_start[group]; r < demand->group_start[group + 1]; r++) {
            const double *collect = own.collect + cell(demand->origin[r], 0, own.hubs);
            size_t row = cell(demand->destination[r], 0, own.hubs);
            const double *deliver = own.deliver + row, *onward = all_onward + row;
            double least = links ? most_factor * least_sum(own.hubs, collect, onward) : INFINITY;
            for (int k = 0; least_factor < most_factor && k < own.hubs; k++)
                if (least_factor * (collect[k] + onward[k]) < least)
                    least = lesser(cheapest_from(&own, k, collect[k], deliver), least);
            group_cost[group] += demand->flow[r] * lesser(least, outside_price(costs, demand, r));
        }
}

int bnc_price_network(const bnc_costs *costs, const bnc_demand *demand, int groups, int links, const int *ends,
                      double *group_cost) {
    for (int end = 0; end < 2 * links; end++)
        if (ends[end] < 0 || ends[end] >= costs->hubs) return BNC_BAD_INPUT;
    arena memory = {0};
    for (int group = 0; group < groups; group++) group_cost[group] = 0;
    (costs->with_backup ? price_link_pairs : price_single_links)(costs, demand, groups, links, ends, group_cost,
                                                                 &memory);
    return arena_release(&memory);
}
