/* One commodity's LP, by the revised simplex method with columns priced by the caller:
 *
 *     min sum cost[j] x[j],   sum x[j] = 1,   sum of x[j] over the users of a resource <= its capacity.
 *
 * A resource gets its row when a column first uses it, so the dense basis inverse stays tiny. */
#ifndef BNC_PACKING_LP_H
#define BNC_PACKING_LP_H

#include "common.h"

typedef struct {
    int count, resource[6];
} packing_column;

typedef struct {
    int resources, rows, max_rows;
    const double *capacity;
    double u;      /* dual of the first row */
    double *price; /* dual of each resource, with one more entry that stays zero */
    int *row_of, *resource_of;
    double *inverse, *value, *direction;
} packing_lp;

/* Fills in the column of least reduced cost and returns that cost, or returns 0 if none is negative. */
typedef double (*packing_pricer)(const packing_lp *lp, const void *context, packing_column *column);

void packing_init(packing_lp *lp, arena *memory, int resources, const double *capacity);

/* Starts from a column that uses nothing and costs `fallback`. Prices end up non-negative, but a
 * solve that runs out of rows or pivots leaves them infeasible: callers must repair every column. */
void packing_solve(packing_lp *lp, double fallback, packing_pricer pricer, const void *context);

#endif
