"""SCIP, with the separators inside a constraint handler."""

from itertools import pairwise
from typing import Any

import numpy as np
import pyscipopt
from pyscipopt import SCIP_HEURTIMING, SCIP_RESULT

from bnc.arrays import Floats
from bnc.engine.callbacks.bridge import FEASIBILITY, Bridge
from bnc.engine.domain import implication_rows
from bnc.engine.events import Status
from bnc.engine.problem import Point
from bnc.engine.rows import Rows
from bnc.errors import SolverError

_STATUS = {
    "optimal": Status.OPTIMAL,
    "gaplimit": Status.OPTIMAL,
    "infeasible": Status.INFEASIBLE,
    "timelimit": Status.TIME_LIMIT,
    "totalnodelimit": Status.NODE_LIMIT,
}
Terms = list[tuple[Any, float]]


def solve_with_scip(bridge: Bridge) -> Status:
    """Runs SCIP's own tree, with our separators as a constraint handler."""
    scip = _Scip(bridge)
    limits = bridge.run.limits
    model = scip.model
    if bridge.problem.required or bridge.problem.optional:
        handler = _Handler(scip)
        model.includeConshdlr(
            handler, "bnc", "separators", sepapriority=1, enfopriority=-1, chckpriority=-2_000_000, sepafreq=1
        )
        model.addPyCons(model.createCons(handler, "separators"))
        # Symmetry in the rows that SCIP can see need not be symmetry in the ones that it cannot.
        model.setParam("misc/usesymmetry", 0)
    model.includeHeur(
        _Heuristic(scip),
        "bnc",
        "heuristics",
        "B",
        timingmask=SCIP_HEURTIMING.DURINGLPLOOP | SCIP_HEURTIMING.AFTERLPNODE,
    )
    if bridge.best is not None:
        model.addSol(scip.solution(bridge.best))
    model.setParams(
        {
            "numerics/feastol": FEASIBILITY,
            "limits/gap": limits.gap,
            "limits/time": min(max(bridge.run.remaining(), 0), 1e20),
            "limits/totalnodes": -1 if limits.nodes is None else limits.nodes,
            "misc/catchctrlc": False,
        }
    )
    model.optimize()
    if (status := _STATUS.get(model.getStatus())) is None:
        raise SolverError(f"it ended with the status {model.getStatus()}")
    if model.getNSols():
        bridge.offer(scip.values(model.getBestSol()))
    scip.report(0)
    return status


class _Scip:
    """The SCIP model, and what its plug-ins share."""

    def __init__(self, bridge: Bridge) -> None:
        self.bridge = bridge
        columns = bridge.problem.columns
        self.model: Any = pyscipopt.Model()
        self.model.hideOutput()
        parts = columns.cost * bridge.scale, columns.lower, columns.upper, columns.integer
        self.variables = [
            self.model.addVar(vtype="I" if integer else "C", lb=_side(lower), ub=_side(upper), obj=cost)
            for cost, lower, upper, integer in zip(*(part.tolist() for part in parts), strict=True)
        ]
        for variable, priority in zip(self.variables, columns.priority.tolist(), strict=True):
            self.model.chgVarBranchPriority(variable, priority)
        self._add_constraints(bridge.problem.rows, initial=True)
        self._add_constraints(implication_rows(bridge.problem.implications), initial=False)

    def values(self, solution: Any) -> Floats:
        """Of a solution or, given None, of the current LP."""
        return np.array([self.model.getSolVal(solution, variable) for variable in self.variables])

    def point(self, solution: Any = None) -> Point:
        return self.bridge.point(self.values(solution), self.model.getDepth() if solution is None else 1)

    def solution(self, x: Floats, heuristic: Any = None) -> Any:
        solution = self.model.createOrigSol(heuristic)
        for j in np.flatnonzero(x).tolist():
            self.model.setSolVal(solution, self.variables[j], x[j])
        return solution

    def add_cuts(self, cuts: Rows) -> Any:
        model = self.model
        cut_off = False
        for terms, lower, upper in self._rows(cuts):
            row = model.createEmptyRowUnspec(lhs=lower, rhs=upper, local=False)
            model.cacheRowExtensions(row)
            for variable, value in terms:
                model.addVarToRow(row, variable, value)
            model.flushRowExtensions(row)
            cut_off |= model.addCut(row, forcecut=True)
            model.addPoolCut(row)
            model.releaseRow(row)
        return SCIP_RESULT.CUTOFF if cut_off else SCIP_RESULT.SEPARATED

    def report(self, open_nodes: int) -> None:
        model = self.model
        stats = self.bridge.run.stats
        if model.getStage() >= pyscipopt.SCIP_STAGE.SOLVING:
            stats.nodes = model.getNTotalNodes()
            stats.lp_iterations = model.getNLPIterations()
        self.bridge.report(model.getDualbound(), open_nodes)

    def _add_constraints(self, rows: Rows, initial: bool) -> None:
        for terms, lower, upper in self._rows(rows):
            expression = pyscipopt.Expr({pyscipopt.scip.Term(variable): value for variable, value in terms})
            self.model.addCons(pyscipopt.ExprCons(expression, lhs=lower, rhs=upper), initial=initial)

    def _rows(self, rows: Rows) -> list[tuple[Terms, float | None, float | None]]:
        terms = list(zip((self.variables[j] for j in rows.columns.tolist()), rows.values.tolist(), strict=True))
        sides = zip(pairwise(rows.starts.tolist()), rows.lower.tolist(), rows.upper.tolist(), strict=True)
        return [(terms[start:end], _side(lower), _side(upper)) for (start, end), lower, upper in sides]


