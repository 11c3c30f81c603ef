"""A hub network and what it costs."""

import operator
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from bnc.arrays import Ints
from bnc.errors import InputError


class NodeId(int):
    """A node's index from 0 that knows it is one.

    Options count plain numbers from 1, as files do. This type lets them tell a network's hubs from those, also in a
    list or a slice. Arithmetic gives plain numbers, so `hub + 1` is the same node's number from 1.
    """

    __slots__ = ()


@dataclass(frozen=True, init=False)
class Network:
    """Open `hubs` and `links`, numbered from 0 and sorted. A link (k, k) is a loop.

    `Instance.network` makes one from names. The nodes that it holds mean those same nodes in every option.
    """

    hubs: tuple[int, ...]
    links: tuple[tuple[int, int], ...]

    def __init__(self, hubs: Iterable[int], links: Iterable[Sequence[int]]) -> None:
        try:
            nodes = sorted(set(map(operator.index, hubs)))
            pairs = [(operator.index(k), operator.index(l)) for k, l in links]
        except (TypeError, ValueError):
            raise InputError(
                "a Network takes a list of nodes and a list of pairs, numbered from 0; "
                "for names, use instance.network(hubs, links)"
            ) from None
        ordered = sorted({(k, l) if k <= l else (l, k) for k, l in pairs})
        object.__setattr__(self, "hubs", tuple(map(NodeId, nodes)))
        object.__setattr__(self, "links", tuple((NodeId(k), NodeId(l)) for k, l in ordered))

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
