/* The dual of a proximal bundle step, by coordinate ascent.
 *
 * The step is  min cost x + sum (x[j] - centre[j])^2 / (2 ease[j])  within the bounds of x, subject to rows
 * a x >= lower. Given a multiplier m >= 0 for each row, the best x is
 *
 *     target = centre - ease (cost - sum m a),  cut to the bounds,
 *
 * and the dual's slope along a row's multiplier is that row's shortfall, lower - a x. The cuts of one group share a
 * column that costs 1, so their multipliers add up to 1. Weight moves between two cuts of one such block, or onto one
 * plain row, as far as pays. Callers prove their bounds from the multipliers, so accuracy is optional. */
#include "common.h"

/* Few columns leave their bounds, so the sweeps see only those that are about to, chosen anew now and then. */
enum { SWEEPS_PER_SELECTION = 6, NEWTON_STEPS = 4 };
static const double NEARLY_FREE = 0.05;

typedef struct {
    const bnc_bundle *bundle;
    int *start, *column; /* the rows over the selected columns */
    double *value, *lower, *x, *target, *before;
    unsigned char *selected;
    int count, *moved; /* a direction: its columns, and by column its coefficients */
    double *direction;
    unsigned char *listed;
} ascent;

static inline double value_at(const bnc_bundle *bundle, int j, double target) {
    return lesser(greater(target, bundle->least[j]), bundle->most[j]);
}

/* Copies the rows over the columns that are free, or nearly so. The others become constants. */
static void select_columns(ascent *state) {
    const bnc_bundle *bundle = state->bundle;
    int any_constant = 0;
    for (int j = 0; j < bundle->columns; j++) {
        state->x[j] = value_at(bundle, j, state->target[j] = bundle->target[j]);
        state->selected[j] = bundle->least[j] < bundle->most[j] && bundle->ease[j] > 0 &&
                             (state->target[j] > -NEARLY_FREE || state->x[j] != 0);
        any_constant |= state->x[j] != 0 && !state->selected[j];
    }
    const unsigned char *selected = state->selected;
    const int *column = bundle->column;
    int kept = 0, *restrict entry = state->column;
    for (int row = 0; row < bundle->rows; row++) {
        double lower = bundle->lower[row];
        int first = bundle->start[row], last = bundle->start[row + 1], begun = kept;
        for (int at = first; at < last; at++) {
            entry[kept] = at;
            kept += selected[column[at]];
        }
        for (int i = begun; i < kept; i++) {
            state->value[i] = bundle->value[entry[i]];
            entry[i] = column[entry[i]];
        }
        for (int at = first; any_constant && at < last; at++)
            if (!selected[column[at]]) lower -= bundle->value[at] * state->x[column[at]];
        state->lower[row] = lower;
        state->start[row + 1] = kept;
        state->before[row] = bundle->multiplier[row];
    }
}

/* Carries the change of the multipliers over to the columns that the sweeps did not see. */
static void update_all_targets(const ascent *state) {
    const bnc_bundle *bundle = state->bundle;
    for (int row = 0; row < bundle->rows; row++) {
        double change = bundle->multiplier[row] - state->before[row];
        for (int at = bundle->start[row]; change != 0 && at < bundle->start[row + 1]; at++)
            bundle->target[bundle->column[at]] += change * bundle->value[at] * bundle->ease[bundle->column[at]];
    }
}

/* How far the present x is from satisfying the row. */
static inline double shortfall(const ascent *state, int row) {
    double missing = state->lower[row];
    for (int at = state->start[row]; at < state->start[row + 1]; at++)
        missing -= state->value[at] * state->x[state->column[at]];
    return missing;
}

static inline void add_to_direction(ascent *state, int row, double sign) {
    for (int at = state->start[row]; at < state->start[row + 1]; at++) {
        int j = state->column[at];
        state->moved[state->count] = j;
        state->count += !state->listed[j];
        state->listed[j] = 1;
        state->direction[j] += sign * state->value[at];
    }
}

/* The dual's slope after `step` along the direction, less its slope at 0, and how fast that is falling. */
static double slope_lost(const ascent *state, double step, double *curvature) {
    const bnc_bundle *bundle = state->bundle;
    double lost = *curvature = 0;
    for (int i = 0; i < state->count; i++) {
        int j = state->moved[i];
        double rate = state->direction[j] * bundle->ease[j], target = state->target[j] + step * rate;
        double x = value_at(bundle, j, target);
        lost += state->direction[j] * (x - state->x[j]);
        *curvature += x == target ? state->direction[j] * rate : 0;
    }
    return lost;
}