class _Handler(pyscipopt.Conshdlr):  # type: ignore[misc]
    """Checks, enforces and separates our rows."""

    def __init__(self, scip: _Scip) -> None:
        self._scip = scip

    def conscheck(self, _constraints: Any, solution: Any, *_: Any) -> dict[str, Any]:
        violated = self._scip.bridge.cuts(self._scip.point(solution), required_only=True, count=False)
        return {"result": SCIP_RESULT.INFEASIBLE if len(violated) else SCIP_RESULT.FEASIBLE}

    def consenfolp(self, *_: Any) -> dict[str, Any]:
        cuts = self._scip.bridge.cuts(self._scip.point(), required_only=True)
        return {"result": self._scip.add_cuts(cuts) if len(cuts) else SCIP_RESULT.FEASIBLE}

    def consenfops(self, *_: Any) -> dict[str, Any]:
        return {"result": SCIP_RESULT.SOLVELP}

    def conssepalp(self, *_: Any) -> dict[str, Any]:
        cuts = self._scip.bridge.cuts(self._scip.point())
        return {"result": self._scip.add_cuts(cuts) if len(cuts) else SCIP_RESULT.DIDNOTFIND}

    def conslock(self, _constraint: Any, kind: Any, up: int, down: int) -> None:
        """A separator may bound any column from either side."""
        for variable in self._scip.variables:
            self._scip.model.addVarLocksType(variable, kind, up + down, up + down)


class _Heuristic(pyscipopt.Heur):  # type: ignore[misc]
    """Offers SCIP what our heuristics make of its LP points."""

    def __init__(self, scip: _Scip) -> None:
        self._scip = scip

    def heurexec(self, *_: Any) -> dict[str, Any]:
        scip = self._scip
        found = False
        if scip.model.getNSols() and scip.model.getPrimalbound() < scip.bridge.value * scip.bridge.scale:
            scip.bridge.offer(scip.values(scip.model.getBestSol()))
        solved = scip.model.getLPSolstat() == pyscipopt.SCIP_LPSOLSTAT.OPTIMAL
        if solved and (x := scip.bridge.improve(scip.point())) is not None:
            found = scip.model.trySol(scip.solution(x, self), printreason=False)
        scip.report(scip.model.getNLeaves() + scip.model.getNSiblings() + scip.model.getNChildren())
        return {"result": SCIP_RESULT.FOUNDSOL if found else SCIP_RESULT.DIDNOTFIND}


def _side(value: float) -> float | None:
    return value if np.isfinite(value) else None
