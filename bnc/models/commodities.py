"""Commodities, ordered so that neighbours in the order are neighbours on the map.

A group of neighbours uses few hubs and links, which keeps its summed routing cut sparse and strong.
"""

import numpy as np

from bnc.arrays import Floats, Ints
from bnc.data.instance import Instance
from bnc.models.tariff import Stream, Tariff
from separation.paths import Demand

# This share of the flow hardly changes a network's cost, but does where its legs are out of reach.
_LIGHT = 1e-5


class Commodities:
    """The flows between pairs of nodes. `region` gives each node's place along the curve that orders them."""

    def __init__(self, instance: Instance, tariff: Tariff, without_legs: bool = False) -> None:
        self.region = _region_codes(instance.distance)
        is_symmetric = np.array_equal(tariff.transfer, tariff.transfer.T)
        is_symmetric &= without_legs or np.array_equal(tariff.collect, tariff.deliver)
        parts = [self._listed(stream, is_symmetric) for stream in tariff.streams]
        origin, destination, flow, direct = map(np.concatenate, zip(*parts, strict=True))
        outside = np.minimum(direct, tariff.lost_cost)
        listed = Demand(
            origin, destination, flow, np.array([0, len(flow)]), outside if (outside < np.inf).any() else None
        )
        spread = _spread_bits(self.region)
        order = np.argsort(2 * spread[origin] + spread[destination], kind="stable")
        self.all = listed.taken(order, group_start=listed.group_start)
        """In one group."""

    def _listed(self, stream: Stream, is_symmetric: bool) -> tuple[np.ndarray, ...]:
        flow, direct = stream
        if is_symmetric and np.array_equal(direct, direct.T):
            # (o, d) and (d, o) cost the same on every network, so one commodity stands for both.
            flow = np.where(self.region[:, None] < self.region, flow + flow.T, np.diag(flow.diagonal()))
        pairs = np.nonzero(flow)
        return *pairs, flow[pairs], direct[pairs]

    def __len__(self) -> int:
        return len(self.all.flow)

    def grouped(self, groups: int, unit: float = 1.0) -> Demand:
        """At most `groups` runs of about equal size, with flows divided by `unit`."""
        starts = np.linspace(0, len(self), min(groups, len(self)) + 1).round().astype(int)
        return Demand(self.all.origin, self.all.destination, self.all.flow / unit, starts, self.all.outside)

    def sampled(self, count: int, with_every_node: bool = False) -> Demand:
        """One group of about `count` commodities that stand for all.

        `with_every_node`, each node that they miss gets a light one, so that none is left out of reach.
        """
        chosen, flow = _sample(self.grouped(1), count)
        if with_every_node:
            origin, destination = self.all.origin, self.all.destination
            nodes, first = np.unique(np.append(origin, destination), return_index=True)
            added = first[~np.isin(nodes, [origin[chosen], destination[chosen]])] % max(len(self), 1)
            flow = np.append(flow, np.full(len(added), _LIGHT * flow.sum()))
            chosen = np.append(chosen, added)
        return self.all.taken(chosen, flow, np.array([0, len(chosen)]))


def sample_of(demand: Demand, count: int) -> Demand:
    """About `count` commodities, spread evenly over the map and the flow, with each group's whole flow."""
    return demand.taken(*_sample(demand, count))


def _sample(demand: Demand, count: int) -> tuple[Ints, Floats]:
    if len(demand.flow) <= count:
        return np.arange(len(demand.flow)), demand.flow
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
    return chosen, flow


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
