"""The work at one node: solve, fix, separate, and again, until the node closes or cuts stop paying."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bnc.arrays import Floats
from bnc.engine import tolerances
from bnc.engine.domain import Box
from bnc.engine.params import TreeParams
from bnc.engine.pool import CutPool
from bnc.engine.problem import Point, separated_rows
from bnc.engine.relaxation import Relaxation, Relaxed
from bnc.engine.rows import Rows
from bnc.engine.state import SearchState
from bnc.engine.tree import Node


@dataclass(frozen=True)
class Patience:
    """Cutting ends when the last `rounds` rounds together closed less than `share` of the gap."""

    rounds: int
    share: float
    warm_up: int = 0

    def exhausted(self, bounds: list[float], cutoff: float) -> bool:
        """Whether to stop cutting, given the node's bound after each round so far."""
        if len(bounds) <= self.rounds:
            return False
        gap = cutoff - bounds[-1] if np.isfinite(cutoff) else 0.1 * abs(bounds[-1])
        recent = bounds[-1] - bounds[-1 - self.rounds]
        total = bounds[-1] - bounds[0]
        # A bound may stand still for many rounds before the cuts have closed every way around them.
        warming_up = len(bounds) < self.warm_up and recent >= total / 4
        return not (warming_up or recent > self.share * gap)


@dataclass(frozen=True, eq=False)
class Unsettled:
    """A node that has to be split. `x` is None where its LP could not be solved."""

    box: Box
    x: Floats | None
    lp_bound: float


class CuttingLoop:
    """Works on one node at a time. It keeps the pool of cuts between nodes."""

    def __init__(
        self, state: SearchState, relaxation: Relaxation, seek_solutions: Callable[[Point], None], params: TreeParams
    ) -> None:
        self._node_patience = Patience(params.node_rounds, params.node_share)
        self._root_patience = Patience(params.root_rounds, params.root_share, params.root_warm_up)
        self._most_repeats = params.most_repeats
        self._state = state
        self._relaxation = relaxation
        self._seek_solutions = seek_solutions
        self._pool = CutPool(most_returned=params.pool_returns)
        problem = state.problem
        self._reach = problem.reach
        self._separators = problem.required | problem.optional
        for family in self._separators:
            state.run.count_cuts(family, 0)

    def process(self, node: Node, box: Box) -> Unsettled | None:
        """Raises the node's bound. Returns None once the node is closed."""
        state = self._state
        patience = self._node_patience if node.depth else self._root_patience
        bounds: list[float] = []
        previous = None
        repeats = 0
        doubted: Relaxed | None = None
        while True:
            self._relaxation.shrink(state.box)
            retried = doubted is not None
            if doubted is not None:
                relaxed = self._relaxation.solve_carefully(box, state.incumbent.value, doubted)
                doubted = None
            else:
                relaxed = self._relaxation.solve(box, state.incumbent.value)
            self._raise_bound(node, box, relaxed)
            if self._closes(node, box):
                return None
            if relaxed.x is None:
                state.run.poll()
                return Unsettled(box, None, relaxed.bound)

            point = self._point(relaxed.x, node)
            self._seek_solutions(point)
            if self._closes(node, box) or not self._fix(node, box, relaxed):
                return None
            bounds.append(relaxed.bound)
            # An LP that ignores its new rows must not hold the search here for ever.
            repeats = repeats + 1 if previous is not None and np.array_equal(previous, point.x) else 0
            previous = point.x
            stalled = not point.integral and patience.exhausted(bounds, state.incumbent.cutoff)
            moved = not box.contains(point.x, state.problem.columns.integer)
            if repeats > self._most_repeats or (stalled and not moved):
                return Unsettled(box, point.x, relaxed.bound)
            # While the bound stands still, cuts that leave could come back in an endless cycle.
            if len(bounds) == 1 or relaxed.bound > max(bounds[:-1]) + 1e-9 * abs(relaxed.bound):
                self._relaxation.retire_idle_cuts(point.x)
            if not (moved or self._add_cuts(point)):
                if retried or not point.integral:
                    return Unsettled(box, point.x, relaxed.bound)
                # An integral point that neither closes the node nor yields a cut is off by the LP's tolerances.
                doubted = relaxed
            state.report()

    def _raise_bound(self, node: Node, box: Box, relaxed: Relaxed) -> None:
        state = self._state
        if state.debug:
            state.debug.check_bound(box, relaxed.bound, "the relaxation")
        node.bound = max(node.bound, relaxed.bound)

    def _closes(self, node: Node, box: Box) -> bool:
        closes = node.bound >= self._state.incumbent.cutoff
        if closes:
            self._state.discard(node.bound, box)
        return closes

    def _point(self, x: Floats, node: Node) -> Point:
        integer = self._state.problem.columns.integer
        integral = not tolerances.fractional(x[integer]).any()
        return self._state.point(np.where(integer, np.rint(x), x) if integral else x, integral, node.depth)

    def _fix(self, node: Node, box: Box, relaxed: Relaxed) -> bool:
        state = self._state
        assert relaxed.reduced is not None
        if not node.depth:
            state.remember_root(box, relaxed.bound, relaxed.reduced)
        fixing = state.propagator.reduced_cost_fixing(box, relaxed.bound, relaxed.reduced, state.incumbent.cutoff)
        return fixing is None or state.fix(node, box, fixing)

    def _add_cuts(self, point: Point) -> bool:
        relaxation = self._relaxation
        found = [self._violated("implication", self._state.propagator.violated_rows(point), point)]
        for family, separator in self._separators.items():
            found.append(
                self._violated(family, separated_rows(family, separator, point, self._state.problem.columns), point)
            )
        cuts = Rows.stack(found)
        if point.depth:
            waiting, ids = self._pool.violated(point.x, relaxation.cut_ids())
            if len(waiting):
                relaxation.add_cuts(waiting, ids)
            if not len(cuts):
                return len(waiting) > 0
        if len(cuts):
            relaxation.add_cuts(cuts, self._pool.add(cuts, relaxation.cut_ids()))
        return len(cuts) > 0

    def _violated(self, family: str, rows: Rows, point: Point) -> Rows:
        if not len(rows):
            return rows
        if self._state.debug:
            self._state.debug.check_rows(rows, self._state.box, family)
        rows = rows.magnified(self._reach)
        violated = rows.violation(point.x) > tolerances.VIOLATION
        if not violated.all():
            rows = rows.take(violated)
        self._state.run.count_cuts(family, len(rows))
        return rows
