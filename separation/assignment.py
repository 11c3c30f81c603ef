"""A Lagrangian bound on facility location with one hub for each node. csrc/rows/assignment.c has the mathematics."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from separation.native import Bools, Floats, Ints, Struct, check, lib, pointer

# The bound gives up this share of its terms, for their rounding.
_ROUNDING = 1e-13


class AssignmentBound(NamedTuple):
    """No solution costs less than `bound`, and none with a spoke less than its entry in `with_spoke`."""

    bound: float
    with_spoke: Floats
    mean: Floats
    """A fractional solution, which nearly meets every node's need."""


@dataclass(frozen=True, eq=False)
class Assignment:
    """Matrices are nodes × hubs. `traffic` is 0 for a node that needs no hub, and `kept` marks hubs that must open."""

    hub_nodes: Ints
    traffic: Floats
    load: Floats
    capacity: Floats
    kept: Bools
    min_hubs: int
    max_hubs: int

    def improve(self, cost: Floats, price: Floats, steps: int, target: float) -> AssignmentBound:
        """Changes `price` in place. `cost` is infinite where there is no spoke; a hub's own includes the hub's cost."""
        by_hub = np.ascontiguousarray(cost.T)
        rent = np.zeros(len(by_hub))
        mean = np.zeros_like(by_hub)
        problem = Struct(
            "bnc_assignment",
            nodes=len(cost),
            hubs=len(by_hub),
            min_hubs=self.min_hubs,
            max_hubs=self.max_hubs,
            hub_node=np.ascontiguousarray(self.hub_nodes, np.int32),
            cost=by_hub,
            load=self.load,
            capacity=self.capacity,
            ease=self.traffic,
            kept=self.kept,
        )
        check(lib.bnc_price_assignment(problem.address, steps, target, pointer(price), pointer(rent), pointer(mean)))
        return AssignmentBound(*self._proof(cost, price, rent), mean.T)

    def _proof(self, cost: Floats, price: Floats, rent: Floats) -> tuple[float, Floats]:
        """Valid for any prices, and any rents that are not negative."""
        own = self.hub_nodes, np.arange(len(self.hub_nodes))
        reduced = cost - price[:, None] + self.load[:, None] * rent
        rented = rent * np.where(rent > 0, self.capacity, 0)
        worth = reduced[own] - rented
        reduced[own] = 0
        worth += np.minimum(reduced, 0).sum(axis=0)
        order = np.argsort(np.where(self.kept, -np.inf, worth), kind="stable")
        wanted = np.count_nonzero(self.kept | (worth < 0))
        chosen = order[: np.clip(wanted, self.min_hubs, self.max_hubs)]
        if len(chosen) < max(self.min_hubs, int(np.count_nonzero(self.kept))):
            return np.inf, np.full(cost.shape, np.inf)
        terms = (len(chosen) + 1) * (np.abs(price).sum() + rented.max()) + np.abs(worth[chosen]).sum()
        bound = float(price.sum() + worth[chosen].sum() - _ROUNDING * terms)
        # Another hub comes in addition, if the count allows that, or in place of the least useful one.
        replaced = worth[chosen][~self.kept[chosen]].max(initial=0 if len(chosen) < self.max_hubs else -np.inf)
        opening = (1 - _ROUNDING) * (worth - replaced)
        opening[chosen] = 0
        return bound, bound + opening + (1 - _ROUNDING) * np.maximum(reduced, 0)
