"""What limits on spokes ask of a network. This is the solver's own test; the checker has another."""

from typing import NamedTuple

import numpy as np

from bnc.arrays import Bools, Floats, Ints
from bnc.data.allocation import spoke_limit
from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.data.network import Network, link_matrix, spoke_ends
from bnc.data.spokes import has_flow, spoke_mask, within_reach
from bnc.models.rules import ModelRules
from separation.paths import PathCosts

# A load may exceed its capacity by this share, which is the rounding of its sum. The checker allows a little more.
_ROUNDING = 0.999e-9


class SpokeRules:
    """For an instance with a longest spoke, or a model with a limited allocation."""

    def __init__(self, instance: Instance, model: Model, rules: ModelRules) -> None:
        self.limit = spoke_limit(model.allocation)
        """The most spokes of a node. Without one a node uses every hub within reach, and spokes need no columns."""
        self.served = has_flow(instance)
        self.load: Floats = instance.flow.sum(axis=1)
        self.capacity: Floats = np.full(instance.n, np.inf)
        if self.limit == 1 and instance.capacity is not None:
            self.capacity = instance.capacity * (1 + _ROUNDING)
        own = np.eye(instance.n, dtype=bool)
        fits = self.load[:, None] + np.where(own, 0, self.load) <= self.capacity
        self.possible: Bools = within_reach(instance) & fits & (self.served[:, None] | own)
        """Nodes × hubs: the spokes that a network may have. A node that does not fit into itself cannot be a hub."""
        if self.limit == 1:
            # Such a hub's one spoke is its own.
            kept = instance.restrictions.hub_mask(instance.n)
            self.possible[kept] &= own[kept]
        self.with_chains = rules.routes_are_chains
        self.routes_needed = 0 if self.with_chains and np.isfinite(instance.unit_loss) else rules.needs.min_links
        """How many routes each commodity must have. It is 0 where flow may be lost."""
        self.has_flow: Bools = instance.flow > 0

    @property
    def has_capacities(self) -> bool:
        """Whether any hub could be overloaded."""
        return bool((self.capacity < self.load.sum()).any())

    def fewest_hubs(self, candidates: Bools) -> int:
        """Fewer of the candidates could not hold all flow."""
        held = np.cumsum(np.sort(self.capacity[candidates])[::-1])
        return int(np.searchsorted(held, self.load.sum() * (1 - 1e-12))) + 1

    def used(self, network: Network) -> Bools:
        """Nodes × the network's hubs: the spokes that it has."""
        hubs = list(network.hubs)
        return spoke_mask(network, len(self.load))[:, hubs] if self.limit else self.possible[:, hubs]

    def met_by(self, network: Network) -> bool:
        """Whether the network's spokes are allowed, and give all flow the routes that it needs."""
        used = self.used(network)
        if not used[self.served].any(axis=1).all():
            return False
        if self.limit:
            node, hub = spoke_ends(network).T
            is_sound = len(node) == used.sum() and used.sum(axis=1).max() <= self.limit
            if not (is_sound and self.possible[node, hub].all()):
                return False
            if self.limit == 1 and (self.load @ used > self.capacity[list(network.hubs)]).any():
                return False
        return not len(self.unrouted(used, link_matrix(network)[1]))

    def unrouted(self, used: Bools, linked: Bools) -> Ints:
        """The origins and destinations, in two columns, that lack their routes over these spokes and links."""
        if not self.routes_needed:
            return np.zeros((0, 2), int)
        ends = used.astype(np.float32)
        routes = ends @ (chained(linked) if self.with_chains else linked) @ ends.T
        if self.routes_needed > 1:
            # A link whose two ends serve both nodes has been counted in both directions.
            k, l = np.nonzero(np.triu(linked, 1))
            both = ends[:, k] * ends[:, l]
            routes -= both @ both.T
        return np.argwhere(self.has_flow & (routes < self.routes_needed))


def chained(linked: Bools) -> Bools:
    """Marks the hubs that a chain of one or more links joins."""
    while ((further := linked | (linked @ linked)) != linked).any():
        linked = further
    return linked


class Separated(NamedTuple):
    """Routing costs in two parts: what each spoke costs all by itself, and `paths` without legs."""

    spoke_cost: Floats
    paths: PathCosts


def separated(instance: Instance, paths: PathCosts) -> Separated:
    """Under single allocation a node's legs depend on its own hub alone, so they can be put on its spoke.

    That is exact for one link to a route and equal factors. Unequal ones count as their least, which is a relaxation.
    """
    factor = float(paths.factor.min())
    legs = instance.flow.sum(axis=1)[:, None] * paths.collect + instance.flow.sum(axis=0)[:, None] * paths.deliver
    nothing = np.zeros_like(legs)
    return Separated(factor * legs, PathCosts(nothing, nothing, factor * paths.transfer, np.ones_like(legs)))
