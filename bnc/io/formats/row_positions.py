"""The nodes' positions, where each row of a table places its own two ends."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from bnc.arrays import Floats, Ints
from bnc.data.geography import longitudes_near
from bnc.errors import InputError
from bnc.io.cells.ends import ENDS
from bnc.io.cells.grid import Grid
from bnc.io.cells.table import Table
from bnc.io.cells.vocabulary import end_and_axis
from bnc.listing import first_few

# Rows that put one name further apart than this share of the whole map may well mean different places.
_FAR_APART = 0.1


def position_axes(table: Table) -> tuple[str, str] | None:
    """The axes along which the rows place both ends, if they do. Their columns get roles such as "origin latitude"."""
    columns = {end_and_axis(title): column for column, title in enumerate(table.header)}
    for axes in (("longitude", "latitude"), ("x", "y")):
        if all((end, axis) in columns for end in ENDS for axis in axes):
            for end, axis in product(ENDS, axes):
                table.use(f"{end} {axis}", columns[end, axis])
            return axes
    return None


class PositionSums:
    """The mean of all positions that are given for each node. Each is counted from one of them, its anchor."""

    def __init__(self, axes: tuple[str, str], nodes: int) -> None:
        self._axes = axes
        self._anchor = np.full((2, nodes), np.nan)
        self._offsets, self._counts, self._spread = np.zeros((3, 2, nodes))

    def add(self, axis: str, nodes: Ints, values: Floats) -> None:
        """NaN is a blank."""
        row = self._axes.index(axis)
        given = ~np.isnan(values)
        nodes = nodes[given]
        values = values[given]
        anchor = self._anchor[row]
        is_new = np.isnan(anchor[nodes])
        anchor[nodes[is_new]] = values[is_new]
        offsets = (longitudes_near(values, anchor[nodes]) if axis == "longitude" else values) - anchor[nodes]
        self._offsets[row] += np.bincount(nodes, offsets, len(anchor))
        self._counts[row] += np.bincount(nodes, minlength=len(anchor))
        np.maximum.at(self._spread[row], nodes, np.abs(offsets))

    def positions(self, grid: Grid, labels: Sequence[str], are_needed: bool = True) -> Floats:
        """Of the first nodes, which have these labels. One that has none is refused, or else gets NaN."""
        counts = self._counts[:, : len(labels)]
        if are_needed and not counts.all():
            row, node = np.argwhere(counts == 0)[0]
            raise InputError(f"{grid.title}: no row gives the {self._axes[row]} of {labels[node]!r}; fill it in")
        positions = self._anchor[:, : len(labels)] + self._offsets[:, : len(labels)] / np.maximum(counts, 1)
        spread = self._spread[:, : len(labels)]
        placed = positions[:, counts.all(axis=0)]
        if placed.size:
            if self._axes[0] == "longitude":
                positions[0] += 360 * (positions[0] < -180) - 360 * (positions[0] > 360)
                placed[0] = longitudes_near(placed[0], placed[0, 0])
            extent = np.maximum(np.ptp(placed, axis=1), spread.max(axis=1))
            _note_disagreements(grid, np.hypot(*spread) / (np.hypot(*extent) or 1), labels)
        return np.ascontiguousarray(positions.T)


def _note_disagreements(grid: Grid, spread: Floats, labels: Sequence[str]) -> None:
    """`spread` says how far apart each node's rows lie, as a share of the whole map."""
    widest_first = np.argsort(-spread, kind="stable").tolist()
    if far := [labels[node] for node in widest_first if spread[node] > _FAR_APART and labels[node]]:
        grid.note(
            f"Warning: {grid.title}: the rows put one name at positions far apart: {first_few(far, 8)}. Each stands "
            "at the mean of its positions. If a name is that of several places, give each a name of its own."
        )
    if near := [labels[node] for node in widest_first if 0 < spread[node] <= _FAR_APART and labels[node]]:
        grid.note(f"{grid.title}: where the rows disagree on a position, their mean counts: {first_few(near, 4)}.")
