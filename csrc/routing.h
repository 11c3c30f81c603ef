/* What the routing-cut kernels share: the support of the point, and one commodity's dual solution. */
#ifndef BNC_ROUTING_H
#define BNC_ROUTING_H

#include "packing_lp.h"

typedef struct {
    int k, l;        /* hubs */
    int resource[3]; /* both ends and the link itself; lp.resources stands for "none" */
    size_t pair;     /* its place in routing_work.pi */
    double factor;
    double cost; /* the current commodity's unit path cost */
} support_link;

typedef struct {
    const bnc_costs *costs;
    const bnc_point *point;

    int size;   /* support hubs */
    int *order; /* all hubs, the support first; a hub's index here is its place */
    int links;
    support_link *link;
    packing_lp lp;

    /* The current commodity, per unit of flow. */
    const double *collect, *deliver, *onward;
    double u;
    double *v;  /* by hub */
    double *pi; /* size x size by place, upper triangle */

    /* For one link only. */
    double least_factor;
    double *loop_cost, *loop_factor; /* by hub */
    double *settled;                 /* by place: v of the support while the closed hubs are lifted */
    int blocks, *promising;
    double *block_transfer; /* hubs x blocks: the cheapest arc into each block */
    double *block_price;    /* at most v + the cost of delivery, within each block */

    struct pair_work *pairs; /* with_backup only */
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

/* A kernel is a pricer over the support, and a lifting that makes the duals feasible everywhere. */
void prepare_single_link(routing_work *work, arena *memory);
double price_single_link(const packing_lp *lp, const void *context, packing_column *column);
void lift_single_link(routing_work *work);

void prepare_link_pair(routing_work *work, arena *memory);
void sort_support_links(routing_work *work);
double price_link_pair(const packing_lp *lp, const void *context, packing_column *column);
void lift_link_pair(routing_work *work);

#endif
