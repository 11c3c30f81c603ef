"""What is left of a search, in a form that outlives it: bounds on integer columns, and open nodes.

Cuts and bases are not kept. They are found again, so a checkpoint does not depend on how they are made.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from bnc.engine.checkpoint import Content, stored_number
from bnc.engine.state import SearchState
from bnc.engine.tree import Decision, Node


@dataclass(frozen=True)
class Frontier:
    """The bounds `fixed` in the whole tree, the open `nodes` with their bounds, and a bound on all that was given
    up.
    """

    fixed: tuple[Decision, ...]
    nodes: tuple[tuple[float, tuple[Decision, ...]], ...]
    discarded_bound: float

    @classmethod
    def of(cls, state: SearchState) -> Self:
        """The node in progress counts as open."""
        columns = state.problem.columns
        box = state.box
        changed = np.flatnonzero((box.lower != columns.lower) | (box.upper != columns.upper))
        fixed = zip(changed.tolist(), box.lower[changed].tolist(), box.upper[changed].tolist(), strict=True)
        nodes = [*state.open_nodes, *([state.current] if state.current else [])]
        return cls(tuple(fixed), tuple((node.bound, node.decisions) for node in nodes), state.discarded_bound)

    @classmethod
    def from_content(cls, content: Content, width: int) -> Self:
        """From a checkpoint, for a problem with `width` columns."""

        def decisions(stored: list[Any]) -> tuple[Decision, ...]:
            return tuple((range(width).index(column), float(lower), float(upper)) for column, lower, upper in stored)

        nodes = tuple((float(bound), decisions(stored)) for bound, stored in content["nodes"])
        return cls(decisions(content["fixed"]), nodes, float(content["discarded_bound"]))

    def content(self) -> Content:
        """For a checkpoint."""

        def stored(decisions: Iterable[Decision]) -> list[Any]:
            return [[column, stored_number(lower), stored_number(upper)] for column, lower, upper in decisions]

        return {
            "fixed": stored(self.fixed),
            "nodes": [[stored_number(bound), stored(decisions)] for bound, decisions in self.nodes],
            "discarded_bound": stored_number(self.discarded_bound),
        }

    def restore(self, state: SearchState) -> None:
        """A search that gave up more than today's gap allows is not restored: it starts over."""
        if self.discarded_bound < state.incumbent.cutoff:
            return
        state.discarded_bound = self.discarded_bound
        for column, lower, upper in self.fixed:
            state.box.restrict(column, lower, upper)
        for bound, decisions in self.nodes:
            state.open_nodes.push(Node(bound, decisions))
        state.current = state.open_nodes.pop()
