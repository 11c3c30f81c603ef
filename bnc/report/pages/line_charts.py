"""The two line charts of a plan's page, as coordinates for the template to draw."""

from dataclasses import dataclass

import numpy as np

from bnc.arrays import Floats
from bnc.report.units import Units, titled
from bnc.study.planning.answer import Answer

# The frame of the plot within a picture of 480 × 260, as the template has it.
_LEFT = 76
_RIGHT = 462
_TOP = 30
_BOTTOM = 214
_TICKS = 4
_MOST_STEPS = 300

Tick = tuple[float, str]
"""A position on an axis, and its label."""


@dataclass(frozen=True)
class Chart:
    """`line` is for SVG's polyline. Each of the `dots` has its x, y and kind."""

    description: str
    x_title: str
    y_title: str
    x_ticks: list[Tick]
    y_ticks: list[Tick]
    line: str
    dots: list[tuple[float, float, str]]


def cost_chart(answer: Answer) -> Chart | None:
    """Total cost against the number of hubs. None with fewer than two points."""
    points = {count: point for count, point in answer.curve.items() if point.objective is not None}
    if len(points) < 2:
        return None
    counts = np.array(list(points), float)
    costs = np.array([point.objective for point in points.values()], float)
    levels = _round_levels(costs.min(), costs.max())
    x = np.interp(counts, [counts[0] - 0.3, counts[-1] + 0.3], [_LEFT, _RIGHT]).round(1)
    y = np.interp(costs, levels[[0, -1]], [_BOTTOM, _TOP]).round(1)
    kinds = ["plan" if point.network == answer.network else point.status.value for point in points.values()]
    step = len(points) // 12 + 1
    return Chart(
        "Total cost against the number of hubs, as in the table",
        "number of hubs",
        titled("total cost", Units(answer.instance).cost_unit),
        list(zip(x.tolist(), map(str, points), strict=True))[::step],
        _ticks(levels, _BOTTOM, _TOP),
        _polyline(x, y),
        list(zip(x.tolist(), y.tolist(), kinds, strict=True)),
    )


def reach_chart(distances: Floats, shares: Floats, unit: str) -> Chart | None:
    """The share of the flow within each distance of its hub, in steps. None where no flow leaves its hub."""
    if not distances.any():
        return None
    kept = np.unique(np.linspace(0, len(distances) - 1, _MOST_STEPS).round().astype(int))
    levels = _round_levels(0, distances[-1])
    x = np.interp(np.append(np.repeat(distances[kept], 2), levels[-1]), levels[[0, -1]], [_LEFT, _RIGHT])
    y = np.interp(np.append(0, np.repeat(shares[kept], 2)), [0, 1], [_BOTTOM, _TOP])
    y_ticks = [(position, f"{label}%") for position, label in _ticks(np.linspace(0, 100, _TICKS + 1), _BOTTOM, _TOP)]
    description = "The share of the flow within each distance of its hub"
    x_title = titled("distance to or from the hub", unit)
    return Chart(description, x_title, "share of the flow", _ticks(levels, _LEFT, _RIGHT), y_ticks, _polyline(x, y), [])


def _round_levels(least: float, most: float) -> Floats:
    """Multiples of 1, 2 or 5 times a power of ten, from below `least` to above `most`."""
    rough = (most - least) / _TICKS or most / 100 or 1.0
    power = 10 ** np.floor(np.log10(rough))
    step = power * next(factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    first = np.floor(least / step)
    return np.asarray(step * np.arange(first, max(np.ceil(most / step), first + 1) + 1))


def _ticks(levels: Floats, start: float, end: float) -> list[Tick]:
    unit, suffix = (1e9, " bn") if levels[-1] >= 1e10 else (1e6, " m") if levels[-1] >= 1e7 else (1.0, "")
    digits = max(0, -int(np.floor(np.log10((levels[1] - levels[0]) / unit) + 1e-9)))
    positions = np.linspace(start, end, len(levels)).round(1).tolist()
    return [
        (position, f"{level / unit:,.{digits}f}{suffix}") for position, level in zip(positions, levels, strict=True)
    ]


def _polyline(x: Floats, y: Floats) -> str:
    return " ".join(f"{across:.1f},{down:.1f}" for across, down in zip(x, y, strict=True))
