"""Debug-solution mode: every cut, fixing and pruning is checked against a known solution."""

import numpy as np

from bnc.arrays import Floats
from bnc.engine import tolerances
from bnc.engine.domain import Box
from bnc.engine.problem import Problem
from bnc.engine.reasons import row_text
from bnc.engine.rows import Rows


class DebugSolutionError(AssertionError):
    """A step of the search wrongly removed the debug solution."""


class DebugSolution:
    """A known optimum. Each check raises DebugSolutionError if the step would lose it."""

    def __init__(self, problem: Problem, x: Floats) -> None:
        self._x = problem.complete(x) if problem.complete else x
        self._columns = problem.columns
        self._integer = problem.columns.integer
        self._value = float(problem.columns.cost @ self._x)

    def check_rows(self, rows: Rows, box: Box, family: str) -> None:
        """`rows` are claimed to hold at every solution in `box`."""
        violation = rows.violation(self._x)
        worst = violation.max(initial=-np.inf)
        if worst > tolerances.SOLUTION_FEASIBILITY and self._inside(box):
            row = row_text(rows, int(violation.argmax()), self._columns)
            raise DebugSolutionError(f"a {family} row misses the debug solution by {worst:g}: {row}")

    def check_bound(self, box: Box, bound: float, step: str) -> None:
        """`bound` is claimed for every solution in `box`."""
        if bound > self._value + 1e-9 * abs(self._value) + 1e-12 and self._inside(box):
            raise DebugSolutionError(f"{step} claims {bound!r} where the debug solution costs {self._value!r}")

    def check_removal(self, before: Box, after: Box, bound: float, step: str) -> None:
        """`bound` is claimed for the solutions that lie in `before` and not in `after`."""
        if not self._inside(after):
            self.check_bound(before, bound, step)

    def _inside(self, box: Box) -> bool:
        return box.contains(self._x, self._integer)
