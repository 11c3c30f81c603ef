"""The best solution so far, and the test that a vector must pass to become it."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bnc.arrays import Floats
from bnc.engine import tolerances
from bnc.engine.problem import Point, Problem, separated_rows
from bnc.engine.rows import Rows


class Incumbent:
    """Holds the best solution. It tests every vector before it takes it, and announces each one that it takes."""

    def __init__(self, problem: Problem, gap: float, announce: Callable[[str], None]) -> None:
        self.x: Floats | None = None
        self.value = np.inf
        self.cutoff = np.inf
        """A part of the tree with at least this bound need not be searched."""
        self._problem = problem
        self._announce = announce
        self._gap = gap
        costs = np.abs(problem.columns.cost) * np.minimum(problem.reach, 1)
        self._resolution = tolerances.AT_ZERO * float(costs[costs > 0].min(initial=1))

    def seek(self, point: Point) -> None:
        """Tries the point itself, then what each heuristic makes of it."""
        if point.integral:
            self.offer(point.x, point, "relaxation")
        for name, heuristic in self._problem.heuristics.items():
            if (x := heuristic(point)) is not None:
                self.offer(self._as_vector(x, name), point, name)

    def _as_vector(self, proposal: object, name: str) -> Floats:
        wanted = f"a solution needs {len(self._problem.columns)} values, so give those or None"
        try:
            x = np.asarray(proposal, float)
        except (TypeError, ValueError):
            raise TypeError(f"the heuristic {name!r} gave a {type(proposal).__name__}; {wanted}") from None
        if x.shape != self._problem.columns.cost.shape:
            raise ValueError(f"the heuristic {name!r} gave an array of shape {x.shape}; {wanted}")
        return x

    def offer(self, x: Floats, point: Point, source: str) -> None:
        """Takes x if it is a better solution. `point` says where the search stands."""
        priced = price(self._problem, x)
        if priced is None:
            return
        value = float(self._problem.columns.cost @ priced)
        if value < self.value and is_solution(self._problem, priced, point):
            self.install(priced, value)
            self._announce(source)

    def install(self, x: Floats | None, value: float) -> None:
        """Trusts the caller that a solution of this value exists."""
        if value < self.value:
            self.x = x
            self.value = value
            self.cutoff = tolerances.cutoff_below(value, self._gap) if value else -self._resolution


def price(problem: Problem, x: Floats) -> Floats | None:
    """x with exact integers and completed continuous columns; None if it is fractional or out of bounds."""
    columns = problem.columns
    slack = tolerances.SOLUTION_FEASIBILITY * np.minimum(problem.reach, 1)
    if x.shape != columns.cost.shape:
        raise ValueError(f"a solution needs {len(columns)} values, not an array of shape {x.shape}")
    if not np.isfinite(x).all() or tolerances.fractional(x[columns.integer]).any():
        return None
    x = np.where(columns.integer, np.rint(x), x) + 0.0
    if problem.complete:
        x = problem.complete(x)
    return x if ((columns.lower - slack <= x) & (x <= columns.upper + slack) & np.isfinite(x)).all() else None


def is_solution(problem: Problem, x: Floats, point: Point) -> bool:
    """Whether an integral x passes the rows, the implications and every required separator."""
    if _misses(problem.rows, x, problem) or (x[problem.implications] @ [1, -1] > 0).any():
        return False
    # Separators may rely on the point's bounds, which a heuristic's answer need not respect.
    point = replace(point, x=x, integral=True, lower=np.minimum(point.lower, x), upper=np.maximum(point.upper, x))
    return not any(
        _misses(separated_rows(name, separator, point, problem.columns), x, problem)
        for name, separator in problem.required.items()
    )


def _misses(rows: Rows, x: Floats, problem: Problem) -> bool:
    if not len(rows):
        return False
    rows = rows.magnified(problem.reach)
    rounding = 100 * tolerances.ROUNDING * rows.sums(np.abs(rows.values * x[rows.columns]))
    return bool((rows.violation(x) > tolerances.SOLUTION_FEASIBILITY + rounding).any())
