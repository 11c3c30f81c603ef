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
    unsigned char *is_layered;    /* hubs x hubs: the links whose life is their share in a layer, and no chance */
    double *v;                    /* the leaf's duals; infinite for a hub that is down */
    double end_risk;              /* what add_end_hub_failures prices, or 0 */
    int turn;                     /* the side from which the next leaf is lifted */
    chain_spokes spokes;
    struct chain_lifting *lifting;
    struct outcome_work *outcomes;
};

void prepare_chain_lifting(struct chain_work *chains, arena *memory);

/* Sets v on the closed hubs, and adds to `charges`, times `weight` and the chance of surviving, what links must pay
 * beyond their prices for no chain to cost less than u. */
void lift_chains(struct chain_work *chains, double u, double weight, double *charges);

/* The layers of chain_layers.c. Each has a `routing_work` of its own, and so its own graphs and LP. */
enum { CHAIN_LAYERS = 2 };
/* Gives this layer its weight, and its hubs and links their lives. It may have no weight. */
void set_up_chain_layer(routing_work *work, int layer);
/* Adds to the current commodity's duals what it pays while one of its end hubs is down. */
void add_end_hub_failures(routing_work *work);

void prepare_chain_spokes(struct chain_work *chains, arena *memory);

/* Sets the duals of the spokes with x = 0. It may shift the others together with u, which it returns. */
double choose_spoke_duals(const routing_work *work, double u, double lost_cost);

#endif
