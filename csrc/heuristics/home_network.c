#include "heuristics/home_network.h"

/* Of a unit too many at a hub. A unit of flow costs about 1. */
static const double OVERLOAD_PENALTY = 4;
static const double LEAST_GAIN = 1e-10;
/* Outcomes that can add less to a pair of hubs are only estimated. */
static const double NEGLIGIBLE = 2e-4;
/* At a tie a way takes fewer hubs, as in the router. */
static const double NUDGE = 1e-9;
enum { MOST_SWEEPS = 4, SUMS_PER_SEARCH = 60 };

void init_home_network(home_network *network, const bnc_homes *problem, double *work_left, arena *memory) {
    *network = (home_network){.problem = problem, .work_left = work_left};
    network->slot = TAKE(memory, int, problem->nodes);
    network->sent = TAKE(memory, double, cell(SLOTS, 0, problem->nodes));
    network->received = TAKE(memory, double, cell(SLOTS, 0, problem->nodes));
    for (int node = 0; !memory->failed && node < problem->nodes; node++) network->slot[node] = -1;
}

void copy_home_network(home_network *to, const home_network *from) {
    size_t nodes = (size_t)from->problem->nodes, size = (size_t)from->size;
    to->size = from->size;
    memcpy(to->hub, from->hub, sizeof to->hub);
    memcpy(to->collected, from->collected, sizeof to->collected);
    memcpy(to->slot, from->slot, nodes * sizeof *to->slot);
    memcpy(to->sent, from->sent, size * nodes * sizeof *to->sent);
    memcpy(to->received, from->received, size * nodes * sizeof *to->received);
    memcpy(to->linked, from->linked, size * sizeof *to->linked);
    memcpy(to->flow, from->flow, size * sizeof *to->flow);
    memcpy(to->between, from->between, size * sizeof *to->between);
    memcpy(to->next, from->next, size * sizeof *to->next);
    memcpy(to->carried, from->carried, size * sizeof *to->carried);
    *to->work_left -= (double)(size * (nodes / 2 + SLOTS));
}

/* Counts a node's flows in its slot, or with a `sign` of -1 takes them out. */
VECTORISED static void count_node(home_network *network, int node, double sign) {
    const bnc_homes *problem = network->problem;
    int nodes = problem->nodes, own = network->slot[node];
    for (int other = 0; other < network->size; other++) {
        network->flow[own][other] += sign * network->sent[cell(other, node, nodes)];
        network->flow[other][own] += sign * network->received[cell(other, node, nodes)];
    }
    network->collected[own] += sign * problem->load[node];
    double *restrict sent = network->sent + cell(own, 0, nodes);
    double *restrict received = network->received + cell(own, 0, nodes);
    const double *to_node = problem->reverse_flow + cell(node, 0, nodes),
                 *from_node = problem->flow + cell(node, 0, nodes);
    for (int other = 0; other < nodes; other++) {
        sent[other] += sign * to_node[other];
        received[other] += sign * from_node[other];
    }
    *network->work_left -= nodes / 2;
}

void move_home(home_network *network, int node, int slot) {
    if (network->slot[node] >= 0) count_node(network, node, -1);
    network->slot[node] = slot;
    if (slot >= 0) count_node(network, node, 1);
}

void open_home_hub(home_network *network, int node) {
    int slot = network->size++, nodes = network->problem->nodes;
    network->hub[slot] = node;
    network->collected[slot] = 0;
    memset(network->sent + cell(slot, 0, nodes), 0, (size_t)nodes * sizeof(double));
    memset(network->received + cell(slot, 0, nodes), 0, (size_t)nodes * sizeof(double));
    for (int other = 0; other <= slot; other++) {
        network->flow[slot][other] = network->flow[other][slot] = 0;
        network->linked[slot][other] = network->linked[other][slot] = 0;
    }
    move_home(network, node, slot);
}

void close_home_hub(home_network *network, int slot) {
    const bnc_homes *problem = network->problem;
    int nodes = problem->nodes, last = network->size - 1;
    for (int node = 0; node < nodes; node++) {
        if (network->slot[node] != slot) continue;
        int best = slot ? 0 : 1;
        for (int other = 0; other <= last; other++)
            if (other != slot && problem->access[cell(network->hub[other], node, nodes)] <
                                     problem->access[cell(network->hub[best], node, nodes)])
                best = other;
        move_home(network, node, best);
    }
    network->size--;
    if (slot == last) return;
    network->hub[slot] = network->hub[last];
    network->collected[slot] = network->collected[last];
    memcpy(network->sent + cell(slot, 0, nodes), network->sent + cell(last, 0, nodes), (size_t)nodes * sizeof(double));
    memcpy(network->received + cell(slot, 0, nodes), network->received + cell(last, 0, nodes),
           (size_t)nodes * sizeof(double));
    for (int other = 0; other < last; other++) {
        int old = other == slot ? last : other;
        network->flow[slot][other] = network->flow[last][old];
        network->flow[other][slot] = network->flow[old][last];
        network->linked[slot][other] = network->linked[other][slot] = network->linked[last][old];
    }
    for (int node = 0; node < nodes; node++)
        if (network->slot[node] == last) network->slot[node] = slot;
}

