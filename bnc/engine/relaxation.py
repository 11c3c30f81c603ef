"""The LP relaxation: its rows over time, and solves whose conclusions are certified."""

from dataclasses import dataclass, replace

import numpy as np

from bnc.arrays import Bools, Floats, Ints
from bnc.engine import tolerances
from bnc.engine.domain import Box
from bnc.engine.lp.certificates import dual_bound, elastic_ray, implied_bounds, proves_infeasible
from bnc.engine.lp.protocol import BASIC, LP, Basis, LPFactory, LPLimits, LPResult, LPStatus, solver_costs
from bnc.engine.params import TreeParams
from bnc.engine.problem import Problem
from bnc.engine.rows import Rows
from bnc.engine.run import Run
from bnc.engine.tree import WarmStart

# The id of a row that is no cut, and never leaves.
_PERMANENT = -1


@dataclass(frozen=True, eq=False)
class Relaxed:
    """A valid bound, always. `x` is present only when the LP was solved."""

    bound: float
    x: Floats | None = None
    reduced: Floats | None = None


class Relaxation:
    """Speaks in the problem's columns and costs, whatever the LP holds and however it is scaled."""

    def __init__(self, problem: Problem, factory: LPFactory, scale: float, run: Run, params: TreeParams) -> None:
        self._params = params
        self._factory = factory
        self._scale = scale
        self._run = run
        self._width = len(problem.columns)
        self._active: Ints = np.arange(self._width)
        self._position: Ints = np.arange(self._width, dtype=np.int32)
        self._cost = problem.columns.cost * scale
        self._rows = problem.rows.magnified(problem.reach)
        lower, upper = implied_bounds(self._rows, problem.columns.lower, problem.columns.upper)
        # Widened, so that the LP's points rest on the rows themselves and not on these rounded bounds.
        self._implied = Box(lower - np.abs(lower), upper + np.abs(upper))
        self._idle: Ints = np.zeros(len(self._rows), int)
        self._ids: Ints = np.full(len(self._rows), _PERMANENT)
        self._lp = self._load()

    def add_cuts(self, cuts: Rows, ids: Ints) -> None:
        """Adds rows that may leave the LP again. `ids` are theirs in the pool."""
        if len(self._active) < self._width:
            cuts = cuts.renumbered(self._position)
        self._lp.add_rows(cuts)
        self._rows = Rows.stack([self._rows, cuts])
        self._ids = np.concatenate([self._ids, ids])
        self._idle = np.concatenate([self._idle, np.zeros(len(cuts), int)])

    def cut_ids(self) -> Ints:
        """The pool's ids of the cuts that the LP holds."""
        return np.extract(self._ids != _PERMANENT, self._ids)

    def retire_idle_cuts(self, x: Floats) -> None:
        """Removes cuts that have been idle and are slack at x, so that the basis survives."""
        idle = (self._ids != _PERMANENT) & (self._idle >= self._params.idle_solves)
        if np.count_nonzero(idle) <= len(idle) // 10:
            return
        idle &= self._rows.violation(x[self._active]) < -1e-7
        if idle.any():
            self._lp.delete_rows(np.flatnonzero(idle))
            self._keep_rows(~idle)

    def shrink(self, box: Box) -> None:
        """Drops the columns that are zero in all of `box`, once there are enough to pay for a reload."""
        kept = (box.lower[self._active] != 0) | (box.upper[self._active] != 0)
        if not 0 < np.count_nonzero(kept) < self._params.shrunk * len(kept):
            return
        # Without its basic columns and tight rows, the basis would take many iterations to repair.
        if (basis := self._lp.basis()) is not None:
            kept |= basis.columns == BASIC
            if np.count_nonzero(kept) >= self._params.shrunk * len(kept):
                return
        self._rows = self._rows.renumbered(np.where(kept, np.cumsum(kept) - 1, -1).astype(np.int32))
        self._active = self._active[kept]
        self._cost = self._cost[kept]
        self._position = np.full(self._width, -1, np.int32)
        self._position[self._active] = np.arange(len(self._active))
        needed = ~_redundant(self._rows, box.lower[self._active], box.upper[self._active])
        if basis is not None:
            needed |= basis.rows != BASIC
        self._keep_rows(needed)
        self._lp = self._load()
        if basis is not None:
            self._lp.set_basis(Basis(basis.columns[kept], basis.rows[needed]))

    def warm_start(self, room: int) -> WarmStart | None:
        """The rows that hold the last solution in place, if they have at most `room` entries, and its basis."""
        kept = (self._ids == _PERMANENT) | (self._idle < self._params.idle_solves)
        if self._rows.lengths()[kept].sum() > room or (basis := self._lp.basis()) is None:
            return None
        return WarmStart(self._active, self._rows.take(kept), self._ids[kept], Basis(basis.columns, basis.rows[kept]))

    def restore(self, start: WarmStart) -> None:
        """Goes back to the rows and the basis of an earlier node."""
        position = self._position[start.active]
        self._rows = start.rows if len(start.active) == len(self._active) else start.rows.renumbered(position)
        self._ids = start.ids
        self._idle = np.zeros(len(start.ids), int)
        self._lp = self._load()
        self._lp.set_basis(Basis(start.basis.columns[position >= 0], start.basis.rows))

    def solve(self, box: Box, cutoff: float) -> Relaxed:
        """Solves the LP, or proves a bound of at least `cutoff`, or fails and returns what it could prove."""
        lower, upper = self._bounds(box)
        result = self._attempt(lower, upper, LPLimits(cutoff * self._scale))
        relaxed = self._certify(result, lower, upper)
        if relaxed.x is None and relaxed.bound < cutoff and not self._run.should_stop():
            relaxed = self._recover(result, lower, upper)
        if relaxed.x is not None and result.duals is not None:
            self._idle = np.where(result.duals == 0, self._idle + 1, 0)
        if relaxed.bound < cutoff and not self._is_sharp(relaxed, cutoff):
            return self.solve_carefully(box, cutoff, relaxed)
        return relaxed

    def solve_carefully(self, box: Box, cutoff: float, known: Relaxed) -> Relaxed:
        """Tries other scalings, until one gives a feasible point and a bound that meet. Never loses ground."""
        from bnc.engine.lp.equilibration import equilibrated_solves

        lower, upper = self._bounds(box)
        limits = LPLimits(seconds=self._run.remaining(), should_stop=self._run.should_stop)
        statuses = set()
        self._run.poll()
        for result in equilibrated_solves(self._factory, self._cost, self._rows, lower, upper, limits):
            relaxed = self._certify(result, lower, upper)
            statuses.add(result.status)
            if relaxed.bound > known.bound:
                known = replace(relaxed, x=known.x)
            if relaxed.x is not None and self._merit(relaxed.x) < self._merit(known.x):
                known = replace(known, x=relaxed.x)
            if known.bound >= cutoff or (self._is_sharp(known, cutoff) and self._merit(known.x) < (1, 0)):
                return known
            self._run.poll()
        if statuses == {LPStatus.UNBOUNDED} and not np.isfinite([lower, upper]).all():
            raise ValueError("the relaxation is unbounded: give the continuous columns bounds")
        return known

    def _merit(self, x: Floats | None) -> tuple[int, float]:
        """Feasible points come first, by cost."""
        if x is None:
            return 2, 0.0
        missed = self._rows.violation(x[self._active]).max(initial=0)
        return (1, missed) if missed > tolerances.SOLUTION_FEASIBILITY else (0, float(self._cost @ x[self._active]))

    def _is_sharp(self, relaxed: Relaxed, cutoff: float) -> bool:
        """Whether the proved bound is as good as the LP's point says that it could be."""
        if relaxed.x is None:
            return False
        terms = self._cost * relaxed.x[self._active] / self._scale
        size = max(abs(terms.sum()), abs(cutoff) if np.isfinite(cutoff) else 0)
        allowed = tolerances.SMALLEST_GAP * size + 100 * tolerances.ROUNDING * np.abs(terms).sum()
        return bool(terms.sum() - relaxed.bound <= allowed)

    def _bounds(self, box: Box) -> tuple[Floats, Floats]:
        lower = np.maximum(box.lower, self._implied.lower)
        upper = np.minimum(box.upper, self._implied.upper)
        return lower[self._active], upper[self._active]

    def probe(self, box: Box, cutoff: float, iterations: int) -> float:
        """A bound from a few iterations, after which the basis is put back."""
        lower, upper = self._bounds(box)
        basis = self._lp.basis()
        result = self._attempt(lower, upper, LPLimits(cutoff * self._scale, iterations))
        if basis is not None:
            self._lp.set_basis(basis)
        return self._certify(result, lower, upper).bound

    def _recover(self, result: LPResult, lower: Floats, upper: Floats) -> Relaxed:
        if result.status is not LPStatus.STOPPED:
            self._lp = self._load()
        result = self._attempt(lower, upper, LPLimits())
        relaxed = self._certify(result, lower, upper)
        if relaxed.x is not None or relaxed.bound == np.inf or self._run.should_stop():
            return relaxed
        if result.status is LPStatus.INFEASIBLE:
            limits = LPLimits(should_stop=self._run.should_stop)
            ray = elastic_ray(self._factory, self._rows, lower, upper, limits)
            if proves_infeasible(self._rows, lower, upper, ray):
                return Relaxed(np.inf)
        self._run.stats.lp_failures += 1
        self._lp = self._load()
        return relaxed

    def _attempt(self, lower: Floats, upper: Floats, limits: LPLimits) -> LPResult:
        self._run.poll()
        self._lp.set_bounds(lower, upper)
        result = self._lp.solve(replace(limits, seconds=self._run.remaining(), should_stop=self._run.should_stop))
        self._run.stats.lp_iterations += result.iterations
        return result

    def _certify(self, result: LPResult, lower: Floats, upper: Floats) -> Relaxed:
        if result.status is LPStatus.INFEASIBLE and proves_infeasible(self._rows, lower, upper, result.ray):
            return Relaxed(np.inf)
        duals = np.zeros(len(self._rows)) if result.duals is None else result.duals
        bound, reduced = dual_bound(self._cost, self._rows, lower, upper, duals)
        x = np.zeros(self._width)
        reduced_cost = np.zeros(self._width)
        reduced_cost[self._active] = reduced / self._scale
        if result.status is not LPStatus.OPTIMAL or result.x is None or not np.isfinite(result.x).all():
            return Relaxed(bound / self._scale, None, reduced_cost)
        x[self._active] = np.minimum(np.maximum(result.x, lower), upper)
        return Relaxed(bound / self._scale, x, reduced_cost)

    def _load(self) -> LP:
        lp = self._factory(solver_costs(self._cost))
        lp.add_rows(self._rows)
        return lp

    def _keep_rows(self, kept: Bools) -> None:
        self._rows = self._rows.take(kept)
        self._ids = self._ids[kept]
        self._idle = self._idle[kept]


def _redundant(rows: Rows, lower: Floats, upper: Floats) -> Bools:
    with np.errstate(invalid="ignore"):
        at_lower = rows.values * lower[rows.columns]
        at_upper = rows.values * upper[rows.columns]
        least = rows.sums(np.minimum(at_lower, at_upper))
        most = rows.sums(np.maximum(at_lower, at_upper))
    return (least >= rows.lower) & (most <= rows.upper)
