/* What a commodity pays under single allocation while one of its two hubs is down.
 *
 * Let every hub fail with at least r, and take the rest of its risk as a second, independent cause. Leaving
 * out the first cause at all hubs but the two ends only lowers the cost. With C for what is then paid while both are
 * up, and M for the outside price, a commodity pays
 *
 *     r M + (1 - r) C                       if both ends have one hub,
 *     r M + r (1 - r) M + (1 - r)^2 C       otherwise.
 *
 * So the layers get the weight (1 - r)^2. A further r (1 - r) pays M, less at most M - collect[k] - deliver[k] if both
 * ends are at hub k. That saving is charged to the two spokes, of which the less open one limits it. */
#ifndef BNC_END_HUBS_H
#define BNC_END_HUBS_H

#include "common.h"

/* The vectors go by hub, first for the origin and then for the destination. */
typedef struct {
    double risk, outside, weight;
    const double *legs[2], *open[2];
} end_hub_term;

/* Adds the weighted duals of the two ends' spokes to `first` and `last`, and returns the weighted u. */
ALWAYS_INLINE double add_end_hub_term(const end_hub_term *term, int hubs, double *first, double *last) {
    double share = term->weight * term->risk * (1 - term->risk);
    for (int k = 0; k < hubs; k++) {
        double saving = share * greater(term->outside - term->legs[0][k] - term->legs[1][k], 0);
        double on_first = term->open[0][k] < term->open[1][k] ? 1 : term->open[0][k] > term->open[1][k] ? 0 : 0.5;
        first[k] += on_first * saving;
        last[k] += (1 - on_first) * saving;
    }
    return (term->weight * term->risk + share) * term->outside;
}

#endif
