"""Branching rules: which fractional column to split."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from bnc.arrays import Floats, Ints


class Pseudocosts:
    """The mean gain in bound per unit of change, for each column going down (row 0) and up (row 1)."""

    def __init__(self, width: int) -> None:
        self.total = np.zeros((2, width))
        self.count = np.zeros((2, width), int)

    def record(self, column: int, up: bool, distance: float, gain: float) -> None:
        if np.isfinite(gain):
            self.total[int(up), column] += max(gain, 0) / max(distance, 1e-3)
            self.count[int(up), column] += 1

    def estimate(self, columns: Ints, values: Floats) -> Floats:
        count = self.count[:, columns]
        overall = self.total.sum(axis=1, keepdims=True) / np.maximum(self.count.sum(axis=1, keepdims=True), 1)
        unit = np.where(count > 0, self.total[:, columns] / np.maximum(count, 1), np.where(overall > 0, overall, 1))
        fraction = values - np.floor(values)
        return np.asarray(unit * [fraction, 1 - fraction])


@dataclass(frozen=True, eq=False)
class Candidates:
    """The fractional columns of the highest priority at a node."""

    columns: Ints
    values: Floats
    depth: int
    gains: Floats
    """The rise in bound that history predicts: row 0 for rounding down, row 1 for up."""
    observations: Ints
    """How often each column has been measured in its rarer direction."""
    probe: Callable[[int], tuple[float, float]]
    """Measures the two gains of a column by a few LP iterations; infinite where a child can be pruned."""


class BranchingRule(Protocol):
    def __call__(self, candidates: Candidates, /) -> int:
        """One of `candidates.columns`."""


@dataclass(frozen=True)
class MostFractional:
    """The column that is farthest from a whole number."""

    def __call__(self, candidates: Candidates, /) -> int:
        return int(candidates.columns[np.abs(candidates.values - np.rint(candidates.values)).argmax()])
