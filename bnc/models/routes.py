"""Each commodity's primary and backup path, and the flow on each link."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from bnc.arrays import Floats, Ints
from bnc.data.arguments import as_instance, as_model, as_network
from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.data.network import Network
from bnc.data.solution import Solution
from bnc.errors import InputError
from bnc.models.catalogue import rules_for
from bnc.models.chains import Backbone, Chains

# Commodities at a time: few enough for the arrays to stay in the processor's cache.
_BLOCK = 16384
_QUICK_CHAIN_WORK = 60_000_000


@dataclass(frozen=True)
class Route:
    """How the `flow` from `origin` to `destination` travels.

    `primary` and `backup` list their hubs in order, (k, k) being a loop; `primary_cost` and `backup_cost` are for
    the whole flow. `failure` is the probability that the primary link fails. There is no backup where that link is
    the only one.

    In the expected model, `failure` is the probability that any part of the primary chain fails, and `backup_cost`
    the mean cost then, over many paths: `backup` is None. `primary` is empty for flow that is cheaper to lose.
    """

    origin: int
    destination: int
    flow: float
    primary: tuple[int, ...]
    primary_cost: float
    failure: float
    backup: tuple[int, ...] | None
    backup_cost: float | None

    @property
    def expected_cost(self) -> float | None:
        """The primary's cost and the backup's, weighted by `failure`."""
        if self.backup_cost is None:
            return None
        return (1 - self.failure) * self.primary_cost + self.failure * self.backup_cost


class Routes:
    """The routes of a network under a model, which for a solution is its own; iterate to get them.

    The primary link is the one that the model chooses. The backup is the cheapest other link in
    the backup model, and otherwise the cheapest chain of links once the primary is removed. In the expected
    model the primary is the cheapest chain.
    """

    def __new__(
        cls, instance: Instance | None = None, network: Network | Solution | None = None, model: Model | None = None
    ) -> "Routes":
        model = as_model(model, network)
        if cls is Routes and model and rules_for(as_instance(instance), model).routes_are_chains:
            from bnc.models.chain_routes import ChainRoutes

            return super().__new__(ChainRoutes)
        return super().__new__(cls)

    def __init__(self, instance: Instance, network: Network | Solution, model: Model | None = None) -> None:
        model = as_model(model, network) or Model()
        network = as_network(network, as_instance(instance), "the network")
        self._rules = rules_for(instance, model)
        if len(network.links) < self._rules.needs.min_links:
            raise InputError(f"the network has too few links to route anything in the {model.kind} model")
        self._network, self._backbone = network, Backbone(instance, network)
        self._origin, self._destination = np.nonzero(instance.flow)
        self._flow = instance.flow[self._origin, self._destination]
        step = _BLOCK // instance.n + 1
        blocks = [self._choose_primaries(self._backbone.collect[at : at + step]) for at in range(0, instance.n, step)]
        link, unit_cost = (np.concatenate(parts) for parts in zip(*blocks, strict=True))
        self._link, self._primary_cost = link[instance.flow > 0], self._flow * unit_cost[instance.flow > 0]
        self._chains: dict[int, Chains] = {}

    def __len__(self) -> int:
        return len(self._flow)

    def __iter__(self) -> Iterator[Route]:
        backbone, hubs = self._backbone, self._backbone.hubs.tolist()
        primaries = backbone.hubs[self._primary_ends].T.tolist()
        columns = self._origin, self._destination, self._flow, self._link, self._primary_cost, self._backups[0]
        rows = zip(*(column.tolist() for column in (*columns, *self._backups[1])), primaries, strict=True)
        for origin, destination, flow, link, cost, backup_cost, first, last, primary in rows:
            backup = None
            if backup_cost < np.inf:
                chain = self._chains[link].hubs(first, last) if link in self._chains else [first, last]
                backup = tuple(hubs[hub] for hub in chain)
            failure = float(backbone.failure[link])
            yield Route(
                origin, destination, flow, tuple(primary), cost, failure, backup, backup_cost if backup else None
            )

    @property
    def link_flows(self) -> dict[tuple[int, int], float]:
        """The flow on each link while nothing fails, both directions together."""
        flows = np.bincount(self._link, self._flow, len(self._network.links)).astype(float)
        return dict(zip(self._network.links, flows.tolist(), strict=True))

    @property
    def hub_flows(self) -> dict[int, float]:
        """The flow that passes each hub while nothing fails."""
        flows = dict.fromkeys(self._network.hubs, 0.0)
        for link, flow in self.link_flows.items():
            for hub in set(link):
                flows[hub] += flow
        return flows

    @cached_property
    def allocation(self) -> dict[tuple[int, int], tuple[float, float]]:
        """For each node and hub that serves it, the flow that the node sends to that hub, and gets from it."""
        hubs, nodes = self._backbone.hubs, len(self._backbone.collect)
        sent, received = (
            np.bincount(node * len(hubs) + hub, self._carried, nodes * len(hubs)).astype(float)
            for node, hub in zip((self._origin, self._destination), self._primary_ends, strict=True)
        )
        cells = np.flatnonzero(sent + received).tolist()
        return {(at // len(hubs), int(hubs[at % len(hubs)])): (float(sent[at]), float(received[at])) for at in cells}

    @property
    def expected_cost(self) -> float | None:
        """The routing cost when each primary fails with its probability and the real backup is used."""
        backup_cost = self._backups[0]
        if np.isinf(backup_cost).any():
            return None
        p = self._backbone.failure[self._link]
        return float(((1 - p) * self._primary_cost + p * backup_cost).sum())

    @property
    def _carried(self) -> Floats:
        return self._flow

    @cached_property
    def _primary_ends(self) -> Ints:
        """Each commodity's first hub, and below it its last."""
        i, j = self._backbone.ends[self._link].T
        return np.where(self._arc_costs(i, j) <= self._arc_costs(j, i), [i, j], [j, i])

    def _arc_costs(self, first: Ints, last: Ints) -> Floats:
        backbone = self._backbone
        collect, deliver = backbone.collect[self._origin, first], backbone.deliver[self._destination, last]
        return np.asarray(collect + backbone.transfer[first, last] + deliver)

    def _link_costs(self, collect: Floats) -> Iterator[Floats]:
        """For each link, the unit cost over it from the origins in `collect` to every node."""
        transfer, deliver = self._backbone.transfer, self._backbone.deliver.T.copy()
        for k, l in self._backbone.ends:
            yield np.minimum(
                (collect[:, k] + transfer[k, l])[:, None] + deliver[l],
                (collect[:, l] + transfer[l, k])[:, None] + deliver[k],
            )

    def _choose_primaries(self, collect: Floats) -> tuple[Ints, Floats]:
        shape = len(collect), len(self._backbone.deliver)
        best, unit_cost = np.full((2, *shape), np.inf)
        chosen, link_costs = np.zeros(shape, int), partial(self._link_costs, collect)
        values = self._rules.primary_values(link_costs, self._backbone.failure)
        for link, (cost, value) in enumerate(zip(link_costs(), values, strict=True)):
            better = np.flatnonzero(value < best)
            chosen.flat[better], best.flat[better], unit_cost.flat[better] = link, value.flat[better], cost.flat[better]
        return chosen, unit_cost

    @cached_property
    def _backups(self) -> tuple[Floats, Ints]:
        """Each commodity's backup cost, and the first and last hub of that path."""
        cost, ends = np.zeros(len(self._flow)), np.zeros((2, len(self._flow)), int)
        by_link = np.argsort(self._link, kind="stable")
        for users in np.split(by_link, np.flatnonzero(np.diff(self._link[by_link])) + 1):
            if len(users):
                cost[users], ends[:, users] = self._choose_backups(int(self._link[users[0]]), users)
        return cost, ends

    def _choose_backups(self, link: int, users: Ints) -> tuple[Floats, Ints]:
        backbone = self._backbone
        between = backbone.arcs(np.arange(len(backbone.ends)) != link)
        if self._rules.backup_route == "chain":
            self._chains[link] = Chains(between)
            between = self._chains[link].cost
        origins, origin = np.unique(self._origin[users], return_inverse=True)
        to_last_hub = backbone.collect[origins][:, :, None] + between
        total = to_last_hub.min(axis=1)[origin] + backbone.deliver[self._destination[users]]
        last = total.argmin(axis=1)
        first = to_last_hub.argmin(axis=1)[origin, last]
        return self._flow[users] * total[np.arange(len(users)), last], np.array([first, last])


def quick_expected_cost(network: Network, routes: Routes) -> float | None:
    """The expected cost, unless so many hubs and links would keep a result waiting for their backup chains."""
    return routes.expected_cost if len(network.links) * len(network.hubs) ** 3 <= _QUICK_CHAIN_WORK else None
