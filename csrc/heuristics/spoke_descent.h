/* The best spokes for a set of hubs, as far as moving one or two nodes, or a hub within its cluster, can tell. */
#ifndef BNC_SPOKE_DESCENT_H
#define BNC_SPOKE_DESCENT_H

#include "heuristics/clusters.h"

typedef struct {
    double penalty; /* for each unit of overload */
    int hubs_may_move;
    double work_left; /* in sums */
    double *table;    /* slots x nodes: `cost_in`, as of the start of a sweep */
    int *members;
    double *outflow, *inflow; /* by slot, for one cluster */
} spoke_descent;

void spoke_descent_init(spoke_descent *descent, arena *memory, int nodes, int most_hubs);

/* Gives a hub to each node that has none, then descends. Returns the cost, with the penalty. */
double descend_spokes(spoke_descent *descent, clusters *state);

#endif
