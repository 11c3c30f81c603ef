/* Descent under single allocation. Overload is allowed at a price, so that the search can pass through it. */
#include "heuristics/spoke_descent.h"

enum { MOST_SWEEPS = 60 };
/* A change must gain this much, in a unit that makes a network cost about 1, so that rounding cannot cycle. */
static const double LEAST_GAIN = 1e-11;

void spoke_descent_init(spoke_descent *descent, arena *memory, int nodes, int most_hubs) {
    descent->table = TAKE(memory, double, cell(most_hubs, 0, nodes));
    descent->members = TAKE(memory, int, nodes);
    descent->outflow = TAKE(memory, double, most_hubs);
    descent->inflow = TAKE(memory, double, most_hubs);
}

VECTORISED static void fill_table(spoke_descent *descent, const clusters *state) {
    const bnc_allocation *problem = state->problem;
    int nodes = problem->nodes;
    for (int slot = 0; slot < state->size; slot++) {
        int hub = state->hub[slot];
        double *restrict cost = descent->table + cell(slot, 0, nodes);
        memcpy(cost, problem->access + cell(hub, 0, nodes), (size_t)nodes * sizeof(double));
        for (int other = 0; other < state->size; other++) {
            const double *sent = state->sent + cell(other, 0, nodes), *got = state->got + cell(other, 0, nodes);
            double there = problem->between[cell(hub, state->hub[other], nodes)];
            double back = problem->between[cell(state->hub[other], hub, nodes)];
            for (int node = 0; node < nodes; node++) cost[node] += there * sent[node] + back * got[node];
        }
    }
    descent->work_left -= (double)nodes * state->size * (state->size + 30);
}

/* What moving the node would change, exactly. */
static double change_by_move(const spoke_descent *descent, const clusters *state, int node, int slot) {
    int old = state->slot[node];
    double load = state->problem->load[node];
    double overload = added_overload(state, slot, load) + added_overload(state, old, -load);
    return cost_in(state, node, slot) - cost_in(state, node, old) + descent->penalty * overload;
}

/* By the table, with the penalty. A node without a hub always gets one. */
static int best_slot(const spoke_descent *descent, const clusters *state, int node) {
    int nodes = state->problem->nodes, old = state->slot[node], best = old < 0 ? 0 : old;
    double load = state->problem->load[node], least = INFINITY;
    if (old >= 0) least = descent->table[cell(old, node, nodes)] - descent->penalty * added_overload(state, old, -load);
    for (int slot = 0; slot < state->size; slot++) {
        double cost = descent->table[cell(slot, node, nodes)];
        if (slot == old || cost >= least) continue;
        cost += descent->penalty * added_overload(state, slot, load);
        if (cost < least) {
            least = cost;
            best = slot;
        }
    }
    return best;
}

/* Returns whether any node moved. */
static int move_nodes(const spoke_descent *descent, clusters *state) {
    int moved = 0;
    for (int node = 0; node < state->problem->nodes; node++) {
        if (is_hub(state, node)) continue;
        int slot = best_slot(descent, state, node), old = state->slot[node];
        if (slot == old || (old >= 0 && change_by_move(descent, state, node, slot) > -LEAST_GAIN)) continue;
        move_node(state, node, slot);
        moved = 1;
    }
    return moved;
}

/* The node goes to `slot`, and the one that suits best leaves that for another. Returns whether that paid. */
static int eject_for(spoke_descent *descent, clusters *state, int node, int slot) {
    const bnc_allocation *problem = state->problem;
    int nodes = problem->nodes, old = state->slot[node], leaver = -1, target = -1;
    const double *table = descent->table, load = problem->load[node];
    double entering = table[cell(slot, node, nodes)] - table[cell(old, node, nodes)], best = -LEAST_GAIN;
    double relief = added_overload(state, old, -load);
    for (int other = 0; other < nodes; other++) {
        if (state->slot[other] != slot || other == state->hub[slot]) continue;
        double size = problem->load[other], inside = added_overload(state, slot, load - size);
        double floor = entering - table[cell(slot, other, nodes)] + descent->penalty * (inside + relief);
        for (int to = 0; to < state->size; to++) {
            double change = floor + table[cell(to, other, nodes)];
            if (to == slot || change >= best) continue;
            double arriving =
                to == old ? added_overload(state, old, size - load) - relief : added_overload(state, to, size);
            if (change + descent->penalty * arriving >= best) continue;
            best = change + descent->penalty * arriving;
            leaver = other;
            target = to;
        }
    }
    descent->work_left -= 20.0 * nodes;
    if (leaver < 0) return 0;
    double change = change_by_move(descent, state, node, slot);
    move_node(state, node, slot);
    int pays = change + change_by_move(descent, state, leaver, target) < -LEAST_GAIN;
    move_node(state, pays ? leaver : node, pays ? target : old);
    return pays;
}

