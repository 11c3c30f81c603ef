#include "design.h"

int has_all_loops(const bnc_design *design) {
    for (int i = 0; i < design->size; i++)
        if (!has_link(design, i, i)) return 0;
    return 1;
}

/* Stoer and Wagner's algorithm, which ends early at the first cut that is thin enough. */
static uint64_t thin_cut_by_merging(const bnc_design *design, int needed) {
    int weight[BNC_DESIGN_HUBS][BNC_DESIGN_HUBS], size = design->size;
    uint64_t merged[BNC_DESIGN_HUBS];
    for (int i = 0; i < size; i++) {
        merged[i] = bit(i);
        for (int j = 0; j < size; j++) weight[i][j] = i != j && has_link(design, i, j);
    }
    for (; size > 1; size--) {
        int pull[BNC_DESIGN_HUBS] = {0}, previous = 0, last = 0;
        uint64_t taken = 1;
        for (int step = 1; step < size; step++) {
            previous = last;
            last = -1;
            for (int j = 0; j < size; j++) {
                if (taken & bit(j)) continue;
                pull[j] += weight[previous][j];
                if (last < 0 || pull[j] > pull[last]) last = j;
            }
            taken |= bit(last);
        }
        if (pull[last] < needed) return merged[last];
        merged[previous] |= merged[last];
        for (int j = 0; j < size; j++) weight[previous][j] = weight[j][previous] += j == previous ? 0 : weight[last][j];
        merged[last] = merged[size - 1];
        for (int j = 0; j < size; j++) weight[last][j] = weight[size - 1][j];
        for (int j = 0; j < size; j++) weight[j][last] = weight[j][size - 1];
    }
    return 0;
}

uint64_t thin_cut(const bnc_design *design, int needed) {
    if (needed <= 0) return 0;
    int weakest = 0, least = BNC_DESIGN_HUBS;
    for (int i = 0; i < design->size; i++)
        if (degree(design, i) < least) least = degree(design, weakest = i);
    if (least < needed) return bit(weakest);
    /* In so dense a graph no cut is thinner than a hub's. */
    return least >= design->size / 2 ? 0 : thin_cut_by_merging(design, needed);
}

/* The last hub takes its place. */
void remove_hub(bnc_design *design, int i) {
    int last = --design->size;
    design->hub[i] = design->hub[last];
    design->linked[i] = design->linked[last];
    for (int j = 0; j < last; j++) {
        uint64_t moved = i < last && has_link(design, j, last) ? bit(i) : 0;
        design->linked[j] = (design->linked[j] & ~bit(i) & ~bit(last)) | moved;
    }
    design->linked[last] = 0;
}
