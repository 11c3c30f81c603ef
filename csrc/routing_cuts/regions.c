/* Shares the cuts between pairs of regions out to the true commodities, under single allocation.
 *
 * A region's leg to hub k is the dearest of its nodes' legs there, and a pair's outside price the least of its
 * commodities'. Let a commodity's own two legs be cheaper than its regions' by s >= 0. In any outcome it pays
 *
 *     min(M, regions' legs - s + chain)  >=  min(M, regions' legs + chain) - s,
 *
 * and the pair's cut bounds the first term on the right, given the commodity's two hubs. So that cut holds for the
 * commodity, on its own spokes, once s is taken off. It is as strong as the commodity's own would be where the nodes of
 * a region use the same hubs, except that a unit that goes outside is credited s too. Most of those are
 * lost with an end hub, so that part of the cost is taken for each commodity by itself. */
#include "routing_cuts/end_hubs.h"

static const double SMALLEST_COEFFICIENT = 1e-11;
/* The side gives up this share of each term, for the rounding of sums whose terms have both signs. */
static const double CANCELLATION = 2e-13;

typedef struct {
    const bnc_regions *regions;
    double lower;
    double *shared, *spokes; /* by column; nodes x hubs */
    double *pair_flow;       /* by pair */
    double *pair_spokes;     /* pairs x 2 x hubs */
    int count, *node;        /* the nodes that the group has touched */
    unsigned char *touched;
} group_sum;

static void unpack_spokes(const bnc_regions *regions, double *pair_spokes) {
    int hubs = regions->hubs;
    for (int pair = 0; pair < regions->cuts.count; pair++)
        for (int at = regions->cuts.start[pair]; at < regions->cuts.start[pair + 1]; at++) {
            int spoke = regions->cuts.column[at] - regions->shared, side = spoke / (regions->regions * hubs);
            if (spoke >= 0 && side < 2)
                pair_spokes[cell(2 * pair + side, spoke % hubs, hubs)] = regions->cuts.value[at];
        }
}

ALWAYS_INLINE double *add_end(group_sum *sum, int node, double flow, const double *duals, const double *below) {
    int hubs = sum->regions->hubs;
    double *restrict spokes = sum->spokes + cell(node, 0, hubs), up = 1 - sum->regions->end_risk;
    if (!sum->touched[node]) sum->node[sum->count++] = node;
    sum->touched[node] = 1;
    for (int k = 0; k < hubs; k++) spokes[k] += flow * (duals[k] + up * up * below[cell(node, k, hubs)]);
    return spokes;
}

VECTORISED static void add_commodity(group_sum *sum, const bnc_demand *demand, int r) {
    const bnc_regions *regions = sum->regions;
    int hubs = regions->hubs, origin = demand->origin[r], destination = demand->destination[r];
    const double *duals = sum->pair_spokes + cell(2 * regions->pair[r], 0, hubs), flow = demand->flow[r];
    double *first = add_end(sum, origin, flow, duals, regions->collect_below);
    double *last = add_end(sum, destination, flow, duals + hubs, regions->deliver_below);
    sum->pair_flow[regions->pair[r]] += flow;
    if (!(regions->end_risk > 0)) return;
    double outside = demand->outside ? lesser(demand->outside[r], regions->lost_cost) : regions->lost_cost;
    end_hub_term term = {
        .risk = regions->end_risk,
        .outside = lesser(outside, regions->ceiling / flow),
        .weight = flow,
        .legs = {regions->collect + cell(origin, 0, hubs), regions->deliver + cell(destination, 0, hubs)},
        .open = {regions->value + cell(origin, 0, hubs), regions->value + cell(destination, 0, hubs)},
    };
    sum->lower += (1 - CANCELLATION) * add_end_hub_term(&term, hubs, first, last);
}

static void add_pairs(group_sum *sum) {
    const bnc_regions *regions = sum->regions;
    for (int pair = 0; pair < regions->cuts.count; pair++) {
        double flow = sum->pair_flow[pair];
        if (!(flow > 0)) continue;
        sum->pair_flow[pair] = 0;
        sum->lower += flow * (regions->lower[pair] - CANCELLATION * fabs(regions->lower[pair]));
        for (int at = regions->cuts.start[pair]; at < regions->cuts.start[pair + 1]; at++)
            if (regions->cuts.column[at] < regions->shared)
                sum->shared[regions->cuts.column[at]] += flow * regions->cuts.value[at];
    }
}

/* Dropping a coefficient is valid since its column is from 0 to 1. */
static void emit(group_sum *sum, bnc_cuts *cuts, int row, int column, double coefficient) {
    if (fabs(coefficient) < SMALLEST_COEFFICIENT) {
        sum->lower -= greater(coefficient, 0);
        return;
    }
    cuts->column[cuts->start[row + 1]] = column;
    cuts->value[cuts->start[row + 1]++] = coefficient;
}

/* A node's spokes add up to 1, so the coefficient of its most open one moves to the side. A hub's own spoke has the
 * hub's column. */
static void emit_node(group_sum *sum, int node, bnc_cuts *cuts, int row) {
    const bnc_regions *regions = sum->regions;
    int hubs = regions->hubs, main_hub = -1;
    const int *column = regions->column + cell(node, 0, hubs);
    const double *value = regions->value + cell(node, 0, hubs);
    double *spokes = sum->spokes + cell(node, 0, hubs), largest = 0;
    for (int k = 0; k < hubs; k++) {
        if (column[k] < 0) continue;
        if (main_hub < 0 || value[k] > value[main_hub]) main_hub = k;
        largest = greater(fabs(spokes[k]), largest);
    }
    double shift = main_hub < 0 ? 0 : spokes[main_hub];
    sum->lower -= shift + CANCELLATION * largest;
    for (int k = 0; k < hubs; k++) {
        if (column[k] >= regions->shared)
            emit(sum, cuts, row, column[k], spokes[k] - shift);
        else if (column[k] >= 0)
            sum->shared[column[k]] += spokes[k] - shift;
        spokes[k] = 0;
    }
    sum->touched[node] = 0;
}

int bnc_share_out_cuts(const bnc_regions *regions, const bnc_demand *demand, int first, int last, bnc_cuts *cuts) {
    int hubs = regions->hubs;
    arena memory = {0};
    group_sum sum = {.regions = regions};
    sum.shared = TAKE(&memory, double, regions->shared);
    sum.spokes = TAKE(&memory, double, cell(regions->nodes, 0, hubs));
    sum.pair_flow = TAKE(&memory, double, regions->cuts.count);
    sum.pair_spokes = TAKE(&memory, double, cell(2 * regions->cuts.count, 0, hubs));
    sum.node = TAKE(&memory, int, regions->nodes);
    sum.touched = TAKE(&memory, unsigned char, regions->nodes);
    if (memory.failed) return arena_release(&memory);

    unpack_spokes(regions, sum.pair_spokes);
    cuts->start[0] = 0;
    for (int group = first; group < last; group++) {
        int row = group - first;
        sum.lower = 0;
        for (int r = demand->group_start[group]; r < demand->group_start[group + 1]; r++)
            add_commodity(&sum, demand, r);
        add_pairs(&sum);
        cuts->start[row + 1] = cuts->start[row];
        while (sum.count) emit_node(&sum, sum.node[--sum.count], cuts, row);
        for (int column = 0; column < regions->shared; column++) {
            emit(&sum, cuts, row, column, sum.shared[column]);
            sum.shared[column] = 0;
        }
        emit(&sum, cuts, row, regions->first_group_column + group, 1);
        cuts->lower[row] = sum.lower;
    }
    return arena_release(&memory);
}
