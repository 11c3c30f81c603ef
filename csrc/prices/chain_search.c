/* The cheapest chain, by A* over a dense matrix. `onward` is its estimate of what is still to pay. */
#include "prices/chain_search.h"

enum { ANY_HUB = -1, LANES = 8 };

void chain_graph_init(chain_graph *graph, arena *memory, int size) {
    int width = (size + LANES - 1) / LANES * LANES;
    *graph = (chain_graph){.size = size, .width = width};
    graph->plain = TAKE(memory, double, cell(size, 0, width));
    graph->arc = TAKE(memory, double, cell(size, 0, width));
    double **vectors[] = {&graph->hub_price, &graph->collect, &graph->deliver, &graph->onward,
                          &graph->label,     &graph->rest,    &graph->from,    &graph->arrival};
    for (size_t i = 0; i < sizeof vectors / sizeof *vectors; i++) *vectors[i] = TAKE(memory, double, width);
    graph->hub = TAKE(memory, int, size + 2);
    if (memory->failed) return;
    for (size_t at = 0; at < cell(size, 0, width); at++) graph->plain[at] = graph->arc[at] = INFINITY;
    for (int k = size; k < width; k++) graph->hub_price[k] = INFINITY;
}

VECTORISED void fill_between(const chain_graph *graph, double *between) {
    int size = graph->size;
    for (int k = 0; k < size; k++)
        for (int l = 0; l < size; l++) between[cell(l, k, size)] = graph->plain[cell(k, l, graph->width)];
    for (int via = 0; via < size; via++)
        for (int l = 0; l < size; l++) {
            double *to_l = between + cell(l, 0, size), last_part = to_l[via];
            if (isinf(last_part)) continue;
            for (int k = 0; k < size; k++) to_l[k] = lesser(between[cell(via, k, size)] + last_part, to_l[k]);
        }
}

VECTORISED void fill_onward(const chain_graph *graph, const double *between, const double *deliver,
                            double *restrict onward) {
    int size = graph->size;
    for (int k = 0; k < size; k++) onward[k] = INFINITY;
    for (int l = 0; l < size; l++) {
        const double *to_l = between + cell(l, 0, size), last_leg = deliver[l];
        if (isinf(last_leg)) continue;
        for (int k = 0; k < size; k++) onward[k] = lesser(to_l[k] + last_leg, onward[k]);
    }
}

/* Follows `from` back to the first hub, and writes the chain in order. */
static void trace(chain_graph *graph, int last_but_one, int last) {
    graph->links = 0;
    for (int k = last_but_one; k >= 0; k = (int)graph->from[k]) graph->links++;
    graph->hub[graph->links] = last;
    for (int k = last_but_one, at = graph->links; k >= 0; k = (int)graph->from[k]) graph->hub[--at] = k;
}

/* A* for a chain between different hubs, or for a round trip from `home`. Its loops are whole vectors without
 * branches. `arrival` is what ending at a hub adds. */
ALWAYS_INLINE double search(chain_graph *graph, int home, double best, const int width) {
    double *restrict label = graph->label, *restrict rest = graph->rest, *restrict from = graph->from;
    double *restrict arrival = graph->arrival, least = INFINITY;
    const double *price = graph->hub_price, *collect = graph->collect, *deliver = graph->deliver,
                 *onward = graph->onward;
    int last_but_one = -1, last = 0;
#pragma omp simd simdlen(LANES) reduction(min : least)
    for (int k = 0; k < width; k++) {
        label[k] = collect[k] + price[k];
        arrival[k] = deliver[k] + price[k];
        rest[k] = onward[k];
        from[k] = -1;
        least = label[k] + rest[k] < least ? label[k] + rest[k] : least;
    }
    if (home != ANY_HUB) {
        for (int k = 0; k < width; k++) label[k] = arrival[k] = INFINITY;
        label[home] = collect[home] + price[home];
        arrival[home] = deliver[home];
        least = label[home] + rest[home];
    }
    while (least < best) {
        long long k = 0, end = 0;
#pragma omp simd simdlen(LANES) reduction(max : k)
        for (long long l = 0; l < width; l++) k = label[l] + rest[l] == least && l > k ? l : k;
        const double *arc = graph->arc + k * width, so_far = label[k], here = (double)k;
        double ending = INFINITY;
        least = INFINITY;
#pragma omp simd simdlen(LANES) reduction(min : least, ending)
        for (long long l = 0; l < width; l++) {
            double reach = l == k ? INFINITY : so_far + arc[l], leave = reach + price[l], old = label[l];
            double left = l == k ? INFINITY : rest[l];
            int better = (leave < old) & (left < INFINITY);
            from[l] = better ? here : from[l];
            label[l] = old = better ? leave : old;
            rest[l] = left;
            least = old + left < least ? old + left : least;
            ending = reach + arrival[l] < ending ? reach + arrival[l] : ending;
        }
        if (!(ending < best)) continue;
#pragma omp simd simdlen(LANES) reduction(max : end)
        for (long long l = 0; l < width; l++)
            end = (so_far + arc[l] + arrival[l] == ending) & (l != k) && l > end ? l : end;
        best = ending;
        last_but_one = (int)k;
        last = (int)end;
    }
    if (last_but_one >= 0) trace(graph, last_but_one, last);
    return best;
}

VECTORISED static double search_any_width(chain_graph *graph, int home, double best) {
    switch (graph->width) {
    case LANES:
        return search(graph, home, best, LANES);
    case 2 * LANES:
        return search(graph, home, best, 2 * LANES);
    case 3 * LANES:
        return search(graph, home, best, 3 * LANES);
    case 4 * LANES:
        return search(graph, home, best, 4 * LANES);
    default:
        return search(graph, home, best, graph->width);
    }
}

/* By the loop, or out and back over one link. With symmetric costs no longer round is cheaper than the nearer
 * of its two neighbours, out and back. */
static double search_returns(chain_graph *graph, int k, double best) {
    int size = graph->size, width = graph->width;
    double ends = graph->collect[k] + graph->hub_price[k] + graph->deliver[k];
    if (!(ends < best)) return best;
    for (int l = 0; l < size; l++) {
        double price =
            ends + graph->arc[cell(k, l, width)] + (l == k ? 0 : graph->hub_price[l] + graph->plain[cell(l, k, width)]);
        if (price < best) {
            best = price;
            graph->links = l == k ? 1 : 2;
            graph->hub[0] = graph->hub[2] = k;
            graph->hub[1] = l;
        }
    }
    return graph->symmetric ? best : search_any_width(graph, k, best);
}

double cheapest_chain(chain_graph *graph, double below) {
    graph->links = 0;
    double best = search_any_width(graph, ANY_HUB, below);
    for (int k = 0; k < graph->size; k++) best = search_returns(graph, k, best);
    return best;
}
