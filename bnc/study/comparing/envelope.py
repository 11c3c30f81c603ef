"""Φ(q): the expected total cost when flow that cannot be routed costs 1 + q times its direct route."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Line:
    """Φ as a function of q."""

    at_zero: float
    slope: float

    def __call__(self, q: float) -> float:
        return self.at_zero + self.slope * q


@dataclass(frozen=True)
class Range:
    """The values of q for which one design is the cheapest."""

    design: str
    start: float
    end: float | None
    """None for the last range, which has no end."""


def cheapest_ranges(lines: Mapping[str, Line]) -> list[Range]:
    """Which line is lowest where, for q ≥ 0. Of equal lines, the first."""
    if not lines:
        return []
    ranges = []
    start = 0.0
    current = min(lines, key=lambda design: (lines[design].at_zero, lines[design].slope))
    while crossings := {
        design: (line.at_zero - lines[current].at_zero) / (lines[current].slope - line.slope)
        for design, line in lines.items()
        if line.slope < lines[current].slope * (1 - 1e-9)
    }:
        following = min(crossings, key=lambda design: (crossings[design], lines[design].slope))
        if crossings[following] > start:
            ranges.append(Range(current, start, crossings[following]))
            start = crossings[following]
        current = following
    return [*ranges, Range(current, start, None)]
