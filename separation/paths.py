"""Unit path costs and grouped demand, in the form that the kernels read."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from separation.native import Bools, Floats, Ints, Struct, check, lib, pointer
from separation.params import PricingParams
from separation.workers import Workers


class Demand:
    """Commodities sorted by group: group g is the range group_start[g] to group_start[g + 1]."""

    def __init__(self, origin: Ints, destination: Ints, flow: Floats, group_start: Ints) -> None:
        self.origin = np.ascontiguousarray(origin, np.int32)
        self.destination = np.ascontiguousarray(destination, np.int32)
        self.flow = np.ascontiguousarray(flow, np.float64)
        self.group_start = np.ascontiguousarray(group_start, np.int32)
        self.groups = len(group_start) - 1
        self.struct = Struct(
            "bnc_demand",
            group_start=self.group_start,
            origin=self.origin,
            destination=self.destination,
            flow=self.flow,
        )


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
            collect=self.collect,
            deliver=self.deliver,
            transfer=self.transfer,
            reverse=self.reverse,
            factor=self.factor,
            layers=len(layers.weight) if layers else 0,
            weight=layers.weight if layers else None,
            share=np.ascontiguousarray(layers.share) if layers else None,
        )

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
