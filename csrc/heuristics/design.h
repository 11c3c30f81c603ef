/* A network for the local search, with its links as a matrix. Only the first `size` rows and columns mean anything. */
#ifndef BNC_DESIGN_H
#define BNC_DESIGN_H

#include "common.h"

static inline int has_link(const bnc_design *design, int i, int j) { return design->linked[i][j]; }

static inline void flip_link(bnc_design *design, int i, int j) {
    int open = design->linked[i][j] = design->linked[j][i] = !design->linked[i][j];
    if (i == j) return;
    design->degree[i] += open ? 1 : -1;
    design->degree[j] += open ? 1 : -1;
}

int has_all_loops(const bnc_design *design);

/* The links that every cut needs: lambda, or one fewer if every hub has its loop, and at least min_cut. */
static inline int links_needed(const bnc_design *design, const bnc_landscape *land) {
    int needed = land->lambda - has_all_loops(design);
    return needed > land->min_cut ? needed : land->min_cut;
}

static inline int is_kept(const bnc_design *design, const bnc_landscape *land, int i, int j) {
    return land->kept_link[cell(design->hub[i], design->hub[j], land->hubs)];
}

/* Whether some cut has fewer than `needed` links. If so, `side` marks the hubs on one side of it. */
int thin_cut(const bnc_design *design, int needed, unsigned char *side);

int common_neighbours(const bnc_design *design, int i, int j);

void copy_design(bnc_design *to, const bnc_design *from);
/* Leaves `size` hubs with no links. */
void clear_design(bnc_design *design, int size);
void append_hub(bnc_design *design, int hub);
void remove_hub(bnc_design *design, int i);

#endif