static double empty_space_cost(const home_network *network, int from, int to, double load) {
    const bnc_homes *problem = network->problem;
    double empty = problem->vehicle * ceil(load / problem->vehicle - 1e-9) - load;
    return empty * problem->empty_rate[cell(network->hub[from], network->hub[to], problem->nodes)];
}

/* Puts more flow on each link of a way. With `priced`, it returns by how much the cost of their empty space changes. */
static double load_way(home_network *network, int from, int to, double flow, int priced) {
    double change = 0;
    for (int at = from, next; flow != 0 && at != to && (next = network->next[at][to]) >= 0; at = next) {
        double *carried = &network->carried[at][next];
        if (priced)
            change +=
                empty_space_cost(network, at, next, *carried + flow) - empty_space_cost(network, at, next, *carried);
        *carried += flow;
    }
    return change;
}

/* Likewise for all flow of a node, as if its home were `slot`. */
static double load_node(home_network *network, int node, int slot, double sign, int priced) {
    int nodes = network->problem->nodes;
    double change = 0;
    for (int other = 0; other < network->size; other++) {
        change += load_way(network, slot, other, sign * network->sent[cell(other, node, nodes)], priced);
        change += load_way(network, other, slot, sign * network->received[cell(other, node, nodes)], priced);
    }
    *network->work_left -= (priced ? 30 : 10) * network->size;
    return change;
}

void route_network(home_network *network) {
    const bnc_homes *problem = network->problem;
    int size = network->size;
    double(*between)[SLOTS] = network->between;
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++) {
            double transfer = problem->transfer[cell(network->hub[i], network->hub[j], problem->nodes)];
            between[i][j] = i == j ? transfer : network->linked[i][j] ? transfer + NUDGE : INFINITY;
            network->next[i][j] = (signed char)j;
            network->carried[i][j] = 0;
        }
    for (int via = 0; via < size; via++)
        for (int i = 0; i < size; i++)
            for (int j = 0; j < size; j++)
                if (between[i][via] + between[via][j] < between[i][j] && i != j) {
                    between[i][j] = between[i][via] + between[via][j];
                    network->next[i][j] = network->next[i][via];
                }
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++) {
            if (!(between[i][j] <= problem->lost_cost)) network->next[i][j] = -1;
            double survives = 1 - problem->hub_failure[network->hub[i]];
            if (i != j) survives *= 1 - problem->hub_failure[network->hub[j]];
            between[i][j] = problem->lost_cost - survives * greater(problem->lost_cost - between[i][j], 0);
        }
    for (int i = 0; problem->vehicle > 0 && i < size; i++)
        for (int j = 0; j < size; j++) load_way(network, i, j, network->flow[i][j], 0);
    *network->work_left -= size * size * (size + 8);
}

/* Each pair of hubs is a commodity of a small instance, in which a hub reaches only itself, for nothing. */
void price_failures(home_network *network) {
    enum { CELLS = SLOTS * SLOTS };
    const bnc_homes *problem = network->problem;
    double legs[CELLS], transfer[CELLS], reverse[CELLS], failure[CELLS], hub_failure[SLOTS];
    double flow[CELLS], lower[CELLS], upper[CELLS], unused[CELLS], searches = 0;
    int origin[CELLS], destination[CELLS], ends[2 * CELLS] = {0}, size = network->size, links = 0, pairs = 0,
                                                    symmetric = 1;
    for (int i = 0; i < size; i++) {
        hub_failure[i] = problem->hub_failure[network->hub[i]];
        for (int j = 0; j < size; j++) {
            size_t at = cell(i, j, size), link = cell(network->hub[i], network->hub[j], problem->nodes);
            legs[at] = i == j ? 0 : INFINITY;
            transfer[at] = reverse[cell(j, i, size)] = problem->transfer[link];
            failure[at] = problem->link_failure[link];
            symmetric &= transfer[at] == problem->transfer[cell(network->hub[j], network->hub[i], problem->nodes)];
            if (i > j || (i < j && !network->linked[i][j])) continue;
            ends[2 * links] = i;
            ends[2 * links++ + 1] = j;
        }
    }
    for (int i = 0; i < size; i++)
        for (int j = symmetric ? i : 0; j < size; j++) {
            origin[pairs] = i;
            destination[pairs] = j;
            flow[pairs++] = 1;
        }
    bnc_costs costs = {.nodes = size,
                       .hubs = size,
                       .collect = legs,
                       .deliver = legs,
                       .transfer = transfer,
                       .reverse = reverse,
                       .factor = failure,
                       .hub_failure = hub_failure,
                       .lost_cost = problem->lost_cost};
    bnc_demand demand = {.origin = origin, .destination = destination, .flow = flow};
    bnc_expectation found = {.lower = lower, .upper = upper, .intact = unused, .lost = unused, .searches = &searches};
    if (bnc_price_chains(&costs, &demand, 0, pairs, links, ends, NEGLIGIBLE, &found) != BNC_OK) return;
    for (int r = 0; r < pairs; r++) {
        /* Most outcomes that were left out still have a way. */
        network->between[origin[r]][destination[r]] = lower[r] + (upper[r] - lower[r]) / 4;
        if (symmetric) network->between[destination[r]][origin[r]] = network->between[origin[r]][destination[r]];
    }
    *network->work_left -= (SUMS_PER_SEARCH + 6 * size) * searches + 4000;
}

