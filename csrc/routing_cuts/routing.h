/* What the routing-cut kernels share: the support of the point, and one commodity's dual solution. */
#ifndef BNC_ROUTING_H
#define BNC_ROUTING_H

#include "routing_cuts/packing_lp.h"

typedef struct {
    int i, j;        /* the places of its ends */
    int resource[3]; /* both ends and the link itself; lp.resources stands for "none" */
    double factor;
    double cost; /* the current commodity's unit path cost */
} support_link;

typedef struct {
    const bnc_costs *costs;
    const bnc_point *point;
    double weight;       /* of this layer */
    const double *share; /* of this layer, or NULL */

    int size;   /* support hubs */
    int *order; /* all hubs, the support first; a hub's index here is its place */
    int links;
    support_link *link;
    packing_lp lp;

    /* The current commodity, per unit of flow. */
    const double *collect, *deliver, *onward, *inward;
    int origin, destination;
    double flow, outside, u;
    double *v;  /* by hub */
    double *pi; /* with_backup: size x size by place, upper triangle */

    double *group_pi;           /* like pi, for the whole group */
    double *far_pi;             /* hubs x hubs, or NULL: a group's charges on the arcs of closed hubs */
    struct single_work *single; /* for one link only */
    struct lifting_work *lifting;
    struct spoke_work *spokes;          /* with spokes only */
    struct spoke_link_work *spoke_link; /* with spokes and one link only */
    struct pair_work *pairs;            /* with_backup only */
    struct chain_work *chains;          /* with chains only, which put all their charges in far_pi, by place */
} routing_work;

static inline double link_price(const packing_lp *lp, const support_link *link) {
    return lp->price[link->resource[0]] + lp->price[link->resource[1]] + lp->price[link->resource[2]];
}

static inline void use_link(const packing_lp *lp, const support_link *link, packing_column *column) {
    for (int i = 0; i < 3; i++) {
        int skip = link->resource[i] == lp->resources;
        for (int j = 0; j < column->count; j++) skip |= column->resource[j] == link->resource[i];
        if (!skip) column->resource[column->count++] = link->resource[i];
    }
}

static inline void take_hub_duals(routing_work *work) {
    work->u = work->lp.u;
    memset(work->v, 0, (size_t)work->costs->hubs * sizeof(double));
    for (int i = 0; i < work->size; i++) work->v[work->order[i]] = work->lp.price[i];
}

/* The artificial path costs this many times the dearest one in the support. */
static const double FALLBACK_FACTOR = 4;

/* A kernel solves the current commodity over the support, and lifts u, v and pi to be feasible everywhere. */
void prepare_single_link(routing_work *work, arena *memory);
void solve_single_link(routing_work *work, int starts_group);
void end_single_link_group(routing_work *work); /* sets group_pi */
void prepare_lifting(routing_work *work, arena *memory);
void lift_closed_hubs(routing_work *work);

void prepare_link_pair(routing_work *work, arena *memory);
void solve_link_pair(routing_work *work, int starts_group);

void prepare_spoke_link(routing_work *work, arena *memory);
void solve_spoke_link(routing_work *work);
void prepare_chains(routing_work *work, int layer, arena *memory);
void solve_chains(routing_work *work, int starts_group);

#endif
