"""`lambda`: the backbone satisfies the λ-cutsets, and a link's paths cost 1 + βp times as much."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Literal

from bnc.arrays import Floats
from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.models.one_link import ONE_LINK_STAGES, cheapest_routing, dearest_routing, one_link_paths
from bnc.models.rules import LinkCosts, Needs
from separation.paths import PathCosts


class LambdaConnected:
    """The `ModelRules` of `lambda`."""

    stages: tuple[str, ...] = ONE_LINK_STAGES
    may_merge_directions = True
    routes_are_chains = False
    backup_route: Literal["link", "chain"] = "chain"

    def __init__(self, instance: Instance, model: Model) -> None:
        self._instance = instance
        self._model = model
        self._beta = model.beta
        self.needs = Needs.of(instance, model, min_hubs=model.lam, lam=model.lam)

    @cached_property
    def paths(self) -> PathCosts:
        return one_link_paths(self._instance, 1 + self._beta * self._instance.failure)

    @property
    def quick_paths(self) -> PathCosts:
        return self.paths

    def first_bound(self, poll: Callable[[], None]) -> float:
        return float(self.paths.factor.min()) * cheapest_routing(self._instance, self.paths, poll)

    def relaxed(self, poll: Callable[[], None]) -> tuple[Instance, Model] | None:
        """The model itself, since more links never make routing dearer."""
        return self._instance, self._model

    def ceiling(self) -> float:
        return float(self.paths.factor.max()) * dearest_routing(self._instance, self.paths)

    def primary_values(self, link_costs: LinkCosts, failure: Floats) -> Iterator[Floats]:
        return ((1 + self._beta * p) * cost for cost, p in zip(link_costs(), failure, strict=True))
