/* A network with one home hub for each node, and its price. A hub goes by its slot, from 0.
 *
 * The links see only the flow between pairs of hubs. So it is cheap to price their failures and their vehicles. */
#ifndef BNC_HOME_NETWORK_H
#define BNC_HOME_NETWORK_H

#include "common.h"

enum { SLOTS = BNC_HOME_HUBS };

typedef struct {
    const bnc_homes *problem;
    double *work_left;
    int size, hub[SLOTS];
    unsigned char linked[SLOTS][SLOTS];
    int *slot;                 /* by node */
    double *sent, *received;   /* slots x nodes: a node's flow to the nodes of a slot, and from them */
    double flow[SLOTS][SLOTS]; /* between the nodes of two slots */
    double collected[SLOTS];
    /* Set by `route_network`. */
    double between[SLOTS][SLOTS];   /* what a unit pays from one hub to another */
    signed char next[SLOTS][SLOTS]; /* on its way while nothing fails, or -1 */
    double carried[SLOTS][SLOTS];   /* by each direction of a link; only with vehicles */
} home_network;

void init_home_network(home_network *network, const bnc_homes *problem, double *work_left, arena *memory);
void copy_home_network(home_network *to, const home_network *from);

static inline int is_home_hub(const home_network *network, int node) {
    return network->slot[node] >= 0 && network->hub[network->slot[node]] == node;
}

/* Moves a node to a slot, or to none for -1. It leaves `carried` as it was. */
void move_home(home_network *network, int node, int slot);
/* The new hub has no link, and only itself. */
void open_home_hub(home_network *network, int node);
/* Its nodes go to the hubs that they reach most cheaply. The last hub takes its slot. */
void close_home_hub(home_network *network, int slot);

/* Finds the ways between the hubs. Of the failures it prices only those of a way's two ends. */
void route_network(home_network *network);
/* Raises `between` to the mean over the failures. */
void price_failures(home_network *network);

/* Moves single nodes while that pays. */
void settle_homes(home_network *network);
double overload_of(const home_network *network);
/* With a penalty for overloads. */
double home_network_cost(const home_network *network);

#endif
