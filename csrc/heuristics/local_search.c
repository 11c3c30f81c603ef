/* Iterated local search: a random move on hubs or links, then repair and descent on the links. */
#include "heuristics/link_descent.h"

/* A move is kept if it costs at most this share more, times a random fraction. */
static const double TOLERANCE = 0.004;

typedef struct {
    const bnc_landscape *land;
    const int *candidate;
    int candidates;
    uint64_t random;
} mover;

/* The nearest to `near` of a few closed candidates drawn at random, or -1. */
static int closed_hub(mover *moves, const bnc_design *design, int near, int draws) {
    const float *transfer = moves->land->transfer + cell(near, 0, moves->land->hubs);
    int best = -1;
    for (; draws > 0; draws--) {
        int hub = moves->candidate[random_below(&moves->random, moves->candidates)], open = 0;
        for (int i = 0; i < design->size; i++) open |= design->hub[i] == hub;
        if (!open && (best < 0 || transfer[hub] < transfer[best])) best = hub;
    }
    return best;
}

/* Moves a hub to a closed candidate. */
static int swap_hub(mover *moves, bnc_design *design) {
    int i = random_below(&moves->random, design->size);
    int hub = closed_hub(moves, design, design->hub[i], 1 + random_below(&moves->random, moves->candidates / 2 + 1));
    if (hub < 0 || moves->land->kept_hub[design->hub[i]]) return 0;
    design->hub[i] = hub;
    return 1;
}

static int add_hub(mover *moves, bnc_design *design) {
    int hub = closed_hub(moves, design, 0, 1), i = design->size;
    if (hub < 0 || i >= moves->land->max_hubs || i == BNC_DESIGN_HUBS) return 0;
    int others_have_loops = has_all_loops(design);
    append_hub(design, hub);
    if (others_have_loops) flip_link(design, i, i);
    return 1;
}

static int drop_hub(mover *moves, bnc_design *design) {
    if (design->size <= moves->land->min_hubs) return 0;
    int i = random_below(&moves->random, design->size);
    if (moves->land->kept_hub[design->hub[i]]) return 0;
    remove_hub(design, i);
    return 1;
}

/* Flips a few links, mostly open ones, and holds them so. */
static int flip_links(mover *moves, bnc_design *design, bnc_design *held) {
    for (int flips = 1 + random_below(&moves->random, 3); flips > 0; flips--) {
        int i = random_below(&moves->random, design->size), j = random_below(&moves->random, design->size);
        if (random_below(&moves->random, 3) && (design->degree[i] || has_link(design, i, i)))
            while (!has_link(design, i, j)) j = random_below(&moves->random, design->size);
        flip_link(design, i, j);
        flip_link(held, i, j);
    }
    return 1;
}

/* With every loop a network needs one link fewer across each cut: a step too long for single flips. */
static int switch_loops(bnc_design *design, bnc_design *held) {
    int has_all = has_all_loops(design);
    for (int i = 0; i < design->size; i++) {
        if (has_link(design, i, i) == has_all) flip_link(design, i, i);
        held->linked[i][i] = !has_all;
    }
    return 1;
}

static int move(mover *moves, bnc_design *design, bnc_design *held) {
    int draw = random_below(&moves->random, 100);
    if (draw < 35) return swap_hub(moves, design);
    if (draw < 50) return add_hub(moves, design);
    if (draw < 60) return drop_hub(moves, design);
    if (draw < 63) return drop_hub(moves, design) && drop_hub(moves, design);
    if (draw < 68) return drop_hub(moves, design) && add_hub(moves, design);
    return draw < 97 ? flip_links(moves, design, held) : switch_loops(design, held);
}

/* Opens the links that must stay open. */
static void obey_restrictions(const bnc_landscape *land, bnc_design *design) {
    for (int i = 0; i < design->size; i++)
        for (int j = i; j < design->size; j++)
            if (has_link(design, i, j) ? isinf(land->link_cost[cell(design->hub[i], design->hub[j], land->hubs)])
                                       : is_kept(design, land, i, j))
                flip_link(design, i, j);
}

static int is_valid(const bnc_landscape *land, const bnc_design *design, int candidates, const int *candidate) {
    int valid = design->size >= 1 && design->size <= BNC_DESIGN_HUBS && land->samples % 8 == 0 && candidates >= 1;
    for (int i = 0; valid && i < design->size; i++) valid = design->hub[i] >= 0 && design->hub[i] < land->hubs;
    for (int i = 0; valid && i < candidates; i++) valid = candidate[i] >= 0 && candidate[i] < land->hubs;
    return valid;
}

int bnc_local_search(const bnc_landscape *land, int candidates, const int *candidate, int moves, double work,
                     uint64_t seed, bnc_design *best) {
    if (!is_valid(land, best, candidates, candidate)) return BNC_BAD_INPUT;
    arena memory = {0};
    descent state;
    descent_init(&state, &memory, land, best->size + moves < land->hubs ? best->size + moves : land->hubs, work);
    bnc_design *current = TAKE(&memory, bnc_design, 1), *trial = TAKE(&memory, bnc_design, 1);
    bnc_design *held = TAKE(&memory, bnc_design, 1);
    if (memory.failed) return arena_release(&memory);

    mover source = {land, candidate, candidates, seed};
    obey_restrictions(land, best);
    clear_design(held, best->size);
    best->cost = repair_and_descend(&state, best, held);
    copy_design(current, best);
    for (; moves > 0 && state.work_left > 0; moves--) {
        copy_design(trial, current);
        clear_design(held, trial->size + (trial->size < BNC_DESIGN_HUBS));
        if (!move(&source, trial, held)) continue;
        obey_restrictions(land, trial);
        trial->cost = repair_and_descend(&state, trial, held);
        if (trial->cost <= current->cost * (1 + TOLERANCE * random_below(&source.random, 1000) / 1000))
            copy_design(current, trial);
        if (trial->cost < best->cost) {
            clear_design(held, trial->size);
            trial->cost = repair_and_descend(&state, trial, held);
            copy_design(current, trial);
            copy_design(best, trial);
        }
    }
    return arena_release(&memory);
}
