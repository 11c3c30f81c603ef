"""Each commodity's primary and backup path, and the flow on each link."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bnc.data.arguments import as_instance, as_model, as_network
from bnc.data.instance import Instance
from bnc.data.model import Model, model_on
from bnc.data.network import Network
from bnc.data.solution import Solution
from bnc.data.spokes import with_spokes
from bnc.errors import InputError
from bnc.models.catalogue import rules_for
from bnc.models.fallbacks import Fallbacks
from bnc.models.flows import DIRECT, Flows
from bnc.models.router import Router
from bnc.models.rules import ModelRules

# Links times hubs cubed: about a tenth of a second.
_QUICK_CHAIN_WORK = 60_000_000


@dataclass(frozen=True)
class Route:
    """How the `flow` from `origin` to `destination` travels.

    `primary` and `backup` list their hubs in order, (k, k) being a loop; `primary_cost` and `backup_cost` are for
    the whole flow. `failure` is the probability that the primary link fails. There is no backup where that link is
    the only one.

    In the expected model, `failure` is the probability that any part of the primary chain fails, and `backup_cost`
    the mean cost then, over many paths: `backup` is None. `primary` is empty for flow that is cheaper to lose,
    and for flow that goes `direct`. A pair has two routes where only its whole loads may go direct.
    """

    origin: int
    destination: int
    flow: float
    primary: tuple[int, ...]
    primary_cost: float
    failure: float
    backup: tuple[int, ...] | None
    backup_cost: float | None
    direct: bool = False

    @property
    def expected_cost(self) -> float | None:
        """The primary's cost and the backup's, weighted by `failure`."""
        if self.backup_cost is None:
            return None
        return (1 - self.failure) * self.primary_cost + self.failure * self.backup_cost


class Routing:
    """A network's `flows` under one model, and their `fallbacks`. Unlike `Routes`, it may leave flow out."""

    def __init__(self, instance: Instance, network: Network, model: Model) -> None:
        self.rules: ModelRules = rules_for(instance, model)
        if len(network.links) < self.rules.needs.min_links:
            raise InputError(f"the network has too few links to route anything in the {model.kind} model")
        self.router = Router(instance, network, self.rules.tariff)
        self.flows: Flows = self.rules.flows(self.router)

    @cached_property
    def fallbacks(self) -> Fallbacks:
        """They take longer to find, and most outputs do without."""
        return self.rules.fallbacks(self.router, self.flows)


class Routes(Routing):
    """The routes of a network under a model, which for a solution is its own; iterate to get them.

    The primary link is the one that the model chooses. The backup is the cheapest other link in
    the backup model, and otherwise the cheapest chain of links once the primary is removed. In the expected
    model the primary is the cheapest chain. At a tie, flow takes fewer hubs.
    """

    def __init__(self, instance: Instance, network: Network | Solution, model: Model | None = None) -> None:
        model = as_model(model, network) or Model()
        network = as_network(network, as_instance(instance), "the network")
        model = model_on(instance, model)
        self._network = with_spokes(instance, network, model)
        super().__init__(instance, self._network, model)
        if np.isinf(self.flows.price).any():
            raise InputError(self.rules.without_route)

    def __len__(self) -> int:
        return len(self.flows)

    def __iter__(self) -> Iterator[Route]:
        flows = self.flows
        fallbacks = self.fallbacks
        columns = (
            flows.origin,
            flows.destination,
            flows.flow,
            flows.way,
            flows.price,
            fallbacks.failure,
            fallbacks.price,
        )
        rows = zip(*(column.tolist() for column in columns), fallbacks.way, strict=True)
        for origin, destination, flow, way, price, failure, otherwise, backup in rows:
            primary = flows.ways[way] if way >= 0 else ()
            backup_cost = flow * otherwise if otherwise < np.inf else None
            yield Route(origin, destination, flow, primary, flow * price, failure, backup, backup_cost, way == DIRECT)

    @property
    def link_flows(self) -> dict[tuple[int, int], float]:
        """The flow on each link while nothing fails, both directions together."""
        loads = self.flows.loads
        return {link: loads.links.get(link, 0.0) for link in self._network.links}

    @property
    def hub_flows(self) -> dict[int, float]:
        """The flow that passes each hub while nothing fails."""
        loads = self.flows.loads
        return {hub: loads.hubs.get(hub, 0.0) for hub in self._network.hubs}

    @cached_property
    def allocation(self) -> dict[tuple[int, int], tuple[float, float]]:
        """For each node and hub that serves it, the flow that the node sends to that hub, and gets from it."""
        loads = self.flows.loads
        return {spoke: (loads.sent.get(spoke, 0.0), loads.received.get(spoke, 0.0)) for spoke in loads.spokes}

    @property
    def expected_cost(self) -> float | None:
        """The routing cost when each primary fails with its probability and the real backup is used."""
        flows = self.flows
        failure, otherwise, _ = self.fallbacks
        if np.isinf(otherwise).any():
            return None
        return float(flows.flow @ ((1 - failure) * flows.price + failure * otherwise))

    def split(self, routing: float) -> tuple[float, float, float] | None:
        """The expected model's `routing` cost in three parts: while nothing fails, for rerouting, and for lost flow.
        None in the other models.
        """
        return self.rules.split(self.router, routing)


def quick_expected_cost(network: Network, routes: Routes) -> float | None:
    """The expected cost, unless so many hubs and links would keep a result waiting for their backup chains."""
    return routes.expected_cost if len(network.links) * len(network.hubs) ** 3 <= _QUICK_CHAIN_WORK else None
