"""Each commodity's way through a network, and what follows from that: loads, sorts, hours and costs."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from bnc.arrays import Bools, Floats, Ints
from bnc.models.rates import Rates

Pair = tuple[int, int]
Way = tuple[int, ...]
"""Hubs in order, as nodes. A way through one hub is its loop, (k, k)."""

# In place of the number of a way.
DIRECT = -1
UNDELIVERED = -2


@dataclass(frozen=True)
class Loads:
    """Flow by node numbers from 0. What carries nothing is left out."""

    arcs: dict[Pair, float]
    """From one hub to the next, or over a loop."""
    hubs: dict[int, float]
    """All that passes each."""
    sent: dict[Pair, float]
    """By node and hub."""
    received: dict[Pair, float]
    """Likewise."""

    @cached_property
    def links(self) -> dict[Pair, float]:
        """Both directions together."""
        links = defaultdict[Pair, float](float)
        for (k, l), flow in self.arcs.items():
            links[min(k, l), max(k, l)] += flow
        return dict(links)

    @cached_property
    def spokes(self) -> dict[Pair, float]:
        """Both directions together."""
        used = sorted({*self.sent, *self.received})
        return {spoke: self.sent.get(spoke, 0.0) + self.received.get(spoke, 0.0) for spoke in used}


@dataclass(frozen=True, eq=False)
class Flows:
    """The arrays have an entry for each commodity. A pair has two where only part of its flow may go direct."""

    origin: Ints
    destination: Ints
    flow: Floats
    way: Ints
    """Its place in `ways`, or DIRECT, or UNDELIVERED."""
    price: Floats
    """What a unit pays. For one that is undelivered that is the lost cost, which may be infinite."""
    ways: Sequence[Way]

    def __len__(self) -> int:
        return len(self.flow)

    def taken(self, chosen: Ints) -> "Flows":
        """Some of the commodities."""
        arrays = ("origin", "destination", "flow", "way", "price")
        return replace(self, **{name: getattr(self, name)[chosen] for name in arrays})

    @property
    def is_delivered(self) -> Bools:
        """By hubs or by a direct lane."""
        return np.asarray(self.way != UNDELIVERED)

    def share(self, marked: Bools) -> float:
        """Of all flow."""
        return 1.0 if len(marked) and marked.all() else float(self.flow[marked].sum() / (self.flow.sum() or 1))

    def by_way(self, values: Sequence[float], otherwise: float = 0) -> np.ndarray:
        """Turns a value for each way into one for each commodity."""
        return np.asarray(np.array([*values, otherwise, otherwise])[self.way])

    @property
    def first(self) -> Ints:
        """Each commodity's first hub, or -1."""
        return self.by_way([way[0] for way in self.ways], -1)

    @property
    def last(self) -> Ints:
        """Each commodity's last hub, or -1."""
        return self.by_way([way[-1] for way in self.ways], -1)

    def per_unit(self, rates: Rates) -> Floats:
        """What a unit of each commodity takes up. An undelivered one takes nothing."""
        between = self.by_way([sum(rates.transfer[arc] for arc in pairwise(way)) for way in self.ways])
        by_hubs = rates.collect[self.origin, self.first] + between + rates.deliver[self.destination, self.last]
        direct = rates.direct[self.origin, self.destination]
        return np.where(self.way >= 0, by_hubs, np.where(self.way == DIRECT, direct, 0.0))

    @cached_property
    def loads(self) -> Loads:
        """Of the hubs, links and spokes."""
        by_hubs = self.taken(np.flatnonzero(self.way >= 0))
        arcs = defaultdict[Pair, float](float)
        hubs = defaultdict[int, float](float)
        on_way = np.bincount(by_hubs.way, by_hubs.flow)
        for number in np.flatnonzero(on_way).tolist():
            way = self.ways[number]
            for arc in pairwise(way):
                arcs[arc] += float(on_way[number])
            for hub in set(way):
                hubs[hub] += float(on_way[number])
        sent = _summed(by_hubs.origin, by_hubs.first, by_hubs.flow)
        received = _summed(by_hubs.destination, by_hubs.last, by_hubs.flow)
        return Loads(dict(arcs), dict(hubs), sent, received)

    @cached_property
    def direct_loads(self) -> dict[Pair, float]:
        """Of the direct lanes, by origin and destination."""
        direct = self.way == DIRECT
        return _summed(self.origin[direct], self.destination[direct], self.flow[direct])


def _summed(first: Ints, second: Ints, flow: Floats) -> dict[Pair, float]:
    seconds = np.flatnonzero(np.bincount(second))
    sums = np.bincount(first * len(seconds) + np.searchsorted(seconds, second), flow)
    used = np.flatnonzero(sums)
    rows, places = np.divmod(used, len(seconds) or 1)
    pairs = zip(rows.tolist(), seconds[places].tolist(), strict=True)
    return dict(zip(pairs, sums[used].tolist(), strict=True))
