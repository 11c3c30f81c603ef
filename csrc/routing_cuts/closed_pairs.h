/* Lifting the backup kernel's duals to the hubs outside the support. */
#ifndef BNC_CLOSED_PAIRS_H
#define BNC_CLOSED_PAIRS_H

#include "routing_cuts/pair_work.h"

void prepare_pair_lifting(routing_work *work, arena *memory);

/* Raises v on the closed hubs until the duals are feasible for every pair of links. */
void lift_closed_pairs(routing_work *work);

#endif
