/* The revised simplex method for the LP of packing_lp.h, with a dense inverse. Row 0 is "sum x = 1". */
#include "routing_cuts/packing_lp.h"

enum { MAX_ROWS = 400, MAX_WARM_SOLVES = 32, MAX_PIVOTS = PACKING_MOST_COLUMNS / MAX_WARM_SOLVES - 1 };
enum { ARTIFICIAL = -1, SLACK = -2 };
static const double PIVOT_TOLERANCE = 1e-9, TIE_TOLERANCE = 1e-12, DUAL_TOLERANCE = 1e-12;

void packing_init(packing_lp *lp, arena *memory, int resources, const double *capacity) {
    int max_rows = resources < MAX_ROWS ? resources + 1 : MAX_ROWS;
    *lp = (packing_lp){.resources = resources, .max_rows = max_rows, .capacity = capacity};
    lp->price = TAKE(memory, double, resources + 1);
    lp->row_of = TAKE(memory, int, resources);
    lp->resource_of = TAKE(memory, int, max_rows);
    lp->entering = TAKE(memory, int, resources);
    lp->inverse = TAKE(memory, double, max_rows *max_rows);
    lp->value = TAKE(memory, double, max_rows);
    lp->direction = TAKE(memory, double, max_rows);
    lp->basic = arena_take(memory, (size_t)max_rows, sizeof *lp->basic);
}

/* The inverse is stored by columns: this is the one that belongs to `row`. */
static inline double *inverse_column(const packing_lp *lp, int row) { return lp->inverse + cell(row, 0, lp->max_rows); }

/* Starts from the column that uses nothing. */
static void reset(packing_lp *lp, double fallback) {
    for (int row = 1; row < lp->rows; row++) {
        lp->row_of[lp->resource_of[row]] = 0;
        lp->price[lp->resource_of[row]] = 0;
    }
    lp->rows = 1;
    lp->u = fallback;
    lp->inverse[0] = lp->value[0] = 1;
    lp->basic[0][0] = ARTIFICIAL;
}

/* The duals of the present basis under new costs. */
ALWAYS_INLINE void reprice(packing_lp *lp, double fallback, packing_coster coster, const void *context) {
    double *cost = lp->direction;
    for (int row = 0; row < lp->rows; row++)
        cost[row] = lp->basic[row][0] >= 0       ? coster(context, lp->basic[row])
                    : lp->basic[row][0] == SLACK ? 0
                                                 : fallback;
    for (int row = 0; row < lp->rows; row++) {
        const double *entries = inverse_column(lp, row);
        double dual = 0;
        for (int i = 0; i < lp->rows; i++) dual += cost[i] * entries[i];
        if (row == 0)
            lp->u = dual;
        else
            lp->price[lp->resource_of[row]] = -dual;
    }
}

/* No basic column uses the resource yet, so its slack extends the inverse by a unit row. */
static int add_row(packing_lp *lp, int resource) {
    if (lp->rows == lp->max_rows) return 0;
    int added = lp->rows++;
    for (int row = 0; row < added; row++) inverse_column(lp, row)[added] = inverse_column(lp, added)[row] = 0;
    inverse_column(lp, added)[added] = 1;
    lp->value[added] = lp->capacity[resource];
    lp->basic[added][0] = SLACK;
    lp->basic[added][1] = added;
    lp->row_of[resource] = added;
    lp->resource_of[added] = resource;
    return 1;
}

/* How the basic values change as the column enters. Returns 0 if there is no room for its rows. */
ALWAYS_INLINE int set_direction(packing_lp *lp, const packing_column *column) {
    for (int i = 0; i < column->count; i++)
        if (!lp->row_of[column->resource[i]] && !add_row(lp, column->resource[i])) return 0;
    memcpy(lp->direction, lp->inverse, (size_t)lp->rows * sizeof(double));
    for (int i = 0; i < column->count; i++) {
        const double *entries = inverse_column(lp, lp->row_of[column->resource[i]]);
        for (int row = 0; row < lp->rows; row++) lp->direction[row] += entries[row];
    }
    return 1;
}

