/* The expected cost of each commodity on one network, by a tree of outcomes.
 *
 * The cheapest chain stays so whatever fails outside it. So the outcomes part into: its first hub or link fails; that
 * one survives and the second fails; and so on; all survive. Failures only remove chains, so a part that is not
 * explored costs at least what that chain does, and at most the outside price. */
#include "prices/chain_search.h"

enum { MAX_DEPTH = 200 };

typedef struct {
    chain_graph graph;
    double *hub_risk, *link_risk; /* 0 once known to survive */
    int (*parts)[2];              /* a stack of (i, j), with j < 0 for hub i */
    double *risks;
    double outside, negligible, lower, upper, lost, searches;
} outcome_tree;

static double *risk_of(const outcome_tree *tree, int i, int j) {
    return j < 0 ? tree->hub_risk + i : tree->link_risk + cell(i < j ? i : j, i < j ? j : i, tree->graph.size);
}

static void set_price(outcome_tree *tree, const int *part, double price) {
    if (part[1] < 0)
        tree->graph.hub_price[part[0]] = price;
    else
        price_link(&tree->graph, part[0], part[1], price);
}

/* Returns the cost if nothing more fails. */
static double explore(outcome_tree *tree, double chance, int top, int depth) {
    double cost = cheapest_chain(&tree->graph, tree->outside);
    int links = tree->graph.links, end = top;
    tree->searches++;
    if (!links) tree->lost += chance;
    for (int at = 0; links && at <= 2 * links; at++) {
        const int *hub = tree->graph.hub + (at <= links ? at : at - links - 1);
        tree->parts[end][0] = hub[0];
        tree->parts[end++][1] = at <= links ? -1 : hub[1];
    }
    for (int at = top; at < end; at++) {
        double *risk = risk_of(tree, tree->parts[at][0], tree->parts[at][1]), fails = chance * *risk;
        tree->risks[at] = *risk;
        if (fails * (tree->outside - cost) > tree->negligible && depth < MAX_DEPTH) {
            set_price(tree, tree->parts[at], INFINITY);
            explore(tree, fails, end, depth + 1);
            set_price(tree, tree->parts[at], 0);
        } else {
            tree->lower += fails * cost;
            tree->upper += fails * tree->outside;
        }
        chance *= 1 - *risk;
        *risk = 0;
    }
    tree->lower += chance * cost;
    tree->upper += chance * cost;
    while (end-- > top) *risk_of(tree, tree->parts[end][0], tree->parts[end][1]) = tree->risks[end];
    return cost;
}

/* Numbers the hubs that have links. Returns how many they are. */
static int list_hubs(int links, const int *ends, int *place, int *hub) {
    int size = 0;
    for (int end = 0; end < 2 * links; end++)
        if (!place[ends[end]]) {
            hub[size] = ends[end];
            place[ends[end]] = ++size;
        }
    return size;
}

/* Builds the graph of the network, with each part's risk. */
static void open_links(outcome_tree *tree, const bnc_costs *costs, int links, const int *ends, const int *place) {
    chain_graph *graph = &tree->graph;
    graph->symmetric = 1;
    for (int e = 0; e < links; e++) {
        int k = ends[2 * e], l = ends[2 * e + 1], i = place[k] - 1, j = place[l] - 1;
        size_t at = cell(k, l, costs->hubs);
        graph->plain[cell(i, j, graph->width)] = costs->transfer[at];
        graph->plain[cell(j, i, graph->width)] = costs->reverse[at];
        graph->symmetric &= costs->transfer[at] == costs->reverse[at];
        price_link(graph, i, j, 0);
        *risk_of(tree, i, j) = costs->factor[at];
        tree->hub_risk[i] = costs->hub_failure[k];
        tree->hub_risk[j] = costs->hub_failure[l];
    }
}

/* From each hub to every node while nothing fails: nodes x width. `between` is scratch. */
static void fill_all_onward(const chain_graph *graph, const bnc_costs *costs, const int *hub, double *between,
                            double *onward) {
    fill_between(graph, between);
    for (int node = 0; node < costs->nodes; node++) {
        for (int l = 0; l < graph->size; l++) graph->deliver[l] = costs->deliver[cell(node, hub[l], costs->hubs)];
        fill_onward(graph, between, graph->deliver, onward + cell(node, 0, graph->width));
    }
}

int bnc_price_chains(const bnc_costs *costs, const bnc_demand *demand, int first, int last, int links, const int *ends,
                     double negligible, bnc_expectation *result) {
    for (int end = 0; end < 2 * links; end++)
        if (ends[end] < 0 || ends[end] >= costs->hubs) return BNC_BAD_INPUT;
    arena memory = {0};
    int *place = TAKE(&memory, int, costs->hubs), *hub = TAKE(&memory, int, costs->hubs);
    if (memory.failed) return arena_release(&memory);
    int size = list_hubs(links, ends, place, hub);
    outcome_tree tree = {0};
    chain_graph *graph = &tree.graph;
    chain_graph_init(graph, &memory, size);
    size_t stack = cell(MAX_DEPTH + 1, 0, 2 * size + 3);
    tree.hub_risk = TAKE(&memory, double, size);
    tree.link_risk = TAKE(&memory, double, cell(size, 0, size));
    tree.parts = arena_take(&memory, stack, sizeof *tree.parts);
    tree.risks = TAKE(&memory, double, stack);
    double *between = TAKE(&memory, double, cell(size, 0, size)),
           *onward = TAKE(&memory, double, cell(costs->nodes, 0, graph->width));
    if (memory.failed) return arena_release(&memory);

    open_links(&tree, costs, links, ends, place);
    fill_all_onward(graph, costs, hub, between, onward);
    for (int r = first; r < last; r++) {
        for (int i = 0; i < size; i++) {
            graph->collect[i] = costs->collect[cell(demand->origin[r], hub[i], costs->hubs)];
            graph->deliver[i] = costs->deliver[cell(demand->destination[r], hub[i], costs->hubs)];
        }
        graph->onward = onward + cell(demand->destination[r], 0, graph->width);
        tree.outside = outside_price(costs, demand, r);
        tree.negligible = negligible / demand->flow[r];
        tree.lower = tree.upper = tree.lost = 0;
        result->intact[r] = explore(&tree, 1, 0, 0);
        result->lower[r] = tree.lower;
        result->upper[r] = tree.upper;
        result->lost[r] = tree.lost;
    }
    *result->searches += tree.searches;
    return arena_release(&memory);
}