static double overload_at(const home_network *network, int slot, double more) {
    return greater(network->collected[slot] + more - network->problem->capacity[network->hub[slot]], 0);
}

/* What a node pays at a slot other than its own, or at its own. Empty space on links is left out. */
static double cost_at(const home_network *network, int node, int slot, const double *sent, const double *received) {
    const bnc_homes *problem = network->problem;
    double load = problem->load[node], others = slot == network->slot[node] ? -load : 0;
    double cost = problem->access[cell(network->hub[slot], node, problem->nodes)];
    cost += OVERLOAD_PENALTY * (overload_at(network, slot, others + load) - overload_at(network, slot, others));
    for (int other = 0; other < network->size; other++)
        cost += sent[other] * network->between[slot][other] + received[other] * network->between[other][slot];
    return cost;
}

/* Returns whether it moved. */
static int settle_node(home_network *network, int node) {
    int own = network->slot[node], best = own, has_vehicles = network->problem->vehicle > 0;
    double sent[SLOTS] = {0}, received[SLOTS] = {0};
    for (int other = 0; other < network->size; other++) {
        sent[other] = network->sent[cell(other, node, network->problem->nodes)];
        received[other] = network->received[cell(other, node, network->problem->nodes)];
    }
    double least = cost_at(network, node, own, sent, received) - LEAST_GAIN;
    if (has_vehicles) least -= load_node(network, node, own, -1, 1);
    for (int slot = 0; slot < network->size; slot++) {
        double access = network->problem->access[cell(network->hub[slot], node, network->problem->nodes)];
        if (slot == own || access >= least) continue;
        double cost = cost_at(network, node, slot, sent, received);
        *network->work_left -= 3 * network->size;
        if (has_vehicles) {
            cost += load_node(network, node, slot, 1, 1);
            load_node(network, node, slot, -1, 0);
        }
        if (cost < least) {
            least = cost;
            best = slot;
        }
    }
    if (has_vehicles) load_node(network, node, best, 1, 0);
    if (best != own) move_home(network, node, best);
    *network->work_left -= 8 * network->size;
    return best != own;
}

void settle_homes(home_network *network) {
    for (int sweep = 0, moved = 1; moved && sweep < MOST_SWEEPS; sweep++) {
        moved = 0;
        for (int node = 0; node < network->problem->nodes; node++)
            if (!is_home_hub(network, node)) moved |= settle_node(network, node);
    }
}

double overload_of(const home_network *network) {
    double overload = 0;
    for (int slot = 0; slot < network->size; slot++) overload += overload_at(network, slot, 0);
    return overload;
}

double home_network_cost(const home_network *network) {
    const bnc_homes *problem = network->problem;
    double cost = OVERLOAD_PENALTY * overload_of(network);
    for (int node = 0; node < problem->nodes; node++)
        cost += problem->access[cell(network->hub[network->slot[node]], node, problem->nodes)];
    for (int i = 0; i < network->size; i++) {
        cost += problem->hub_cost[network->hub[i]];
        for (int j = 0; j < network->size; j++) {
            cost += network->flow[i][j] * network->between[i][j];
            if (!network->linked[i][j]) continue;
            cost += problem->link_cost[cell(network->hub[i], network->hub[j], problem->nodes)] / 2;
            if (problem->vehicle > 0) cost += empty_space_cost(network, i, j, network->carried[i][j]);
        }
    }
    *network->work_left -= problem->nodes + 3 * network->size * network->size;
    return cost;
}
