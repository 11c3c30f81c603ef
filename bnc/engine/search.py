"""The branch-and-cut loop."""

from dataclasses import dataclass, field

from bnc.arrays import Floats
from bnc.engine import tolerances
from bnc.engine.branching import BranchingRule, MostFractional
from bnc.engine.cutting import CuttingLoop
from bnc.engine.events import Result, Status, proven_status
from bnc.engine.frontier import Frontier
from bnc.engine.lp.clp import ClpLP
from bnc.engine.lp.protocol import LPFactory
from bnc.engine.params import TreeParams
from bnc.engine.problem import Problem
from bnc.engine.relaxation import Relaxation
from bnc.engine.run import Run, Stopped
from bnc.engine.selection import Hybrid, NodeSelection
from bnc.engine.splitting import Splitter
from bnc.engine.state import SearchState
from bnc.engine.tree import Node


@dataclass(frozen=True, kw_only=True)
class Strategy:
    """How to search: the `branching` rule and the node `selection`.

    `lp` is "clp", or "mip" for python-mip's own API.
    """

    branching: BranchingRule = field(default_factory=MostFractional)
    selection: NodeSelection = field(default_factory=Hybrid)
    lp: str = "clp"

    def __post_init__(self) -> None:
        if self.lp not in ("clp", "mip"):
            raise ValueError(f'lp must be "clp" or "mip", not {self.lp!r}')


def lp_factory(name: str) -> LPFactory:
    """python-mip is slow to import, so it is loaded only on request."""
    if name == "clp":
        return ClpLP
    from bnc.engine.lp.mip_lp import MipLP

    return MipLP


class Search:
    """One tree. `size` is a guess at the optimum's magnitude, by which the LP is scaled."""

    def __init__(
        self,
        problem: Problem,
        run: Run,
        strategy: Strategy,
        size: float,
        debug: Floats | None = None,
        params: TreeParams | None = None,
    ) -> None:
        params = params or TreeParams()
        self._warm_start_entries = params.warm_start_entries
        self._state = SearchState(problem, run, strategy.selection, debug)
        self._selection = strategy.selection
        self._relaxation = Relaxation(problem, lp_factory(strategy.lp), tolerances.objective_scale(size), run, params)
        self._cutting = CuttingLoop(self._state, self._relaxation, self._state.incumbent.seek, params)
        self._splitter = Splitter(self._state, self._relaxation, strategy.branching, params)

    @property
    def best(self) -> tuple[Floats | None, float]:
        """The best solution so far, and its value."""
        return self._state.incumbent.x, self._state.incumbent.value

    def offer(self, x: Floats, source: str) -> None:
        """Takes x if it is a better solution."""
        self._state.incumbent.offer(x, self._state.point(x, True, 0), source)

    def assume(self, value: float, x: Floats | None) -> None:
        """Trusts that a solution of this value exists. It has no x if it lies outside this problem's columns."""
        self._state.incumbent.install(x, value)

    def frontier(self) -> Frontier:
        """What is left to search. It may be taken at any event."""
        return Frontier.of(self._state)

    def resume(self, frontier: Frontier) -> None:
        """Goes on from there. Give the best solution first."""
        frontier.restore(self._state)

    def solve(self) -> Result:
        """Explores nodes until none is left, or a limit strikes."""
        state = self._state
        try:
            self._relearn_root_cuts()
            while node := state.current:
                children = self._explore(node)
                state.current = self._next_node(children)
                state.report()
            status = Status.OPTIMAL
        except Stopped as stop:
            status = stop.status
        value = state.incumbent.value
        bound = state.bound()
        status = proven_status(status, value, bound, state.run.limits.gap)
        return Result(status, state.incumbent.x, value, bound, state.run.finish())

    def _relearn_root_cuts(self) -> None:
        """A resumed search starts below the root, with none of the cuts that made its bounds."""
        state = self._state
        root = Node()
        if state.current and state.current.depth and (box := state.box_of(root)):
            state.run.poll_before_node()
            self._cutting.process(root, box)

    def _explore(self, node: Node) -> list[Node]:
        state = self._state
        state.refix_from_root()
        box = state.box_of(node)
        if box is None:
            return []
        if node.bound >= state.incumbent.cutoff:
            state.discard(node.bound, box)
            return []
        state.run.poll_before_node()
        if node.warm_start:
            self._relaxation.restore(node.warm_start)
        unsettled = self._cutting.process(node, box)
        self._learn_from(node)
        children = self._splitter.split(node, unsettled) if unsettled else []
        state.run.stats.nodes += 1
        return children

    def _learn_from(self, node: Node) -> None:
        if origin := node.origin:
            gain = min(node.bound, self._state.incumbent.cutoff) - origin.parent_bound
            self._state.pseudocosts.record(origin.column, origin.up, origin.distance, gain)

    def _next_node(self, children: list[Node]) -> Node | None:
        state = self._state
        diving = children and self._selection.dive(children[0].bound, state.bound(), state.incumbent.cutoff)
        waiting = children[1:] if diving else children
        warm_start = (
            self._relaxation.warm_start(self._warm_start_entries // (len(state.open_nodes) + 100)) if waiting else None
        )
        for child in reversed(waiting):
            child.warm_start = warm_start
            state.open_nodes.push(child)
        return children[0] if diving else state.open_nodes.pop()
