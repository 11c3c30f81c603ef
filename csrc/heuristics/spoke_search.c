/* Iterated local search under single allocation: a random change of the hubs, then descent on the spokes. */
#include "heuristics/spoke_descent.h"

/* A change is kept if it costs at most this share more, times a random fraction. */
static const double TOLERANCE = 0.004;
/* A unit of overload first costs a random part of what a unit of flow does, so that packings differ from try to try.
 * Then it costs more and more, until it is gone. */
static const double LEAST_PENALTY = 0.02, PENALTY_GROWTH = 3, LAST_PENALTY = 1e4;
/* Less overload than this is the rounding of the sums. */
static const double NO_OVERLOAD = 1e-13;

typedef struct {
    spoke_descent descent;
    uint64_t random;
    int most_hubs;
} search;

/* Of a few closed candidates drawn at random, the nearest to `near`, or -1. */
static int closed_site(search *run, const clusters *state, int near, int draws) {
    const bnc_allocation *problem = state->problem;
    const double *between = problem->between + cell(near, 0, problem->nodes);
    int best = -1;
    for (int tries = 0; draws > 0 && tries < 4 * problem->nodes; tries++) {
        int site = random_below(&run->random, problem->nodes);
        if (is_hub(state, site) || isinf(problem->hub_cost[site])) continue;
        if (best < 0 || between[site] < between[best]) best = site;
        draws--;
    }
    return best;
}

/* The new hub takes the nodes that are nearer to it all at once: one at a time, none might dare to go first. */
static int add_hub(clusters *state, int site) {
    const bnc_allocation *problem = state->problem;
    int nodes = problem->nodes;
    if (site < 0) return 0;
    open_hub(state, site);
    for (int node = 0; node < nodes; node++) {
        if (state->slot[node] < 0 || is_hub(state, node)) continue;
        int old = state->hub[state->slot[node]];
        if (problem->access[cell(site, node, nodes)] < problem->access[cell(old, node, nodes)])
            move_node(state, node, state->size - 1);
    }
    return 1;
}

static int drop_hub(clusters *state, int slot) {
    if (state->problem->kept_hub[state->hub[slot]]) return 0;
    close_hub(state, slot);
    return 1;
}

/* A few nodes go to random hubs, which shakes a tight packing. Heavy nodes matter most there. */
static int scatter_nodes(search *run, clusters *state) {
    const bnc_allocation *problem = state->problem;
    for (int count = 1 + random_below(&run->random, 4); count > 0; count--) {
        int node = random_below(&run->random, problem->nodes);
        for (int draws = random_below(&run->random, 12); draws > 0; draws--) {
            int other = random_below(&run->random, problem->nodes);
            if (problem->load[other] > problem->load[node]) node = other;
        }
        if (!is_hub(state, node)) move_node(state, node, random_below(&run->random, state->size));
    }
    return 1;
}

/* Whether some hub has hardly any room left. */
static int is_tight(const clusters *state) {
    for (int slot = 0; slot < state->size; slot++)
        if (state->used[slot] > 0.9 * state->problem->capacity[state->hub[slot]]) return 1;
    return 0;
}

/* Returns 0 if the change that was drawn is not allowed. */
static int change_hubs(search *run, clusters *state) {
    const bnc_allocation *problem = state->problem;
    int draw = random_below(&run->random, 100), slot = random_below(&run->random, state->size);
    int hub = state->hub[slot], may_add = state->size<run->most_hubs, may_drop = state->size> problem->min_hubs;
    int anywhere = closed_site(run, state, hub, 1);
    int nearby = closed_site(run, state, hub, 1 + random_below(&run->random, 2 * state->size + 8));
    if (draw < 10 || (is_tight(state) && random_below(&run->random, 2))) return scatter_nodes(run, state);
    if (draw < 22 && may_add) return add_hub(state, anywhere);
    if (draw < 30 && may_drop) return drop_hub(state, slot);
    if (!drop_hub(state, slot) || !add_hub(state, draw < 50 ? anywhere : nearby)) return 0;
    if (draw < 80) return 1;
    /* Capacities can call for two changes at once: one large hub for two small ones, or the reverse. */
    slot = random_below(&run->random, state->size);
    if (draw < 86 && may_drop) return drop_hub(state, slot);
    if (draw < 92 && may_add) return add_hub(state, closed_site(run, state, hub, 3));
    hub = state->hub[slot];
    return drop_hub(state, slot) && add_hub(state, closed_site(run, state, hub, state->size + 2));
}

/* Descends under a rising penalty, until nothing is overloaded or the cost is sure to exceed `enough`. */
static double settle(search *run, clusters *state, double enough) {
    run->descent.penalty = LEAST_PENALTY * pow(2, random_below(&run->random, 16) / 2.0);
    double cost = descend_spokes(&run->descent, state);
    while (total_overload(state) > NO_OVERLOAD && run->descent.penalty < LAST_PENALTY) {
        if (cost > enough) return INFINITY;
        run->descent.penalty *= PENALTY_GROWTH;
        cost = descend_spokes(&run->descent, state);
    }
    /* Any overload is worse than any network without it. */
    return total_overload(state) > NO_OVERLOAD ? cost + LAST_PENALTY : cost;
}

static void read_homes(clusters *state, const int *home) {
    int nodes = state->problem->nodes;
    for (int node = 0; node < nodes; node++)
        if (home[node] == node) open_hub(state, node);
    for (int node = 0; node < nodes; node++)
        if (home[node] != node && home[node] >= 0 && home[node] < nodes && home[home[node]] == home[node])
            move_node(state, node, state->slot[home[node]]);
}

static void write_homes(const clusters *state, int *home) {
    for (int node = 0; node < state->problem->nodes; node++) home[node] = state->hub[state->slot[node]];
}

int bnc_allocate(const bnc_allocation *problem, int moves, double work, uint64_t seed, int *home) {
    int hubs = 0;
    for (int node = 0; node < problem->nodes; node++) hubs += home[node] == node;
    if (!hubs) return BNC_BAD_INPUT;
    int room = hubs + moves < problem->nodes ? hubs + moves : problem->nodes;
    search run = {.descent = {.hubs_may_move = moves > 0, .work_left = work}, .random = seed};
    run.most_hubs = room < problem->max_hubs ? room : problem->max_hubs;
    arena memory = {0};
    clusters current, trial;
    clusters_init(&current, &memory, problem, room);
    clusters_init(&trial, &memory, problem, room);
    spoke_descent_init(&run.descent, &memory, problem->nodes, room);
    if (memory.failed) return arena_release(&memory);

    read_homes(&current, home);
    double cost = settle(&run, &current, INFINITY), least = cost;
    write_homes(&current, home);
    for (; moves > 0 && run.descent.work_left > 0; moves--) {
        copy_clusters(&trial, &current);
        if (!change_hubs(&run, &trial)) continue;
        double enough = cost * (1 + TOLERANCE * random_below(&run.random, 1000) / 1000);
        double trial_cost = settle(&run, &trial, enough);
        if (!(trial_cost <= enough)) continue;
        copy_clusters(&current, &trial);
        cost = trial_cost;
        if (cost < least) write_homes(&current, home);
        least = lesser(cost, least);
    }
    return arena_release(&memory);
}
