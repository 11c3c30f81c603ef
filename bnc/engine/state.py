"""What is known about the whole tree: the incumbent, the bounds that hold everywhere, and what was given up."""

import numpy as np

from bnc.arrays import Floats
from bnc.engine.branching import Pseudocosts
from bnc.engine.debug import DebugSolution
from bnc.engine.domain import Box, Fixing, Propagator
from bnc.engine.incumbent import Incumbent
from bnc.engine.problem import Point, Problem
from bnc.engine.run import Run
from bnc.engine.selection import NodeSelection
from bnc.engine.tree import Node, OpenNodes


class SearchState:
    """Every solution lies in an open node or costs at least `discarded_bound`."""

    def __init__(self, problem: Problem, run: Run, selection: NodeSelection, debug: Floats | None) -> None:
        self.problem = problem
        self.run = run
        self.incumbent = Incumbent(problem, run.limits.gap, self.report)
        self.box = Box(problem.columns.lower.copy(), problem.columns.upper.copy())
        self.propagator = Propagator(problem)
        self.pseudocosts = Pseudocosts(len(problem.columns))
        self.open_nodes = OpenNodes(selection.rank)
        self.current: Node | None = Node()
        self.discarded_bound = np.inf
        self.debug = None if debug is None else DebugSolution(problem, debug)
        self._root_duals: tuple[Box, float, Floats] | None = None
        self._root_fixed_at = np.inf
        if self.debug:
            self.debug.check_rows(problem.rows, self.box, "starting")

    def bound(self) -> float:
        """No solution costs less."""
        current = self.current.bound if self.current else np.inf
        bound = min(current, self.open_nodes.bound(), self.discarded_bound, self.incumbent.value)
        return 0.0 if self.incumbent.value == 0 and bound >= self.incumbent.cutoff else bound

    def report(self, found_by: str | None = None) -> None:
        """Tells the observers. `found_by` names the source of a better solution."""
        waiting = len(self.open_nodes) + 1 if self.current else len(self.open_nodes)
        self.run.emit(self.incumbent.value, self.bound(), waiting, found_by)

    def point(self, x: Floats, integral: bool, depth: int) -> Point:
        """x as plug-ins see it."""
        return Point(x, integral, depth, self.box.lower, self.box.upper, self.incumbent.x, self.run.poll)

    def box_of(self, node: Node) -> Box | None:
        """The node's bounds within today's global ones; None if nothing is left."""
        box = self.box.copy()
        for column, lower, upper in node.decisions:
            box.lower[column] = max(box.lower[column], lower)
            box.upper[column] = min(box.upper[column], upper)
        for fixing in node.fixings:
            box.restrict(fixing.columns, fixing.lower, fixing.upper)
        return box if self.propagator.propagate(box) else None

    def discard(self, bound: float, box: Box | None) -> None:
        """Gives up a part of the tree in which no solution costs less than `bound`."""
        if self.debug and box:
            self.debug.check_bound(box, bound, "pruning")
        self.discarded_bound = min(self.discarded_bound, bound)

    def fix(self, node: Node | None, box: Box, fixing: Fixing) -> bool:
        """Tightens a node's box; at the root, the whole tree's. False if that leaves nothing."""
        before = box.copy() if self.debug else box
        box.restrict(fixing.columns, fixing.lower, fixing.upper)
        feasible = self.propagator.propagate(box)
        if self.debug:
            self.debug.check_removal(before, box, fixing.removed_bound, "fixing")
        self.discard(fixing.removed_bound, None)
        if node and node.depth:
            node.fixings += (fixing,)
        else:
            self.box.restrict(slice(None), box.lower, box.upper)
            self.propagator.forget_settled(self.box)
        return feasible

    def remember_root(self, box: Box, bound: float, reduced: Floats) -> None:
        """Keeps the root's reduced costs, for `refix_from_root`."""
        self._root_duals = (box.copy(), bound, reduced)

    def refix_from_root(self) -> None:
        """A better incumbent lets the root's reduced costs fix more columns."""
        if self._root_duals and self.incumbent.cutoff < self._root_fixed_at:
            self._root_fixed_at = self.incumbent.cutoff
            if fixing := self.propagator.reduced_cost_fixing(*self._root_duals, self.incumbent.cutoff):
                self.fix(None, self.box.copy(), fixing)
