/* Where many hubs belong: a descent that adds, drops and moves one at a time, as if all links were open.
 * A commodity then takes any first and last hub, so a hub's worth takes one pass over the flows. */
#include "common.h"

enum { LANES = 16, NEAREST = 12, SHAKEN = 8 };
static const float NO_PATH = 1e9f;
static const double LEAST_GAIN = 1e-6;

typedef struct {
    const bnc_siting *siting;
    unsigned char *open;
    int count, *hub;
    float *cost;              /* nodes x width: each commodity's, over the open hubs */
    float *inward;            /* count x width: from each origin to a last hub */
    float *to_hub, *from_hub; /* width each */
    double *profit;           /* by node: of opening it, when that was last reckoned */
    unsigned char *tried;     /* by node */
    double work_left;
} search;

ALWAYS_INLINE void lower_to(int width, float *restrict least, float step, const float *restrict leg) {
#pragma omp simd simdlen(LANES)
    for (int i = 0; i < width; i++) least[i] = step + leg[i] < least[i] ? step + leg[i] : least[i];
}

/* The least cost between the hub `via` and each node, over its loop or a link to an open hub. */
ALWAYS_INLINE void reach(const search *state, int via, int inwards, float *least) {
    const bnc_siting *siting = state->siting;
    const float *legs = inwards ? siting->collect : siting->deliver;
    for (int node = 0; node < siting->width; node++) least[node] = NO_PATH;
    for (int i = 0; i <= state->count; i++) {
        int other = i < state->count ? state->hub[i] : via;
        float link = siting->transfer[inwards ? cell(other, via, siting->nodes) : cell(via, other, siting->nodes)];
        lower_to(siting->width, least, link, legs + cell(other, 0, siting->width));
    }
}

/* Prices every commodity over the open hubs. */
VECTORISED static void route_all(search *state) {
    const bnc_siting *siting = state->siting;
    int width = siting->width;
    state->count = 0;
    for (int k = 0; k < siting->nodes; k++)
        if (state->open[k]) state->hub[state->count++] = k;
    for (int i = 0; i < state->count; i++) reach(state, state->hub[i], 1, state->inward + cell(i, 0, width));
    for (int origin = 0; origin < siting->nodes; origin++) {
        float *cost = state->cost + cell(origin, 0, width);
        for (int node = 0; node < width; node++)
            cost[node] = siting->outside ? siting->outside[cell(origin, node, width)] : NO_PATH;
        for (int i = 0; i < state->count; i++)
            lower_to(width, cost, state->inward[cell(i, origin, width)],
                     siting->deliver + cell(state->hub[i], 0, width));
    }
    state->work_left -= (double)state->count * (siting->nodes + state->count) * width / 3;
}

/* What opening a closed hub would save, less its cost. */
VECTORISED static double profit_of(search *state, int hub) {
    const bnc_siting *siting = state->siting;
    int width = siting->width;
    const float *collect = siting->collect + cell(hub, 0, width), *deliver = siting->deliver + cell(hub, 0, width);
    const float *from_hub = state->from_hub;
    reach(state, hub, 1, state->to_hub);
    reach(state, hub, 0, state->from_hub);
    /* Running sums by lane, so that the result is the same with and without vector code. */
    float sums[LANES] = {0};
    for (int origin = 0; origin < siting->nodes; origin++) {
        const float *cost = state->cost + cell(origin, 0, width), *flow = siting->flow + cell(origin, 0, width);
        float as_first = collect[origin], as_last = state->to_hub[origin];
        for (size_t block = 0; block < (size_t)width; block += LANES)
#pragma omp simd simdlen(LANES)
            for (size_t lane = 0; lane < LANES; lane++) {
                size_t node = block + lane;
                float one = as_first + from_hub[node], other = as_last + deliver[node];
                float saved = cost[node] - (one < other ? one : other);
                sums[lane] += flow[node] * (saved > 0 ? saved : 0);
            }
    }
    double profit = -siting->hub_cost[hub];
    for (int lane = 0; lane < LANES; lane++) profit += sums[lane];
    state->work_left -= (double)(siting->nodes + state->count) * width;
    return profit;
}

static int may_try(const search *state, int hub) {
    return !state->open[hub] && !state->tried[hub] && isfinite(state->siting->hub_cost[hub]);
}

/* The untried hub with the greatest profit on record, or -1. */
static int most_promising(const search *state) {
    int best = -1;
    for (int k = 0; k < state->siting->nodes; k++)
        if (may_try(state, k) && (best < 0 || state->profit[k] > state->profit[best])) best = k;
    return best;
}

