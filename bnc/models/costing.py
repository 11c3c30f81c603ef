"""One model's costs on one instance, in the form that the solver works with."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bnc.arrays import Bools, Floats, Ints
from bnc.cores import available_cores
from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.data.network import Costs, Network, link_ends
from bnc.models.catalogue import rules_for
from bnc.models.commodities import Commodities
from bnc.models.tuning import current_tuning
from separation.workers import Workers


@dataclass(frozen=True)
class Price:
    """What a network costs at most, and a `floor` that it is sure to reach. They are equal unless failures are priced.

    Whatever is ruled out as dearer than a network must be compared with `costs`: the floor may be far below the truth.
    """

    costs: Costs
    floor: float
    cut_short: bool = False
    """The time ran out, so the two may lie far apart."""

    def beats(self, other: "Price") -> bool:
        """A price that was cut short says little, so its network gives way only to one that is surely cheaper."""
        if other.cut_short:
            return self.costs.total < other.floor
        return self.costs.total < other.costs.total


class Costing:
    """Prices networks, and says which hubs and links a network within a budget may have."""

    def __init__(self, instance: Instance, model: Model, threads: int | None = 1) -> None:
        self.instance = instance
        self.model = model
        self.threads = threads or available_cores()
        self.workers = Workers(self.threads)
        self.tuning = current_tuning()
        self.rules = rules_for(instance, model)
        self.needs = self.rules.needs
        self.paths = self.rules.paths
        self.hub_cost: Floats = np.where(instance.restrictions.candidate_mask(instance.n), instance.hub_cost, np.inf)
        """Infinite also where a node is no candidate."""
        self.commodities = Commodities(instance, self.rules.may_merge_directions)
        self.to_beat = np.inf
        """The cost of the best network so far. Dearer ones need not be priced accurately."""
        self._demand = self.commodities.grouped(1)

    def price(self, network: Network, final: bool = False) -> Price:
        """With `final`, routing that can only be bounded gets more effort."""
        ends = link_ends(network)
        hubs = float(self.instance.hub_cost[list(network.hubs)].sum())
        links = float(self.instance.link_cost[ends[:, 0], ends[:, 1]].sum())
        enough = np.inf if final else self.to_beat - hubs - links
        routing = self.paths.price(self._demand, ends, enough, final)
        floor = hubs + links + float(routing.lower.sum())
        return Price(Costs(hubs, links, float(routing.upper.sum())), floor, routing.cut_short)

    def link_share(self, network: Network) -> float:
        """The part of the best cost so far that this network's links make up."""
        ends = link_ends(network)
        return float(self.instance.link_cost[ends[:, 0], ends[:, 1]].sum()) / (self.to_beat or 1)

    def usable_links(self, budget: float = np.inf) -> Bools:
        """The links that a network costing at most `budget` may have."""
        hub = self.hub_cost
        link = self.instance.link_cost
        # Summed as `price` sums, with a margin for rounding: the network that set the budget must stay usable.
        price = link + np.where(np.eye(len(hub), dtype=bool), hub, hub[:, None] + hub)
        return np.asarray(np.isfinite(price) & (price <= budget * (1 + 1e-9)))

    def usable_hubs(self, budget: float = np.inf, among: Ints | None = None) -> Bools:
        """The hubs that such a network may have: affordable, and with links enough for the model."""
        cost = self.hub_cost
        links = self.usable_links(budget)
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
