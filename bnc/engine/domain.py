"""Column bounds, and the two ways to tighten them: implications and reduced costs."""

from dataclasses import dataclass

import numpy as np

from bnc.arrays import Bools, Floats, Ints
from bnc.engine import tolerances
from bnc.engine.problem import Point, Problem
from bnc.engine.rows import Rows


@dataclass(frozen=True, eq=False)
class Box:
    """A lower and an upper bound on every column."""

    lower: Floats
    upper: Floats

    def copy(self) -> "Box":
        return Box(self.lower.copy(), self.upper.copy())

    def is_empty(self) -> bool:
        return bool((self.lower > self.upper).any())

    def contains(self, x: Floats, among: Bools) -> bool:
        """Whether x is within the bounds, in the columns that `among` marks."""
        return bool(((self.lower <= x) & (x <= self.upper))[among].all())

    def restrict(self, columns: Ints | int | slice, lower: Floats | float, upper: Floats | float) -> None:
        """Tightens the bounds of these columns, and never widens them."""
        self.lower[columns] = np.maximum(self.lower[columns], lower)
        self.upper[columns] = np.minimum(self.upper[columns], upper)


@dataclass(frozen=True, eq=False)
class Fixing:
    """Tighter bounds, and a lower bound on every solution that they remove."""

    columns: Ints
    lower: Floats
    upper: Floats
    removed_bound: float


class Propagator:
    """Draws the consequences of a problem's implications, x[cause] ≤ x[effect]."""

    def __init__(self, problem: Problem) -> None:
        self._integer = problem.columns.integer
        self._cause = np.ascontiguousarray(problem.implications[:, 0])
        self._effect = np.ascontiguousarray(problem.implications[:, 1])

    def forget_settled(self, box: Box) -> None:
        """Drops the implications that hold in all of `box`."""
        open_pairs = box.upper[self._cause] > box.lower[self._effect]
        self._cause = self._cause[open_pairs]
        self._effect = self._effect[open_pairs]

    def propagate(self, box: Box) -> bool:
        """Applies the implications to `box`. False if that leaves it empty."""
        while len(self._cause):
            closed = self._cause[box.upper[self._cause] > box.upper[self._effect]]
            opened = self._effect[box.lower[self._cause] > box.lower[self._effect]]
            if not len(closed) + len(opened) or box.is_empty():
                break
            box.upper[closed] = 0
            box.lower[opened] = 1
        return not box.is_empty()

    def violated_rows(self, point: Point) -> Rows:
        """The implications that the point breaks, as rows."""
        violated = point.x[self._cause] > point.x[self._effect] + tolerances.VIOLATION
        return implication_rows(np.column_stack([self._cause[violated], self._effect[violated]]))

    def reduced_cost_fixing(self, box: Box, bound: float, reduced: Floats, cutoff: float) -> Fixing | None:
        """Removes the values that would take `bound`, which was proved over `box`, to the cutoff."""
        slack = cutoff - bound
        if not 0 < slack < np.inf:
            return None
        span = np.where(self._integer, box.upper - box.lower, 0)
        rising = np.where(span > 0, np.maximum(reduced, 0), 0)
        # The bound has every free column with a positive reduced cost at 0. Switching a column on switches on
        # what it implies, and those are distinct columns, so their reduced costs add to its own. An implied
        # column that is fixed at 1, or whose reduced cost is negative, is in the bound already and adds nothing.
        step = np.where(reduced < 0, -reduced, rising + np.bincount(self._cause, rising[self._effect], len(span)))
        columns = np.flatnonzero(step * span >= slack)
        if not len(columns):
            return None
        steps = np.minimum(np.ceil(slack / step[columns]), span[columns])
        lower = box.lower[columns]
        upper = box.upper[columns]
        falling = reduced[columns] < 0
        return Fixing(
            columns,
            np.where(falling, upper - steps + 1, lower),
            np.where(falling, upper, lower + steps - 1),
            bound + float((steps * step[columns]).min()),
        )


def implication_rows(pairs: Ints) -> Rows:
    """A row x[a] ≤ x[b] for each pair (a, b)."""
    return Rows.uniform(pairs, [1.0, -1.0], upper=0)
