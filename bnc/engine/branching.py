"""Branching rules: which fractional column to split."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from bnc.arrays import Floats, Ints


class Pseudocosts:
    """The mean gain in bound per unit of change, for each column going down (row 0) and up (row 1)."""

    def __init__(self, width: int) -> None:
        self.total = np.zeros((2, width))
        self.count = np.zeros((2, width), int)

    def record(self, column: int, up: bool, distance: float, gain: float) -> None:
        """Notes that moving a column by `distance` raised the bound by `gain`."""
        if np.isfinite(gain):
            self.total[int(up), column] += max(gain, 0) / max(distance, 1e-3)
            self.count[int(up), column] += 1

    def estimate(self, columns: Ints, values: Floats) -> Floats:
        """The gains to expect, down and up. A column without a history gets the mean of all."""
        count = self.count[:, columns]
        overall = self.total.sum(axis=1, keepdims=True) / np.maximum(self.count.sum(axis=1, keepdims=True), 1)
        unit = np.where(count > 0, self.total[:, columns] / np.maximum(count, 1), np.where(overall > 0, overall, 1))
        fraction = values - np.floor(values)
        return np.asarray(unit * [fraction, 1 - fraction])


@dataclass(frozen=True, eq=False)
class Candidates:
    """The fractional `columns` of the highest priority at a node of this `depth`, with their `values`.

    `gains` is the rise in bound that history predicts, row 0 for rounding down and row 1 for up. `observations`
    says how often each column has been measured in its rarer direction. `probe(column)` measures the two gains
    by a few LP iterations; one is infinite where that child can be pruned.
    """

    columns: Ints
    values: Floats
    depth: int
    gains: Floats
    observations: Ints
    probe: Callable[[int], tuple[float, float]]


class BranchingRule(Protocol):
    """A function that picks the column to split from `Candidates`."""

    def __call__(self, candidates: Candidates, /) -> int:
        """One of `candidates.columns`."""


@dataclass(frozen=True)
class MostFractional:
    """The column that is farthest from a whole number."""

    def __call__(self, candidates: Candidates, /) -> int:
        return int(candidates.columns[np.abs(candidates.values - np.rint(candidates.values)).argmax()])


@dataclass(frozen=True, eq=False)
class Heaviest:
    """Prefers a column with a large entry in `weights`, which has one for each column, unless it is nearly whole.

    With items' sizes as the weights it suits knapsack rows, where the large items decide what else can fit.
    """

    weights: ArrayLike

    def __call__(self, candidates: Candidates, /) -> int:
        distance = np.abs(candidates.values - np.rint(candidates.values))
        return int(candidates.columns[(np.asarray(self.weights)[candidates.columns] * np.sqrt(distance)).argmax()])


@dataclass(frozen=True, kw_only=True)
class Reliability:
    """Pseudocost branching that probes a column until it has been measured `threshold` times each way.

    Probing ends after `lookahead` probes without a better column (Achterberg, Koch and Martin, 2005).
    """

    threshold: int = 2
    lookahead: int = 4

    def __call__(self, candidates: Candidates, /) -> int:
        order = np.argsort(-_score(*candidates.gains), kind="stable")
        best = order[0]
        best_score = -np.inf
        misses = 0
        for index in order if len(order) > 1 else ():
            reliable = candidates.observations[index] >= self.threshold
            score = _score(
                *(candidates.gains[:, index] if reliable else candidates.probe(int(candidates.columns[index])))
            )
            if score > best_score:
                best = index
                best_score = score
                misses = 0
            elif not reliable:
                misses += 1
            if misses >= self.lookahead or score == np.inf:
                break
        return int(candidates.columns[best])


def _score(down: Any, up: Any) -> Any:
    """The product of the gains, each lifted a little so that one gain of zero does not hide the other."""
    lift = 1e-4 * np.maximum(down, up)
    return (down + lift) * (up + lift)
