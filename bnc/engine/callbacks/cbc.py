"""CBC, through python-mip's callbacks.

Its lazy-constraint callback is not sound: it accepts points that violate the constraints, calls feasible
problems infeasible, and can crash or hang (docs/comparison.md has the evidence). So the separators run in
the cut callback, and the model is solved again, with every cut found so far, until its optimum violates none.
"""

import numpy as np

from bnc.arrays import Floats
from bnc.engine.callbacks.bridge import FEASIBILITY, Bridge
from bnc.engine.events import Status
from bnc.engine.lp.mip_model import build_model, constraints
from bnc.engine.lp.quiet_mip import mip
from bnc.engine.rows import Rows
from bnc.errors import SolverError

_NO_LIMIT = 2**31 - 1
_STATUS = {
    mip.OptimizationStatus.OPTIMAL: Status.OPTIMAL,
    mip.OptimizationStatus.INFEASIBLE: Status.INFEASIBLE,
    mip.OptimizationStatus.INT_INFEASIBLE: Status.INFEASIBLE,
    mip.OptimizationStatus.FEASIBLE: Status.TIME_LIMIT,
    mip.OptimizationStatus.NO_SOLUTION_FOUND: Status.TIME_LIMIT,
}


def solve_with_cbc(bridge: Bridge) -> Status:
    """Runs CBC's own tree, with our separators as its cut and lazy-constraint generators."""
    learned: list[Rows] = []
    while True:
        status, x = optimise_once(bridge, learned)
        if x is None or not len(cuts := _visit(bridge, x, depth=1, required_only=True)) or status is not Status.OPTIMAL:
            return status
        learned.append(cuts)


def optimise_once(bridge: Bridge, learned: list[Rows], lazy: bool = False) -> tuple[Status, Floats | None]:
    """One tree of CBC's, which adds its cuts to `learned`. `lazy` is there to measure the unsound callback."""
    problem = bridge.problem
    limits = bridge.run.limits
    model = build_model(problem, bridge.scale)
    variables = list(model.vars)
    for _, constraint in constraints(Rows.stack(learned), variables):
        model.add_constr(constraint)
    model.infeas_tol = model.integer_tol = FEASIBILITY
    model.max_mip_gap = limits.gap
    model.max_mip_gap_abs = 0
    if problem.required or problem.optional:
        # CBC's preprocessing and probing reason as if the model held every row.
        model.preprocess = model.cuts = model.clique = 0
        _lock_columns(model)
        model.cuts_generator = _Generator(bridge, learned)
        if lazy:
            model.lazy_constrs_generator = model.cuts_generator
    if bridge.best is not None:
        model.start = list(zip(variables, bridge.best.tolist(), strict=True))

    if (seconds := bridge.run.remaining()) <= 0:
        return Status.TIME_LIMIT, None
    outcome = model.optimize(
        max_seconds=min(seconds, _NO_LIMIT), max_nodes=_NO_LIMIT if limits.nodes is None else limits.nodes
    )
    if (status := _STATUS.get(outcome)) is None:
        raise SolverError(f"it ended with the status {outcome.name}")
    # Out of time in its first LP, CBC says "infeasible", or gives a bound that is none.
    late = bridge.run.remaining() < 0.05 * seconds
    if status is Status.INFEASIBLE:
        return Status.TIME_LIMIT if late else status, None
    x = np.array([variable.x for variable in variables], float) if model.num_solutions else None
    if model.objective_bound is not None and (
        status is Status.OPTIMAL or model.objective_bound < bridge.value * bridge.scale
    ):
        bridge.report(model.objective_bound, 0)
    return Status.NODE_LIMIT if status is Status.TIME_LIMIT and limits.nodes is not None and not late else status, x


def _lock_columns(model: mip.Model) -> None:
    """Even without preprocessing, CBC fixes a column at its cheaper bound if no row that it knows resists.

    So all columns are put into one equation, with a last column for their sum.
    """
    variables = [*model.vars, model.add_var(lb=-mip.INF)]
    model.add_constr(mip.LinExpr(variables, [1.0] * (len(variables) - 1) + [-1.0], 0, "="))


def _visit(bridge: Bridge, x: Floats, depth: int, required_only: bool = False) -> Rows:
    point = bridge.point(x, depth)
    bridge.improve(point)
    return bridge.cuts(point, required_only)


class _Generator(mip.ConstrsGenerator):  # type: ignore[misc]
    """Hands our rows to CBC."""

    def __init__(self, bridge: Bridge, learned: list[Rows]) -> None:
        self._bridge = bridge
        self._learned = learned

    def generate_constrs(self, model: mip.Model, depth: int = 0, npass: int = 0) -> None:
        variables = list(model.vars)[:-1]
        # CBC's heuristics call back from smaller models of their own.
        if len(variables) != len(self._bridge.problem.columns):
            return
        cuts = _visit(self._bridge, np.array([variable.x for variable in variables], float), depth)
        self._learned.append(cuts)
        for _, constraint in constraints(cuts, variables):
            model.add_cut(constraint)
