"""The cheapest chains of one or more open links between hubs."""

import numpy as np

from bnc.arrays import Bools, Floats, Ints
from bnc.data.instance import Instance
from bnc.data.network import Network, link_ends
from bnc.data.spokes import spoke_mask
from separation.rerouting import Rerouter


class Backbone:
    """A network's costs, with its hubs numbered from 0. A leg is infinite where the node has no such spoke."""

    def __init__(self, instance: Instance, network: Network) -> None:
        self.hubs: Ints = np.array(sorted({*network.hubs, *link_ends(network).ravel().tolist()}), int)
        self.ends: Ints = np.searchsorted(self.hubs, link_ends(network))
        self.transfer = instance.transfer[np.ix_(self.hubs, self.hubs)]
        self.collect = instance.collection * instance.distance[:, self.hubs]
        self.deliver = instance.distribution * instance.distance[self.hubs].T
        if network.spokes:
            usable = spoke_mask(network, instance.n)[:, self.hubs]
            self.collect = np.where(usable, self.collect, np.inf)
            self.deliver = np.where(usable, self.deliver, np.inf)
        self._instance = instance
        self.failure: Floats = instance.failure[self.hubs[self.ends[:, 0]], self.hubs[self.ends[:, 1]]]

    def rerouter(self, lost_cost: float = np.inf) -> Rerouter:
        """Prices the routing over any of its links. No unit that has a route costs more than `lost_cost`."""
        instance = self._instance
        direct = instance.unit_cost * instance.distance
        return Rerouter(instance.flow, self.collect, self.transfer, self.deliver, self.ends, lost_cost, direct)

    def arcs(self, alive: Bools) -> Floats:
        """The transfer cost between hubs over the links marked alive; infinite elsewhere."""
        linked = np.zeros(self.transfer.shape, bool)
        k, l = self.ends[alive].T
        linked[k, l] = linked[l, k] = True
        return np.where(linked, self.transfer, np.inf)


class Chains:
    """Floyd-Warshall without the empty chain: a hub reaches itself by its loop, or out and back."""

    def __init__(self, arcs: Floats) -> None:
        self.cost = arcs.copy()
        self._next = np.broadcast_to(np.arange(len(arcs)), arcs.shape).copy()
        for via in range(len(arcs)):
            through = self.cost[:, [via]] + self.cost[via]
            self._next = np.where(through < self.cost, self._next[:, [via]], self._next)
            self.cost = np.minimum(through, self.cost)

    def hubs(self, first: int, last: int) -> list[int]:
        """The cheapest chain from `first` to `last`, both included."""
        chain = [first, int(self._next[first, last])]
        while chain[-1] != last:
            chain.append(int(self._next[chain[-1], last]))
        return chain