/* Goes along the direction until the slope is about zero, or by `longest`. Returns the step. */
static double advance(ascent *state, double slope, double longest) {
    double low = 0, high = longest, low_slope = slope, high_slope = 0, step = 0, left = slope, curvature;
    slope_lost(state, 0, &curvature);
    for (int i = 0; i < NEWTON_STEPS && fabs(left) > 0.1 * slope; i++) {
        step = curvature > 0 ? step + left / curvature : high;
        if (high_slope < 0 && (step <= low || step >= high))
            step = low + (high - low) * low_slope / (low_slope - high_slope);
        step = lesser(step, high);
        left = slope - slope_lost(state, step, &curvature);
        if (left >= 0 && step == longest) break;
        if (left >= 0) {
            low = step;
            low_slope = left;
        } else {
            high = step;
            high_slope = left;
        }
    }
    if (left < -0.1 * slope) step = low + (high - low) * low_slope / (low_slope - high_slope);
    for (; state->count; state->count--) {
        int j = state->moved[state->count - 1];
        state->target[j] += step * state->direction[j] * state->bundle->ease[j];
        state->x[j] = value_at(state->bundle, j, state->target[j]);
        state->direction[j] = state->listed[j] = 0;
    }
    return step;
}

/* Moves weight from the cut with the most slack to the most violated one. */
static void improve_block(ascent *state, int first, int last) {
    double *multiplier = state->bundle->multiplier, most = -INFINITY, least = INFINITY;
    int best = -1, worst = -1;
    for (int row = first; row < last; row++) {
        double missing = shortfall(state, row);
        if (missing > most) {
            most = missing;
            best = row;
        }
        if (missing < least && multiplier[row] > 0) {
            least = missing;
            worst = row;
        }
    }
    if (best < 0 || worst < 0 || !(most > least)) return;
    add_to_direction(state, best, 1);
    add_to_direction(state, worst, -1);
    double step = advance(state, most - least, multiplier[worst]);
    multiplier[best] += step;
    multiplier[worst] -= step;
}

/* Raises the multiplier of a violated row, or lowers that of a slack one. */
static void improve_row(ascent *state, int row, double longest_rise) {
    double *multiplier = state->bundle->multiplier + row, missing = shortfall(state, row);
    if (fabs(missing) < 1e-12 || (missing < 0 && *multiplier == 0)) return;
    double sign = missing > 0 ? 1 : -1;
    add_to_direction(state, row, sign);
    *multiplier += sign * advance(state, fabs(missing), missing > 0 ? longest_rise : *multiplier);
}

int bnc_bundle_ascent(const bnc_bundle *bundle, int sweeps) {
    arena memory = {0};
    int entries = bundle->start[bundle->rows], columns = bundle->columns;
    ascent state = {.bundle = bundle};
    state.start = TAKE(&memory, int, bundle->rows + 1);
    state.column = TAKE(&memory, int, entries);
    state.value = TAKE(&memory, double, entries);
    state.lower = TAKE(&memory, double, bundle->rows);
    state.before = TAKE(&memory, double, bundle->rows);
    state.x = TAKE(&memory, double, columns);
    state.target = TAKE(&memory, double, columns);
    state.direction = TAKE(&memory, double, columns);
    state.moved = TAKE(&memory, int, columns);
    state.selected = TAKE(&memory, unsigned char, columns);
    state.listed = TAKE(&memory, unsigned char, columns);
    if (memory.failed) return arena_release(&memory);

    for (int done = 0; done < sweeps; done += SWEEPS_PER_SELECTION) {
        select_columns(&state);
        for (int sweep = done; sweep < done + SWEEPS_PER_SELECTION; sweep++) {
            /* A stride that changes with each sweep keeps neighbouring blocks from following each other. */
            for (int offset = 0, stride = 7 + 4 * (sweep % 5); offset < stride; offset++)
                for (int block = offset; block < bundle->blocks; block += stride)
                    improve_block(&state, bundle->block_start[block], bundle->block_start[block + 1]);
            for (int row = bundle->block_start[bundle->blocks]; row < bundle->rows; row++)
                improve_row(&state, row, 0.01 * bundle->blocks + 1);
        }
        update_all_targets(&state);
    }
    return arena_release(&memory);
}
