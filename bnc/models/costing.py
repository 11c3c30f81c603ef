"""One model's costs on one instance, in the form that the solver works with."""

from collections.abc import Callable

import numpy as np

from bnc.arrays import Bools, Floats, Ints
from bnc.cores import available_cores
from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.data.network import Costs, Network, link_ends
from bnc.models.catalogue import rules_for
from bnc.models.commodities import Commodities


class Costing:
    def __init__(self, instance: Instance, model: Model, threads: int | None = 1) -> None:
        self.instance, self.model, self.threads = instance, model, threads or available_cores()
        self.rules = rules_for(instance, model)
        self.needs, self.paths = self.rules.needs, self.rules.paths
        self.hub_cost: Floats = np.where(instance.restrictions.candidate_mask(instance.n), instance.hub_cost, np.inf)
        """Infinite also where a node is no candidate."""
        self.commodities = Commodities(instance, self.rules.may_merge_directions)
        self.to_beat = np.inf
        """The cost of the best network so far. Dearer ones need not be priced accurately."""
        self._demand = self.commodities.grouped(1)

    def costs(self, network: Network, final: bool = False) -> Costs:
        """Where routing can only be bounded, the search works with a lower bound, and `final` gives an upper one."""
        ends = link_ends(network)
        hubs = float(self.instance.hub_cost[list(network.hubs)].sum())
        links = float(self.instance.link_cost[ends[:, 0], ends[:, 1]].sum())
        if final:
            return Costs(hubs, links, self.paths.final_price(self._demand, ends))
        return Costs(hubs, links, float(self.paths.price(self._demand, ends, self.to_beat - hubs - links).sum()))

    def link_share(self, network: Network) -> float:
        """The part of the network's cost that its links make up."""
        costs = self.costs(network)
        return costs.links / (costs.total or 1)

    def usable_links(self, budget: float = np.inf) -> Bools:
        """The links that a network costing at most `budget` may have."""
        hub, link = self.hub_cost, self.instance.link_cost
        # Summed as `costs` sums, with a margin for rounding: the network that set the budget must stay usable.
        price = link + np.where(np.eye(len(hub), dtype=bool), hub, hub[:, None] + hub)
        return np.asarray(np.isfinite(price) & (price <= budget * (1 + 1e-9)))

    def usable_hubs(self, budget: float = np.inf, among: Ints | None = None) -> Bools:
        """The hubs that such a network may have: affordable, and with links enough for the model."""
        cost, links = self.hub_cost, self.usable_links(budget)
        usable = np.isfinite(cost) & (cost <= budget * (1 + 1e-9))
        if among is not None:
            usable &= np.isin(np.arange(len(cost)), among)
        while True:
            ends = links[:, usable].sum(axis=1)
            if not (short := usable & ((ends < self.needs.lam) | (ends - links.diagonal() < self.needs.min_cut))).any():
                return np.asarray(usable)
            usable &= ~short

    def simple_bound(self, poll: Callable[[], None]) -> float:
        """The cheapest hubs, and the routing of a network with every hub and link."""
        hubs = np.sort(self.hub_cost)[: self.needs.hubs or self.needs.fewest_hubs]
        return float(hubs.sum()) + self.rules.first_bound(poll)
