/* Lifts the duals of link_pair.c to the closed hubs, which are those outside the support, by raising their v alone.
 *
 * A pair of links (e, f) is "covered" once that file's inequality (*) holds for it. The point gives closed hubs the
 * value 0, so the cut stays as tight there as it was. The "horizon" is a cost C beyond which a link is covered as a
 * primary whatever its backup, and as a backup whatever its primary.
 *
 * A pair that touches a closed hub is of one of two kinds. If its primary is in the support, its backup is
 * covered against an upper bound on what any such primary leaves. If not, the primary is covered against a lower
 * bound on its cheapest backup. v only rises, so earlier steps stay valid and earlier bounds stay bounds. A hub
 * whose links all lie beyond the horizon is covered in both roles already. */
#include "routing_cuts/closed_pairs.h"

enum { LINES = 4 };

/* By hub: the cheapest two backups at one probability, without the hub's own price. */
typedef struct {
    double p, any, *first, *second;
} backups;

struct pair_lifting {
    int count, *near; /* the closed hubs within the horizon */
    double horizon;
    double *cost;                 /* hubs x hubs; only the rows of the support and of `near` are filled */
    double *closed;               /* by hub: 1 or 0 */
    double *paid;                 /* by hub: v when the backups were ranked */
    double *rise;                 /* by place in `near` */
    double slope[LINES], *height; /* a primary leaves at most max of height - slope C; a row for each support hub */
    double any_height[LINES];
    backups low, high;
};

/* The probabilities themselves if they are few enough, else some that span them. In rising order. */
static void choose_slopes(const routing_work *work) {
    const struct pair_work *pairs = work->pairs;
    double *slope = pairs->lifting->slope;
    slope[0] = pairs->p_low;
    for (int line = 1; line < LINES; line++) {
        slope[line] = pairs->p_high;
        for (size_t at = 0; at < cell(work->costs->hubs, 0, work->costs->hubs); at++)
            if (work->costs->factor[at] > slope[line - 1]) slope[line] = lesser(work->costs->factor[at], slope[line]);
    }
    if (slope[LINES - 1] == pairs->p_high) return;
    slope[LINES - 1] = pairs->p_high;
    for (int line = LINES - 2; line > 0; line--) slope[line] = greater(0.6 * slope[line + 1], pairs->p_low);
}

void prepare_pair_lifting(routing_work *work, arena *memory) {
    struct pair_work *pairs = work->pairs;
    struct pair_lifting *lifting = pairs->lifting = TAKE(memory, struct pair_lifting, 1);
    if (memory->failed) return;
    int hubs = work->costs->hubs;
    lifting->near = TAKE(memory, int, hubs);
    lifting->cost = TAKE(memory, double, cell(hubs, 0, hubs));
    lifting->closed = TAKE(memory, double, hubs);
    lifting->paid = TAKE(memory, double, hubs);
    lifting->rise = TAKE(memory, double, hubs);
    lifting->height = TAKE(memory, double, LINES * work->size);
    lifting->low = (backups){pairs->p_low, 0, TAKE(memory, double, hubs), TAKE(memory, double, hubs)};
    lifting->high = (backups){pairs->p_high, 0, TAKE(memory, double, hubs), TAKE(memory, double, hubs)};
    if (memory->failed) return;
    for (int i = work->size; i < hubs; i++) lifting->closed[work->order[i]] = 1;
    choose_slopes(work);
}

/* Bounds what the support's primaries leave, as a function of the backup's cost, and finds the horizon. */
static void bound_support_primaries(const routing_work *work) {
    const struct pair_work *pairs = work->pairs;
    struct pair_lifting *lifting = pairs->lifting;
    double *height = lifting->height, *any = lifting->any_height;
    for (int at = 0; at < LINES * work->size; at++) height[at] = 0;
    for (int line = 0; line < LINES; line++) any[line] = 0;
    lifting->horizon = primary_horizon(pairs, work->u);
    for (int i = 0; i < work->size; i++)
        for (int j = i; j < work->size; j++) {
            double slack = slack_of(work, i, j), p = pairs->probability[cell(i, j, work->size)];
            if (slack <= p * pairs->least_cost) continue;
            lifting->horizon = greater(backup_horizon(slack, p), lifting->horizon);
            int line = 0;
            for (int other = 1; other < LINES; other++) line = lifting->slope[other] <= p ? other : line;
            /* Where it is positive, the true line lies below a steeper one with the same zero, and below a flatter
             * one with the same value at the least cost. */
            if (line + 1 < LINES && lifting->slope[line] < p && lifting->slope[line + 1] < 2 * p)
                slack *= lifting->slope[++line] / p;
            else
                slack -= (p - lifting->slope[line]) * pairs->least_cost;
            any[line] = greater(slack, any[line]);
            height[LINES * i + line] = greater(slack, height[LINES * i + line]);
            height[LINES * j + line] = greater(slack, height[LINES * j + line]);
        }
    for (int i = 0; i < work->size; i++)
        for (int line = 0; line < LINES; line++)
            height[LINES * i + line] = greater(any[line] - pairs->v[i], height[LINES * i + line]);
}

