"""The routes of the models in which a route takes one link."""

from collections.abc import Iterator
from functools import cached_property, partial

import numpy as np

from bnc.arrays import Floats, Ints
from bnc.data.instance import Instance
from bnc.data.network import Network
from bnc.errors import InputError
from bnc.models.chains import Chains
from bnc.models.routing import Route, Routing
from bnc.models.rules import ModelRules

# Commodities at a time: few enough for the arrays to stay in the processor's cache.
_BLOCK = 16384


class OneLinkRoutes(Routing):
    """A commodity takes the primary link that the model's `rules` value most."""

    def __init__(self, instance: Instance, network: Network, rules: ModelRules) -> None:
        super().__init__(instance, network)
        self._rules = rules
        step = _BLOCK // instance.n + 1
        blocks = [self._choose_primaries(self._backbone.collect[at : at + step]) for at in range(0, instance.n, step)]
        link, unit_cost = (np.concatenate(parts) for parts in zip(*blocks, strict=True))
        self._link = link[instance.flow > 0]
        self._primary_cost = self._flow * unit_cost[instance.flow > 0]
        if np.isinf(self._primary_cost).any():
            raise InputError(
                "some flow has no link between its nodes' hubs; add it (see `bnc check`), or use --model expected"
            )
        self._chains: dict[int, Chains] = {}

    def __iter__(self) -> Iterator[Route]:
        backbone = self._backbone
        hubs = self._backbone.hubs.tolist()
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

    @property
    def expected_cost(self) -> float | None:
        """The routing cost when each primary fails with its probability and the real backup is used."""
        backup_cost = self._backups[0]
        if np.isinf(backup_cost).any():
            return None
        p = self._backbone.failure[self._link]
        return float(((1 - p) * self._primary_cost + p * backup_cost).sum())

    @cached_property
    def _primary_ends(self) -> Ints:
        """Each commodity's first hub, and below it its last."""
        i, j = self._backbone.ends[self._link].T
        return np.where(self._arc_costs(i, j) <= self._arc_costs(j, i), [i, j], [j, i])

    def _arc_costs(self, first: Ints, last: Ints) -> Floats:
        backbone = self._backbone
        collect = backbone.collect[self._origin, first]
        deliver = backbone.deliver[self._destination, last]
        return np.asarray(collect + backbone.transfer[first, last] + deliver)

    def _link_costs(self, collect: Floats) -> Iterator[Floats]:
        """For each link, the unit cost over it from the origins in `collect` to every node."""
        transfer = self._backbone.transfer
        deliver = self._backbone.deliver.T.copy()
        for k, l in self._backbone.ends:
            yield np.minimum(
                (collect[:, k] + transfer[k, l])[:, None] + deliver[l],
                (collect[:, l] + transfer[l, k])[:, None] + deliver[k],
            )

    def _choose_primaries(self, collect: Floats) -> tuple[Ints, Floats]:
        shape = len(collect), len(self._backbone.deliver)
        best, unit_cost = np.full((2, *shape), np.inf)
        chosen = np.zeros(shape, int)
        link_costs = partial(self._link_costs, collect)
        values = self._rules.primary_values(link_costs, self._backbone.failure)
        for link, (cost, value) in enumerate(zip(link_costs(), values, strict=True)):
            better = np.flatnonzero(value < best)
            chosen.flat[better] = link
            best.flat[better] = value.flat[better]
            unit_cost.flat[better] = cost.flat[better]
        return chosen, unit_cost

    @cached_property
    def _backups(self) -> tuple[Floats, Ints]:
        """Each commodity's backup cost, and the first and last hub of that path."""
        cost = np.zeros(len(self._flow))
        ends = np.zeros((2, len(self._flow)), int)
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
