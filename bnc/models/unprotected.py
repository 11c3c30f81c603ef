"""`unprotected`: a commodity takes its cheapest link, and nothing fails."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Literal

import numpy as np

from bnc.arrays import Floats
from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.models.one_link import ONE_LINK_STAGES, cheapest_routing, dearest_routing, one_link_paths
from bnc.models.rules import LinkCosts, Needs
from separation.paths import PathCosts


class Unprotected:
    """The `ModelRules` of `unprotected`."""

    stages: tuple[str, ...] = ONE_LINK_STAGES
    may_merge_directions = True
    routes_are_chains = False
    backup_route: Literal["link", "chain"] = "chain"

    def __init__(self, instance: Instance, model: Model) -> None:
        self._instance = instance
        self._model = model
        self.needs = Needs.of(instance, model)

    @cached_property
    def paths(self) -> PathCosts:
        return one_link_paths(self._instance, np.ones_like(self._instance.transfer))

    @property
    def quick_paths(self) -> PathCosts:
        return self.paths

    def first_bound(self, poll: Callable[[], None]) -> float:
        return cheapest_routing(self._instance, self.paths, poll)

    def relaxed(self, poll: Callable[[], None]) -> tuple[Instance, Model] | None:
        """The model itself, since more links never make routing dearer."""
        return self._instance, self._model

    def ceiling(self) -> float:
        return dearest_routing(self._instance, self.paths)

    def primary_values(self, link_costs: LinkCosts, failure: Floats) -> Iterator[Floats]:
        return link_costs()
