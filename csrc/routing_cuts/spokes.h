/* What the kernels with spokes share.
 *
 * x[i, k] says how open the spoke between node i and hub k is. A commodity from o to d may start at k only as far as
 * x[o, k] goes, and end at l only as far as x[d, l] does. Those two rows have the duals first[k] and last[l], so its
 * cut gains the terms  - sum first[k] x[o, k] - sum last[l] x[d, l]. */
#ifndef BNC_SPOKES_H
#define BNC_SPOKES_H

#include "routing_cuts/routing.h"

struct spoke_work {
    double *first, *last; /* by hub: the current commodity's duals, per unit of flow */
    double *sum;          /* nodes x hubs: the group's */
    int count, *node;     /* the nodes that the group has touched */
    unsigned char *touched;
};

void prepare_spokes(routing_work *work, arena *memory);

/* Adds the current commodity's duals to the group's. */
void add_spoke_duals(const routing_work *work);

/* Under single allocation a node's x add up to 1, so a constant can move from its coefficients to the cut's side.
 * This makes that of its most open spoke 0, which keeps the row small. Returns by how much the side falls. */
double centre_spoke_duals(const routing_work *work, int node);

static inline const double *spoke_values(const routing_work *work, int node) {
    return work->point->spokes->value + cell(node, 0, work->costs->hubs);
}

static inline const int *spoke_columns(const routing_work *work, int node) {
    return work->point->spokes->column + cell(node, 0, work->costs->hubs);
}

/* What the current commodity is guessed to pay from starting at hub k, up to a constant. Half of a loop is the
 * handling at one end. */
static inline double guessed_cost_from(const routing_work *work, int k) {
    const bnc_spokes *spokes = work->point->spokes;
    int hubs = work->costs->hubs, origin = work->origin, destination = work->destination;
    double loop = work->costs->transfer[cell(k, k, hubs)], handling = isinf(loop) ? 0 : loop / 2;
    double ahead = spokes->spread[cell(destination, k, hubs)] - spokes->spread[cell(origin, k, hubs)];
    size_t pair = cell(origin, destination, work->costs->nodes);
    return work->collect[k] + handling + lesser(spokes->slope[pair] * ahead, spokes->highest[pair]);
}

#endif
