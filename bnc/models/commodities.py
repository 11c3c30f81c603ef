"""Commodities, ordered so that neighbours in the order are neighbours on the map.

A group of neighbours uses few hubs and links, which keeps its summed routing cut sparse and strong.
"""

import numpy as np

from bnc.arrays import Floats, Ints
from bnc.data.instance import Instance
from separation.paths import Demand

# This share of the flow hardly changes a network's cost, but does where its legs are out of reach.
_LIGHT = 1e-5


class Commodities:
    """The pairs of nodes that have flow. `region` gives each node's place along the curve that orders them."""

    def __init__(self, instance: Instance, may_merge_directions: bool, without_legs: bool = False) -> None:
        flow = instance.flow
        distance = instance.distance
        region = self.region = _region_codes(distance)
        symmetric = instance.collection == instance.distribution and np.array_equal(distance, distance.T)
        if without_legs:
            symmetric = np.array_equal(instance.transfer, instance.transfer.T)
        if may_merge_directions and symmetric:
            # (o, d) and (d, o) cost the same on every link, so one commodity stands for both.
            flow = np.where(region[:, None] < region, flow + flow.T, np.diag(flow.diagonal()))
        origin, destination = np.nonzero(flow)
        spread = _spread_bits(region)
        order = np.argsort(2 * spread[origin] + spread[destination])
        self.origin = origin[order].astype(np.int32)
        self.destination = destination[order].astype(np.int32)
        self.flow: Floats = flow[self.origin, self.destination]

    def __len__(self) -> int:
        return len(self.flow)

    def grouped(self, groups: int, unit: float = 1.0) -> Demand:
        """At most `groups` runs of about equal size, with flows divided by `unit`."""
        starts = np.linspace(0, len(self), min(groups, len(self)) + 1).round()
        return Demand(self.origin, self.destination, self.flow / unit, starts.astype(int))

    def sampled(self, count: int) -> Demand:
        """One group of about `count` commodities that stand for all."""
        return sample_of(self.grouped(1), count)


def sample_of(demand: Demand, count: int) -> Demand:
    """About `count` commodities, spread evenly over the map and the flow, with each group's whole flow."""
    if len(demand.flow) <= count:
        return demand
    # Between sampling by flow, which misses the light commodities, and by number, which misses the heavy ones.
    chance = np.sqrt(demand.flow)
    chance = np.minimum(chance * count / chance.sum(), 1)
    taken = np.diff(np.floor(np.cumsum(chance) + 0.5), prepend=0) > 0
    firsts = demand.group_start[:-1]
    taken[firsts[~np.logical_or.reduceat(taken, firsts)]] = True
    chosen = np.flatnonzero(taken)
    flow = demand.flow[chosen] / chance[chosen]
    starts = np.searchsorted(chosen, demand.group_start)
    flow *= np.repeat(np.add.reduceat(demand.flow, firsts) / np.add.reduceat(flow, starts[:-1]), np.diff(starts))
    return Demand(demand.origin[chosen], demand.destination[chosen], flow, starts)


def with_every_node(sample: Demand, commodities: Commodities) -> Demand:
    """Adds a light commodity for each node that a sample of one group misses, so that none is left out of reach."""
    ends = np.concatenate([commodities.origin, commodities.destination])
    nodes, first = np.unique(ends, return_index=True)
    added = first[~np.isin(nodes, [sample.origin, sample.destination])] % max(len(commodities), 1)
    flow = np.append(sample.flow, np.full(len(added), _LIGHT * sample.flow.sum()))
    origin = np.append(sample.origin, commodities.origin[added])
    destination = np.append(sample.destination, commodities.destination[added])
    return Demand(origin, destination, flow, np.array([0, len(flow)]))


def _region_codes(distance: Floats) -> Ints:
    """A distinct code for each node, whose bits say on which side it falls as the map is halved again and again."""
    apart = distance + distance.T
    codes = np.zeros(len(apart), np.int64)
    pending = [(np.arange(len(apart)), len(apart).bit_length())]
    while pending:
        nodes, bit = pending.pop()
        if len(nodes) < 2:
            continue
        one_end = nodes[apart[nodes[0], nodes].argmax()]
        other_end = nodes[apart[one_end, nodes].argmax()]
        nodes = nodes[np.argsort(apart[one_end, nodes] - apart[other_end, nodes], kind="stable")]
        half = len(nodes) // 2
        codes[nodes[half:]] |= 1 << bit
        pending += [(nodes[:half], bit - 1), (nodes[half:], bit - 1)]
    return codes


def _spread_bits(codes: Ints) -> Ints:
    """Moves bit b to bit 2b, ready for interleaving."""
    bits = np.arange(int(codes.max()).bit_length())
    return np.asarray((((codes[:, None] >> bits) & 1) << (2 * bits)).sum(axis=1))
