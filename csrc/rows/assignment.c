/* Lagrangian relaxation of facility location, by the volume algorithm (Barahona and Anbil, 2000).
 *
 * Hub k costs cost[k, k], node i at hub k costs cost[k, i], and every node with flow needs exactly one hub. Given a
 * price[i] for that need, the hubs no longer depend on each other. An open hub k is worth
 *
 *     worth[k] = cost[k, k] - price[k] + rent[k] (load[k] - capacity[k])
 *                + sum over the other nodes of min(0, cost[k, i] - price[i] + rent[k] load[i]),
 *
 * where rent[k] >= 0 is the price of its capacity, and the bound is the sum of the prices plus the least total worth of
 * an allowed number of hubs. This file only looks for good prices and rents. Callers prove their bounds from them. */
#include "common.h"

/* The weight of the newest solution in the running mean, and how the step grows and shrinks. */
static const double NEWEST = 0.06, LONGER = 1.15, SHORTER = 0.66, LONGEST_STEP = 2, SHORTEST_STEP = 1e-4;
enum { MISSES_BEFORE_SHRINKING = 12 };

typedef struct {
    double key;
    int index;
} ranked;

typedef struct {
    const bnc_assignment *problem;
    double *price, *rent; /* on trial */
    double *served;       /* by node: how often the newest solution serves it */
    ranked *hub, *node;   /* by worth; by gain for each unit of load */
    unsigned char *exact; /* by hub: whether its worth heeds its capacity */
    int *last_node;       /* by hub: the node that fits only in part, or -1 */
    double *last_share;
} relaxation;

static int by_key(const void *a, const void *b) {
    const ranked *one = a, *other = b;
    return one->key < other->key ? -1 : one->key > other->key ? 1 : one->index - other->index;
}

VECTORISED static double worth_of(const relaxation *state, int k) {
    const bnc_assignment *problem = state->problem;
    const double *cost = problem->cost + cell(k, 0, problem->nodes), *price = state->price, *load = problem->load;
    double rent = state->rent[k], lanes[8] = {0}, worth = 0;
    int own = problem->hub_node[k], i = 0;
    /* In fixed lanes, so that every instruction set gives the same sum. */
    for (; i + 8 <= problem->nodes; i += 8)
        for (int lane = 0; lane < 8; lane++)
            lanes[lane] += lesser(cost[i + lane] - price[i + lane] + rent * load[i + lane], 0);
    for (; i < problem->nodes; i++) worth += lesser(cost[i] - price[i] + rent * load[i], 0);
    for (int lane = 0; lane < 8; lane++) worth += lanes[lane];
    worth += greater(cost[own] - price[own] + rent * load[own], 0);
    return rent > 0 ? worth - rent * problem->capacity[k] : worth;
}

/* The best rent is the gain, for each unit of load, of the first node that does not fit. */
static void set_rent(relaxation *state, int k) {
    const bnc_assignment *problem = state->problem;
    const double *cost = problem->cost + cell(k, 0, problem->nodes);
    int own = problem->hub_node[k], count = 0;
    double room = problem->capacity[k] - problem->load[own], wanted = 0;
    state->exact[k] = 1;
    for (int i = 0; room < INFINITY && i < problem->nodes; i++)
        if (cost[i] < state->price[i] && i != own && problem->load[i] > 0) {
            state->node[count++] = (ranked){(cost[i] - state->price[i]) / problem->load[i], i};
            wanted += problem->load[i];
        }
    if (wanted <= room) return;
    qsort(state->node, (size_t)count, sizeof *state->node, by_key);
    for (const ranked *next = state->node; next < state->node + count; next++) {
        if (problem->load[next->index] > room) {
            state->rent[k] = -next->key;
            state->last_node[k] = next->index;
            state->last_share[k] = greater(room, 0) / problem->load[next->index];
            return;
        }
        room -= problem->load[next->index];
    }
}

/* Ranks the hubs, those that must open first, and returns how many of them open. */
static int choose_hubs(relaxation *state) {
    const bnc_assignment *problem = state->problem;
    int count = 0;
    qsort(state->hub, (size_t)problem->hubs, sizeof *state->hub, by_key);
    while (count < problem->hubs && count < problem->max_hubs &&
           (count < problem->min_hubs || state->hub[count].key < 0))
        count++;
    return count;
}

/* Returns the bound, and how many hubs open. Capacities only make a hub worth less, so just the chosen ones need them.
 */
