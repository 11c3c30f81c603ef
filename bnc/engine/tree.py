"""The open nodes of the search tree."""

import heapq
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from bnc.arrays import Ints
from bnc.engine.domain import Fixing
from bnc.engine.lp.protocol import Basis
from bnc.engine.rows import Rows

Decision = tuple[int, float, float]
"""A column with its new lower and upper bound."""


@dataclass(frozen=True)
class Origin:
    """The branching that made a node, kept until its effect on the bound is known."""

    column: int
    up: bool
    distance: float
    parent_bound: float


@dataclass(frozen=True, eq=False)
class WarmStart:
    """The LP as a node's parent left it, over the problem's columns in `active`."""

    active: Ints
    rows: Rows
    ids: Ints
    basis: Basis


@dataclass(eq=False)
class Node:
    """A part of the search: the branching `decisions` that lead to it, the `fixings` found on the way, and its
    `bound`.
    """

    bound: float = -np.inf
    decisions: tuple[Decision, ...] = ()
    fixings: tuple[Fixing, ...] = ()
    origin: Origin | None = None
    warm_start: WarmStart | None = None

    @property
    def depth(self) -> int:
        return len(self.decisions)


class OpenNodes:
    """A queue by `rank(bound, depth)` that also knows its least bound. Ties go to the newest node."""

    def __init__(self, rank: Callable[[float, int], float]) -> None:
        self._rank = rank
        self._nodes: dict[int, Node] = {}
        self._by_rank: list[tuple[float, int]] = []
        self._by_bound: list[tuple[float, int]] = []
        self._keys = count(0, -1)

    def __len__(self) -> int:
        return len(self._nodes)

    def __iter__(self) -> Iterator[Node]:
        return iter(self._nodes.values())

    def push(self, node: Node) -> None:
        key = next(self._keys)
        self._nodes[key] = node
        heapq.heappush(self._by_rank, (self._rank(node.bound, node.depth), key))
        heapq.heappush(self._by_bound, (node.bound, key))

    def pop(self) -> Node | None:
        """Removes and returns the node of least rank."""
        return self._nodes.pop(heapq.heappop(self._by_rank)[1]) if self._nodes else None

    def bound(self) -> float:
        """The least bound of any open node."""
        while self._by_bound and self._by_bound[0][1] not in self._nodes:
            heapq.heappop(self._by_bound)
        return self._by_bound[0][0] if self._by_bound else np.inf
