"""The one search for ways through a given network. Every load, route, outage, table and map comes from its `Flows`."""

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from itertools import pairwise

import numpy as np

from bnc.arrays import Bools, Floats, Ints
from bnc.data.instance import Instance
from bnc.data.network import Network
from bnc.data.ties import nudge_size, tie_nudges
from bnc.models.chains import Backbone, Chains
from bnc.models.flows import DIRECT, UNDELIVERED, Flows
from bnc.models.tariff import Tariff

LinkCosts = Callable[[], Iterator[Floats]]
"""Yields, for each link of a network, the unit cost over it between some origins and all destinations."""
LinkValues = Callable[[LinkCosts, Floats], Iterator[Floats]]
"""From those and the links' probabilities of failure: what a unit is taken to cost with each as its primary."""

# Commodities at a time: few enough for the arrays to stay in the processor's cache.
_BLOCK = 16384


class Router:
    """A unit takes the cheapest of its hubs, its direct lane and being lost. bnc.data.ties settles ties."""

    def __init__(self, instance: Instance, network: Network, tariff: Tariff) -> None:
        self.network = network
        self.backbone = Backbone(instance, network, tariff)
        self._nudges = tie_nudges(instance, self.backbone.hubs)
        self._tie = nudge_size(instance)
        flows, prices = zip(*tariff.streams, strict=True)
        self._origin, self._destination, stream = np.nonzero(np.stack(flows, axis=2))
        self._flow = np.choose(stream, [flow[self._origin, self._destination] for flow in flows])
        self.direct_prices: Floats = np.choose(stream, [price[self._origin, self._destination] for price in prices])
        """For each commodity: of a unit on its direct lane, or infinity."""

    @cached_property
    def intact(self) -> Flows:
        """Over chains of links, while nothing fails."""
        return self.route()

    def route(self, alive: Bools | None = None, chosen: Ints | None = None, one_link: bool = False) -> Flows:
        """All commodities or the `chosen` ones, over all links or those that are `alive`."""
        backbone = self.backbone
        chosen = np.arange(len(self._flow)) if chosen is None else chosen
        chains = Chains(backbone.arcs(alive) + self._nudges, one_link)
        origins, origin = np.unique(self._origin[chosen], return_inverse=True)
        destination = self._destination[chosen]
        least = np.full(len(chosen), np.inf)
        ends = np.zeros((2, len(chosen)), int)
        for last, deliver in enumerate(backbone.deliver.T):
            arriving = backbone.collect[origins] + chains.cost[:, last]
            cost = arriving.min(axis=1)[origin] + deliver[destination]
            better = np.flatnonzero(cost < least)
            least[better] = cost[better]
            ends[0, better] = arriving.argmin(axis=1)[origin[better]]
            ends[1, better] = last
        return self._flows(chosen, np.where(np.isfinite(least), ends, -1), chains)

    def route_by_values(self, values: LinkValues) -> Flows:
        """Each commodity over the one link of least value, in its cheaper direction."""
        backbone = self.backbone
        nodes = len(backbone.collect)
        step = _BLOCK // nodes + 1
        blocks = [self._best_links(backbone.collect[at : at + step], values) for at in range(0, nodes, step)]
        link = np.concatenate(blocks)[self._origin, self._destination]
        arcs = backbone.arcs() + self._nudges

        def cost(first: Ints, last: Ints) -> Floats:
            legs = backbone.collect[self._origin, first] + backbone.deliver[self._destination, last]
            return np.asarray(legs + arcs[first, last])

        k, l = backbone.ends[link].T
        ends = np.where(cost(k, l) <= cost(l, k), [k, l], [l, k])
        return self._flows(np.arange(len(link)), np.where(link >= 0, ends, -1), Chains(arcs, one_link=True))

    def _best_links(self, collect: Floats, values: LinkValues) -> Ints:
        """From the origins in `collect` to every node, or -1."""
        least = np.full((len(collect), len(self.backbone.deliver)), np.inf)
        chosen = np.full(least.shape, -1)
        for link, value in enumerate(values(partial(self._link_costs, collect), self.backbone.failure)):
            better = np.flatnonzero(value < least)
            chosen.flat[better] = link
            least.flat[better] = value.flat[better]
        return chosen

    def _link_costs(self, collect: Floats) -> Iterator[Floats]:
        transfer = self.backbone.transfer + self._nudges
        deliver = self.backbone.deliver.T.copy()
        for k, l in self.backbone.ends:
            yield np.minimum(
                (collect[:, k] + transfer[k, l])[:, None] + deliver[l],
                (collect[:, l] + transfer[l, k])[:, None] + deliver[k],
            )

    def _flows(self, chosen: Ints, ends: Ints, chains: Chains) -> Flows:
        """`ends` has the place of each commodity's first hub and, below that, of its last: -1 without a chain."""
        backbone = self.backbone
        size = len(backbone.hubs)
        origin = self._origin[chosen]
        destination = self._destination[chosen]
        first, last = ends
        has_chain = first >= 0
        pair = np.where(has_chain, first * size + last, 0)
        pairs = np.flatnonzero(np.bincount(pair[has_chain]))
        places = [chains.hubs(*divmod(each, size)) for each in pairs.tolist()]
        transfer = backbone.transfer.tolist()
        between = np.full(size * size, np.inf)
        between[pairs] = [sum(transfer[k][l] for k, l in pairwise(way)) for way in places]
        legs = backbone.collect[origin, first] + backbone.deliver[destination, last]
        price = np.where(has_chain, legs + between[pair], np.inf)
        way = np.searchsorted(pairs, pair)

        direct = self.direct_prices[chosen]
        goes_direct = np.isfinite(direct) & (direct <= price + self._tie)
        way[goes_direct] = DIRECT
        price[goes_direct] = direct[goes_direct]
        lost_cost = backbone.tariff.lost_cost
        is_lost = np.isinf(price) | (price > lost_cost + self._tie)
        way[is_lost] = UNDELIVERED
        price[is_lost] = lost_cost
        hubs = backbone.hubs.tolist()
        ways = [tuple(hubs[place] for place in each) for each in places]
        return Flows(origin, destination, self._flow[chosen], way, price, ways)
