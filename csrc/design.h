/* A small network for the local search, with its links as bit masks. */
#ifndef BNC_DESIGN_H
#define BNC_DESIGN_H

#include "common.h"

static inline uint64_t bit(int i) { return (uint64_t)1 << i; }
static inline int has_link(const bnc_design *design, int i, int j) { return (design->linked[i] & bit(j)) != 0; }

static inline int bits_in(uint64_t mask) {
    int count = 0;
    for (; mask; mask &= mask - 1) count++;
    return count;
}

static inline void flip_link(bnc_design *design, int i, int j) {
    design->linked[i] ^= bit(j);
    if (i != j) design->linked[j] ^= bit(i);
}

static inline int degree(const bnc_design *design, int i) { return bits_in(design->linked[i] & ~bit(i)); }

int has_all_loops(const bnc_design *design);

/* The links that every cut needs: lambda, or one fewer if every hub has its loop, and at least min_cut. */
static inline int links_needed(const bnc_design *design, const bnc_landscape *land) {
    int needed = land->lambda - has_all_loops(design);
    return needed > land->min_cut ? needed : land->min_cut;
}

static inline int is_kept(const bnc_design *design, const bnc_landscape *land, int i, int j) {
    return land->kept_link[cell(design->hub[i], design->hub[j], land->hubs)];
}

/* One side of a cut with fewer than `needed` links, or 0 if there is none. */
uint64_t thin_cut(const bnc_design *design, int needed);

void remove_hub(bnc_design *design, int i);

#endif
