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
        self.has_flow: Bools = rules.tariff.needs_hubs
        """Marks the pairs whose flow must have a route through the hubs."""
        self.routes_needed = rules.needs.min_links if self.has_flow.any() else 0
        """How many routes each of those must have."""
        self.with_chains = rules.paths.with_chains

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

    def joined(self, linked: Bools) -> Bools:
        """Marks the pairs of hubs between which these links give a route."""
        while self.with_chains:
            # Products of truth values are far slower.
            steps = linked.astype(np.float32)
            if ((further := linked | (steps @ steps > 0)) == linked).all():
                break
            linked = further
        return linked

    def needed_links(self, used: Bools) -> Bools:
        """The links that no network with these spokes can do without, because routes have one link and no choice."""
        if self.limit != 1 or self.with_chains:
            return np.zeros((used.shape[1],) * 2, bool)
        ends = used.astype(np.float32)
        between = ends.T @ self.has_flow @ ends > 0
        return np.asarray(between | between.T)

    def helpful_links(self, tails: Bools, heads: Bools, joined: Bools) -> tuple[Bools, Bools]:
        """For a commodity that has no route from the hubs `tails` to the hubs `heads`, given which are `joined`.

        Returns two sets of hubs: any route needs one more link from the first to the second. With chains, that is a
        link that leads further than the chains from `tails` reach now.
        """
        if not self.with_chains:
            return tails, heads
        arrived = np.asarray(joined[tails].any(axis=0))
        return tails | arrived, ~arrived

    def unrouted(self, used: Bools, linked: Bools) -> Ints:
        """The origins and destinations, in two columns, that lack their routes over these spokes and links."""
        if not self.routes_needed:
            return np.zeros((0, 2), int)
        return np.argwhere(self.has_flow & (self.routes(used, linked) < self.routes_needed))

    def routes(self, used: Bools, linked: Bools) -> Floats:
        """Between any two rows of `used`: a number that is below `routes_needed` just where routes are lacking."""
        ends = used.astype(np.float32)
        routes = ends @ self.joined(linked) @ ends.T
        if self.routes_needed > 1:
            # A link whose two ends serve both nodes has been counted in both directions.
            k, l = np.nonzero(np.triu(linked, 1))
            both = ends[:, k] * ends[:, l]
            routes -= both @ both.T
        return np.asarray(routes)


class Separated(NamedTuple):
    """Routing costs in two parts: what each spoke costs all by itself, and `paths` without legs."""

    spoke_cost: Floats
    paths: PathCosts


def separated(flow: Floats, paths: PathCosts) -> Separated:
    """Under single allocation a node's legs depend on its own hub alone, so they can be put on its spoke.

    That is exact for one link to a route and equal factors. Unequal ones count as their least, which is a relaxation.
    """
    factor = float(paths.factor.min())
    legs = flow.sum(axis=1)[:, None] * paths.collect + flow.sum(axis=0)[:, None] * paths.deliver
    nothing = np.zeros_like(legs)
    return Separated(factor * legs, PathCosts(nothing, nothing, factor * paths.transfer, np.ones_like(legs)))
