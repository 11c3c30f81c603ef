"""What the empty space in whole vehicles costs, from the raw data."""

import numpy as np

from bnc.arrays import Floats, Ints
from bnc.data.instance import Instance
from bnc.data.network import Network
from bnc.data.ties import nudge_size, tie_nudges
from bnc.verify.prices import UnitCosts, direct_lanes, unit_costs


def empty_space_cost(instance: Instance, network: Network) -> float:
    """On each direction of each link and, with --vehicle, of each spoke, while nothing fails."""
    hubs = np.array(sorted({end for link in network.links for end in link}))
    costs = unit_costs(instance, network)
    chain, step = _chains(instance, network, hubs, costs)
    cost = 0.0
    between = np.zeros((len(hubs), len(hubs)))
    arriving = np.zeros((len(hubs), instance.n))
    leaving = np.zeros((instance.n, len(hubs)))
    direct_flow, direct_price = direct_lanes(instance)
    tie = nudge_size(instance)
    destinations = np.arange(instance.n)
    for origin in range(instance.n):
        to_last = costs.to_hub[origin, hubs, None] + chain[0]
        last = (to_last.min(axis=0)[:, None] + costs.from_hub[hubs]).argmin(axis=0)
        first = to_last.argmin(axis=0)[last]
        price = costs.to_hub[origin, hubs[first]] + chain[1, first, last] + costs.from_hub[hubs[last], destinations]
        flow = instance.flow[origin] - direct_flow[origin] * (direct_price[origin] <= price + tie)
        flow = flow * (np.isfinite(price) & (price <= instance.unit_loss + tie))
        np.add.at(leaving[origin], first, flow)
        np.add.at(between, (first, last), flow)
        arriving[last, destinations] += flow
    if size := instance.terms.get("vehicle"):
        cost += _paid(leaving, size, instance.collection * instance.distance[:, hubs])
        cost += _paid(arriving, size, instance.distribution * instance.distance[hubs])
    assert instance.link_vehicle
    return cost + _paid(_link_loads(between, step), instance.link_vehicle, instance.transfer[np.ix_(hubs, hubs)])


def _chains(instance: Instance, network: Network, hubs: Ints, costs: UnitCosts) -> tuple[Floats, Ints]:
    """From hub to hub: the cheapest chain's cost with the nudges that settle ties, then without; and its next hub."""
    place = {hub: number for number, hub in enumerate(hubs.tolist())}
    chain = np.full((2, len(hubs), len(hubs)), np.inf)
    for k, l in network.links:
        chain[:, place[k], place[l]] = costs.between_hubs[k, l]
        chain[:, place[l], place[k]] = costs.between_hubs[l, k]
    chain[0] += tie_nudges(instance, hubs)
    step = np.tile(np.arange(len(hubs)), (len(hubs), 1))
    for via in range(len(hubs)):
        detour = chain[:, :, via, None] + chain[:, None, via]
        is_shorter = detour[0] < chain[0]
        chain = np.where(is_shorter, detour, chain)
        step = np.where(is_shorter, step[:, via, None], step)
    return chain, step


def _link_loads(between: Floats, step: Ints) -> Floats:
    """Nothing drives over a loop."""
    loads = np.zeros_like(between)
    for first, last in np.argwhere(between).tolist():
        at = int(step[first, last])
        loads[first, at] += between[first, last]
        while at != last:
            loads[at, step[at, last]] += between[first, last]
            at = int(step[at, last])
    np.fill_diagonal(loads, 0)
    return loads


def _paid(loads: Floats, size: float, rates: Floats) -> float:
    return float((rates * np.maximum(size * np.ceil(loads / size - 1e-9) - loads, 0)).sum())