ALWAYS_INLINE double left_for(const double *height, const double *slope, double cost) {
    return greater(greater(height[0] - slope[0] * cost, height[1] - slope[1] * cost),
                   greater(height[2] - slope[2] * cost, height[3] - slope[3] * cost));
}

ALWAYS_INLINE double *row_of(const routing_work *work, int k) {
    return work->pairs->lifting->cost + cell(k, 0, work->costs->hubs);
}

/* A link that cannot open costs NEVER. At a probability of 0 or 1 it is then charged for, which is merely weaker. */
ALWAYS_INLINE void fill_row(const routing_work *work, int k) {
    size_t row = cell(k, 0, work->costs->hubs);
    const double *transfer = work->costs->transfer + row, *reverse = work->costs->reverse + row;
    const double *collect = work->collect, *deliver = work->deliver;
    double *restrict cost = row_of(work, k);
#pragma omp simd
    for (int l = 0; l < work->costs->hubs; l++)
        cost[l] = lesser(lesser(collect[k] + transfer[l] + deliver[l], collect[l] + reverse[l] + deliver[k]), NEVER);
}

/* Covers the links between the support and a closed hub as backups, and as primaries with a backup in the support. */
ALWAYS_INLINE void cover_links_to_support(const routing_work *work) {
    const struct pair_work *pairs = work->pairs;
    const struct pair_lifting *lifting = pairs->lifting;
    double *restrict v = work->v, any_low = pairs->any_low, any_high = pairs->any_high;
    for (int i = 0; i < work->size; i++) {
        const double *cost = row_of(work, work->order[i]), *height = lifting->height + LINES * i;
        const double *p = work->costs->factor + cell(work->order[i], 0, work->costs->hubs);
        double low = lesser(pairs->at_low[i], any_low), high = lesser(pairs->at_high[i], any_high);
        double budget = work->u - pairs->v[i] - low, steepness = (high - low) * pairs->per_probability;
#pragma omp simd
        for (int k = 0; k < work->costs->hubs; k++) {
            double as_primary = budget - (1 - p[k]) * cost[k] - steepness * (p[k] - pairs->p_low);
            double need = greater(as_primary, left_for(height, lifting->slope, cost[k]));
            v[k] = greater(lifting->closed[k] * need, v[k]);
        }
    }
}

/* Covers the links among closed hubs as backups of the support's primaries. Each end pays half of its worst. */
ALWAYS_INLINE void cover_closed_backups(const routing_work *work) {
    const struct pair_lifting *lifting = work->pairs->lifting;
    double *v = work->v;
    for (int at = 0; at < lifting->count; at++) {
        int k = lifting->near[at];
        v[k] = greater(left_for(lifting->any_height, lifting->slope, row_of(work, k)[k]), v[k]);
    }
    for (int at = 0; at < lifting->count; at++) {
        const double *cost = row_of(work, lifting->near[at]);
        double most = 0;
#pragma omp simd reduction(max : most)
        for (int l = 0; l < work->costs->hubs; l++) {
            double need = lifting->closed[l] * (left_for(lifting->any_height, lifting->slope, cost[l]) - v[l]);
            most = need > most ? need : most;
        }
        lifting->rise[at] = greater(most - v[lifting->near[at]], 0) / 2;
    }
    for (int at = 0; at < lifting->count; at++) v[lifting->near[at]] += lifting->rise[at];
}

/* Lets each hub see its link to hub l as a backup, and keeps the two cheapest. */
ALWAYS_INLINE void rank_row(const routing_work *work, backups *ranked, int l) {
    const struct pair_lifting *lifting = work->pairs->lifting;
    const double *cost = row_of(work, l), paid = lifting->paid[l], p = ranked->p, closed = lifting->closed[l];
    const double *others = lifting->closed;
    double *restrict first = ranked->first, *restrict second = ranked->second;
#pragma omp simd
    for (int k = 0; k < work->costs->hubs; k++) {
        double price = p * cost[k] + (k == l ? 0 : paid);
        price = closed + others[k] > 0 ? price : NEVER;
        second[k] = lesser(greater(price, first[k]), second[k]);
        first[k] = lesser(price, first[k]);
    }
}

/* `in_support` has the backups within the support. Those beyond the horizon stand in as one at the horizon. */
ALWAYS_INLINE void rank_backups(const routing_work *work, backups *ranked, const double *in_support) {
    const struct pair_lifting *lifting = work->pairs->lifting;
    ranked->any = ranked->p * lifting->horizon;
    for (int k = 0; k < work->costs->hubs; k++) ranked->first[k] = ranked->second[k] = ranked->any;
    for (int i = 0; i < work->size; i++) {
        int k = work->order[i];
        ranked->first[k] = ranked->second[k] = lesser(in_support[i], ranked->any);
    }
    for (int i = 0; i < work->size; i++) rank_row(work, ranked, work->order[i]);
    for (int at = 0; at < lifting->count; at++) rank_row(work, ranked, lifting->near[at]);
    for (int k = 0; k < work->costs->hubs; k++) ranked->any = lesser(lifting->paid[k] + ranked->first[k], ranked->any);
}

