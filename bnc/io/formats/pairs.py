"""Matrices from lists of origin-destination pairs."""

from collections.abc import Callable, Sequence

import numpy as np

from bnc.arrays import Floats, Ints
from bnc.errors import InputError
from bnc.io.cells.grid import Grid
from bnc.io.cells.numbers import DISTANCE, Quantity

Pairs = tuple[Ints, Ints]


def flows_from_pairs(grid: Grid, pairs: Pairs, flow: Floats, n: int, place: Callable[[int], str]) -> Floats:
    """Repeated pairs are added up, with a notice."""
    cells = pairs[0] * n + pairs[1]
    repeats = len(cells) - np.count_nonzero(np.bincount(cells))
    if repeats:
        first_seen = np.unique(cells, return_index=True)[1]
        row = int(np.setdiff1d(np.arange(len(cells)), first_seen)[0])
        grid.note(f"{place(row)}: a repeated origin and destination ({repeats} in all); their flows are added up.")
    return np.bincount(cells, flow, n * n).reshape(n, n).astype(float)


def matrix_from_pairs(
    grid: Grid, pairs: Pairs, values: Floats, quantity: Quantity, labels: Sequence[str], place: Callable[[int], str]
) -> Floats:
    """A pair that is listed one way only has the same value the other way. A node has 0 with itself.

    The rest is NaN. So may `values` be, and `pairs` may name places past the `labels`; both are passed over.
    """
    rows = np.flatnonzero((np.maximum(*pairs) < len(labels)) & ~np.isnan(values))
    origin = pairs[0][rows]
    destination = pairs[1][rows]
    values = values[rows]
    matrix = np.full((len(labels),) * 2, np.nan)
    matrix[origin, destination] = values
    if quantity is DISTANCE and (matrix[origin, destination] != values).any():
        np.minimum.at(matrix, (origin, destination), values)
        row = int(rows[(matrix[origin, destination] != values).argmax()])
        grid.note(f"{place(row)}: this pair has more than one distance. The shortest counts, for every such pair.")
        values = matrix[origin, destination]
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
