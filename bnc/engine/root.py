"""The LP at the root of the tree, for its duals and reduced costs."""

from dataclasses import dataclass

import numpy as np

from bnc.arrays import Floats
from bnc.engine import tolerances
from bnc.engine.domain import implication_rows
from bnc.engine.events import Status
from bnc.engine.lp.certificates import dual_bound
from bnc.engine.lp.clp import ClpLP
from bnc.engine.lp.protocol import LPLimits, LPStatus, solver_costs
from bnc.engine.problem import Point, Problem, separated_rows
from bnc.engine.reasons import reason_for
from bnc.engine.rows import Rows
from bnc.errors import SolverError


@dataclass(frozen=True, eq=False)
class RootLP:
    """The optimum `x` of the relaxation, with its `objective`.

    `duals` has an entry for each of the problem's rows: by how much the objective rises for each unit by which the
    row's binding side does. `reduced_costs` says the same of each column's binding bound. `cuts` are the implications
    and the separators' rows, and `cut_duals` their duals.
    """

    x: Floats
    objective: float
    duals: Floats
    reduced_costs: Floats
    cuts: Rows
    cut_duals: Floats


def solve_root(problem: Problem, rounds: int = 200) -> RootLP:
    """Solves `problem` without integrality, calling its separators for up to so many `rounds`.

    The tree fixes columns as it goes, which would change the duals. So this LP is solved apart, under the problem's own
    bounds. It raises ValueError if there is no optimum.
    """
    columns = problem.columns
    sizes = np.abs(columns.cost[columns.cost != 0])
    scale = tolerances.objective_scale(10 * float(np.median(sizes)) if len(sizes) else 1.0)
    rows = Rows.stack([problem.rows, implication_rows(problem.implications)])
    lp = ClpLP(solver_costs(scale * columns.cost))
    lp.add_rows(rows)
    lp.set_bounds(columns.lower, columns.upper)
    for done in range(rounds + 1):
        result = lp.solve(LPLimits())
        if result.status is LPStatus.INFEASIBLE:
            raise ValueError(f"the relaxation is infeasible: {reason_for(Status.INFEASIBLE, problem)}")
        if result.status is LPStatus.UNBOUNDED:
            raise ValueError("the relaxation is unbounded: give the continuous columns bounds")
        if result.status is not LPStatus.OPTIMAL or result.x is None or result.duals is None:
            raise SolverError("the LP solver gave up on the relaxation; scale the rows and costs alike")
        x = np.clip(result.x, columns.lower, columns.upper)
        duals = result.duals / scale
        if done == rounds or not len(cuts := _violated_cuts(problem, x)):
            break
        lp.add_rows(cuts)
        rows = Rows.stack([rows, cuts])
    _, reduced = dual_bound(columns.cost, rows, columns.lower, columns.upper, duals)
    own = len(problem.rows)
    return RootLP(x, float(columns.cost @ x), duals[:own], reduced, rows.take(np.arange(own, len(rows))), duals[own:])


def _violated_cuts(problem: Problem, x: Floats) -> Rows:
    columns = problem.columns
    integral = not tolerances.fractional(x[columns.integer]).any()
    point = Point(np.where(columns.integer & integral, np.rint(x), x), integral, 0, columns.lower, columns.upper)
    separators = problem.required | problem.optional
    found = Rows.stack([separated_rows(name, separator, point, columns) for name, separator in separators.items()])
    return found.take(found.violation(x) > tolerances.VIOLATION)
