/* A commodity costs first + risk (second - first). That is exact for one link, where the risk is 0, and
 * for a backup link unless probabilities exceed one half. Callers price the result exactly. */
#include "link_descent.h"

enum { LINK_NUMBERS = BNC_DESIGN_HUBS * BNC_DESIGN_HUBS };
/* The landscape's unit makes a network cost about 1. */
static const float NO_PATH = 1e9f;
static const double LEAST_GAIN = 1e-7;

typedef struct {
    const float *collect_k, *deliver_k, *collect_l, *deliver_l;
    float forward, backward, multiplier, risk;
} link_view;

void descent_init(descent *state, arena *memory, const bnc_landscape *land, double work) {
    *state = (descent){.land = land, .work_left = work};
    state->first = TAKE(memory, float, land->samples);
    state->second = TAKE(memory, float, land->samples);
    state->third = TAKE(memory, float, land->samples);
    state->first_risk = TAKE(memory, float, land->samples);
    state->second_risk = TAKE(memory, float, land->samples);
    state->first_link = TAKE(memory, int, land->samples);
    state->second_link = TAKE(memory, int, land->samples);
    state->loss = TAKE(memory, double, LINK_NUMBERS + 1);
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
    rank_link(state, view(state, design, i, j), i * BNC_DESIGN_HUBS + j);
}

static void rank_all(descent *state, const bnc_design *design) {
    for (int r = 0; r < state->land->samples; r++) {
        state->first[r] = state->second[r] = state->third[r] = NO_PATH;
        state->first_risk[r] = state->second_risk[r] = 0;
        state->first_link[r] = state->second_link[r] = LINK_NUMBERS;
    }
    for (int i = 0; i < design->size; i++)
        for (int j = i; j < design->size; j++)
            if (has_link(design, i, j)) rank_link(state, view(state, design, i, j), i * BNC_DESIGN_HUBS + j);
}

/* Returns the design's cost, and sets what the routing would lose with each link. */
static double assess(descent *state, const bnc_design *design) {
    double total = 0;
    for (int i = 0; i < design->size; i++) {
        total += state->land->hub_cost[design->hub[i]];
        for (int j = i; j < design->size; j++) {
            state->loss[i * BNC_DESIGN_HUBS + j] = 0;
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
    for (int i = 0; i < design->size; i++) count += bits_in(design->linked[i] >> i);
    return count;
}

static uint64_t cut_to_mend(const descent *state, const bnc_design *design) {
    return thin_cut(design, links_needed(design, state->land));
}

/* Adds the best link across `side`, or anywhere if it is 0. A link that mends two hubs counts half. */
static int add_best_link(descent *state, bnc_design *design, uint64_t side, const bnc_design *held) {
    int best_i = -1, best_j = -1, needed = links_needed(design, state->land);
    double least = INFINITY;
    for (int i = 0; i < design->size; i++)
        for (int j = i; j < design->size; j++) {
            int crosses = !side || !(side & bit(i)) != !(side & bit(j));
            if (!crosses || has_link(design, i, j) || isinf(link_cost(state, design, i, j))) continue;
            double price = link_cost(state, design, i, j) - routing_gain(state, view(state, design, i, j));
            if (price > 0 && degree(design, i) < needed && degree(design, j) < needed) price /= 2;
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
    for (uint64_t side; (side = cut_to_mend(state, design));)
        if (!add_best_link(state, design, side, held) && !add_all_loops(state, design)) return 0;
    while (count_links(design) < state->land->min_links)
        if (!add_best_link(state, design, 0, held)) return 0;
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

/* Drops the link that saves most of those that the design can do without. */
static int drop_best_link(descent *state, bnc_design *design, const bnc_design *held) {
    int best_i = -1, best_j = -1;
    double most = 0;
    if (count_links(design) <= state->land->min_links) return 0;
    assess(state, design);
    for (int i = 0; i < design->size; i++)
        for (int j = i; j < design->size; j++) {
            if (!has_link(design, i, j) || has_link(held, i, j) || is_kept(design, state->land, i, j)) continue;
            double saving = link_cost(state, design, i, j) - state->loss[i * BNC_DESIGN_HUBS + j];
            if (saving <= most) continue;
            flip_link(design, i, j);
            if (!cut_to_mend(state, design)) {
                most = saving;
                best_i = i;
                best_j = j;
            }
            flip_link(design, i, j);
        }
    if (best_i < 0) return 0;
    flip_link(design, best_i, best_j);
    rank_all(state, design);
    return 1;
}

static void descend(descent *state, bnc_design *design, const bnc_design *held) {
    /* Bounded, because rounding could let one link be added and dropped for ever. */
    for (int sweep = 0; sweep < 8; sweep++) {
        while (state->work_left > 0 && drop_best_link(state, design, held)) {
        }
        if (!add_profitable_links(state, design, held)) return;
    }
}

double repair_and_descend(descent *state, bnc_design *design, const bnc_design *held) {
    rank_all(state, design);
    if (!repair(state, design, held)) return INFINITY;
    descend(state, design, held);
    return assess(state, design);
}
