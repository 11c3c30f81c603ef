"""Unit path costs and grouped demand, in the form that the kernels read."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from separation.native import Bools, Floats, Ints, Struct, check, lib, pointer
from separation.params import PricingParams
from separation.workers import Workers


class Demand:
    """Commodities sorted by group: group g is the range group_start[g] to group_start[g + 1].

    `outside` is what a unit of each pays if no hubs carry it for less.
    """

    def __init__(
        self, origin: Ints, destination: Ints, flow: Floats, group_start: Ints, outside: Floats | None = None
    ) -> None:
        self.origin = np.ascontiguousarray(origin, np.int32)
        self.destination = np.ascontiguousarray(destination, np.int32)
        self.flow = np.ascontiguousarray(flow, np.float64)
        self.group_start = np.ascontiguousarray(group_start, np.int32)
        self.outside = None if outside is None else np.ascontiguousarray(outside, np.float64)
        self.groups = len(group_start) - 1
        self.struct = Struct(
            "bnc_demand",
            group_start=self.group_start,
            origin=self.origin,
            destination=self.destination,
            flow=self.flow,
            outside=self.outside,
        )

    def taken(self, chosen: Ints, flow: Floats | None = None, group_start: Ints | None = None) -> "Demand":
        """The `chosen` commodities, with their own flows and groups unless others are given."""
        return Demand(
            self.origin[chosen],
            self.destination[chosen],
            self.flow[chosen] if flow is None else flow,
            np.searchsorted(chosen, self.group_start) if group_start is None else group_start,
            None if self.outside is None else self.outside[chosen],
        )

    def as_one_group(self) -> "Demand":
        """The same commodities."""
        return Demand(self.origin, self.destination, self.flow, self.group_start[[0, -1]], self.outside)

    @cached_property
    def key(self) -> int:
        """The same for demands whose units cost the same."""
        outside = b"" if self.outside is None else self.outside.tobytes()
        return hash((self.origin.tobytes(), self.destination.tobytes(), outside))


class Layers(NamedTuple):
    """A commodity is cut into parts of these weights, and one link carries at most its `share` of each part."""

    weight: Floats
    share: Floats
    """Layers × hubs × hubs."""


class Accuracy(NamedTuple):
    """The `share` by which a network's price may be off, and the means to get there."""

    share: float = 4e-6
    workers: Workers = Workers()
    seconds_left: Callable[[], float] = lambda: np.inf
    params: PricingParams = PricingParams()


class GroupPrices(NamedTuple):
    """Each group's routing cost lies from `lower` to `upper`. Only the upper one may be called a network's cost."""

    lower: Floats
    upper: Floats
    cut_short: bool = False
    """The time ran out, so the two may lie far apart."""


class PathCosts:
    """A path from o to d over the arc (k, l) costs collect[o, k] + transfer[k, l] + deliver[d, l].

    `transfer` is infinite on links that cannot open. `factor` multiplies the path's cost or,
    `with_backup`, is the probability that the link fails and a second path is taken. Only cuts heed `layers`.
    """

    with_chains = False
    may_fail = False
    """Whether cuts and prices come from trees of outcomes, and so cost more as they get more accurate."""

    def __init__(
        self,
        collect: Floats,
        deliver: Floats,
        transfer: Floats,
        factor: Floats,
        with_backup: bool = False,
        layers: Layers | None = None,
    ) -> None:
        self.collect, self.deliver, self.transfer, self.reverse, self.factor = (
            np.ascontiguousarray(matrix, np.float64) for matrix in (collect, deliver, transfer, transfer.T, factor)
        )
        self.with_backup = with_backup
        self.layers = layers
        self.nodes, self.hubs = self.collect.shape
        self.struct = Struct(
            "bnc_costs",
            nodes=self.nodes,
            hubs=self.hubs,
            with_backup=with_backup,
            lost_cost=np.inf,
            collect=self.collect,
            deliver=self.deliver,
            transfer=self.transfer,
            reverse=self.reverse,
            factor=self.factor,
            layers=len(layers.weight) if layers else 0,
            weight=layers.weight if layers else None,
            share=np.ascontiguousarray(layers.share) if layers else None,
        )

    @property
    def surcharge(self) -> Floats:
        """By link: what a path over it is multiplied by."""
        return np.ones_like(self.factor) if self.with_backup else self.factor

    def with_legs(self, collect: Floats, deliver: Floats) -> "PathCosts":
        """The same links, under other first and last legs."""
        return PathCosts(collect, deliver, self.transfer, self.factor, self.with_backup, self.layers)

    def over_spokes(self, spokes: Bools) -> "PathCosts":
        """With an infinite leg wherever `spokes`, nodes × hubs, has none."""
        return self.with_legs(np.where(spokes, self.collect, np.inf), np.where(spokes, self.deliver, np.inf))

    def restricted(self, hubs: Ints, usable: np.ndarray | None = None) -> "PathCosts":
        """The costs over some hubs only, and over the links among them that `usable` marks."""
        among = np.ix_(hubs, hubs)
        transfer = self.transfer[among] if usable is None else np.where(usable, self.transfer[among], np.inf)
        layers = self.layers and Layers(self.layers.weight, self.layers.share[:, hubs][:, :, hubs])
        legs = self.collect[:, hubs], self.deliver[:, hubs]
        return PathCosts(*legs, transfer, self.factor[among], self.with_backup, layers)

    def onward(self, poll: Callable[[], None] = lambda: None) -> Floats:
        """The least cost to each destination (row) from each first hub (column)."""
        onward = np.empty((self.nodes, self.hubs))
        for first in range(0, self.nodes, 64):
            poll()
            check(lib.bnc_onward_costs(self.struct.address, first, min(first + 64, self.nodes), pointer(onward)))
        return onward

    def inward(self, poll: Callable[[], None] = lambda: None) -> Floats:
        """The least cost from each origin (row) to each last hub (column)."""
        return PathCosts(self.deliver, self.collect, self.reverse, self.factor).onward(poll)

    def aim(self, accuracy: Accuracy) -> None:
        """Says how well prices need be known. Here they are exact."""

    def price(self, demand: Demand, links: Ints, enough: float = np.inf, final: bool = False) -> GroupPrices:
        """Each group's routing cost over the open links, given as pairs of hubs.

        Where it can only be bounded, the work ends once the sum is known to reach `enough`, and goes further for the
        `final` answer.
        """
        ends = np.ascontiguousarray(links, np.int32)
        cost = np.empty(demand.groups)
        check(
            lib.bnc_price_network(
                self.struct.address,
                demand.struct.address,
                demand.groups,
                len(ends),
                pointer(ends),
                pointer(cost),
            )
        )
        return GroupPrices(cost, cost)
