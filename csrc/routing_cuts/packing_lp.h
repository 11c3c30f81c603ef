/* One commodity's LP, by the revised simplex method with columns priced by the caller:
 *
 *     min sum cost[j] x[j],   sum x[j] = 1,   sum of x[j] over the users of a resource <= its capacity.
 *
 * A resource gets its row when a column first uses it, so the dense basis inverse stays tiny. */
#ifndef BNC_PACKING_LP_H
#define BNC_PACKING_LP_H

#include "common.h"

/* Fewer columns than this are priced between two cold starts. */
enum { PACKING_MOST_COLUMNS = 64032 };

typedef struct {
    int count, *resource; /* with room for every resource */
    int name[2];          /* what the caller knows it by */
} packing_column;

typedef struct {
    int resources, rows, max_rows;
    const double *capacity;
    double u;      /* dual of the first row */
    double *price; /* dual of each resource, with one more entry that stays zero */
    int *row_of, *resource_of, *entering;
    double *inverse, *value, *direction;
    int (*basic)[2];        /* by row: the name of its basic column */
    int fresh_rows, solves; /* the rows after the last cold start, and the solves since */
} packing_lp;

/* Fills in a column of negative reduced cost and returns that cost, or returns 0 if there is none. */
typedef double (*packing_pricer)(const packing_lp *lp, void *context, packing_column *column);
typedef double (*packing_coster)(const void *context, const int *name);

void packing_init(packing_lp *lp, arena *memory, int resources, const double *capacity);

/* The next solve starts from a column that uses nothing, and not from the last basis. */
static inline void packing_forget(packing_lp *lp) { lp->solves = 0; }

/* That column costs `fallback`. Only costs differ between commodities, so the last basis is still feasible.
 * Prices end up non-negative, but a solve that runs out of rows or pivots leaves them infeasible: callers
 * must repair every column. */
void packing_solve(packing_lp *lp, double fallback, packing_pricer pricer, packing_coster coster, void *context);

/* How much of each row's resource the last solution uses. */
void packing_usage(const packing_lp *lp, double *by_row);

#endif
