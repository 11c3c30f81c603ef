"""Matrices from lists of origin-destination pairs."""

from collections.abc import Callable, Sequence

import numpy as np

from bnc.arrays import Floats, Ints
from bnc.errors import InputError
from bnc.io.cells.grid import Grid
from bnc.io.cells.numbers import DISTANCE, Quantity
from bnc.listing import plural

Pairs = tuple[Ints, Ints]

# A pair's longest row is more than this many times its shortest.
_WIDELY = 1.25


def flows_from_pairs(grid: Grid, pairs: Pairs, flow: Floats, n: int, place: Callable[[int], str]) -> Floats:
    """Repeated pairs are added up, with a notice."""
    cells = pairs[0] * n + pairs[1]
    repeats = len(cells) - np.count_nonzero(np.bincount(cells))
    if repeats:
        first_seen = np.unique(cells, return_index=True)[1]
        row = int(np.setdiff1d(np.arange(len(cells)), first_seen)[0])
        grid.note(f"{place(row)}: a repeated origin and destination ({repeats} in all); their flows are added up.")
    return np.bincount(cells, flow, n * n).reshape(n, n).astype(float)


def measured_distances(grid: Grid, pairs: Pairs, lengths: Floats, place: Callable[[int], str]) -> Floats:
    """Gives all rows of a pair its one distance: the shortest or the median. NaN stays.

    A 0 between two places is a meter that did not run, wherever another row of theirs has a real distance.
    """
    width = int(max(pairs[0].max(), pairs[1].max())) + 1
    codes, pair = np.unique(pairs[0].astype(np.int64) * width + pairs[1], return_inverse=True)
    if len(codes) == len(pair):
        return lengths
    longest = np.full(len(codes), -np.inf)
    np.fmax.at(longest, pair, lengths)
    is_apart = codes // width != codes % width
    reverse = codes % width * width + codes // width
    back = np.searchsorted(codes, reverse).clip(max=len(codes) - 1)
    is_measured = is_apart & ((longest > 0) | ((codes[back] == reverse) & (longest[back] > 0)))
    if (is_idle := (lengths == 0) & is_measured[pair]).any():
        grid.note(f"{grid.title}: a distance of 0 counts as not given where its pair has another ({is_idle.sum():,}).")
        lengths = np.where(is_idle, np.nan, lengths)
    settled = np.full(len(codes), np.nan)
    np.fmin.at(settled, pair, lengths)
    if (differs := settled < longest).any():
        is_wide = is_apart & (longest > _WIDELY * settled)
        row = int((is_wide if is_wide.any() else differs)[pair].argmax())
        counts = "median" if grid.takes_median else "shortest"
        notice = f"{place(row)}: this pair has more than one distance. The {counts} counts, for every such pair."
        if grid.takes_median:
            settled = _medians(pair, lengths, len(codes))
        elif is_wide.any():
            notice += (
                f" The rows of {plural(int(is_wide.sum()), 'pair')} differ widely, here from {settled[pair[row]]:g} to "
                f"{longest[pair[row]]:g}. For measured trips, --pair-distance median is the better choice."
            )
        grid.note(notice)
    return np.where(np.isnan(lengths), np.nan, settled[pair])


def _medians(pair: Ints, lengths: Floats, count: int) -> Floats:
    """Of each pair's lengths that are given."""
    given = np.bincount(pair, ~np.isnan(lengths), count).astype(int)
    first = np.append(0, np.cumsum(np.bincount(pair, minlength=count))[:-1])
    # NaN sorts last within its pair.
    ordered = lengths[np.lexsort((lengths, pair))]
    return np.asarray((ordered[first + np.maximum(given - 1, 0) // 2] + ordered[first + given // 2]) / 2)


def matrix_from_pairs(
    grid: Grid, pairs: Pairs, values: Floats, quantity: Quantity, labels: Sequence[str], place: Callable[[int], str]
) -> Floats:
    """A pair that is listed one way only has the same value the other way. A node has 0 with itself.

    The rest is NaN. So may `values` be, and `pairs` may name places past the `labels`; both are passed over.
    """
    if quantity is DISTANCE and len(values):
        values = measured_distances(grid, pairs, values, place)
    rows = np.flatnonzero((np.maximum(*pairs) < len(labels)) & ~np.isnan(values))
    origin = pairs[0][rows]
    destination = pairs[1][rows]
    values = values[rows]
    matrix = np.full((len(labels),) * 2, np.nan)
    matrix[origin, destination] = values
    if (clashes := np.flatnonzero(matrix[origin, destination] != values)).size:
        row = int(clashes[0])
        i = origin[row]
        j = destination[row]
        raise InputError(
            f"{place(int(rows[row]))}: {labels[i]} to {labels[j]} is {values[row]:g} here and {matrix[i, j]:g} in a "
            f"later row; give one {quantity.name}"
        )
    unlisted = np.isnan(matrix.diagonal())
    if unlisted.any() and quantity is not DISTANCE:
        grid.note(f"{grid.title}: a loop without a row has a {quantity.name} of 0.")
    np.fill_diagonal(matrix, np.where(unlisted, 0, matrix.diagonal()))
    if (np.isnan(matrix) > np.isnan(matrix.T)).any():
        grid.note(
            f"{grid.title}: where a {quantity.name} is given one way only, the other way is taken to be the same."
        )
    return np.where(np.isnan(matrix), matrix.T, matrix)


def require_every_pair(grid: Grid, matrix: Floats, quantity: Quantity, labels: Sequence[str]) -> Floats:
    """Returns the matrix, or refuses its first gap."""
    if (missing := np.argwhere(np.isnan(matrix))).size:
        i, j = missing[0]
        raise InputError(
            f"{grid.title}: no {quantity.name} between {labels[i]} and {labels[j]} (pairs without one: "
            f"{(len(missing) + 1) // 2}); check the spelling of the nodes, or add a row for each such pair"
        )
    return matrix
