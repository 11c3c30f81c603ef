"""The branch-and-cut loop."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from bnc.arrays import Floats
from bnc.engine import tolerances
from bnc.engine.branching import BranchingRule, MostFractional
from bnc.engine.clp import ClpLP
from bnc.engine.cutting import CuttingLoop
from bnc.engine.events import Observer, Result, Status
from bnc.engine.lp import LPFactory
from bnc.engine.problem import Point, Problem
from bnc.engine.relaxation import Relaxation
from bnc.engine.run import Limits, Run, Stopped
from bnc.engine.selection import Hybrid, NodeSelection
from bnc.engine.splitting import Splitter
from bnc.engine.state import SearchState
from bnc.engine.tree import Node


@dataclass(frozen=True, kw_only=True)
class Strategy:
    """How to search."""

    branching: BranchingRule = field(default_factory=MostFractional)
    selection: NodeSelection = field(default_factory=Hybrid)
    lp: LPFactory = ClpLP


class Search:
    """One tree. `size` is a guess at the optimum's magnitude, by which the LP is scaled."""

    def __init__(
        self, problem: Problem, run: Run, strategy: Strategy, size: float, debug: Floats | None = None
    ) -> None:
        scale = tolerances.objective_scale(size)
        self.state = SearchState(problem, run, strategy.selection, scale, debug)
        self._selection = strategy.selection
        self._relaxation = Relaxation(problem, strategy.lp, scale, run)
        self._cutting = CuttingLoop(self.state, self._relaxation, self.state.incumbent.seek)
        self._splitter = Splitter(self.state, self._relaxation, strategy.branching)

    def solve(self) -> Result:
        state = self.state
        try:
            while node := state.current:
                children = self._explore(node)
                state.current = self._next_node(children)
                state.report()
            status = Status.OPTIMAL if np.isfinite(state.incumbent.value) else Status.INFEASIBLE
        except Stopped as stop:
            status = stop.status
        return Result(status, state.incumbent.x, state.incumbent.value, state.bound(), state.run.finish())

    def _explore(self, node: Node) -> list[Node]:
        state = self.state
        state.refix_from_root()
        box = state.box_of(node)
        if box is None:
            return []
        if node.bound >= state.incumbent.cutoff:
            state.discard(node.bound, box)
            return []
        state.run.poll_before_node()
        unsettled = self._cutting.process(node, box)
        self._learn_from(node)
        children = self._splitter.split(node, unsettled) if unsettled else []
        state.run.stats.nodes += 1
        return children

    def _learn_from(self, node: Node) -> None:
        if origin := node.origin:
            gain = min(node.bound, self.state.incumbent.cutoff) - origin.parent_bound
            self.state.pseudocosts.record(origin.column, origin.up, origin.distance, gain)

    def _next_node(self, children: list[Node]) -> Node | None:
        state = self.state
        diving = children and self._selection.dive(children[0].bound, state.bound(), state.incumbent.cutoff)
        for child in reversed(children[1:] if diving else children):
            state.open_nodes.push(child)
        return children[0] if diving else state.open_nodes.pop()


def solve(
    problem: Problem,
    *,
    limits: Limits | None = None,
    strategy: Strategy | None = None,
    observers: Iterable[Observer] = (),
    start: ArrayLike | None = None,
    debug_solution: ArrayLike | None = None,
) -> Result:
    """Minimises `problem`. A limit or Ctrl-C ends the search with its best solution and a valid bound.

    `start` is a first solution. With `debug_solution`, a known optimum, any cut, fixing or pruning
    that wrongly removes it raises DebugSolutionError.
    """
    run = Run(limits or Limits(), observers)
    debug = None if debug_solution is None else np.asarray(debug_solution, float)
    state = (search := Search(problem, run, strategy or Strategy(), _typical_cost(problem), debug)).state
    if start is not None:
        x = np.asarray(start, float)
        state.incumbent.offer(x, Point(x, True, 0, state.box.lower, state.box.upper), "start")
        if state.incumbent.x is None:
            raise ValueError("start is not a solution of the problem")
    with run.catching_signals():
        return search.solve()


def _typical_cost(problem: Problem) -> float:
    """Ten middling columns: a median, so that a few huge costs do not set the scale."""
    costs = np.sort(np.abs(problem.columns.cost[problem.columns.cost != 0]))
    return 10 * float(costs[(len(costs) - 1) // 2]) if len(costs) else 1.0
