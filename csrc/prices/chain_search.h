/* The cheapest chain of one or more links for one commodity. A chain pays for each of its hubs and links once,
 * even where it returns to its first hub. */
#ifndef BNC_CHAIN_SEARCH_H
#define BNC_CHAIN_SEARCH_H

#include "common.h"

typedef struct {
    int size, symmetric;
    int width;                 /* of every row and vector: the size, padded */
    double *plain, *arc;       /* size x width: the transfer cost, and that with the link's price; infinite if down */
    double *hub_price;         /* infinite if down */
    double *collect, *deliver; /* the commodity's */
    double *onward;            /* at most the cost from a hub, over a link or more, to the destination */
    int links, *hub;           /* the chain found: links + 1 hubs */
    double *label, *rest, *from, *arrival;
} chain_graph;

void chain_graph_init(chain_graph *graph, arena *memory, int size);

/* Sets link {i, j} to its plain cost plus `price`. */
static inline void price_link(const chain_graph *graph, int i, int j, double price) {
    graph->arc[cell(i, j, graph->width)] = graph->plain[cell(i, j, graph->width)] + price;
    graph->arc[cell(j, i, graph->width)] = graph->plain[cell(j, i, graph->width)] + price;
}

/* The cheapest chain between any two hubs, without prices. Row l of `between`, size x size, holds those that end at l.
 */
void fill_between(const chain_graph *graph, double *between);

/* From each hub to the destination, over the chains of `between` and then these last legs. */
void fill_onward(const chain_graph *graph, const double *between, const double *deliver, double *onward);

/* Returns the least price, or `below` with no links if no chain is cheaper. */
double cheapest_chain(chain_graph *graph, double below);

#endif
