"""A hub network and what it costs."""

import operator
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from bnc.arrays import Ints


@dataclass(frozen=True, init=False)
class Network:
    """Open `hubs` and `links`, numbered from 0 and sorted. A link (k, k) is a loop."""

    hubs: tuple[int, ...]
    links: tuple[tuple[int, int], ...]

    def __init__(self, hubs: Iterable[int], links: Iterable[Sequence[int]]) -> None:
        pairs = ((operator.index(k), operator.index(l)) for k, l in links)
        object.__setattr__(self, "hubs", tuple(sorted(set(map(operator.index, hubs)))))
        object.__setattr__(self, "links", tuple(sorted({(min(pair), max(pair)) for pair in pairs})))

    @property
    def loops(self) -> int:
        """How many of the links are loops."""
        return sum(k == l for k, l in self.links)


def link_ends(network: Network) -> Ints:
    """The links as a matrix of two columns."""
    return np.array(network.links, int).reshape(-1, 2)


@dataclass(frozen=True)
class Costs:
    """What a network's `hubs`, `links` and `routing` cost."""

    hubs: float
    links: float
    routing: float

    @property
    def total(self) -> float:
        """The objective."""
        return self.hubs + self.links + self.routing
