/* Changing a network's hubs, and finding a cut that has too few links. */
#include "heuristics/design.h"

int has_all_loops(const bnc_design *design) {
    for (int i = 0; i < design->size; i++)
        if (!has_link(design, i, i)) return 0;
    return 1;
}

int common_neighbours(const bnc_design *design, int i, int j) {
    int count = 0;
    for (int k = 0; k < design->size; k++)
        count += k != i && k != j && has_link(design, i, k) && has_link(design, j, k);
    return count;
}

/* Stoer and Wagner's algorithm, which ends early at the first cut that is thin enough. */
static int thin_cut_by_merging(const bnc_design *design, int needed, unsigned char *side) {
    short weight[BNC_DESIGN_HUBS][BNC_DESIGN_HUBS];
    int merged_into[BNC_DESIGN_HUBS], pull[BNC_DESIGN_HUBS], size = design->size;
    for (int i = 0; i < size; i++) {
        merged_into[i] = i;
        for (int j = 0; j < size; j++) weight[i][j] = i != j && has_link(design, i, j);
    }
    for (; size > 1; size--) {
        int previous = 0, last = 0, strongest = 0;
        memset(pull, 0, (size_t)size * sizeof *pull);
        for (int step = 1; step < size; step++) {
            /* No weights add up to this, so the hub is not taken again. */
            pull[previous = last] = -BNC_DESIGN_HUBS * BNC_DESIGN_HUBS;
            strongest = -1;
            for (int j = 0; j < size; j++)
                if ((pull[j] += weight[previous][j]) > strongest) strongest = pull[last = j];
        }
        for (int i = 0; i < design->size; i++) side[i] = merged_into[i] == last;
        if (strongest < needed) return 1;
        for (int i = 0; i < design->size; i++) {
            if (side[i]) merged_into[i] = previous;
            if (merged_into[i] == size - 1) merged_into[i] = last;
        }
        for (int j = 0; j < size; j++)
            weight[previous][j] = weight[j][previous] =
                (short)(j == previous ? 0 : weight[j][previous] + weight[last][j]);
        for (int j = 0; j < size; j++) weight[last][j] = weight[size - 1][j];
        for (int j = 0; j < size; j++) weight[j][last] = weight[j][size - 1];
    }
    return 0;
}

int thin_cut(const bnc_design *design, int needed, unsigned char *side) {
    if (needed <= 0) return 0;
    int weakest = 0;
    for (int i = 0; i < design->size; i++)
        if (design->degree[i] < design->degree[weakest]) weakest = i;
    for (int i = 0; i < design->size; i++) side[i] = i == weakest;
    if (design->degree[weakest] < needed) return 1;
    /* In so dense a graph no cut is thinner than a hub's. */
    return design->degree[weakest] < design->size / 2 && thin_cut_by_merging(design, needed, side);
}

void copy_design(bnc_design *to, const bnc_design *from) {
    memcpy(to, from, offsetof(bnc_design, linked) + (size_t)from->size * sizeof *from->linked);
}

void clear_design(bnc_design *design, int size) {
    memset(design, 0, offsetof(bnc_design, linked) + (size_t)size * sizeof *design->linked);
    design->size = size;
}

void append_hub(bnc_design *design, int hub) {
    int i = design->size++;
    design->hub[i] = hub;
    design->degree[i] = 0;
    for (int j = 0; j <= i; j++) design->linked[i][j] = design->linked[j][i] = 0;
}

/* The last hub takes its place. */
void remove_hub(bnc_design *design, int i) {
    for (int j = 0; j < design->size; j++)
        if (has_link(design, i, j)) flip_link(design, i, j);
    int last = --design->size;
    design->hub[i] = design->hub[last];
    design->degree[i] = design->degree[last];
    for (int j = 0; j < last; j++)
        design->linked[i][j] = design->linked[j][i] = design->linked[last][j == i ? last : j];
}
