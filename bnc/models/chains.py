"""The cheapest chains of one or more open links between hubs."""

import numpy as np

from bnc.arrays import Bools, Floats, Ints
from bnc.data.instance import Instance
from bnc.data.network import Network, link_ends
from bnc.data.spokes import spoke_mask
from bnc.models.tariff import Tariff, tariff_of
from separation.rerouting import Rerouter


class Backbone:
    """A network's costs, with its hubs numbered from 0. A leg is infinite where the node has no such spoke."""

    def __init__(self, instance: Instance, network: Network, tariff: Tariff | None = None) -> None:
        self.tariff = tariff or tariff_of(instance)
        self.hubs: Ints = np.array(sorted({*network.hubs, *link_ends(network).ravel().tolist()}), int)
        self.ends: Ints = np.searchsorted(self.hubs, link_ends(network))
        self.transfer = self.tariff.transfer[np.ix_(self.hubs, self.hubs)]
        self.collect = self.tariff.collect[:, self.hubs]
        self.deliver = self.tariff.deliver[:, self.hubs]
        if network.spokes:
            usable = spoke_mask(network, instance.n)[:, self.hubs]
            self.collect = np.where(usable, self.collect, np.inf)
            self.deliver = np.where(usable, self.deliver, np.inf)
        self._instance = instance
        self.failure: Floats = instance.failure[self.hubs[self.ends[:, 0]], self.hubs[self.ends[:, 1]]]

    def rerouter(self, lost_cost: float = np.inf) -> Rerouter:
        """Prices the routing over any of its links. No unit that has a route costs more than `lost_cost`."""
        straight = self._instance.unit_cost * self._instance.distance
        flow = self.tariff.streams[0].flow
        return Rerouter(
            flow, self.collect, self.transfer, self.deliver, self.ends, lost_cost, straight, self.tariff.lanes
        )

    def arcs(self, alive: Bools | None = None) -> Floats:
        """The transfer cost between hubs over all its links, or those marked alive; infinite elsewhere."""
        linked = np.zeros(self.transfer.shape, bool)
        k, l = (self.ends if alive is None else self.ends[alive]).T
        linked[k, l] = linked[l, k] = True
        return np.where(linked, self.transfer, np.inf)


class Chains:
    """Floyd-Warshall without the empty chain: a hub reaches itself by its loop, or out and back.

    With `one_link`, no chain is longer than that.
    """

    def __init__(self, arcs: Floats, one_link: bool = False) -> None:
        self.cost = arcs.copy()
        self._next = np.broadcast_to(np.arange(len(arcs)), arcs.shape).copy()
        for via in () if one_link else range(len(arcs)):
            through = self.cost[:, [via]] + self.cost[via]
            self._next = np.where(through < self.cost, self._next[:, [via]], self._next)
            self.cost = np.minimum(through, self.cost)

    def hubs(self, first: int, last: int) -> list[int]:
        """The cheapest chain from `first` to `last`, both included."""
        chain = [first, int(self._next[first, last])]
        while chain[-1] != last:
            chain.append(int(self._next[chain[-1], last]))
        return chain
