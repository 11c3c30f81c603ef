/* Dinic's maximum flow on an undirected graph. */
#ifndef BNC_MAX_FLOW_H
#define BNC_MAX_FLOW_H

#include "common.h"

/* Edge e is the arcs 2e and 2e + 1; arc a runs from ends[a] to ends[a ^ 1]. */
typedef struct {
    int nodes, edges;
    const int *ends;
    const double *capacity;
    int *first_arc, *next_arc, *current_arc, *level, *queue;
    double *residual;
} flow_graph;

void flow_graph_init(flow_graph *graph, arena *memory, int nodes, int edges, const int *ends, const double *capacity);

/* Afterwards level[i] >= 0 exactly on the source's side of a minimum cut. */
double max_flow(flow_graph *graph, int source, int sink);

#endif
