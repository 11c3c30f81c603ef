/* Chooses the links among given hubs: repairs the connectivity at least cost, then adds and drops links while that
 * pays.
 *
 * `first` and `second` are a commodity's two cheapest open links, and `risk` the chance that the first one fails.
 * A commodity costs first + risk (second - first). That is exact for one link, where the risk is 0, and
 * for a backup link unless probabilities exceed one half. Callers price the result exactly. */
#include "heuristics/link_descent.h"

/* A hub loses at most one in so many of its links before their worth is reckoned anew. */
enum { LINKS_PER_DROP = 8 };
/* The landscape's unit makes a network cost about 1. */
static const float NO_PATH = 1e9f;
static const double LEAST_GAIN = 1e-7;

typedef struct {
    const float *collect_k, *deliver_k, *collect_l, *deliver_l;
    float forward, backward, multiplier, risk;
} link_view;

static int link_number(const descent *state, int i, int j) { return i * state->most_hubs + j; }

void descent_init(descent *state, arena *memory, const bnc_landscape *land, int most_hubs, double work) {
    most_hubs = most_hubs < BNC_DESIGN_HUBS ? most_hubs : BNC_DESIGN_HUBS;
    *state = (descent){.land = land, .work_left = work, .most_hubs = most_hubs};
    state->first = TAKE(memory, float, land->samples);
    state->second = TAKE(memory, float, land->samples);
    state->third = TAKE(memory, float, land->samples);
    state->first_risk = TAKE(memory, float, land->samples);
    state->second_risk = TAKE(memory, float, land->samples);
    state->first_link = TAKE(memory, int, land->samples);
    state->second_link = TAKE(memory, int, land->samples);
    state->loss = TAKE(memory, double, link_number(state, most_hubs, 0) + 1);
    state->dispensable = TAKE(memory, dispensable, most_hubs * (most_hubs + 1) / 2);
}

static double link_cost(const descent *state, const bnc_design *design, int i, int j) {
    return state->land->link_cost[cell(design->hub[i], design->hub[j], state->land->hubs)];
}

static link_view view(descent *state, const bnc_design *design, int i, int j) {
    const bnc_landscape *land = state->land;
    int k = design->hub[i], l = design->hub[j];
    float factor = land->factor[cell(k, l, land->hubs)];
    state->work_left -= land->samples + 100;
    return (link_view){
        land->collect + cell(k, 0, land->samples),
        land->deliver + cell(k, 0, land->samples),
        land->collect + cell(l, 0, land->samples),
        land->deliver + cell(l, 0, land->samples),
        land->transfer[cell(k, l, land->hubs)],
        land->transfer[cell(l, k, land->hubs)],
        land->with_backup ? 1 : factor,
        land->with_backup ? factor : 0,
    };
}

static inline float cost_over(const link_view *link, int r) {
    float one_way = link->collect_k[r] + link->forward + link->deliver_l[r];
    float other_way = link->collect_l[r] + link->backward + link->deliver_k[r];
    return link->multiplier * (one_way < other_way ? one_way : other_way);
}

/* Counts one more open link among each commodity's two cheapest. */
VECTORISED static void rank_link(const descent *state, link_view link, int number) {
    float *first = state->first, *second = state->second, *third = state->third;
    float *first_risk = state->first_risk, *second_risk = state->second_risk;
    int *first_link = state->first_link, *second_link = state->second_link, samples = state->land->samples;
#pragma omp simd
    for (int r = 0; r < samples; r++) {
        float cost = cost_over(&link, r), c1 = first[r], c2 = second[r], c3 = third[r];
        float p1 = first_risk[r], p2 = second_risk[r], rest = cost < c1 ? c1 : cost, last = rest < c2 ? c2 : rest;
        int e1 = first_link[r], e2 = second_link[r];
        float rest_risk = cost < c1 ? p1 : link.risk;
        int rest_link = cost < c1 ? e1 : number;
        first[r] = cost < c1 ? cost : c1;
        first_risk[r] = cost < c1 ? link.risk : p1;
        first_link[r] = cost < c1 ? number : e1;
        second[r] = rest < c2 ? rest : c2;
        second_risk[r] = rest < c2 ? rest_risk : p2;
        second_link[r] = rest < c2 ? rest_link : e2;
        third[r] = last < c3 ? last : c3;
    }
}

