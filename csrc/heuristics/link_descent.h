/* The best links for a fixed set of hubs, as far as adding or dropping one at a time can tell. */
#ifndef BNC_LINK_DESCENT_H
#define BNC_LINK_DESCENT_H

#include "heuristics/design.h"

typedef struct {
    double saving;
    int i, j;
} dispensable;

typedef struct {
    const bnc_landscape *land;
    double work_left; /* in commodities priced over one link */
    /* Each commodity's three cheapest links: their costs, and the first two's numbers and probabilities. */
    float *first, *second, *third, *first_risk, *second_risk;
    int *first_link, *second_link;
    double *loss; /* by link number */
    int most_hubs;
    dispensable *dispensable;
} descent;

void descent_init(descent *state, arena *memory, const bnc_landscape *land, int most_hubs, double work);

/* Adds links until the design is feasible, then descends. Links marked in `held` are at first left as
 * they are, so that the descent does not just undo a move. Returns the cost, or infinity. */
double repair_and_descend(descent *state, bnc_design *design, const bnc_design *held);

#endif
