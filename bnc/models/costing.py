"""One model's costs on one instance, in the form that the solver works with."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from bnc.arrays import Bools, Floats, Ints
from bnc.cores import available_cores
from bnc.data.in_force import in_force
from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.data.network import Costs, Network, link_ends, spoke_ends
from bnc.data.spokes import within_reach
from bnc.models.catalogue import rules_for
from bnc.models.commodities import Commodities
from bnc.models.router import Router
from bnc.models.spoke_rules import SpokeRules, separated
from bnc.models.tariff import Tariff
from bnc.models.tuning import current_tuning
from separation.paths import Accuracy, Demand, GroupPrices, PathCosts
from separation.workers import Workers

_REMEMBERED_SPOKES = 24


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

    def __init__(self, instance: Instance, model: Model, threads: int | None = 1, tariff: Tariff | None = None) -> None:
        """A relaxation gives its own `tariff`."""
        instance = self.instance = in_force(instance, model)
        self.model = model
        self.threads = threads or available_cores()
        self.workers = Workers(self.threads)
        self.rules = rules_for(instance, model, tariff)
        self.tuning = current_tuning()
        self.tariff = self.rules.tariff
        self.needs = self.rules.needs
        self.paths = self.rules.paths
        is_candidate = instance.restrictions.candidate_mask(instance.n)
        self.hub_cost: Floats = np.where(is_candidate, self.tariff.hub_cost, np.inf)
        """Infinite also where a node is no candidate."""
        self.spokes: SpokeRules | None = None
        self.leg_cost: Floats | None = None
        """Where the legs could be taken out of `paths`: what each node pays for them at each hub."""
        if instance.max_spoke is not None or model.allocation != "multiple":
            self._limit_spokes()
        self.commodities = Commodities(instance, self.tariff, without_legs=self.leg_cost is not None)
        self.accuracy = Accuracy()
        self.rough_share = 0.0
        self.to_beat = np.inf
        """The cost of the best network so far. Dearer ones need not be priced accurately."""
        self.should_stop: Callable[[], bool] = lambda: False
        """Whether a limit or the user has ended the search. A heuristic then makes do with what it has priced."""
        self._demand = self.commodities.grouped(1)

    def _limit_spokes(self) -> None:
        spokes = self.spokes = SpokeRules(self.instance, self.model, self.rules)
        self.hub_cost = np.where(spokes.possible.diagonal(), self.hub_cost, np.inf)
        fewest = spokes.fewest_hubs(np.isfinite(self.hub_cost))
        self.needs = replace(self.needs, hubs_from=max(self.needs.hubs_from, fewest))
        paths = self.paths
        if spokes.limit == 1 and not paths.with_chains and paths.factor.min() == paths.factor.max():
            self.leg_cost, self.paths = separated(self.tariff.flow, paths)
        self._paths_over = lru_cache(_REMEMBERED_SPOKES)(self._paths_over_spokes)

    def aim(self, accuracy: Accuracy, gap: float = 0.0) -> None:
        """Says how well prices need be known in the end. While the `gap` is wide, far less will do.

        A rough price is still never below the true cost, so it only rules less out.
        """
        self.accuracy = accuracy
        self.rough_share = min(gap / self.tuning.pricing.gap_per_share, self.tuning.pricing.roughest_share)
        self.paths.aim(accuracy._replace(share=max(accuracy.share, self.rough_share)))
        if self.spokes:
            self._paths_over.cache_clear()

    @property
    def spoke_limit(self) -> int | None:
        """The most spokes of a node. Spokes are chosen, and have columns, only where there is such a limit."""
        return self.spokes.limit if self.spokes else None

    @property
    def net_hub_cost(self) -> Floats:
        """What each hub costs more when it is open than when it is closed. That can be negative."""
        return self.hub_cost - self.tariff.closed_cost

    @property
    def spoke_cost(self) -> Floats | None:
        """All that a spoke costs by itself, by node and hub. None if nothing."""
        parts = [part for part in (self.leg_cost, self.tariff.spoke_cost) if part is not None]
        return np.sum(parts, axis=0) if parts else None

    @cached_property
    def links_are_free(self) -> bool:
        """Whether every link between candidates may open at no cost. A network then does best to have them all."""
        candidates = np.isfinite(self.hub_cost)
        return not self.tariff.link_cost[np.ix_(candidates, candidates)].any()

    def allows(self, network: Network) -> bool:
        """Whether the network has all that the model and the user ask for."""
        return self.needs.met_by(network) and (self.spokes is None or self.spokes.met_by(network))

    def within_reach(self, paths: PathCosts) -> PathCosts:
        """For the heuristics: with infinite legs beyond the longest spoke."""
        return paths if self.instance.max_spoke is None else paths.over_spokes(within_reach(self.instance))

    def route(self, demand: Demand, network: Network, enough: float = np.inf, final: bool = False) -> GroupPrices:
        """What `paths` makes of the network, without any `leg_cost`. The other arguments are `PathCosts.price`'s."""
        if not self.spoke_limit:
            return self.paths.price(demand, link_ends(network), enough, final)
        hubs = tuple(sorted({*network.hubs, *link_ends(network).ravel().tolist()}))
        paths = self._paths_over(hubs, network.spokes)
        return paths.price(demand, np.searchsorted(hubs, link_ends(network)), enough, final)

    def _paths_over_spokes(self, hubs: tuple[int, ...], spokes: tuple[tuple[int, int], ...]) -> PathCosts:
        used = np.zeros((self.instance.n,) * 2, bool)
        used[tuple(np.array(spokes, int).reshape(-1, 2).T)] = True
        return self.paths.restricted(np.array(hubs, int)).over_spokes(used[:, list(hubs)])

    def price(self, network: Network, final: bool = False) -> Price:
        """With `final`, routing that can only be bounded gets more effort."""
        hubs = self.tariff.sites_cost(network)
        links = self.tariff.links_cost(network)
        legs = 0.0 if self.leg_cost is None else float(self.leg_cost[tuple(spoke_ends(network).T)].sum())
        certain = legs + self._empty_space_cost(network)
        enough = np.inf if final else self.to_beat - hubs - links - certain
        routing = self.route(self._demand, network, enough, final)
        floor = hubs + links + certain + float(routing.lower.sum())
        return Price(Costs(hubs, links, certain + float(routing.upper.sum())), floor, routing.cut_short)

    def _empty_space_cost(self, network: Network) -> float:
        vehicles = self.tariff.vehicles
        return vehicles.cost(Router(self.instance, network, self.tariff).intact.loads) if vehicles else 0.0

    def link_share(self, network: Network) -> float:
        """The part of the best cost so far that this network's links make up."""
        return self.tariff.links_cost(network) / (self.to_beat or 1)

    def usable_links(self, budget: float = np.inf) -> Bools:
        """The links that a network costing at most `budget` may have."""
        hub = self.hub_cost
        link = self.tariff.link_cost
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
