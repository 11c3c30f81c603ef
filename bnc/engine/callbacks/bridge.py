"""What the adapters share: calling a problem's plug-ins at another solver's points."""

from dataclasses import dataclass

import numpy as np

from bnc.arrays import Floats
from bnc.engine import tolerances
from bnc.engine.incumbent import is_solution, price
from bnc.engine.problem import Point, Problem, separated_rows
from bnc.engine.rows import Rows
from bnc.engine.run import Run

FEASIBILITY = 1e-7
"""The tolerance that the other solvers are asked to keep."""
VIOLATION = 3 * FEASIBILITY


@dataclass(eq=False)
class Bridge:
    """Keeps the best solution that passed our own test, whatever the solver believes."""

    problem: Problem
    run: Run
    scale: float
    best: Floats | None = None
    bound: float = -np.inf

    @property
    def value(self) -> float:
        """The cost of the best solution so far."""
        return np.inf if self.best is None else float(self.problem.columns.cost @ self.best)

    def point(self, values: Floats, depth: int) -> Point:
        """The solver's values, as our plug-ins expect them."""
        columns = self.problem.columns
        x = np.clip(values, columns.lower, columns.upper)
        integral = not tolerances.fractional(x[columns.integer]).any()
        return Point(
            np.where(columns.integer & integral, np.rint(x), x),
            integral,
            depth,
            columns.lower,
            columns.upper,
            self.best,
        )

    def cuts(self, point: Point, required_only: bool = False, count: bool = True) -> Rows:
        """The rows that the point violates."""
        separators = self.problem.required if required_only else self.problem.required | self.problem.optional
        found = []
        for family, separator in separators.items():
            rows = separated_rows(family, separator, point, self.problem.columns)
            found.append(rows.take(rows.violation(point.x) > VIOLATION))
            self.run.count_cuts(family, count * len(found[-1]))
        return Rows.stack(found)

    def improve(self, point: Point) -> Floats | None:
        """A better solution from the point itself, completed, or from the heuristics."""
        proposals = [point.x] * point.integral + [heuristic(point) for heuristic in self.problem.heuristics.values()]
        taken = [self.offer(np.asarray(proposal, float)) for proposal in proposals if proposal is not None]
        return self.best if any(taken) else None

    def offer(self, x: Floats) -> bool:
        """Takes a solution from the solver, if it passes our own test and is better."""
        columns = self.problem.columns
        priced = price(self.problem, np.where(columns.integer & (np.abs(x - np.rint(x)) < 1e-5), np.rint(x), x))
        if (
            priced is None
            or columns.cost @ priced >= self.value
            or not is_solution(self.problem, priced, self.point(priced, 1))
        ):
            return False
        self.best = priced
        self.run.emit(self.value, self.bound, 0, "solver")
        return True

    def report(self, scaled_bound: float, open_nodes: int) -> None:
        """Tells the observers where the solver stands."""
        self.bound = max(self.bound, scaled_bound / self.scale)
        self.run.emit(self.value, self.bound, open_nodes)