/* The rankings as plain values, which the compiler can keep in registers. */
typedef struct {
    const double *paid, *low_first, *low_second, *high_first, *high_second;
    double u, p_low, p_high, per_probability, any_low, any_high;
} rankings;

/* At most the price of any backup for a link other than itself, given what it would cost at either of its ends. */
ALWAYS_INLINE double other_backup(const double *first, const double *second, int k, int l, double at_k, double at_l) {
    double first_k = first[k], first_l = first[l], second_k = second[k], second_l = second[l];
    return lesser(at_k <= first_k ? second_k : first_k, at_l <= first_l ? second_l : first_l);
}

/* What the hubs of the primary {k, l} must pay together. `apart` is 0 for a loop, else 1. */
ALWAYS_INLINE double primary_need(rankings r, int k, int l, double cost, double p, double apart) {
    double paid_k = apart * r.paid[k], paid_l = apart * r.paid[l], blend = (p - r.p_low) * r.per_probability;
    double low = other_backup(r.low_first, r.low_second, k, l, r.p_low * cost + paid_l, r.p_low * cost + paid_k);
    double high = other_backup(r.high_first, r.high_second, k, l, r.p_high * cost + paid_l, r.p_high * cost + paid_k);
    return r.u - (1 - p) * cost - (1 - blend) * lesser(low, r.any_low) - blend * lesser(high, r.any_high);
}

/* Covers every link at a closed hub as a primary, against a lower bound on its cheapest backup. */
ALWAYS_INLINE void cover_closed_primaries(const routing_work *work) {
    const struct pair_work *pairs = work->pairs;
    const struct pair_lifting *lifting = pairs->lifting;
    const backups *low = &lifting->low, *high = &lifting->high;
    const rankings ranked = {lifting->paid,          low->first, low->second, high->first,
                             high->second,           work->u,    low->p,      high->p,
                             pairs->per_probability, low->any,   high->any};
    const int hubs = work->costs->hubs;
    double *restrict v = work->v, *restrict closed = lifting->closed;
    for (int i = 0; i < work->size; i++) {
        int k = work->order[i];
        const double *cost = row_of(work, k), *p = work->costs->factor + cell(k, 0, hubs), paid = v[k];
#pragma omp simd
        for (int l = 0; l < hubs; l++)
            v[l] = greater(closed[l] * (primary_need(ranked, k, l, cost[l], p[l], 1) - paid), v[l]);
    }
    for (int at = 0; at < lifting->count; at++) {
        int k = lifting->near[at];
        v[k] = greater(primary_need(ranked, k, k, row_of(work, k)[k], work->costs->factor[cell(k, k, hubs)], 0), v[k]);
    }
    for (int at = 0; at < lifting->count; at++) {
        int k = lifting->near[at];
        const double *cost = row_of(work, k), *p = work->costs->factor + cell(k, 0, hubs);
        double most = 0;
        closed[k] = 0;
#pragma omp simd reduction(max : most)
        for (int l = 0; l < hubs; l++) {
            double need = closed[l] * (primary_need(ranked, k, l, cost[l], p[l], 1) - v[l]);
            most = need > most ? need : most;
        }
        closed[k] = 1;
        lifting->rise[at] = greater(most - v[k], 0) / 2;
    }
    for (int at = 0; at < lifting->count; at++) v[lifting->near[at]] += lifting->rise[at];
}

VECTORISED static void cover_near_hubs(const routing_work *work) {
    const struct pair_work *pairs = work->pairs;
    struct pair_lifting *lifting = pairs->lifting;
    for (int i = 0; i < work->size; i++) fill_row(work, work->order[i]);
    for (int at = 0; at < lifting->count; at++) fill_row(work, lifting->near[at]);
    cover_links_to_support(work);
    cover_closed_backups(work);
    memcpy(lifting->paid, work->v, (size_t)work->costs->hubs * sizeof(double));
    rank_backups(work, &lifting->low, pairs->at_low);
    rank_backups(work, &lifting->high, pairs->at_high);
    cover_closed_primaries(work);
}

void lift_closed_pairs(routing_work *work) {
    struct pair_lifting *lifting = work->pairs->lifting;
    bound_support_primaries(work);
    lifting->count = 0;
    for (int i = work->size; i < work->costs->hubs; i++) {
        int k = lifting->near[lifting->count] = work->order[i];
        lifting->count +=
            lesser(work->collect[k] + work->onward[k], work->deliver[k] + work->inward[k]) < lifting->horizon;
    }
    if (lifting->count) cover_near_hubs(work);
}