/* What opening the link would save. */
VECTORISED static double routing_gain(const descent *state, link_view link) {
    const float *first = state->first, *second = state->second, *risk = state->first_risk, *flow = state->land->flow;
    /* Eight running sums, so that the result is the same with and without vector code. */
    float sums[8] = {0};
    for (int block = 0; block < state->land->samples; block += 8)
#pragma omp simd
        for (int lane = 0; lane < 8; lane++) {
            int r = block + lane;
            float cost = cost_over(&link, r), c1 = first[r], c2 = second[r];
            float as_primary = (1 - link.risk) * (c1 - cost) + risk[r] * (c2 - c1);
            float as_backup = risk[r] * (cost < c2 ? c2 - cost : 0);
            sums[lane] += flow[r] * (cost < c1 ? as_primary : as_backup);
        }
    return (double)(sums[0] + sums[1] + sums[2] + sums[3] + sums[4] + sums[5] + sums[6] + sums[7]);
}

static void add_link(descent *state, bnc_design *design, int i, int j) {
    flip_link(design, i, j);
    rank_link(state, view(state, design, i, j), link_number(state, i, j));
}

static void rank_all(descent *state, const bnc_design *design) {
    for (int r = 0; r < state->land->samples; r++) {
        state->first[r] = state->second[r] = state->third[r] = state->land->outside ? state->land->outside[r] : NO_PATH;
        state->first_risk[r] = state->second_risk[r] = 0;
        state->first_link[r] = state->second_link[r] = link_number(state, state->most_hubs, 0);
    }
    for (int i = 0; i < design->size; i++)
        for (int j = i; j < design->size; j++)
            if (has_link(design, i, j)) rank_link(state, view(state, design, i, j), link_number(state, i, j));
}

/* Returns the design's cost, and sets what the routing would lose with each link. */
static double assess(descent *state, const bnc_design *design) {
    double total = 0;
    for (int i = 0; i < design->size; i++) {
        total += state->land->hub_cost[design->hub[i]];
        for (int j = i; j < design->size; j++) {
            state->loss[link_number(state, i, j)] = 0;
            if (has_link(design, i, j)) total += link_cost(state, design, i, j);
        }
    }
    for (int r = 0; r < state->land->samples; r++) {
        double flow = state->land->flow[r], first = state->first[r], second = state->second[r];
        double step = state->third[r] - second, cost = first + state->first_risk[r] * (second - first);
        total += flow * cost;
        state->loss[state->first_link[r]] += flow * (second + state->second_risk[r] * step - cost);
        state->loss[state->second_link[r]] += flow * state->first_risk[r] * step;
    }
    state->work_left -= 8 * state->land->samples;
    return total;
}

static int count_links(const bnc_design *design) {
    int count = 0;
    for (int i = 0; i < design->size; i++) count += design->degree[i] + 2 * has_link(design, i, i);
    return count / 2;
}

/* Adds the best link across `side`, or anywhere if it is NULL. A link that mends two hubs counts half. */
static int add_best_link(descent *state, bnc_design *design, const unsigned char *side, const bnc_design *held) {
    int best_i = -1, best_j = -1, needed = links_needed(design, state->land);
    double least = INFINITY;
    for (int i = 0; i < design->size; i++)
        for (int j = i; j < design->size; j++) {
            int crosses = !side || side[i] != side[j];
            if (!crosses || has_link(design, i, j) || isinf(link_cost(state, design, i, j))) continue;
            double price = link_cost(state, design, i, j) - routing_gain(state, view(state, design, i, j));
            if (price > 0 && design->degree[i] < needed && design->degree[j] < needed) price /= 2;
            if (has_link(held, i, j)) price += NO_PATH;
            if (price < least) {
                least = price;
                best_i = i;
                best_j = j;
            }
        }
    if (best_i >= 0) add_link(state, design, best_i, best_j);
    return best_i >= 0;
}

