"""Cover cuts for knapsack rows over binary columns."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from bnc.arrays import Floats, Ints
from bnc.engine.problem import Point
from bnc.engine.rows import Row, whole_numbers

# A cover that is violated by less moves the LP too little to pay for its row.
_WORTHWHILE = 0.02
# A set must exceed the capacity by this share to count as a cover, so that rounding cannot make it one.
_ROUNDING = 1e-13


@dataclass(frozen=True, eq=False)
class Knapsack:
    """Σ `weights` x[`columns`] ≤ `capacity`, over binary columns. Weights may be negative.

    If the binary column `switch` is given, all these columns are 0 unless it is 1, and no weight may be negative.
    """

    columns: ArrayLike
    weights: ArrayLike
    capacity: float
    switch: int | None = None


class CoverCuts:
    """A separator for `knapsacks`. A cover is a set of columns that do not all fit, so not all of them can be 1.

    It cuts off every integral point that overfills a knapsack, however slightly, and so may be a required one.
    """

    def __init__(self, knapsacks: Iterable[Knapsack]) -> None:
        self._knapsacks = [_Positive.of(knapsack) for knapsack in knapsacks]

    def __call__(self, point: Point, /) -> list[Row]:
        return [row for knapsack in self._knapsacks if (row := knapsack.violated_cover(point.x))]


@dataclass(frozen=True, eq=False)
class _Positive:
    """A knapsack in which each column of negative weight is replaced by its complement, 1 - x."""

    columns: Ints
    weights: Floats
    sign: Floats
    capacity: float
    switch: int | None

    @staticmethod
    def of(knapsack: Knapsack) -> "_Positive":
        columns = whole_numbers(np.ravel(knapsack.columns), "Knapsack.columns")
        weights = np.broadcast_to(np.asarray(knapsack.weights, float), columns.shape)
        if not np.isfinite(weights).all() or (knapsack.switch is not None and (weights < 0).any()):
            raise ValueError("a knapsack's weights must be finite, and with a switch none may be negative")
        used = weights != 0
        capacity = knapsack.capacity - weights[weights < 0].sum()
        margin = _ROUNDING * np.abs(weights).sum()
        return _Positive(
            columns[used], np.abs(weights[used]), np.sign(weights[used]), capacity + margin, knapsack.switch
        )

    def violated_cover(self, x: Floats) -> Row | None:
        scale = 1.0 if self.switch is None else x[self.switch]
        if scale < _WORTHWHILE:
            return None
        values = np.where(self.sign > 0, x[self.columns], 1 - x[self.columns]) / scale
        cover = self._minimal_cover(values)
        if cover is None:
            return None
        # Balas (1975): a column as heavy as the h heaviest of the cover together displaces h of them.
        sums = np.cumsum(np.sort(self.weights[cover])[::-1])
        factors = np.searchsorted(sums, self.weights, side="right").astype(float)
        factors[cover] = 1
        most = len(cover) - 1
        if scale * (factors @ values - most) < _WORTHWHILE:
            return None
        used = factors > 0
        if self.switch is None:
            return Row(self.columns[used], (factors * self.sign)[used], upper=most - factors[self.sign < 0].sum())
        return Row(np.append(self.columns[used], self.switch), np.append(factors[used], -most), upper=0)

    def _minimal_cover(self, values: Floats) -> Ints | None:
        """Takes the columns that lack least for their weight, then drops the emptiest that it can do without."""
        support = np.flatnonzero(values > 1e-9)
        order = support[np.argsort((1 - values[support]) / self.weights[support], kind="stable")]
        filled = np.cumsum(self.weights[order])
        if not len(order) or filled[-1] <= self.capacity:
            return None
        cover = order[: np.searchsorted(filled, self.capacity, side="right") + 1]
        excess = filled[len(cover) - 1] - self.capacity
        kept = []
        for column in cover[np.lexsort((self.weights[cover], values[cover]))].tolist():
            if self.weights[column] < excess:
                excess -= self.weights[column]
            else:
                kept.append(column)
        return np.array(kept, int)
