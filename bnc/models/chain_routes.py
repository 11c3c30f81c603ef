"""The routes of the `expected` model, which are chains of links."""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

import numpy as np

from bnc.arrays import Floats, Ints
from bnc.cores import available_cores
from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.data.network import Network, link_ends
from bnc.data.spokes import spoke_mask
from bnc.errors import InputError
from bnc.models.chains import Chains
from bnc.models.expected import Expected
from bnc.models.routing import Route, Routing
from separation.chains import Expectation
from separation.paths import Accuracy, Demand
from separation.workers import Workers


class ChainRoutes(Routing):
    """A commodity takes the cheapest chain, or is lost where that costs less."""

    def __init__(self, instance: Instance, network: Network, model: Model) -> None:
        super().__init__(instance, network)
        self._paths = Expected(instance, model).paths
        if network.spokes:
            self._paths = self._paths.over_spokes(spoke_mask(network, instance.n))
        if np.isinf(instance.unit_loss):
            # No chain of a given network may count as lost, however many hubs it passes.
            self._paths = self._paths.with_lost_cost(
                self._paths.lost_cost + instance.transfer.max() * len(network.hubs)
            )
        self._workers = Workers(available_cores())
        self._between = Chains(self._backbone.arcs(np.ones(len(network.links), bool)))
        to_last_hub = self._backbone.collect[:, :, None] + self._between.cost
        arrival = to_last_hub.min(axis=1)
        least = np.full(len(self._flow), self._paths.lost_cost)
        last = np.zeros(len(least), int)
        for hub in range(len(self._backbone.hubs)):
            cost = arrival[self._origin, hub] + self._backbone.deliver[self._destination, hub]
            # A route that costs just the lost cost is taken.
            last = np.where(cost <= least, hub, last)
            least = np.minimum(cost, least)
        self._ends = np.array([to_last_hub.argmin(axis=1)[self._origin, last], last])
        self._served = arrival[self._origin, last] + self._backbone.deliver[self._destination, last] <= least
        if np.isinf(instance.unit_loss) and not self._served.all():
            raise InputError(
                "some flow has no chain of links between its nodes' hubs; add one, or give a finite --lost-cost"
            )
        self._primary_cost = self._flow * least

    def __iter__(self) -> Iterator[Route]:
        expected = self._flow * self._expectation(Accuracy(workers=self._workers)).upper
        columns = self._origin, self._destination, self._flow, self._primary_cost, expected, self._served, *self._ends
        for *commodity, cost, mean, served, first, last in zip(*(column.tolist() for column in columns), strict=True):
            chain, failure = self._used[first, last][:2] if served else ((), 0.0)
            origin, destination, flow = commodity
            otherwise = cost + max(mean - cost, 0) / failure if failure else cost
            yield Route(origin, destination, flow, chain, cost, failure, None, otherwise)

    @property
    def link_flows(self) -> dict[tuple[int, int], float]:
        flows = dict.fromkeys(self._network.links, 0.0)
        for chain, _, flow in self._used.values():
            for k, l in pairwise(chain):
                flows[min(k, l), max(k, l)] += flow
        return flows

    @property
    def hub_flows(self) -> dict[int, float]:
        flows = dict.fromkeys(self._network.hubs, 0.0)
        for chain, _, flow in self._used.values():
            for hub in set(chain):
                flows[hub] += flow
        return flows

    @property
    def expected_cost(self) -> float:
        return float(self._flow @ self._expectation(Accuracy(workers=self._workers)).upper)

    def split(self, routing: float) -> tuple[float, float, float]:
        """The expected `routing` cost as intact routing, the extra for rerouting, and the extra for lost flow."""
        found = self._expectation(Accuracy(1e-5, self._workers, lambda: 0))
        intact = float(self._primary_cost[self._served].sum())
        lost = float(self._flow @ (found.lost * (self._paths.lost_cost - found.intact * self._served)))
        rerouting = routing - intact - lost
        return intact, rerouting if rerouting > 1e-9 * routing else 0.0, lost

    @property
    def _primary_ends(self) -> Ints:
        return self._ends

    @property
    def _carried(self) -> Floats:
        return np.where(self._served, self._flow, 0.0)

    @cached_property
    def _used(self) -> dict[tuple[int, int], tuple[tuple[int, ...], float, float]]:
        """By first and last hub: the chain, its probability of failing somewhere, and its flow."""
        used = {}
        hubs = len(self._backbone.hubs)
        sums = np.bincount(self._ends[0] * hubs + self._ends[1], self._carried)
        for at in np.flatnonzero(sums).tolist():
            ends = divmod(at, hubs)
            flow = float(sums[at])
            chain = tuple(self._backbone.hubs[self._between.hubs(*ends)].tolist())
            links = {(min(pair), max(pair)) for pair in pairwise(chain)}
            risks = [*self._paths.hub_failure[list(set(chain))], *(self._instance.failure[link] for link in links)]
            used[ends] = chain, 1 - float(np.prod(1 - np.array(risks))), flow
        return used

    def _expectation(self, accuracy: Accuracy) -> Expectation:
        self._paths.aim(accuracy)
        demand = Demand(self._origin, self._destination, self._flow, np.array([0, len(self._flow)]))
        return self._paths.expectation(demand, link_ends(self._network))
