/* Dinic's maximum flow on an undirected graph: label the nodes by their distance from the source over arcs with room
 * left, push flow along arcs that lead one level on, and repeat until the sink is out of reach. */
#include "cutsets/max_flow.h"

void flow_graph_init(flow_graph *graph, arena *memory, int nodes, int edges, const int *ends, const double *capacity) {
    *graph = (flow_graph){.nodes = nodes, .edges = edges, .ends = ends, .capacity = capacity};
    graph->first_arc = TAKE(memory, int, nodes);
    graph->current_arc = TAKE(memory, int, nodes);
    graph->level = TAKE(memory, int, nodes);
    graph->queue = TAKE(memory, int, nodes);
    graph->next_arc = TAKE(memory, int, 2 * edges);
    graph->residual = TAKE(memory, double, 2 * edges);
    if (memory->failed) return;
    for (int node = 0; node < nodes; node++) graph->first_arc[node] = -1;
    for (int arc = 0; arc < 2 * edges; arc++) {
        graph->next_arc[arc] = graph->first_arc[ends[arc]];
        graph->first_arc[ends[arc]] = arc;
    }
}

static int label_levels(flow_graph *graph, int source, int sink) {
    for (int node = 0; node < graph->nodes; node++) {
        graph->level[node] = -1;
        graph->current_arc[node] = graph->first_arc[node];
    }
    int queued = 0;
    graph->level[source] = 0;
    graph->queue[queued++] = source;
    for (int next = 0; next < queued && graph->level[sink] < 0; next++) {
        int node = graph->queue[next];
        for (int arc = graph->first_arc[node]; arc >= 0; arc = graph->next_arc[arc]) {
            int head = graph->ends[arc ^ 1];
            if (graph->residual[arc] > 0 && graph->level[head] < 0) {
                graph->level[head] = graph->level[node] + 1;
                graph->queue[queued++] = head;
            }
        }
    }
    return graph->level[sink] >= 0;
}

/* Needs no tolerance, at any scale: the bottleneck arc's residual becomes exactly zero. */
static double augment(flow_graph *graph, int node, int sink, double limit) {
    if (node == sink) return limit;
    for (int *arc = &graph->current_arc[node]; *arc >= 0; *arc = graph->next_arc[*arc]) {
        int head = graph->ends[*arc ^ 1];
        if (graph->residual[*arc] <= 0 || graph->level[head] != graph->level[node] + 1) continue;
        double sent = augment(graph, head, sink, lesser(limit, graph->residual[*arc]));
        if (sent > 0) {
            graph->residual[*arc] -= sent;
            graph->residual[*arc ^ 1] += sent;
            return sent;
        }
    }
    return 0;
}

double max_flow(flow_graph *graph, int source, int sink) {
    for (int arc = 0; arc < 2 * graph->edges; arc++) graph->residual[arc] = graph->capacity[arc / 2];
    double total = 0;
    while (label_levels(graph, source, sink))
        for (double sent; (sent = augment(graph, source, sink, INFINITY)) > 0;) total += sent;
    return total;
}
