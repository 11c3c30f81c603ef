#include "chain_search.h"

enum { ANY_HUB = -1 };

void chain_graph_init(chain_graph *graph, arena *memory, int size) {
    *graph = (chain_graph){.size = size};
    graph->plain = TAKE(memory, double, cell(size, 0, size));
    graph->arc = TAKE(memory, double, cell(size, 0, size));
    double **vectors[] = {&graph->hub_price, &graph->collect, &graph->deliver,
                          &graph->onward,    &graph->label,   &graph->rest};
    for (size_t i = 0; i < sizeof vectors / sizeof *vectors; i++) *vectors[i] = TAKE(memory, double, size);
    graph->hub = TAKE(memory, int, size + 2);
    graph->from = TAKE(memory, int, size);
}

static void trace(chain_graph *graph, int last_but_one, int last) {
    graph->links = 0;
    for (int k = last_but_one; k >= 0; k = graph->from[k]) graph->links++;
    graph->hub[graph->links] = last;
    for (int k = last_but_one, at = graph->links; k >= 0; k = graph->from[k]) graph->hub[--at] = k;
}

/* A* for a chain between different hubs, or for a round trip from `home`. */
static double search(chain_graph *graph, int home, double best) {
    int size = graph->size, end[2] = {-1, -1};
    double *restrict label = graph->label, *restrict rest = graph->rest;
    const double *price = graph->hub_price, *deliver = graph->deliver;
    for (int k = 0; k < size; k++) {
        label[k] = home == ANY_HUB || k == home ? graph->collect[k] + price[k] : INFINITY;
        rest[k] = graph->onward[k];
        graph->from[k] = -1;
    }
    for (;;) {
        int k = -1;
        double least = best;
        for (int l = 0; l < size; l++) {
            double key = label[l] + rest[l];
            k = key < least ? l : k;
            least = lesser(key, least);
        }
        if (k < 0) break;
        rest[k] = INFINITY;
        const double *arc = graph->arc + cell(k, 0, size), so_far = label[k];
        for (int l = 0; l < size; l++) {
            double reach = so_far + arc[l] + (l == home ? 0 : price[l]);
            if (!(reach < best) || l == k) continue;
            if (reach + deliver[l] < best && (home == ANY_HUB || l == home)) {
                best = reach + deliver[l];
                end[0] = k;
                end[1] = l;
            }
            if (reach < label[l] && rest[l] < INFINITY) {
                label[l] = reach;
                graph->from[l] = k;
            }
        }
    }
    if (end[0] >= 0) trace(graph, end[0], end[1]);
    return best;
}

/* By the loop, or out and back over one link. With symmetric costs no longer round is cheaper than the nearer
 * of its two neighbours, out and back. */
static double search_returns(chain_graph *graph, int k, double best) {
    int size = graph->size;
    double ends = graph->collect[k] + graph->hub_price[k] + graph->deliver[k];
    if (!(ends < best)) return best;
    for (int l = 0; l < size; l++) {
        double price =
            ends + graph->arc[cell(k, l, size)] + (l == k ? 0 : graph->hub_price[l] + graph->plain[cell(l, k, size)]);
        if (price < best) {
            best = price;
            graph->links = l == k ? 1 : 2;
            graph->hub[0] = graph->hub[2] = k;
            graph->hub[1] = l;
        }
    }
    return graph->symmetric ? best : search(graph, k, best);
}

double cheapest_chain(chain_graph *graph, double below) {
    graph->links = 0;
    double best = search(graph, ANY_HUB, below);
    for (int k = 0; k < graph->size; k++) best = search_returns(graph, k, best);
    return best;
}
