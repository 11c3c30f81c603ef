/* Changing and pricing a network under single allocation. */
#include "heuristics/clusters.h"

void clusters_init(clusters *state, arena *memory, const bnc_allocation *problem, int most_hubs) {
    int nodes = problem->nodes;
    *state = (clusters){.problem = problem};
    state->hub = TAKE(memory, int, most_hubs);
    state->slot = TAKE(memory, int, nodes);
    state->used = TAKE(memory, double, most_hubs);
    state->sent = TAKE(memory, double, cell(most_hubs, 0, nodes));
    state->got = TAKE(memory, double, cell(most_hubs, 0, nodes));
    for (int node = 0; !memory->failed && node < nodes; node++) state->slot[node] = -1;
}

void copy_clusters(clusters *to, const clusters *from) {
    size_t size = (size_t)from->size, nodes = (size_t)from->problem->nodes;
    to->size = from->size;
    memcpy(to->hub, from->hub, size * sizeof(int));
    memcpy(to->slot, from->slot, nodes * sizeof(int));
    memcpy(to->used, from->used, size * sizeof(double));
    memcpy(to->sent, from->sent, size * nodes * sizeof(double));
    memcpy(to->got, from->got, size * nodes * sizeof(double));
}

VECTORISED static void count_node(clusters *state, int node, int slot, double sign) {
    const bnc_allocation *problem = state->problem;
    int nodes = problem->nodes;
    double *restrict sent = state->sent + cell(slot, 0, nodes), *restrict got = state->got + cell(slot, 0, nodes);
    const double *to_node = problem->reverse_flow + cell(node, 0, nodes);
    const double *from_node = problem->flow + cell(node, 0, nodes);
    for (int i = 0; i < nodes; i++) {
        sent[i] += sign * to_node[i];
        got[i] += sign * from_node[i];
    }
    state->used[slot] += sign * problem->load[node];
}

void move_node(clusters *state, int node, int slot) {
    if (state->slot[node] >= 0) count_node(state, node, state->slot[node], -1);
    if (slot >= 0) count_node(state, node, slot, 1);
    state->slot[node] = slot;
}

void open_hub(clusters *state, int node) {
    int slot = state->size++, nodes = state->problem->nodes;
    state->hub[slot] = node;
    state->used[slot] = 0;
    memset(state->sent + cell(slot, 0, nodes), 0, (size_t)nodes * sizeof(double));
    memset(state->got + cell(slot, 0, nodes), 0, (size_t)nodes * sizeof(double));
    move_node(state, node, slot);
}

void close_hub(clusters *state, int slot) {
    int last = --state->size, nodes = state->problem->nodes;
    size_t bytes = (size_t)nodes * sizeof(double);
    for (int node = 0; node < nodes; node++) {
        if (state->slot[node] == slot) state->slot[node] = -1;
        if (state->slot[node] == last) state->slot[node] = slot;
    }
    state->hub[slot] = state->hub[last];
    state->used[slot] = state->used[last];
    memmove(state->sent + cell(slot, 0, nodes), state->sent + cell(last, 0, nodes), bytes);
    memmove(state->got + cell(slot, 0, nodes), state->got + cell(last, 0, nodes), bytes);
}

double cost_in(const clusters *state, int node, int slot) {
    const bnc_allocation *problem = state->problem;
    int nodes = problem->nodes, hub = state->hub[slot];
    double cost = problem->access[cell(hub, node, nodes)];
    for (int other = 0; other < state->size; other++) {
        cost += state->sent[cell(other, node, nodes)] * problem->between[cell(hub, state->hub[other], nodes)];
        cost += state->got[cell(other, node, nodes)] * problem->between[cell(state->hub[other], hub, nodes)];
    }
    return cost;
}

double total_cost(const clusters *state) {
    const bnc_allocation *problem = state->problem;
    int nodes = problem->nodes;
    double cost = 0;
    for (int slot = 0; slot < state->size; slot++) {
        cost += problem->hub_cost[state->hub[slot]];
        for (int other = 0; other <= slot; other++)
            cost += problem->pair_cost[cell(state->hub[slot], state->hub[other], nodes)];
    }
    /* Each flow counts at both its ends, and each node's legs only once. */
    for (int node = 0; node < nodes; node++) {
        int slot = state->slot[node];
        cost += (cost_in(state, node, slot) + problem->access[cell(state->hub[slot], node, nodes)]) / 2;
    }
    return cost;
}

double total_overload(const clusters *state) {
    double overload = 0;
    for (int slot = 0; slot < state->size; slot++)
        overload += greater(state->used[slot] - state->problem->capacity[state->hub[slot]], 0);
    return overload;
}
