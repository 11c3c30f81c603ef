/* Passes over compressed rows, each of which takes numpy several. The rows may be a user's, so every index is tested.
 */
#include "common.h"

static inline int is_within(int index, int count) { return (unsigned)index < (unsigned)count; }

static int has_sound_starts(const bnc_rows *rows) {
    int sound = rows->start[0] >= 0 && rows->start[rows->count] <= rows->entries;
    for (int row = 0; row < rows->count; row++) sound &= rows->start[row] <= rows->start[row + 1];
    return sound;
}

int bnc_row_activity(const bnc_rows *rows, int width, const double *x, double *activity) {
    if (!has_sound_starts(rows)) return BNC_BAD_INPUT;
    for (int row = 0; row < rows->count; row++) {
        double sum = 0;
        for (int at = rows->start[row]; at < rows->start[row + 1]; at++) {
            if (!is_within(rows->column[at], width)) return BNC_BAD_INPUT;
            sum += rows->value[at] * x[rows->column[at]];
        }
        activity[row] = sum;
    }
    return BNC_OK;
}

int bnc_combine_rows(const bnc_rows *rows, const double *weight, int width, double *restrict sum) {
    if (!has_sound_starts(rows)) return BNC_BAD_INPUT;
    for (int row = 0; row < rows->count; row++)
        for (int at = rows->start[row]; weight[row] != 0 && at < rows->start[row + 1]; at++) {
            if (!is_within(rows->column[at], width)) return BNC_BAD_INPUT;
            sum[rows->column[at]] += weight[row] * rows->value[at];
        }
    return BNC_OK;
}

int bnc_take_rows(const bnc_rows *rows, int count, const int *which, int *column, double *value) {
    if (!has_sound_starts(rows)) return BNC_BAD_INPUT;
    size_t taken = 0;
    for (int i = 0; i < count; i++) {
        if (!is_within(which[i], rows->count)) return BNC_BAD_INPUT;
        size_t first = (size_t)rows->start[which[i]], length = (size_t)rows->start[which[i] + 1] - first;
        memcpy(column + taken, rows->column + first, length * sizeof *column);
        memcpy(value + taken, rows->value + first, length * sizeof *value);
        taken += length;
    }
    return BNC_OK;
}

int bnc_renumber_rows(const bnc_rows *rows, int width, const int *position, int *restrict start, int *restrict column,
                      double *restrict value) {
    if (!has_sound_starts(rows)) return BNC_BAD_INPUT;
    int kept = start[0] = 0;
    for (int row = 0; row < rows->count; row++) {
        for (int at = rows->start[row]; at < rows->start[row + 1]; at++) {
            if (!is_within(rows->column[at], width)) return BNC_BAD_INPUT;
            value[kept] = rows->value[at];
            column[kept] = position[rows->column[at]];
            kept += column[kept] >= 0;
        }
        start[row + 1] = kept;
    }
    return BNC_OK;
}
