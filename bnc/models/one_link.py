"""What the models share whose routes each take one link."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from bnc.arrays import Floats
from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.data.network import Network
from bnc.data.spokes import within_reach
from bnc.models.fallbacks import Fallbacks, without_primary_link
from bnc.models.flows import Flows
from bnc.models.router import Router
from bnc.models.rules import Estimate, Needs
from bnc.models.tariff import Tariff
from separation.paths import Layers, PathCosts


class OneLinkRules(ABC):
    """The `ModelRules` that such models have in common."""

    has_home_hub_cuts = False
    without_route = "some flow has no link between its nodes' hubs; add it (see `bnc check`), or use --model expected"

    def __init__(self, instance: Instance, model: Model, tariff: Tariff, **own_needs: int) -> None:
        self._instance = instance
        self._model = model
        self.tariff = tariff
        self.needs = Needs.of(instance, model, **own_needs)

    @property
    @abstractmethod
    def paths(self) -> PathCosts: ...

    @property
    def quick_paths(self) -> PathCosts:
        return self.paths

    def first_bound(self, poll: Callable[[], None]) -> float:
        return float(self.paths.surcharge.min()) * self.tariff.routing_at(cheapest_ways(self.paths, poll))

    def relaxed(self, poll: Callable[[], None]) -> tuple[Tariff, Model]:
        """The model itself, since more links never make routing dearer."""
        return self.tariff, self._model

    def ceiling(self) -> float:
        """With each leg of every route at its longest."""
        paths = self.paths
        longest = paths.collect.max(axis=1)[:, None] + paths.transfer.max() + paths.deliver.max(axis=1)
        return float(paths.surcharge.max()) * self.tariff.routing_at(longest)

    def between(self, arcs: Floats) -> Floats:
        return arcs

    def estimate(self, like: Network | None) -> Estimate:
        """Any two hubs need their link."""
        surcharge = self.paths.surcharge
        return Estimate(surcharge * self.tariff.transfer, self.tariff.link_cost, float(surcharge.mean()))

    def fallbacks(self, router: Router, primary: Flows) -> Fallbacks:
        return without_primary_link(router, primary, one_link=self.paths.with_backup)

    def split(self, router: Router, routing: float) -> None:
        return None

    def _paths(self, factor: Floats, with_backup: bool = False, layers: Layers | None = None) -> PathCosts:
        """The tariff for the kernels. `PathCosts` explains the arguments."""
        out_of_reach = 0.0
        if self._instance.max_spoke is not None:
            # A primary link counts with 1 - p only, so a leg out of reach must make up for that.
            weight = 1 / (1 - factor.max()) if with_backup else factor.max()
            out_of_reach = 2 * weight * self.tariff.dearest_route
        legs = legs_of(self._instance, self.tariff, out_of_reach)
        return PathCosts(*legs, self.tariff.transfer, factor, with_backup, layers)


def legs_of(instance: Instance, tariff: Tariff, out_of_reach: float) -> tuple[Floats, Floats]:
    """Each node's first and last legs, by hub. Those beyond the longest spoke cost `out_of_reach`.

    That stands in for infinity, which the kernels cannot subtract. It must be so much that no commodity with a proper
    route would take such a leg: prices are then exact at every feasible network, and rows bar the others.
    """
    if instance.max_spoke is None:
        return tariff.collect, tariff.deliver
    reach = within_reach(instance)
    return np.where(reach, tariff.collect, out_of_reach), np.where(reach, tariff.deliver, out_of_reach)


def cheapest_ways(paths: PathCosts, poll: Callable[[], None]) -> Floats:
    """By origin and destination, with every hub and link open and no allowance for failures."""
    # One more step back from each first hub gives the least cost from each origin.
    return PathCosts(paths.collect, paths.onward(poll), paths.collect, paths.factor).onward(poll).T
