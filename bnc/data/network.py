"""A hub network and what it costs."""

import operator
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from bnc.arrays import Bools, Ints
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

    `spokes` lists pairs (node, hub) where nodes are tied to certain hubs; each hub's own is added. Without any, a node
    may use every hub.

    `Instance.network` makes one from names. The nodes that it holds mean those same nodes in every option.
    """

    hubs: tuple[int, ...]
    links: tuple[tuple[int, int], ...]

    spokes: tuple[tuple[int, int], ...] = ()

    def __init__(
        self, hubs: Iterable[int], links: Iterable[Sequence[int]], spokes: Iterable[Sequence[int]] | None = None
    ) -> None:
        try:
            nodes = sorted(set(map(operator.index, hubs)))
            pairs = [(operator.index(k), operator.index(l)) for k, l in links]
            ties = {(operator.index(node), operator.index(hub)) for node, hub in (() if spokes is None else spokes)}
        except (TypeError, ValueError):
            raise InputError(
                "a Network takes a list of nodes and a list of pairs, numbered from 0; "
                "for names, use instance.network(hubs, links)"
            ) from None
        ordered = sorted({(k, l) if k <= l else (l, k) for k, l in pairs})
        object.__setattr__(self, "hubs", tuple(map(NodeId, nodes)))
        object.__setattr__(self, "links", tuple((NodeId(k), NodeId(l)) for k, l in ordered))

        if ties:
            ties.update((hub, hub) for hub in nodes)
        object.__setattr__(self, "spokes", tuple((NodeId(node), NodeId(hub)) for node, hub in sorted(ties)))

    def __repr__(self) -> str:
        spokes = f", spokes={self.spokes}" if self.spokes else ""
        return f"Network(hubs={self.hubs}, links={self.links}{spokes})"

    @property
    def loops(self) -> int:
        """How many of the links are loops."""
        return sum(k == l for k, l in self.links)


def link_ends(network: Network) -> Ints:
    """The links as a matrix of two columns."""
    return np.array(network.links, int).reshape(-1, 2)


def link_matrix(network: Network) -> tuple[Ints, Bools]:
    """The hubs, and a symmetric matrix of the links over them."""
    hubs = np.array(network.hubs, int)
    linked = np.zeros((len(hubs),) * 2, bool)
    i, j = np.searchsorted(hubs, link_ends(network)).T
    linked[i, j] = linked[j, i] = True
    return hubs, linked


def spoke_ends(network: Network) -> Ints:
    """The spokes as a matrix of two columns: the node, and its hub."""
    return np.array(network.spokes, int).reshape(-1, 2)


def numbered_from_one(network: Network) -> dict[str, list[Any]]:
    """The network as files hold it."""
    listed = {"hubs": [hub + 1 for hub in network.hubs], "links": (link_ends(network) + 1).tolist()}
    if network.spokes:
        listed["spokes"] = (spoke_ends(network) + 1).tolist()
    return listed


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
