"""Matrices from lists of origin-destination pairs."""

from collections.abc import Callable, Sequence

import numpy as np

from bnc.arrays import Floats, Ints
from bnc.errors import InputError
from bnc.io.grid import Grid

Pairs = tuple[Ints, Ints]


def flows_from_pairs(grid: Grid, pairs: Pairs, flow: Floats, n: int, place: Callable[[int], str]) -> Floats:
    cells = pairs[0] * n + pairs[1]
    repeats = len(cells) - np.count_nonzero(np.bincount(cells))
    if repeats:
        first_seen = np.unique(cells, return_index=True)[1]
        row = int(np.setdiff1d(np.arange(len(cells)), first_seen)[0])
        grid.note(f"{place(row)}: a repeated origin and destination ({repeats} in all); their flows are added up.")
    return np.bincount(cells, flow, n * n).reshape(n, n).astype(float)


def distances_from_pairs(
    grid: Grid, pairs: Pairs, distance: Floats, labels: Sequence[str], place: Callable[[int], str]
) -> Floats:
    """A pair that is listed one way only is as long the other way."""
    matrix = np.full((len(labels),) * 2, np.nan)
    matrix[pairs] = distance
    if (clashes := np.flatnonzero(matrix[pairs] != distance)).size:
        row = int(clashes[0])
        i, j = pairs[0][row], pairs[1][row]
        raise InputError(
            f"{place(row)}: {labels[i]} to {labels[j]} is {distance[row]:g} here and {matrix[i, j]:g} in a later row; "
            "give one distance"
        )
    np.fill_diagonal(matrix, np.nan_to_num(matrix.diagonal()))
    if np.isnan(matrix).any():
        grid.note(f"{grid.title}: where a distance is given one way only, the other way is taken to be the same.")
        matrix = np.where(np.isnan(matrix), matrix.T, matrix)
    if (missing := np.argwhere(np.isnan(matrix))).size:
        i, j = missing[0]
        raise InputError(
            f"{grid.title}: no distance between {labels[i]} and {labels[j]} ({len(missing) // 2} pairs lack one); "
            "add a row for each, with flow 0 if need be"
        )
    return matrix
