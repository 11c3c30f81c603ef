"""One model's costs on one instance, in the form that the solver works with."""

from collections.abc import Callable

import numpy as np

from bnc.arrays import Bools, Floats, Ints
from bnc.cores import available_cores
from bnc.hubs.commodities import Commodities
from bnc.hubs.instance import Instance
from bnc.hubs.layout import Layout
from bnc.hubs.model import Model
from bnc.hubs.network import Costs, Network, link_ends
from separation.paths import PathCosts


class Pricing:
    def __init__(self, instance: Instance, model: Model, threads: int | None = 1) -> None:
        self.instance, self.model, self.threads = instance, model, threads or available_cores()
        self.commodities = Commodities(instance)
        self.paths = PathCosts(
            instance.collection * instance.distance,
            instance.distribution * instance.distance.T,
            instance.transfer,
            instance.failure if model.kind == "backup" else 1 + model.surcharge * instance.failure,
            with_backup=model.kind == "backup",
        )
        self._demand = self.commodities.grouped(1)

    def costs(self, network: Network) -> Costs:
        ends = link_ends(network)
        return Costs(
            float(self.instance.hub_cost[list(network.hubs)].sum()),
            float(self.instance.link_cost[ends[:, 0], ends[:, 1]].sum()),
            float(self.paths.price(self._demand, ends).sum()),
        )

    def design_costs(self, layout: Layout) -> Floats:
        k, l = layout.hubs[layout.links].T
        return np.concatenate([self.instance.hub_cost[layout.hubs], self.instance.link_cost[k, l]])

    def usable_links(self, budget: float = np.inf) -> Bools:
        """The links that a network costing at most `budget` may have."""
        hub, link = self.instance.hub_cost, self.instance.link_cost
        # Summed as `costs` sums, with a margin for rounding: the network that set the budget must stay usable.
        price = link + np.where(np.eye(len(hub), dtype=bool), hub, hub[:, None] + hub)
        return np.asarray(np.isfinite(price) & (price <= budget * (1 + 1e-9)))

    def usable_hubs(self, budget: float = np.inf, among: Ints | None = None) -> Bools:
        """The hubs that such a network may have: affordable, and with links enough for the model."""
        cost, links = self.instance.hub_cost, self.usable_links(budget)
        usable = np.isfinite(cost) & (cost <= budget * (1 + 1e-9))
        if among is not None:
            usable &= np.isin(np.arange(len(cost)), among)
        while (short := usable & (links[:, usable].sum(axis=1) < self.model.connectivity)).any():
            usable &= ~short
        return np.asarray(usable)

    def simple_bound(self, poll: Callable[[], None]) -> float:
        """The cheapest hubs, and the routing of a network with every hub and link."""
        paths, model = self.paths, self.model
        # One more step back from each first hub gives the least cost from each origin.
        least = PathCosts(paths.collect, paths.onward(poll), paths.collect, paths.factor).onward(poll).T
        multiplier = 1 if paths.with_backup else paths.factor.min()
        hubs = np.sort(self.instance.hub_cost)[: model.hubs or model.min_hubs]
        return float(hubs.sum() + multiplier * (self.instance.flow * least).sum())

    def routing_ceiling(self) -> float:
        """No network's routing costs more."""
        paths, commodities = self.paths, self.commodities
        dearest = paths.collect.max(axis=1)[commodities.origin] + paths.deliver.max(axis=1)[commodities.destination]
        return float(max(paths.factor.max(), 1) * (commodities.flow @ (dearest + paths.transfer.max())))
