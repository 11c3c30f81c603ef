/* Sums the duals of the spokes over a group of commodities. spokes.h says what they are. */
#include "routing_cuts/spokes.h"

/* The side gives up this share of the largest term, for the rounding of sums whose terms have both signs. */
static const double CANCELLATION = 1e-13;

void prepare_spokes(routing_work *work, arena *memory) {
    struct spoke_work *spokes = work->spokes = TAKE(memory, struct spoke_work, 1);
    if (memory->failed) return;
    int nodes = work->costs->nodes, hubs = work->costs->hubs;
    spokes->first = TAKE(memory, double, hubs);
    spokes->last = TAKE(memory, double, hubs);
    spokes->sum = TAKE(memory, double, cell(nodes, 0, hubs));
    spokes->node = TAKE(memory, int, nodes);
    spokes->touched = TAKE(memory, unsigned char, nodes);
}

VECTORISED static void add_to_node(const routing_work *work, int node, const double *restrict duals) {
    struct spoke_work *spokes = work->spokes;
    int hubs = work->costs->hubs;
    double *restrict sum = spokes->sum + cell(node, 0, hubs), flow = work->flow;
    if (!spokes->touched[node]) spokes->node[spokes->count++] = node;
    spokes->touched[node] = 1;
    for (int k = 0; k < hubs; k++) sum[k] += flow * duals[k];
}

void add_spoke_duals(const routing_work *work) {
    add_to_node(work, work->origin, work->spokes->first);
    add_to_node(work, work->destination, work->spokes->last);
}

double centre_spoke_duals(const routing_work *work, int node) {
    int hubs = work->costs->hubs, main_hub = -1;
    const double *value = spoke_values(work, node);
    const int *column = spoke_columns(work, node);
    double *sum = work->spokes->sum + cell(node, 0, hubs), largest = 0;
    for (int k = 0; k < hubs; k++) {
        if (column[k] < 0) continue;
        if (main_hub < 0 || value[k] > value[main_hub]) main_hub = k;
        largest = greater(fabs(sum[k]), largest);
    }
    if (main_hub < 0) return 0;
    double shift = sum[main_hub];
    for (int k = 0; k < hubs; k++) sum[k] -= shift;
    return shift + CANCELLATION * largest;
}
