"""Tariffs without vehicles, which the exact model can solve in place of one with them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bnc.arrays import Floats
from bnc.data.network import Network, link_matrix, spoke_ends
from bnc.models.costing import Costing
from bnc.models.router import Router
from bnc.models.tariff import Tariff
from bnc.models.vehicles import empty_space
from separation.chains import cheapest_chains

# The shares by which a bound may lower the lost cost, to win the spokes' empty space.
_LOST_COST_CUTS = (0.0, 0.1, 0.3, 0.6)
# A guiding rate is never more than this many times the plain one, however thin the lane.
_DEAREST_FACTOR = 3.0


def bounding_tariffs(costing: Costing) -> Iterator[Tariff]:
    """Under each of them, no network costs more than it truly does.

    Empty space is never negative, so any of it may be left out. That of a spoke is a fixed cost, as long as the spoke
    carries all of its node's flow. Direct loads that are whole vehicles leave it unchanged, but lost flow may not.
    So where flow can be lost, the lost cost is lowered. Flow that is lost while nothing fails is lost in every
    outcome, and truly pays that difference more, half of it at each end. A spoke's last vehicle can be saved only by
    losing all that is in it. The spoke therefore costs its empty space, or that premium if it is less.
    """
    tariff = costing.tariff
    assert tariff.vehicles
    size = tariff.vehicles.on_spokes
    if not size:
        yield replace(tariff, vehicles=None)
        return
    sides = []
    for axis, cost in zip((1, 0), tariff.vehicles.spoke_costs(tariff.flow), strict=True):
        in_last_vehicle = size - empty_space(tariff.flow.sum(axis=axis), size)
        if tariff.lanes and not _is_multiple(costing.instance.direct_load, size):
            cost[tariff.lanes.flow.any(axis=axis)] = 0
        sides.append((cost, in_last_vehicle[:, None]))
    if np.isinf(tariff.lost_cost):
        yield _with_spoke_cost(tariff, sides[0][0] + sides[1][0])
        return
    for share in _LOST_COST_CUTS:
        premium = share * tariff.lost_cost
        costs = [np.minimum(cost, in_last_vehicle * premium / 2) for cost, in_last_vehicle in sides]
        yield _with_spoke_cost(replace(tariff, lost_cost=tariff.lost_cost - premium), costs[0] + costs[1])


def _is_multiple(load: float | None, size: float) -> bool:
    return load is not None and load % size == 0


def _with_spoke_cost(tariff: Tariff, cost: Floats) -> Tariff:
    return replace(tariff, vehicles=None, spoke_cost=cost if tariff.spoke_cost is None else cost + tariff.spoke_cost)


def with_first_vehicles(costing: Costing, bounding: Tariff, shares: Floats) -> Tariff:
    """A bounding tariff in which each link pays the symmetric `shares` of one vehicle, and its flow that much less.

    A lane that carries anything pays for at least one vehicle, and for at least its load, so for at least any mix of
    the two. `sure_lanes` marks those that do carry something wherever they are open.
    """
    vehicles = costing.tariff.vehicles
    assert vehicles
    moved = shares * sure_lanes(costing) * vehicles.rates.transfer
    link_cost = bounding.link_cost + vehicles.on_links * (moved + moved.T)
    return replace(bounding, transfer=bounding.transfer - moved, link_cost=link_cost)


def sure_lanes(costing: Costing) -> Floats:
    """1 from hub k to hub l where flow from k to l must take the hubs, and no chain is cheaper than their link.

    Under single allocation that flow then takes the link, since a tie goes to fewer hubs. Nothing may be lost.
    """
    tariff = costing.tariff
    if costing.model.allocation != "single" or np.isfinite(tariff.lost_cost):
        return np.zeros_like(tariff.transfer)
    is_shortest = tariff.transfer <= cheapest_chains(tariff.transfer, lambda: None) * (1 + 1e-13)
    assert tariff.vehicles
    has_flow = tariff.streams[0].flow > 1e-6 * tariff.vehicles.on_links
    return np.asarray(is_shortest & has_flow & ~np.eye(len(has_flow), dtype=bool), float)


def loads_between_regions(costing: Costing, network: Network) -> Floats:
    """For any two nodes: the mean load of a lane between their hubs, or the flow between those if they have no link."""
    instance = costing.instance
    flows = Router(instance, network, costing.tariff).intact
    hubs, linked = link_matrix(network)
    home = instance.distance[:, hubs].argmin(axis=1)
    if costing.spoke_limit == 1:
        node, hub = spoke_ends(network).T
        home[node] = np.searchsorted(hubs, hub)
    loads = np.zeros(linked.shape)
    np.add.at(loads, (home[flows.origin], home[flows.destination]), flows.flow * (flows.way >= 0))
    loads[linked & ~np.eye(len(hubs), dtype=bool)] = 0
    for (k, l), load in flows.loads.arcs.items():
        if k != l:
            loads[np.searchsorted(hubs, k), np.searchsorted(hubs, l)] = load
    return np.asarray((loads + loads.T)[np.ix_(home, home)] / 2)


def guiding_tariff(costing: Costing, network: Network) -> Tariff:
    """Each link's rate includes the empty space that its like has in this network. It bounds nothing."""
    tariff = costing.tariff
    vehicles = tariff.vehicles
    assert vehicles
    loads = np.maximum(loads_between_regions(costing, network), vehicles.on_links / _DEAREST_FACTOR)
    surcharge = empty_space(loads, vehicles.on_links) / loads * vehicles.rates.transfer
    np.fill_diagonal(surcharge, 0)
    dearer = replace(tariff, transfer=tariff.transfer + surcharge)
    if not vehicles.on_spokes:
        return replace(dearer, vehicles=None)
    return _with_spoke_cost(dearer, np.sum(vehicles.spoke_costs(tariff.flow), axis=0))