static int add_all_loops(descent *state, bnc_design *design) {
    int added = 0;
    for (int i = 0; i < design->size; i++)
        if (!has_link(design, i, i) && !isinf(link_cost(state, design, i, i))) {
            add_link(state, design, i, i);
            added = 1;
        }
    return added;
}

static int repair(descent *state, bnc_design *design, const bnc_design *held) {
    unsigned char side[BNC_DESIGN_HUBS];
    while (thin_cut(design, links_needed(design, state->land), side))
        if (!add_best_link(state, design, side, held) && !add_all_loops(state, design)) return 0;
    while (count_links(design) < state->land->min_links)
        if (!add_best_link(state, design, NULL, held)) return 0;
    return 1;
}

static int add_profitable_links(descent *state, bnc_design *design, const bnc_design *held) {
    int added = 0;
    for (int i = 0; i < design->size; i++)
        for (int j = i; j < design->size; j++)
            if (!has_link(design, i, j) && !has_link(held, i, j) &&
                routing_gain(state, view(state, design, i, j)) > link_cost(state, design, i, j) + LEAST_GAIN) {
                add_link(state, design, i, j);
                added = 1;
            }
    return added;
}

static int by_saving(const void *first, const void *second) {
    const dispensable *a = first, *b = second;
    return a->saving != b->saving ? (a->saving > b->saving ? -1 : 1) : a->i != b->i ? a->i - b->i : a->j - b->j;
}

/* The links whose dropping would save something, the best first. Returns their number. */
static size_t list_dispensable(descent *state, const bnc_design *design, const bnc_design *held) {
    size_t count = 0;
    assess(state, design);
    for (int i = 0; i < design->size; i++)
        for (int j = i; j < design->size; j++) {
            if (!has_link(design, i, j) || has_link(held, i, j) || is_kept(design, state->land, i, j)) continue;
            double saving = link_cost(state, design, i, j) - state->loss[link_number(state, i, j)];
            if (saving > 0) state->dispensable[count++] = (dispensable){saving, i, j};
        }
    qsort(state->dispensable, count, sizeof *state->dispensable, by_saving);
    return count;
}

/* Drops the link unless that leaves a thin cut, which would have to part its ends or be due to a lost loop. */
static int try_dropping(const descent *state, bnc_design *design, int i, int j) {
    unsigned char side[BNC_DESIGN_HUBS];
    int needed_before = links_needed(design, state->land);
    flip_link(design, i, j);
    int needed = links_needed(design, state->land);
    int evident = i == j ? needed == needed_before : common_neighbours(design, i, j) >= needed;
    if (evident || !thin_cut(design, needed, side)) return 1;
    flip_link(design, i, j);
    return 0;
}

/* Drops the link that saves most of those that the design can do without and, where hubs have many, some more. */
static int drop_best_links(descent *state, bnc_design *design, const bnc_design *held) {
    int spare = count_links(design) - state->land->min_links, dropped = 0, allowed[BNC_DESIGN_HUBS];
    if (spare <= 0) return 0;
    for (int i = 0; i < design->size; i++) allowed[i] = design->degree[i] / LINKS_PER_DROP;
    const dispensable *link = state->dispensable, *end = link + list_dispensable(state, design, held);
    for (; link < end && dropped < spare; link++) {
        if (dropped && (allowed[link->i] <= 0 || allowed[link->j] <= 0)) continue;
        if (!try_dropping(state, design, link->i, link->j)) continue;
        allowed[link->i]--;
        allowed[link->j]--;
        dropped++;
    }
    if (dropped) rank_all(state, design);
    return dropped;
}

static void descend(descent *state, bnc_design *design, const bnc_design *held) {
    /* Bounded, because rounding could let one link be added and dropped for ever. */
    for (int sweep = 0; sweep < 8; sweep++) {
        while (state->work_left > 0 && drop_best_links(state, design, held)) {
        }
        if (!add_profitable_links(state, design, held) || state->work_left <= 0) return;
    }
}

double repair_and_descend(descent *state, bnc_design *design, const bnc_design *held) {
    rank_all(state, design);
    if (!repair(state, design, held)) return INFINITY;
    descend(state, design, held);
    return assess(state, design);
}
