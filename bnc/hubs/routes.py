"""Each commodity's primary and backup path, and the flow on each link."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from bnc.arrays import Floats, Ints
from bnc.errors import InputError
from bnc.hubs.chains import Backbone, Chains
from bnc.hubs.instance import Instance
from bnc.hubs.model import Model
from bnc.hubs.network import Network


@dataclass(frozen=True)
class Route:
    """Paths list their hubs in order, (k, k) being a loop. Costs are for the whole flow.

    There is no backup where the primary link is the only one.
    """

    origin: int
    destination: int
    flow: float
    primary: tuple[int, ...]
    primary_cost: float
    failure: float
    """The probability that the primary link fails."""
    backup: tuple[int, ...] | None
    backup_cost: float | None

    @property
    def expected_cost(self) -> float | None:
        if self.backup_cost is None:
            return None
        return (1 - self.failure) * self.primary_cost + self.failure * self.backup_cost


class Routes:
    """The routes of a network under a model; iterate to get them.

    The primary link is the one that the model chooses. The backup is the cheapest other link in
    the backup model, and otherwise the cheapest chain of links once the primary is removed.
    """

    def __init__(self, instance: Instance, network: Network, model: Model | None = None) -> None:
        self._model = model or Model()
        if len(network.links) < self._model.min_links:
            raise InputError(f"the network has too few links to route anything in the {self._model.kind} model")
        self._network, self._backbone = network, Backbone(instance, network)
        self._origin, self._destination = np.nonzero(instance.flow)
        self._flow = instance.flow[self._origin, self._destination]
        link, unit_cost = self._choose_primaries()
        self._link, self._primary_cost = link[instance.flow > 0], self._flow * unit_cost[instance.flow > 0]
        self._chains: dict[int, Chains] = {}
        self._backup_ends = np.zeros((2, len(self._flow)), int)
        self._backup_cost = np.zeros(len(self._flow))
        by_link = np.argsort(self._link, kind="stable")
        for users in np.split(by_link, np.flatnonzero(np.diff(self._link[by_link])) + 1):
            if len(users):
                self._choose_backups(int(self._link[users[0]]), users)

    def __len__(self) -> int:
        return len(self._flow)

    def __iter__(self) -> Iterator[Route]:
        backbone, hubs = self._backbone, self._backbone.hubs.tolist()
        i, j = backbone.ends[self._link].T
        forward = self._arc_costs(i, j) <= self._arc_costs(j, i)
        primaries = backbone.hubs[np.where(forward, [i, j], [j, i])].T.tolist()
        columns = self._origin, self._destination, self._flow, self._link, self._primary_cost, self._backup_cost
        rows = zip(*(column.tolist() for column in (*columns, *self._backup_ends)), primaries, strict=True)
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
    def expected_cost(self) -> float | None:
        """The routing cost when each primary fails with its probability and the real backup is used."""
        if np.isinf(self._backup_cost).any():
            return None
        p = self._backbone.failure[self._link]
        return float(((1 - p) * self._primary_cost + p * self._backup_cost).sum())

    def _arc_costs(self, first: Ints, last: Ints) -> Floats:
        backbone = self._backbone
        collect, deliver = backbone.collect[self._origin, first], backbone.deliver[self._destination, last]
        return np.asarray(collect + backbone.transfer[first, last] + deliver)

    def _link_costs(self) -> Iterator[Floats]:
        """For each link, the unit cost over it from every node to every node."""
        collect, transfer, deliver = self._backbone.collect, self._backbone.transfer, self._backbone.deliver.T.copy()
        for k, l in self._backbone.ends:
            yield np.minimum(
                (collect[:, k] + transfer[k, l])[:, None] + deliver[l],
                (collect[:, l] + transfer[l, k])[:, None] + deliver[k],
            )

    def _choose_primaries(self) -> tuple[Ints, Floats]:
        shape = (len(self._backbone.collect),) * 2
        first, second, best, unit_cost = np.full((4, *shape), np.inf)
        if self._model.kind == "backup":
            for cost in self._link_costs():
                first, second = np.minimum(first, cost), np.minimum(second, np.maximum(first, cost))
        chosen = np.zeros(shape, np.int16 if len(self._network.links) < 2**15 else np.int32)
        for link, (cost, p) in enumerate(zip(self._link_costs(), self._backbone.failure, strict=True)):
            if self._model.kind == "backup":
                value = (1 - p) * cost + p * np.where(cost == first, second, first)
            else:
                value = (1 + self._model.surcharge * p) * cost
            better = value < best
            chosen[better] = link
            np.copyto(best, value, where=better)
            np.copyto(unit_cost, cost, where=better)
        return chosen, unit_cost

    def _choose_backups(self, link: int, users: Ints) -> None:
        backbone = self._backbone
        between = backbone.arcs(np.arange(len(backbone.ends)) != link)
        if self._model.kind != "backup":
            self._chains[link] = Chains(between)
            between = self._chains[link].cost
        origins, origin = np.unique(self._origin[users], return_inverse=True)
        to_last_hub = backbone.collect[origins][:, :, None] + between
        total = to_last_hub.min(axis=1)[origin] + backbone.deliver[self._destination[users]]
        last = total.argmin(axis=1)
        self._backup_ends[:, users] = to_last_hub.argmin(axis=1)[origin, last], last
        self._backup_cost[users] = self._flow[users] * total[np.arange(len(users)), last]