/* The ratio test. Of tied rows, the first. */
static int leaving_row(const packing_lp *lp) {
    int leaving = -1;
    double step = INFINITY;
    for (int row = 0; row < lp->rows; row++) {
        if (lp->direction[row] <= PIVOT_TOLERANCE) continue;
        double ratio = lp->value[row] / lp->direction[row];
        if (ratio < step - TIE_TOLERANCE) {
            step = ratio;
            leaving = row;
        }
    }
    return leaving;
}

ALWAYS_INLINE void eliminate(double *restrict entries, const double *restrict direction, int rows, int leaving,
                             double step) {
    for (int row = 0; row < rows; row++) entries[row] -= step * direction[row];
    entries[leaving] = step;
}

/* Brings the column in, and updates the values, the inverse and the duals. Returns 0 if no row can leave. */
ALWAYS_INLINE int pivot(packing_lp *lp, double reduced_cost, const int *name) {
    int leaving = leaving_row(lp);
    if (leaving < 0) return 0;
    memcpy(lp->basic[leaving], name, sizeof *lp->basic);
    double scale = 1 / lp->direction[leaving];
    eliminate(lp->value, lp->direction, lp->rows, leaving, greater(lp->value[leaving], 0) * scale);
    for (int row = 0; row < lp->rows; row++) {
        double *entries = inverse_column(lp, row);
        if (entries[leaving] == 0) continue;
        double step = entries[leaving] * scale;
        eliminate(entries, lp->direction, lp->rows, leaving, step);
        if (row == 0)
            lp->u += reduced_cost * step;
        else
            lp->price[lp->resource_of[row]] -= reduced_cost * step;
    }
    return 1;
}

/* The row whose dual is most negative, or 0. */
static int cheapest_slack(const packing_lp *lp, double below) {
    int cheapest = 0;
    for (int row = 1; row < lp->rows; row++)
        if (lp->price[lp->resource_of[row]] < below) {
            below = lp->price[lp->resource_of[row]];
            cheapest = row;
        }
    return cheapest;
}

VECTORISED void packing_solve(packing_lp *lp, double fallback, packing_pricer pricer, packing_coster coster,
                              void *context) {
    /* Rows that earlier commodities needed make every pivot slower, and rounding adds up. */
    if (lp->solves == MAX_WARM_SOLVES || lp->rows > lp->fresh_rows + lp->fresh_rows / 2 + 3) lp->solves = 0;
    if (lp->solves)
        reprice(lp, fallback, coster, context);
    else
        reset(lp, fallback);
    double tolerance = DUAL_TOLERANCE * fallback;
    for (int pivots = 0; pivots < MAX_PIVOTS; pivots++) {
        packing_column column = {.resource = lp->entering, .name = {SLACK}};
        double reduced_cost;
        int slack = cheapest_slack(lp, -tolerance);
        if (slack) {
            column.name[1] = slack;
            reduced_cost = lp->price[lp->resource_of[slack]];
            memcpy(lp->direction, inverse_column(lp, slack), (size_t)lp->rows * sizeof(double));
        } else {
            reduced_cost = pricer(lp, context, &column);
            if (fallback - lp->u < reduced_cost) {
                reduced_cost = fallback - lp->u;
                column = (packing_column){.name = {ARTIFICIAL}};
            }
            if (reduced_cost >= -tolerance || !set_direction(lp, &column)) break;
        }
        if (!pivot(lp, reduced_cost, column.name)) break;
    }
    if (!lp->solves++) lp->fresh_rows = lp->rows;
    for (int row = 1; row < lp->rows; row++) {
        double *price = &lp->price[lp->resource_of[row]];
        if (*price < tolerance) *price = 0;
    }
}

void packing_usage(const packing_lp *lp, double *by_row) {
    for (int row = 1; row < lp->rows; row++) by_row[row] = lp->capacity[lp->resource_of[row]];
    for (int row = 0; row < lp->rows; row++)
        if (lp->basic[row][0] == SLACK) by_row[lp->basic[row][1]] -= lp->value[row];
}
