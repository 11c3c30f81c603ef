"""The LP through python-mip's own API: one call for each row, bound and value, and no basis."""

import numpy as np

from bnc.arrays import Floats, Ints
from bnc.engine import tolerances
from bnc.engine.lp.mip_model import constraints, empty_model, finite, silenced_output
from bnc.engine.lp.protocol import Basis, LPLimits, LPResult, LPStatus
from bnc.engine.lp.quiet_mip import mip
from bnc.engine.rows import Rows

_STATUS = {
    mip.OptimizationStatus.INFEASIBLE: LPStatus.INFEASIBLE,
    mip.OptimizationStatus.UNBOUNDED: LPStatus.UNBOUNDED,
    # python-mip fills in a bound here that is none.
    mip.OptimizationStatus.TRUNCATED: LPStatus.STOPPED,
}
_NO_LIMIT = 1e9


class MipLP:
    """The `LP` protocol over python-mip."""

    def __init__(self, cost: Floats) -> None:
        self._model = empty_model()
        self._model.infeas_tol = tolerances.LP_FEASIBILITY
        self._model.opt_tol = tolerances.LP_OPTIMALITY
        self._variables = [self._model.add_var(obj=each) for each in cost.tolist()]
        self._lower = np.zeros(len(cost))
        self._upper = np.full(len(cost), np.inf)
        self._rows: list[list[mip.Constr]] = []

    def add_rows(self, rows: Rows) -> None:
        added: list[list[mip.Constr]] = [[] for _ in range(len(rows))]
        for row, constraint in constraints(rows, self._variables):
            added[row].append(self._model.add_constr(constraint))
        self._rows += added

    def delete_rows(self, which: Ints) -> None:
        gone = set(which.tolist())
        self._model.remove([constraint for row in sorted(gone) for constraint in self._rows[row]])
        self._rows = [parts for row, parts in enumerate(self._rows) if row not in gone]

    def set_bounds(self, lower: Floats, upper: Floats) -> None:
        changed = np.flatnonzero((lower != self._lower) | (upper != self._upper))
        for j, low, high in zip(changed.tolist(), finite(lower[changed]), finite(upper[changed]), strict=True):
            self._variables[j].lb = low
            self._variables[j].ub = high
        self._lower = lower.copy()
        self._upper = upper.copy()

    def solve(self, limits: LPLimits) -> LPResult:
        with silenced_output():
            # Given every time, because a limit persists into later calls.
            status = self._model.optimize(max_seconds=min(max(limits.seconds, 0.01), _NO_LIMIT), relax=True)
        if status is not mip.OptimizationStatus.OPTIMAL:
            return LPResult(_STATUS.get(status, LPStatus.FAILED))
        x = np.array([variable.x for variable in self._variables], float)
        duals = np.array([sum(constraint.pi or 0 for constraint in parts) for parts in self._rows], float)
        return LPResult(LPStatus.OPTIMAL, x, duals)

    def basis(self) -> Basis | None:
        return None

    def set_basis(self, basis: Basis) -> None:
        raise NotImplementedError("python-mip has no basis to set")
