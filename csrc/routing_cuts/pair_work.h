/* One commodity's costs and duals in the backup kernel. link_pair.c defines the symbols, and closed_pairs.c lifts. */
#ifndef BNC_PAIR_WORK_H
#define BNC_PAIR_WORK_H

#include "routing_cuts/routing.h"

/* Stands for infinity, which a probability of 0 or 1 would turn into NaN. */
static const double NEVER = 1e250;

struct pair_work {
    /* Symmetric matrices over the support, by place. A link that cannot open has a pi of NEVER. */
    double *cost, *probability, *pi, *v;
    /* The cheapest backup at each support hub is concave in p, so its values at the extreme probabilities
     * bound it from below at every other. */
    double p_low, p_high, per_probability, *at_low, *at_high, any_low, any_high;
    double least_cost; /* of any link, for the current commodity */
    int *link_at;      /* by places: a link's number in the support, or -1 */
    const support_link **link_of_resource;
    int closed, *closed_ends; /* the links that could open between the support's hubs */
    int *listed;              /* scratch */
    double *promise;
    struct pair_lifting *lifting;
};

/* What the primary between the places i and j leaves for its backup to cover. */
static inline double slack_of(const routing_work *work, int i, int j) {
    const struct pair_work *pairs = work->pairs;
    size_t at = cell(i, j, work->size);
    double prices = pairs->v[i] + (i == j ? 0 : pairs->v[j]) + pairs->pi[at];
    return work->u - prices - (1 - pairs->probability[at]) * pairs->cost[at];
}

/* A link that costs this much is covered as a primary, whatever its backup. */
static inline double primary_horizon(const struct pair_work *pairs, double u) {
    if (u <= pairs->least_cost) return 0;
    return pairs->p_high < 1 ? pairs->least_cost + (u - pairs->least_cost) / (1 - pairs->p_high) : NEVER;
}

/* A link that costs this much is covered as the backup of a primary with this slack. */
static inline double backup_horizon(double slack, double p) { return slack <= 0 ? 0 : lesser(slack / p, NEVER); }

#endif
