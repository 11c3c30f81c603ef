"""Where the flow goes over one network while nothing fails, and when given hubs and links are down."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bnc.arrays import Bools, Floats, Ints
from bnc.data.instance import Instance
from bnc.data.network import Network
from bnc.models.chains import Backbone, Chains

Link = tuple[int, int]


@dataclass(frozen=True)
class Loads:
    """Flow, by link, by hub, and by (node, hub) in each direction. Nodes are numbered from 0."""

    links: dict[Link, float]
    hubs: dict[int, float]
    sent: dict[Link, float]
    received: dict[Link, float]


@dataclass(frozen=True)
class Outage:
    """These `hubs` and `links` are down, and nothing else fails."""

    hubs: tuple[int, ...]
    links: tuple[Link, ...]
    routing: float
    """With flow that is cut off at the lost cost or, where that is infinite, left out."""
    extra: float
    """Over what the same flow costs when nothing is down."""
    delivered: float
    """The share of all flow that still has a route."""
    rerouted: float
    """The flow that takes another way."""
    change: Loads
    cut_off: dict[int, float]
    """By node: the share of its flow, sent and received, that has lost its route."""


class _Paths(NamedTuple):
    """For some commodities: the unit cost, infinite without a route, and the places of the first and last hub."""

    cost: Floats
    first: Ints
    last: Ints
    chains: Chains


class Traffic:
    """Flow takes the cheapest chain of links that its spokes allow."""

    def __init__(self, instance: Instance, network: Network) -> None:
        self._instance = instance
        self._network = network
        self._backbone = Backbone(instance, network)
        self._origin, self._destination = np.nonzero(instance.flow)
        self._flow = instance.flow[self._origin, self._destination]
        self._everything = np.arange(len(self._flow))
        self._intact = self._route(self._everything, np.ones(len(network.links), bool))

    @cached_property
    def loads(self) -> Loads:
        """While nothing fails."""
        return self._loads([(self._everything, self._intact, 1)])

    @property
    def undelivered(self) -> float:
        """The share of the flow that has no route even then, or none as cheap as losing it."""
        return self._share(self._flow[~self._is_carried(self._intact)])

    def outage(self, hubs: Iterable[int] = (), links: Iterable[Link] = ()) -> Outage:
        """Only the flow that passed these hubs and links is routed again: nothing else can find a better way."""
        hubs = tuple(hubs)
        links = tuple(links)
        alive = np.array([link not in links and not set(link) & set(hubs) for link in self._network.links], bool)
        hit = self._users_of(alive)
        intact = self._intact
        before = _Paths(intact.cost[hit], intact.first[hit], intact.last[hit], intact.chains)
        after = self._route(hit, alive)
        flow = self._flow[hit]
        cost = self._intact.cost.copy()
        cost[hit] = after.cost
        loss = self._instance.unit_loss
        priced = np.isfinite(np.minimum(cost, loss))
        routing, usual = (
            float(self._flow[priced] @ np.minimum(each, loss)[priced]) for each in (cost, self._intact.cost)
        )
        return Outage(
            hubs=hubs,
            links=links,
            routing=routing,
            extra=routing - usual,
            delivered=self._share(self._flow[np.isfinite(cost)]) if np.isinf(cost).any() else 1.0,
            rerouted=float(flow[self._is_carried(after)].sum()),
            change=self._loads([(hit, after, 1), (hit, before, -1)]),
            cut_off=self._shares_by_node(hit[np.isinf(after.cost)]),
        )

    def single_outages(self) -> list[Outage]:
        """Of each hub, and each link between hubs. Those that cut most off come first, and then the dearest."""
        outages = [self.outage(hubs=[hub]) for hub in self._network.hubs]
        outages += [self.outage(links=[(k, l)]) for k, l in self._network.links if k != l]
        return sorted(outages, key=lambda outage: (outage.delivered, -outage.extra))

    def _share(self, flows: Floats) -> float:
        return float(flows.sum() / (self._flow.sum() or 1))

    def _is_carried(self, paths: _Paths) -> Bools:
        return np.asarray(np.isfinite(paths.cost) & (paths.cost <= self._instance.unit_loss))

    def _route(self, commodities: Ints, alive: Bools) -> _Paths:
        backbone = self._backbone
        chains = Chains(backbone.arcs(alive))
        origins, origin = np.unique(self._origin[commodities], return_inverse=True)
        to_last_hub = backbone.collect[origins][:, :, None] + chains.cost
        total = to_last_hub.min(axis=1)[origin] + backbone.deliver[self._destination[commodities]]
        last = total.argmin(axis=1)
        return _Paths(total.min(axis=1), to_last_hub.argmin(axis=1)[origin, last], last, chains)

    @cached_property
    def _intact_chains(self) -> dict[int, set[Link]]:
        """The links of each chain in use, by the number of its pair of ends."""
        size = len(self._backbone.hubs)
        pairs = np.unique((self._intact.first * size + self._intact.last)[np.isfinite(self._intact.cost)])
        return {pair: set(self._links_of(self._intact.chains, *divmod(pair, size))) for pair in pairs.tolist()}

    def _users_of(self, alive: Bools) -> Ints:
        """The commodities whose route has a link that is not alive."""
        size = len(self._backbone.hubs)
        dead = {link for link, lives in zip(self._network.links, alive, strict=True) if not lives}
        is_hit = np.zeros(size * size, bool)
        is_hit[[pair for pair, links in self._intact_chains.items() if not dead.isdisjoint(links)]] = True
        return np.flatnonzero(is_hit[self._intact.first * size + self._intact.last] & np.isfinite(self._intact.cost))

    def _links_of(self, chains: Chains, first: int, last: int) -> list[Link]:
        hubs = self._backbone.hubs[chains.hubs(first, last)].tolist()
        return [(min(pair), max(pair)) for pair in pairwise(hubs)]

    def _loads(self, parts: list[tuple[Ints, _Paths, int]]) -> Loads:
        """The sum over sets of commodities, each with its paths and a sign."""
        hubs = self._backbone.hubs.tolist()
        size = len(hubs)
        on_link = defaultdict[Link, float](float)
        at_hub = defaultdict[int, float](float)
        legs = np.zeros((2, self._instance.n * size))
        for commodities, paths, sign in parts:
            flow = sign * np.where(self._is_carried(paths), self._flow[commodities], 0)
            legs[0] += np.bincount(self._origin[commodities] * size + paths.first, flow, legs.shape[1])
            legs[1] += np.bincount(self._destination[commodities] * size + paths.last, flow, legs.shape[1])
            sums = np.bincount(paths.first * size + paths.last, flow)
            for pair in np.flatnonzero(sums).tolist():
                links = self._links_of(paths.chains, *divmod(pair, size))
                for link in links:
                    on_link[link] += float(sums[pair])
                for hub in {end for link in links for end in link}:
                    at_hub[hub] += float(sums[pair])
        # What cancels leaves only rounding.
        noise = 1e-12 * float(self._flow.sum())
        sent, received = (
            {(at // size, hubs[at % size]): float(each[at]) for at in np.flatnonzero(np.abs(each) > noise).tolist()}
            for each in legs
        )
        return Loads(
            {link: flow for link, flow in on_link.items() if abs(flow) > noise},
            {hub: flow for hub, flow in at_hub.items() if abs(flow) > noise},
            sent,
            received,
        )

    def _shares_by_node(self, commodities: Ints) -> dict[int, float]:
        flow = self._instance.flow
        ends = np.append(self._origin[commodities], self._destination[commodities])
        lost = np.bincount(ends, np.tile(self._flow[commodities], 2), len(flow))
        traffic = flow.sum(axis=0) + flow.sum(axis=1)
        return {node: min(float(lost[node] / traffic[node]), 1.0) for node in np.flatnonzero(lost).tolist()}