/* For the nodes that a full hub keeps out, and those at an overloaded one. Returns whether any moved. */
static int exchange_nodes(spoke_descent *descent, clusters *state) {
    const bnc_allocation *problem = state->problem;
    int nodes = problem->nodes, moved = 0;
    for (int node = 0; node < nodes; node++) {
        int old = state->slot[node];
        if (is_hub(state, node)) continue;
        double relief = descent->penalty * added_overload(state, old, -problem->load[node]);
        for (int slot = 0; slot < state->size && state->slot[node] == old; slot++) {
            int is_wanted = descent->table[cell(slot, node, nodes)] + relief < descent->table[cell(old, node, nodes)];
            if (slot != old && is_wanted && added_overload(state, slot, problem->load[node]) > 0)
                moved |= eject_for(descent, state, node, slot);
        }
    }
    return moved;
}

/* What the listed cluster costs with its hub at `site`. */
static double cost_with_hub_at(const spoke_descent *descent, const clusters *state, int slot, int count, int site) {
    const bnc_allocation *problem = state->problem;
    int nodes = problem->nodes;
    double cost = problem->hub_cost[site] + descent->penalty * greater(state->used[slot] - problem->capacity[site], 0);
    for (int i = 0; i < count; i++) cost += problem->access[cell(site, descent->members[i], nodes)];
    for (int other = 0; other < state->size; other++) {
        int hub = other == slot ? site : state->hub[other];
        cost += problem->pair_cost[cell(site, hub, nodes)];
        cost += descent->outflow[other] * problem->between[cell(site, hub, nodes)];
        if (other != slot) cost += descent->inflow[other] * problem->between[cell(hub, site, nodes)];
    }
    return cost;
}

/* Makes the best member of the cluster its hub. Returns whether that is another one. */
static int recentre(spoke_descent *descent, clusters *state, int slot) {
    const bnc_allocation *problem = state->problem;
    int nodes = problem->nodes, count = 0, old = state->hub[slot];
    if (problem->kept_hub[old]) return 0;
    for (int node = 0; node < nodes; node++)
        if (state->slot[node] == slot) descent->members[count++] = node;
    for (int other = 0; other < state->size; other++) {
        descent->outflow[other] = descent->inflow[other] = 0;
        for (int i = 0; i < count; i++) {
            descent->outflow[other] += state->sent[cell(other, descent->members[i], nodes)];
            descent->inflow[other] += state->got[cell(other, descent->members[i], nodes)];
        }
    }
    double least = cost_with_hub_at(descent, state, slot, count, old) - LEAST_GAIN;
    for (int i = 0; i < count; i++) {
        int site = descent->members[i];
        double cost = isinf(problem->hub_cost[site]) ? INFINITY : cost_with_hub_at(descent, state, slot, count, site);
        if (cost < least) {
            least = cost;
            state->hub[slot] = site;
        }
    }
    descent->work_left -= 6.0 * count * (count + 3 * state->size);
    return state->hub[slot] != old;
}

double descend_spokes(spoke_descent *descent, clusters *state) {
    for (int sweep = 0, changed = 1; changed && sweep < MOST_SWEEPS; sweep++) {
        fill_table(descent, state);
        if (move_nodes(descent, state)) continue;
        changed = 0;
        for (int slot = 0; descent->hubs_may_move && slot < state->size; slot++)
            changed |= recentre(descent, state, slot);
        if (!changed) changed = exchange_nodes(descent, state);
    }
    return total_cost(state) + descent->penalty * total_overload(state);
}
