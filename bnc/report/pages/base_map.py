"""Where the places lie on a page's map, what is behind them, and what they are called there."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from os.path import commonprefix

import numpy as np

from bnc.arrays import Floats
from bnc.data.instance import Instance
from bnc.report.figures.globe import Mercator, visible_outlines
from bnc.report.figures.placement import node_positions

# The nodes fill a square of this side, and the coasts reach this far beyond it on every side.
_SIDE = 1000
_SURROUNDINGS = 900
# An outline's points are snapped to this grid, which drops the detail that no zoom would show.
_GRID = 0.5
_LONGEST_LABEL = 24


@dataclass(frozen=True, eq=False)
class BaseMap:
    """Each node's position, with y downwards, and SVG paths for what lies behind them."""

    positions: Floats
    shores: list[tuple[bool, str]] = field(default_factory=list)
    borders: str = ""
    is_from_distances: bool = False
    turn: float | None = None
    """How far it is once around the globe. A line whose ends are over half that apart goes the other way."""


def base_map(instance: Instance) -> BaseMap:
    """With coasts and borders, where the nodes are on the globe."""
    globe = instance.coordinates if instance.geographic else None
    projection = None if globe is None else Mercator.around(globe, instance.flow)
    raw = projection.nodes(globe) if projection and globe is not None else node_positions(instance)
    extent = np.ptp(raw, axis=0)
    scale = _SIDE / (extent.max() or 1)
    shift = (_SIDE - scale * extent) / 2 - scale * raw.min(axis=0)
    positions = _downwards(scale * raw + shift)
    size = np.full(2, _SIDE + 2.0 * _SURROUNDINGS)
    outlines = projection and visible_outlines(projection, scale, shift + _SURROUNDINGS, size, fine_below=25)
    turn = 360 * float(scale) if projection else None
    if not outlines:
        return BaseMap(positions, is_from_distances=instance.coordinates is None, turn=turn)

    def path(points: Floats) -> str:
        snapped = np.round(_downwards(np.clip(points, 0, size) - _SURROUNDINGS) / _GRID) * _GRID
        moved = snapped[np.append(True, np.diff(snapped, axis=0).any(axis=1))]
        return "M" + " ".join(f"{x:g},{y:g}" for x, y in moved.tolist())

    shores = [(is_land, path(points) + "Z") for is_land, points in outlines.shores]
    return BaseMap(positions, shores, "".join(map(path, outlines.borders)), turn=turn)


def _downwards(points: Floats) -> Floats:
    return np.column_stack([points[:, 0], _SIDE - points[:, 1]])


def short_labels(names: Sequence[str]) -> list[str]:
    """Long names lose their middle. Those that would then look alike keep the part in which they differ."""
    half = _LONGEST_LABEL // 2
    labels = [name if len(name) <= _LONGEST_LABEL else f"{name[:half]}…{name[1 - half :]}" for name in names]
    for label, count in Counter(labels).items():
        alike = [node for node, each in enumerate(labels) if each == label] if count > 1 and "…" in label else []
        start = max(len(commonprefix([names[node] for node in alike])) - half // 2, half)  # noqa: RUF071 - no paths
        for node in alike:
            labels[node] = f"{names[node][:half]}…{names[node][start : start + half]}…"
    counts = Counter(labels)
    return [name if counts[label] > 1 else label for name, label in zip(names, labels, strict=True)]