static int nearest_to(const search *state, int hub) {
    const float *apart = state->siting->collect + cell(hub, 0, state->siting->width);
    int best = -1;
    for (int k = 0; k < state->siting->nodes; k++)
        if (may_try(state, k) && (best < 0 || apart[k] < apart[best])) best = k;
    return best;
}

/* Opens the best hub while that pays. Profits mostly fall as hubs open, so an old one is taken as a bound. */
static int add_hubs(search *state) {
    const bnc_siting *siting = state->siting;
    int added = 0;
    route_all(state);
    for (int k = 0; k < siting->nodes; k++) state->profit[k] = INFINITY;
    while (state->work_left > 0) {
        int best = -1;
        memset(state->tried, 0, (size_t)siting->nodes);
        for (int k; (k = most_promising(state)) >= 0 && (best < 0 || state->profit[k] > state->profit[best]);) {
            state->tried[k] = 1;
            state->profit[k] = profit_of(state, k);
            if (best < 0 || state->profit[k] > state->profit[best]) best = k;
        }
        if (best < 0 || state->count >= siting->max_hubs || !(state->profit[best] > LEAST_GAIN)) break;
        state->open[best] = 1;
        added = 1;
        route_all(state);
    }
    return added;
}

/* Keeps the hub, closes it, or moves it to a node nearby or to one of those that most lack a hub. */
static int move_hub(search *state, int hub) {
    state->open[hub] = 0;
    route_all(state);
    int best = hub;
    double most = profit_of(state, hub) + LEAST_GAIN;
    if (state->count >= state->siting->min_hubs && most < 0) {
        best = -1;
        most = 0;
    }
    memset(state->tried, 0, (size_t)state->siting->nodes);
    state->tried[hub] = 1;
    for (int i = 0, k; i < NEAREST + NEAREST / 3; i++) {
        if ((k = i < NEAREST ? nearest_to(state, hub) : most_promising(state)) < 0) break;
        state->tried[k] = 1;
        double profit = profit_of(state, k);
        if (profit > most) {
            best = k;
            most = profit;
        }
    }
    if (best >= 0) state->open[best] = 1;
    if (best != hub) state->profit[hub] = -INFINITY;
    return best != hub;
}

static double descend(search *state) {
    const bnc_siting *siting = state->siting;
    for (int changed = 1; changed && state->work_left > 0;) {
        changed = add_hubs(state);
        for (int hub = 0; hub < siting->nodes && state->work_left > 0; hub++)
            if (state->open[hub] && !siting->kept_hub[hub]) changed |= move_hub(state, hub);
    }
    route_all(state);
    double total = 0;
    for (int i = 0; i < state->count; i++) total += siting->hub_cost[state->hub[i]];
    for (size_t at = 0; at < cell(siting->nodes, 0, siting->width); at++) total += siting->flow[at] * state->cost[at];
    return total;
}

/* Moves a few hubs to nodes drawn at random. */
static void shake(search *state, uint64_t *random) {
    const bnc_siting *siting = state->siting;
    for (int i = 0; i < SHAKEN; i++) {
        int from = random_below(random, siting->nodes), to = random_below(random, siting->nodes);
        while (!state->open[from]) from = random_below(random, siting->nodes);
        if (siting->kept_hub[from] || state->open[to] || isinf(siting->hub_cost[to])) continue;
        state->open[from] = 0;
        state->open[to] = 1;
    }
}

int bnc_site_hubs(const bnc_siting *siting, int restarts, double work, uint64_t seed, unsigned char *open) {
    size_t nodes = (size_t)siting->nodes, pairs = cell(siting->nodes, 0, siting->width);
    if (siting->nodes < 1 || siting->width < siting->nodes || siting->width % LANES || siting->min_hubs < 1 ||
        !memchr(open, 1, nodes))
        return BNC_BAD_INPUT;
    arena memory = {0};
    search state = {.siting = siting, .work_left = work};
    state.open = TAKE(&memory, unsigned char, nodes);
    state.hub = TAKE(&memory, int, nodes);
    state.cost = TAKE(&memory, float, pairs);
    state.inward = TAKE(&memory, float, pairs);
    state.to_hub = TAKE(&memory, float, siting->width);
    state.from_hub = TAKE(&memory, float, siting->width);
    state.profit = TAKE(&memory, double, nodes);
    state.tried = TAKE(&memory, unsigned char, nodes);
    double least = INFINITY;
    for (int start = 0; !memory.failed && start <= restarts && state.work_left > 0; start++) {
        memcpy(state.open, open, nodes);
        if (start) shake(&state, &seed);
        double total = descend(&state);
        if (total < least) {
            least = total;
            memcpy(open, state.open, nodes);
        }
    }
    return arena_release(&memory);
}
