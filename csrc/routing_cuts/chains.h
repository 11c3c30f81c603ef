/* What the two halves of the kernel for chains share. Hubs go by their place, the support first. */
#ifndef BNC_CHAINS_H
#define BNC_CHAINS_H

#include "prices/chain_search.h"
#include "routing_cuts/routing.h"

/* The commodity in one of its two directions. Matrices are hubs x hubs, by the hub that an arc leaves. */
typedef struct {
    double *plain, *arc; /* the transfer cost, and that with the link's price; infinite if down */
    double *collect, *onward;
} chain_side;

/* The spokes of the commodity's origin, and of its destination. Vectors go by place. */
typedef struct {
    double *open[2], *dual[2]; /* x, and the leaf's duals */
    double *start, *arrive, *label, *done, *no_toll;
} chain_spokes;

struct chain_work {
    int hubs, symmetric;
    chain_graph support;
    chain_side side[2];           /* as it travels, and backwards */
    double *hub_life, *link_life; /* the chance of surviving, given what the outcome has decided */
    double *toll;                 /* hubs x hubs, or NULL */
    double *v;                    /* the leaf's duals; infinite for a hub that is down */
    int turn;                     /* the side from which the next leaf is lifted */
    chain_spokes spokes;
    struct chain_lifting *lifting;
    struct outcome_work *outcomes;
};

void prepare_chain_lifting(struct chain_work *chains, arena *memory);

/* Sets v on the closed hubs, and adds to `charges`, times `weight` and the chance of surviving, what links must pay
 * beyond their prices for no chain to cost less than u. */
void lift_chains(struct chain_work *chains, double u, double weight, double *charges);

void prepare_chain_spokes(struct chain_work *chains, arena *memory);

/* Sets the duals of the spokes with x = 0. It may shift the others together with u, which it returns. */
double choose_spoke_duals(const routing_work *work, double u, double lost_cost);

#endif
