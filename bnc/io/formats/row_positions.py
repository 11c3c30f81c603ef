"""The nodes' positions, where each row of a table places its own two ends."""

from collections.abc import Sequence

import numpy as np

from bnc.arrays import Floats, Ints
from bnc.data.geography import longitudes_near
from bnc.errors import InputError
from bnc.io.cells.grid import Grid
from bnc.listing import first_few

# Rows that put one name further apart than this share of the whole map may well mean different places.
_FAR_APART = 0.1


def node_positions(grid: Grid, nodes: Ints, points: Floats, axes: Sequence[str], labels: Sequence[str]) -> Floats:
    """The mean of each node's `points`. Those have a column for each of the `axes`, and NaN for a blank."""
    positions = np.zeros((len(labels), 2))
    spread = np.zeros((len(labels), 2))
    extent = np.zeros(2)
    for column, axis in enumerate(axes):
        given = ~np.isnan(points[:, column])
        owners = nodes[given]
        values = points[given, column]
        counts = np.bincount(owners, minlength=len(labels))
        if not counts.all():
            raise InputError(f"{grid.title}: no row gives the {axis} of {labels[int(counts.argmin())]!r}; fill it in")
        anchor = np.zeros(len(labels))
        anchor[owners] = values
        offsets = (longitudes_near(values, anchor[owners]) if axis == "longitude" else values) - anchor[owners]
        positions[:, column] = anchor + np.bincount(owners, offsets) / counts
        np.maximum.at(spread[:, column], owners, np.abs(offsets))
        extent[column] = np.ptp(longitudes_near(values, values[0]) if axis == "longitude" else values)
    if axes[0] == "longitude":
        positions[:, 0] += 360 * (positions[:, 0] < -180) - 360 * (positions[:, 0] > 360)
    _note_disagreements(grid, np.hypot(*spread.T) / (np.hypot(*extent) or 1), labels)
    return positions


def _note_disagreements(grid: Grid, spread: Floats, labels: Sequence[str]) -> None:
    """`spread` says how far apart each node's rows lie, as a share of the whole map."""
    widest_first = np.argsort(-spread, kind="stable").tolist()
    if far := [labels[node] for node in widest_first if spread[node] > _FAR_APART]:
        grid.note(
            f"Warning: {grid.title}: the rows put one name at positions far apart: {first_few(far, 8)}. Each stands "
            "at the mean of its positions. If a name is that of several places, give each a name of its own."
        )
    if near := [labels[node] for node in widest_first if 0 < spread[node] <= _FAR_APART]:
        grid.note(f"{grid.title}: where the rows disagree on a position, their mean counts: {first_few(near, 4)}.")
