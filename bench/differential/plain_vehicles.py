"""Empty space in whole vehicles by its definition, trying every way of every commodity."""

import math
from collections import defaultdict
from itertools import pairwise, permutations

import numpy as np

import bnc
from bnc.arrays import Floats
from bnc.data.ties import nudge_size, tie_nudges


def empty_space_cost(
    instance: bnc.Instance,
    commodities: list[tuple[int, int, float, float]],
    prices: tuple[Floats, Floats, Floats],
    network: bnc.Network,
) -> float:
    """`prices` are a unit's to a hub, between hubs and from a hub. The last of a commodity is its outside price."""
    if not instance.link_vehicle:
        return 0.0
    to_hub, between, from_hub = prices
    nudges = tie_nudges(instance, np.arange(instance.n))
    ways = [way for count in range(len(network.hubs)) for way in permutations(network.hubs, count + 1)]
    ways = [way for way in ways if len(way) > 1] + [(*way, way[0]) for way in ways]
    ways = [way for way in ways if all((min(arc), max(arc)) in network.links for arc in pairwise(way))]
    loads = defaultdict[tuple[str, int, int], float](float)
    for origin, destination, flow, outside in commodities:
        priced = [
            (to_hub[origin, way[0]] + sum(between[arc] for arc in pairwise(way)) + from_hub[way[-1], destination], way)
            for way in ways
            if not network.spokes or {(origin, way[0]), (destination, way[-1])} <= set(network.spokes)
        ]
        if not priced:
            continue
        price, way = min(priced, key=lambda each: each[0] + sum(nudges[arc] for arc in pairwise(each[1])))
        tie = nudge_size(instance)
        goes_direct = outside < instance.unit_loss and outside <= price + tie
        if goes_direct or price > outside + tie:
            continue
        loads["to hub", origin, way[0]] += flow
        loads["from hub", way[-1], destination] += flow
        for k, l in pairwise(way):
            loads["link", k, l] += flow * (k != l)
    lanes = {
        "to hub": (instance.terms.get("vehicle"), instance.collection * instance.distance),
        "from hub": (instance.terms.get("vehicle"), instance.distribution * instance.distance),
        "link": (instance.link_vehicle, instance.transfer),
    }
    cost = 0.0
    for (kind, start, end), load in loads.items():
        size, rates = lanes[kind]
        if size:
            cost += rates[start, end] * max(size * math.ceil(load / size - 1e-9) - load, 0)
    return cost
