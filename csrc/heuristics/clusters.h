/* A network under single allocation: its hubs, each in a slot, and the cluster of nodes that each serves. */
#ifndef BNC_CLUSTERS_H
#define BNC_CLUSTERS_H

#include "common.h"

typedef struct {
    const bnc_allocation *problem;
    int size, *hub;     /* by slot */
    int *slot;          /* by node; -1 while it has no hub */
    double *used;       /* by slot: the load */
    double *sent, *got; /* slots x nodes: a node's flow to that cluster, and from it */
} clusters;

void clusters_init(clusters *state, arena *memory, const bnc_allocation *problem, int most_hubs);
void copy_clusters(clusters *to, const clusters *from);

/* Puts the node into a slot, or into none if that is -1. */
void move_node(clusters *state, int node, int slot);

/* The node becomes a hub, in a new last slot. */
void open_hub(clusters *state, int node);

/* Its nodes are left without a hub, and the last slot takes its place. */
void close_hub(clusters *state, int slot);

/* What the node's own flow costs if it is in that slot, with all others where they are. */
double cost_in(const clusters *state, int node, int slot);

double total_cost(const clusters *state);
double total_overload(const clusters *state);

static inline int is_hub(const clusters *state, int node) {
    return state->slot[node] >= 0 && state->hub[state->slot[node]] == node;
}

/* By how much the slot's overload rises if its load does by `more`. */
static inline double added_overload(const clusters *state, int slot, double more) {
    double excess = state->used[slot] - state->problem->capacity[state->hub[slot]];
    return greater(excess + more, 0) - greater(excess, 0);
}

#endif