static double solve_relaxation(relaxation *state, int *count) {
    const bnc_assignment *problem = state->problem;
    for (int k = 0; k < problem->hubs; k++) {
        state->rent[k] = state->exact[k] = 0;
        state->last_node[k] = -1;
        state->hub[k] = (ranked){problem->kept[k] ? -INFINITY : worth_of(state, k), k};
    }
    for (int changed = 1; changed;) {
        *count = choose_hubs(state);
        changed = 0;
        for (ranked *hub = state->hub; hub < state->hub + *count; hub++) {
            if (state->exact[hub->index]) continue;
            set_rent(state, hub->index);
            if (!(state->rent[hub->index] > 0) || problem->kept[hub->index]) continue;
            hub->key = worth_of(state, hub->index);
            changed = 1;
        }
    }
    double bound = 0;
    for (int i = 0; i < problem->nodes; i++) bound += state->price[i];
    for (int at = 0; at < *count; at++) bound += worth_of(state, state->hub[at].index);
    return bound;
}

/* Takes the newest solution into the running mean, with this weight. */
VECTORISED static void update_mean(const relaxation *state, int count, double weight, double *restrict mean) {
    const bnc_assignment *problem = state->problem;
    int nodes = problem->nodes;
    for (size_t at = 0; at < cell(problem->hubs, 0, nodes); at++)
        mean[at] = mean[at] > 1e-9 ? (1 - weight) * mean[at] : 0;
    for (int i = 0; i < nodes; i++) state->served[i] *= 1 - weight;
    for (int at = 0; at < count; at++) {
        int k = state->hub[at].index;
        const double *cost = problem->cost + cell(k, 0, nodes);
        for (int i = 0; i < nodes; i++) {
            double share = cost[i] - state->price[i] + state->rent[k] * problem->load[i] < 0 ? 1 : 0;
            if (i == state->last_node[k]) share = state->last_share[k];
            if (i == problem->hub_node[k]) share = 1;
            mean[cell(k, i, nodes)] += weight * share;
            state->served[i] += weight * share;
        }
    }
}

/* From the best prices, along what the mean solution lacks. Returns 0 if it lacks nothing. */
static int try_prices(const relaxation *state, const double *best, double length) {
    const bnc_assignment *problem = state->problem;
    double norm = 0;
    for (int i = 0; i < problem->nodes; i++) norm += problem->ease[i] * (1 - state->served[i]) * (1 - state->served[i]);
    for (int i = 0; norm > 1e-14 && i < problem->nodes; i++)
        state->price[i] = best[i] + length / norm * problem->ease[i] * (1 - state->served[i]);
    return norm > 1e-14;
}

int bnc_price_assignment(const bnc_assignment *problem, int steps, double target, double *price, double *rent,
                         double *mean) {
    arena memory = {0};
    int nodes = problem->nodes, hubs = problem->hubs, count;
    relaxation state = {.problem = problem, .rent = rent};
    state.price = TAKE(&memory, double, nodes);
    state.served = TAKE(&memory, double, nodes);
    state.hub = TAKE(&memory, ranked, hubs);
    state.node = TAKE(&memory, ranked, nodes);
    state.exact = TAKE(&memory, unsigned char, hubs);
    state.last_node = TAKE(&memory, int, hubs);
    state.last_share = TAKE(&memory, double, hubs);
    if (memory.failed) return arena_release(&memory);

    memcpy(state.price, price, (size_t)nodes * sizeof(double));
    double best = solve_relaxation(&state, &count), step = 0.1;
    update_mean(&state, count, 1, mean);
    for (int done = 1, misses = 0; done < steps && best < target && step > SHORTEST_STEP; done++) {
        if (!try_prices(&state, price, step * (target - best))) break;
        double bound = solve_relaxation(&state, &count);
        update_mean(&state, count, greater(1.0 / (done + 1), NEWEST * 100 / (100 + done)), mean);
        if (bound > best) {
            best = bound;
            memcpy(price, state.price, (size_t)nodes * sizeof(double));
            step = lesser(step * LONGER, LONGEST_STEP);
            misses = 0;
        } else if (++misses % MISSES_BEFORE_SHRINKING == 0) {
            step *= SHORTER;
        }
    }
    memcpy(state.price, price, (size_t)nodes * sizeof(double));
    for (int k = 0; k < hubs; k++) {
        rent[k] = 0;
        set_rent(&state, k);
    }
    return arena_release(&memory);
}
