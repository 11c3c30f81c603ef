"""What a unit and a change cost, from the raw data."""

from typing import NamedTuple

import numpy as np

from bnc.arrays import Floats
from bnc.data.change import with_every_node_served
from bnc.data.instance import Instance
from bnc.data.network import Network


class UnitCosts(NamedTuple):
    """From the node in the row to the node in the column. A unit pays for a hub when it arrives there."""

    to_hub: Floats
    """Infinite where no spoke joins them."""
    between_hubs: Floats
    from_hub: Floats
    """Likewise infinite."""


def unit_costs(instance: Instance, network: Network) -> UnitCosts:
    """With sorting and time."""
    terms = instance.terms
    no_spoke = np.full((instance.n, instance.n), np.inf if network.spokes else 0.0)
    for node, hub in network.spokes:
        no_spoke[node, hub] = 0
    at_hub = terms.get("sort_cost", 0) + terms.get("hour_cost", 0) * terms.get("sort_hours", 0)
    on_road = _time_cost_of_distance(instance) * instance.distance
    to_next_hub = on_road + at_hub
    np.fill_diagonal(to_next_hub, 0)
    return UnitCosts(
        instance.collection * instance.distance + on_road + at_hub + no_spoke,
        instance.transfer + to_next_hub,
        instance.distribution * instance.distance + on_road + no_spoke.T,
    )


def _time_cost_of_distance(instance: Instance) -> float:
    return float(instance.terms.get("hour_cost", 0) / instance.terms.get("speed", 1))


def direct_lanes(instance: Instance) -> tuple[Floats, Floats]:
    """By origin and destination: the flow that may go direct, and what a unit pays for that."""
    if "direct" not in instance.terms:
        return np.zeros_like(instance.flow), np.zeros_like(instance.flow)
    allowed = instance.flow * (1 - np.eye(instance.n))
    if (load := instance.direct_load) is not None:
        loads = allowed / load
        is_whole = (np.abs(loads - np.round(loads)) <= 1e-9) & (loads > 0.5)
        allowed = np.where(is_whole, allowed, load * np.floor(loads))
    rate = instance.terms["direct"] * instance.unit_cost + _time_cost_of_distance(instance)
    return allowed, rate * instance.distance


def one_off_cost(instance: Instance, network: Network) -> float:
    """Of going from today's network to this one."""
    terms = instance.terms
    if "horizon" not in terms:
        return 0.0
    today = terms["today"]
    free = np.zeros(instance.n)
    cost = sum(terms.get("one_off_opening", free)[hub] for hub in network.hubs if hub not in today.hubs)
    cost += sum(terms.get("one_off_closing", free)[hub] for hub in today.hubs if hub not in network.hubs)
    changed = set(with_every_node_served(instance, today).spokes) ^ set(network.spokes)
    moved = {node for node, _ in changed if instance.flow[node].any() or instance.flow[:, node].any()}
    return float(cost + terms.get("move_cost", 0) * len(moved))
