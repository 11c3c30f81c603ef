"""`expected`: links and hubs fail independently, and a commodity takes the cheapest surviving chain or is lost."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Literal

import numpy as np

from bnc.arrays import Floats
from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.models.one_link import dearest_route, legs_of
from bnc.models.rules import LinkCosts, Needs
from separation.chains import ChainCosts, cheapest_chains
from separation.paths import PathCosts


class Expected:
    """The `ModelRules` of `expected`."""

    stages: tuple[str, ...] = ("simple bound", "free links", "better network", "hubs alone", "hubs and links")
    may_merge_directions = True
    routes_are_chains = True
    backup_route: Literal["link", "chain"] = "chain"

    def __init__(self, instance: Instance, model: Model) -> None:
        self._instance = instance
        self._model = model
        self.needs = Needs.of(instance, model)

    @cached_property
    def paths(self) -> ChainCosts:
        instance = self._instance
        lost_cost = self._finite_lost_cost()
        collect, deliver = legs_of(instance, out_of_reach=2 * lost_cost)
        hub_failure = np.zeros(instance.n) if instance.hub_failure is None else instance.hub_failure
        return ChainCosts(collect, deliver, instance.transfer, instance.failure, hub_failure, lost_cost)

    def _finite_lost_cost(self) -> float:
        """In place of infinity, no less than any commodity's cheapest chain: nothing that has a route is then lost.

        Such a chain leaves each hub at most once. Where a node may use every hub, a single link does no worse.
        """
        instance = self._instance
        if np.isfinite(instance.unit_loss):
            return instance.unit_loss
        if self._model.allocation == "multiple" and instance.max_spoke is None:
            return dearest_route(instance)
        _, most_hubs = self.needs.hub_range(instance.n)
        return dearest_route(instance) + float(np.sort(instance.transfer.max(axis=1))[-most_hubs:].sum())

    @property
    def quick_paths(self) -> PathCosts:
        return self.paths

    def first_bound(self, poll: Callable[[], None]) -> float:
        """With every hub and link open, and none failing."""
        paths = self.paths
        least = PathCosts(paths.collect, paths.onward(poll), paths.collect, paths.factor).onward(poll).T
        return float((self._instance.flow * np.minimum(least, paths.lost_cost)).sum())

    def relaxed(self, poll: Callable[[], None]) -> tuple[Instance, Model] | None:
        """`unprotected`, with each link as cheap as the cheapest chain between its ends.

        Failures only make routing dearer, and a commodity's chain costs no less than such a link between its first and
        last hub. Losing the flow must cost no less either, or there is no such relaxation.
        """
        instance = self._instance
        if instance.unit_loss < dearest_route(instance):
            return None
        transfer = cheapest_chains(instance.transfer, poll)
        linked = replace(instance, transfer=transfer, link_cost=np.zeros_like(transfer))
        return linked, replace(self._model, kind="unprotected")

    def ceiling(self) -> float:
        return self.paths.lost_cost * float(self._instance.flow.sum())

    def primary_values(self, link_costs: LinkCosts, failure: Floats) -> Iterator[Floats]:
        """For chains of one link. `ChainRoutes` finds the others."""
        return link_costs()
