/* Gusfield (1990): a Gomory-Hu cut tree from n - 1 maximum flows, without contracting nodes. */
#include "cutsets/max_flow.h"

/* Cuts `source` from its present parent, and moves to it the nodes that lie on its side. */
static void hang_node(flow_graph *graph, int source, int *parent, double *weight) {
    int sink = parent[source];
    double value = max_flow(graph, source, sink);
    weight[source] = value;
    /* Moving earlier nodes too, and the swap below, make this a cut tree. Without them it is
     * only a flow-equivalent tree: right values, wrong sides. */
    for (int node = 1; node < graph->nodes; node++)
        if (node != source && parent[node] == sink && graph->level[node] >= 0) parent[node] = source;
    if (sink != 0 && graph->level[parent[sink]] >= 0) {
        parent[source] = parent[sink];
        parent[sink] = source;
        weight[source] = weight[sink];
        weight[sink] = value;
    }
}

int bnc_cut_tree(int nodes, int edges, const int *ends, const double *capacity, int *parent, double *weight,
                 unsigned char *below) {
    if (nodes < 1 || edges < 0) return BNC_BAD_INPUT;
    for (int arc = 0; arc < 2 * edges; arc++)
        if (ends[arc] < 0 || ends[arc] >= nodes || !isfinite(capacity[arc / 2]) || capacity[arc / 2] < 0)
            return BNC_BAD_INPUT;

    arena memory = {0};
    flow_graph graph;
    flow_graph_init(&graph, &memory, nodes, edges, ends, capacity);
    if (memory.failed) return arena_release(&memory);

    memset(parent, 0, (size_t)nodes * sizeof *parent);
    parent[0] = -1;
    weight[0] = 0;
    for (int source = 1; source < nodes; source++) hang_node(&graph, source, parent, weight);

    memset(below, 0, cell(nodes, 0, nodes));
    for (int node = 0; node < nodes; node++)
        for (int above = node; above >= 0; above = parent[above]) below[cell(above, node, nodes)] = 1;
    return arena_release(&memory);
}
