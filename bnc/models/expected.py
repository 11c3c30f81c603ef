"""`expected`: links and hubs fail independently, and a commodity takes the cheapest surviving chain or goes outside."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from bnc.arrays import Floats
from bnc.cores import available_cores
from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.data.network import Network, link_ends
from bnc.data.spokes import has_own_loops, spoke_mask
from bnc.models.chains import Chains
from bnc.models.fallbacks import Fallbacks, from_mean_prices
from bnc.models.flows import Flows
from bnc.models.one_link import cheapest_ways, legs_of
from bnc.models.router import Router
from bnc.models.rules import Estimate, Needs
from bnc.models.tariff import Tariff
from separation.chains import ChainCosts, Expectation, cheapest_chains
from separation.paths import Accuracy, Demand, PathCosts
from separation.workers import Workers

# Until a network shows otherwise, chains are taken to need this share of all links, and to be this much longer.
_FIRST_DENSITY = 0.4
_DETOUR = 1.05


class Expected:
    """The `ModelRules` of `expected`."""

    without_route = "some flow has no chain of links between its nodes' hubs; add one, or give a finite --lost-cost"

    def __init__(self, instance: Instance, model: Model, tariff: Tariff) -> None:
        self._instance = instance
        self._model = model
        self.tariff = tariff
        self.needs = Needs.of(instance, model)

    @cached_property
    def paths(self) -> ChainCosts:
        instance = self._instance
        lost_cost = self._finite_lost_cost()
        collect, deliver = legs_of(instance, self.tariff, out_of_reach=2 * lost_cost)
        hub_failure = np.zeros(instance.n) if instance.hub_failure is None else instance.hub_failure
        return ChainCosts(collect, deliver, self.tariff.transfer, instance.failure, hub_failure, lost_cost)

    def _finite_lost_cost(self) -> float:
        """In place of infinity, no less than any commodity's cheapest chain or direct lane. Nothing that has a route is
        then lost.

        Such a chain leaves each hub at most once. Where a node may use every hub, a single link does no worse.
        """
        tariff = self.tariff
        if np.isfinite(tariff.lost_cost):
            return tariff.lost_cost
        dearest = tariff.dearest_route
        if self._model.allocation != "multiple" or self._instance.max_spoke is not None:
            _, most_hubs = self.needs.hub_range(self._instance.n)
            dearest += float(np.sort(tariff.transfer.max(axis=1))[-most_hubs:].sum())
        return max(dearest, float(tariff.lanes.direct.max())) if tariff.lanes else dearest

    @cached_property
    def has_home_hub_cuts(self) -> bool:
        """Layers also need that no round of several links is the best way through one hub.

        With symmetric costs, out and back over the cheaper end of such a round does as well. So does a loop that is
        always there, if it costs no more than the cheapest way out and the cheapest way in.
        """
        transfer = self.tariff.transfer
        if self._model.allocation != "single" or np.array_equal(transfer, transfer.T):
            return self._model.allocation == "single"
        apart = np.where(np.eye(len(transfer), dtype=bool), np.inf, transfer)
        return has_own_loops(self._instance) and bool(
            (transfer.diagonal() <= apart.min(axis=0) + apart.min(axis=1)).all()
        )

    @property
    def quick_paths(self) -> PathCosts:
        return self.paths

    def first_bound(self, poll: Callable[[], None]) -> float:
        """With every hub and link open, and none failing."""
        return self.tariff.routing_at(np.minimum(cheapest_ways(self.paths, poll), self.paths.lost_cost))

    def relaxed(self, poll: Callable[[], None]) -> tuple[Tariff, Model]:
        """`unprotected`, with each link as cheap as the cheapest chain between its ends.

        Failures only make routing dearer, and a commodity's chain costs no less than such a link between its first and
        last hub. It keeps its outside price, unless that is never below its link's.
        """
        transfer = cheapest_chains(self.tariff.transfer, poll)
        linked = replace(self.tariff, transfer=transfer, link_cost=np.zeros_like(transfer))
        if not linked.has_outside_prices:
            linked = self._with_end_hub_failures(linked).through_hubs_only()
        return linked, replace(self._model, kind="unprotected")

    def _with_end_hub_failures(self, tariff: Tariff) -> Tariff:
        """Under single allocation a unit is lost with either of its two hubs, whatever the links are.

        Let every hub that may open fail with at least r, and let a route cost C, which is at most the lost cost M.
        A unit then pays at least r M + (1 - r) C through one hub, and (1 - (1 - r)²) M + (1 - r)² C through two.
        Both are at least r M + (1 - r)² C, and the second is a further r (1 - r) M above that.
        """
        is_site = self._instance.restrictions.candidate_mask(self._instance.n) & np.isfinite(tariff.hub_cost)
        risk = float(self.paths.hub_failure.min(where=is_site, initial=1))
        if self._model.allocation != "single" or not risk:
            return tariff
        both_up = (1 - risk) ** 2
        lost = risk * tariff.lost_cost
        return replace(
            tariff,
            collect=both_up * tariff.collect + lost,
            transfer=both_up * tariff.transfer + (1 - risk) * lost * (1 - np.eye(len(is_site))),
            deliver=both_up * tariff.deliver,
        )

    def ceiling(self) -> float:
        return self.tariff.routing_at(np.array(self.paths.lost_cost))

    def between(self, arcs: Floats) -> Floats:
        return Chains(arcs).cost

    def estimate(self, like: Network | None) -> Estimate:
        """Each pair of hubs pays a share of its link. A forbidden link is no bar, since a chain can go around it."""
        link_cost = self.tariff.link_cost
        finite = np.where(np.isfinite(link_cost), link_cost, link_cost[np.isfinite(link_cost)].max(initial=0))
        links = np.where(np.eye(len(finite), dtype=bool), finite, _density(finite, like) * finite)
        return Estimate(_DETOUR * self.tariff.transfer, links, 1.0)

    def flows(self, router: Router) -> Flows:
        return router.intact

    def fallbacks(self, router: Router, primary: Flows) -> Fallbacks:
        mean = self._expectation(router, Accuracy()).upper if self._may_fail else primary.price
        return from_mean_prices(self._instance, primary, mean)

    def split(self, router: Router, routing: float) -> tuple[float, float, float]:
        flows = router.intact
        delivered = flows.is_delivered
        intact = float(flows.flow[delivered] @ flows.price[delivered])
        intact += self.tariff.vehicles.cost(flows.loads) if self.tariff.vehicles else 0.0
        lost = float(flows.flow[~delivered] @ flows.price[~delivered])
        if self._may_fail:
            outside = self._expectation(router, Accuracy(1e-5, seconds_left=lambda: 0)).lost
            is_at_risk = delivered & (router.direct_prices > self.tariff.lost_cost)
            lost += float(flows.flow @ (is_at_risk * outside * (self.tariff.lost_cost - flows.price)))
        rerouting = routing - intact - lost
        return intact, rerouting if rerouting > 1e-9 * routing else 0.0, lost

    @property
    def _may_fail(self) -> bool:
        """An infinite lost cost is allowed only where nothing that a network may have can fail."""
        return self.paths.may_fail and bool(np.isfinite(self.tariff.lost_cost))

    def _expectation(self, router: Router, accuracy: Accuracy) -> Expectation:
        network = router.network
        flows = router.intact
        paths = self.paths.over_spokes(spoke_mask(network, self._instance.n))
        paths.aim(accuracy._replace(workers=Workers(available_cores())))
        demand = Demand(flows.origin, flows.destination, flows.flow, np.array([0, len(flows)]), router.direct_prices)
        return paths.expectation(demand, link_ends(network))


def _density(link_cost: Floats, network: Network | None) -> float:
    """The cost of the network's links between hubs, as a share of all that it could have."""
    if network is None or len(network.hubs) < 3:
        return _FIRST_DENSITY
    k, l = link_ends(network).T
    possible = float(np.triu(link_cost[np.ix_(network.hubs, network.hubs)], 1).sum())
    return float(link_cost[k, l][k != l].sum()) / possible if possible else _FIRST_DENSITY
