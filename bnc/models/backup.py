"""`backup`: a commodity takes a primary link and, with that link's probability of failure, another one."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Literal

import numpy as np

from bnc.arrays import Floats
from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.models.one_link import cheapest_routing, dearest_routing, one_link_paths
from bnc.models.rules import LinkCosts, Needs
from separation.paths import PathCosts


class Backup:
    may_screen = may_merge_directions = True
    backup_route: Literal["link", "chain"] = "link"

    def __init__(self, instance: Instance, model: Model) -> None:
        self._instance = instance
        self.needs = Needs(min_hubs=2, min_links=2, hubs=model.hubs)

    @cached_property
    def paths(self) -> PathCosts:
        return one_link_paths(self._instance, self._instance.failure, with_backup=True)

    def first_bound(self, poll: Callable[[], None]) -> float:
        return cheapest_routing(self._instance, self.paths, poll)

    def ceiling(self) -> float:
        return dearest_routing(self._instance, self.paths)

    def primary_values(self, link_costs: LinkCosts, failure: Floats) -> Iterator[Floats]:
        """Whatever the primary, its best backup is the cheapest other link."""
        first = second = np.array(np.inf)
        for cost in link_costs():
            first, second = np.minimum(first, cost), np.minimum(second, np.maximum(first, cost))
        for cost, p in zip(link_costs(), failure, strict=True):
            yield (1 - p) * cost + p * np.where(cost == first, second, first)
