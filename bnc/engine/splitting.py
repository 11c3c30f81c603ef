"""Turns an unsettled node into children."""

from numbers import Real

import numpy as np

from bnc.arrays import Floats, Ints
from bnc.engine import tolerances
from bnc.engine.branching import BranchingRule, Candidates
from bnc.engine.cutting import Unsettled
from bnc.engine.domain import Box
from bnc.engine.incumbent import is_solution, price
from bnc.engine.params import TreeParams
from bnc.engine.relaxation import Relaxation
from bnc.engine.state import SearchState
from bnc.engine.tree import Node, Origin


class Splitter:
    """Chooses a column by the branching rule, and settles the nodes that have none left."""

    def __init__(self, state: SearchState, relaxation: Relaxation, rule: BranchingRule, params: TreeParams) -> None:
        self._probe_iterations = params.probe_iterations
        self._state = state
        self._relaxation = relaxation
        self._rule = rule

    def split(self, node: Node, unsettled: Unsettled) -> list[Node]:
        """The children, the more promising one first."""
        columns = self._state.problem.columns
        box = unsettled.box
        x = unsettled.x
        free = columns.integer & (box.lower < box.upper)
        if x is not None and (fractional := free & tolerances.fractional(x)).any():
            return self._split_fractional(node, unsettled, x, self._most_urgent(np.flatnonzero(fractional)))
        if not free.any():
            self._settle_leaf(node, unsettled)
            return []
        # The LP failed, or cannot prove what its integral point costs. Splitting anything ends in leaves.
        urgent = self._most_urgent(np.flatnonzero(free))
        column = int(urgent[0 if x is None else (x - box.lower)[urgent].argmax()])
        value = np.floor((box.lower[column] + box.upper[column]) / 2) + 0.5
        return [self._child(node, column, value, up, node.bound, None) for up in (True, False)]

    def _most_urgent(self, columns: Ints) -> Ints:
        priority = self._state.problem.columns.priority[columns]
        return np.extract(priority == priority.max(), columns)

    def _split_fractional(self, node: Node, unsettled: Unsettled, x: Floats, columns: Ints) -> list[Node]:
        pseudocosts = self._state.pseudocosts
        cutoff = self._state.incumbent.cutoff
        probed: dict[tuple[int, bool], float] = {}

        def gain(column: int, up: bool) -> float:
            bound = probed[column, up] = self._probe(unsettled.box, column, x[column], up)
            pseudocosts.record(column, up, _distance(x[column], up), min(bound, cutoff) - unsettled.lp_bound)
            return np.inf if bound >= cutoff else max(bound - unsettled.lp_bound, 0)

        def probe(column: int) -> tuple[float, float]:
            self._require_candidate(column, columns)
            return gain(column, False), gain(column, True)

        gains = pseudocosts.estimate(columns, x[columns])
        seen = pseudocosts.count[:, columns].min(axis=0)
        chosen = self._rule(Candidates(columns, x[columns], node.depth, gains, seen, probe))
        self._require_candidate(chosen, columns)
        column = int(chosen)
        children = [
            self._child(
                node,
                column,
                x[column],
                up,
                max(node.bound, probed.get((column, up), -np.inf)),
                Origin(column, up, _distance(x[column], up), unsettled.lp_bound),
            )
            for up in (True, False)
        ]
        return sorted(children, key=lambda child: child.bound)

    def _require_candidate(self, column: object, candidates: Ints) -> None:
        if not isinstance(column, Real):
            raise TypeError(f"the branching rule gave a {type(column).__name__}; give one of candidates.columns")
        if column not in candidates:
            known = self._state.problem.columns
            name = f" ({known.name_of(int(float(column)))})" if known.names and column in range(len(known)) else ""
            raise ValueError(f"the branching rule named column {column}{name}, which is not a candidate")

    def _probe(self, box: Box, column: int, value: float, up: bool) -> float:
        child = box.copy()
        child.restrict(column, *_side(value, up))
        if not self._state.propagator.propagate(child):
            return np.inf
        return self._relaxation.probe(child, self._state.incumbent.value, self._probe_iterations)

    @staticmethod
    def _child(node: Node, column: int, value: float, up: bool, bound: float, origin: Origin | None) -> Node:
        return Node(bound, (*node.decisions, (column, *_side(value, up))), node.fixings, origin)

    def _settle_leaf(self, node: Node, unsettled: Unsettled) -> None:
        """With every integer column fixed, the one candidate is tested without the LP."""
        state = self._state
        box = unsettled.box
        problem = state.problem
        if not (problem.complete or (box.lower == box.upper).all()):
            # Only the LP could settle it. Its bound stays in the result, which then cannot claim too much.
            state.discard(node.bound, box)
            return
        point = state.point(box.lower, True, node.depth)
        corner = np.where(problem.columns.integer | np.isfinite(box.lower), box.lower, 0)
        x = price(problem, corner)
        if x is not None:
            if not is_solution(problem, x, point):
                return
            state.incumbent.offer(x, point, "enumeration")
        if problem.price_floor:
            # An overestimate is no bound, and may leave the columns' range where the true values do not.
            state.discard(max(node.bound, problem.price_floor(corner)), box)
        elif x is not None:
            state.discard(float(problem.columns.cost @ x), box)


def _side(value: float, up: bool) -> tuple[float, float]:
    return (float(np.ceil(value)), np.inf) if up else (-np.inf, float(np.floor(value)))


def _distance(value: float, up: bool) -> float:
    return float(np.ceil(value) - value if up else value - np.floor(value))
