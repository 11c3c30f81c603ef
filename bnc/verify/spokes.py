"""The checker's tests of spokes, loads, and whether all flow has a route."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product

import numpy as np

from bnc.data.allocation import spoke_limit
from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.data.network import Network
from bnc.listing import first_few, plural
from bnc.verify.definitions import Definition
from bnc.verify.prices import direct_lanes

# A load may exceed its capacity by this share, which is the rounding of its sum.
_ROUNDING = 1e-9
_SHOWN = 5


def spoke_problems(instance: Instance, network: Network, model: Model, definition: Definition) -> Iterator[str]:
    """For a network that has spokes."""
    name = instance.name_of
    hubs_of: dict[int, list[int]] = defaultdict(list)
    for node, hub in network.spokes:
        hubs_of[node].append(hub)
    if stray := [f"{name(node)} to {name(hub)}" for node, hub in network.spokes if hub not in network.hubs]:
        yield f"a spoke must end at an open hub, unlike {first_few(stray, _SHOWN)}"
    busy = np.flatnonzero(instance.flow.sum(axis=0) + instance.flow.sum(axis=1)).tolist()
    if alone := [name(node) for node in busy if node not in hubs_of]:
        within = "" if instance.max_spoke is None else f" within --max-spoke {instance.max_spoke:g}"
        yield f"every node with flow needs a spoke to a hub{within}, and there is none for {first_few(alone, _SHOWN)}"
    limit = spoke_limit(model.allocation) or instance.n
    if crowded := [f"{name(node)} has {len(hubs)}" for node, hubs in hubs_of.items() if len(hubs) > limit]:
        yield (
            f"--allocation {model.allocation} allows a node {plural(limit, 'spoke')}, a hub's own included, "
            f"but {first_few(crowded, _SHOWN)}"
        )
    yield from _long_spokes(instance, network)
    if model.allocation == "single":
        yield from _overloads(instance, network)
    if not (stray or alone):
        yield from _missing_routes(instance, network, definition, hubs_of)


def _long_spokes(instance: Instance, network: Network) -> Iterator[str]:
    too_long = []
    for node, hub in network.spokes if instance.max_spoke is not None else ():
        length = max(instance.distance[node, hub], instance.distance[hub, node])
        if node != hub and length > instance.max_spoke:
            too_long.append(f"{instance.name_of(node)} to {instance.name_of(hub)} is {length:g}")
    if too_long:
        yield f"no spoke may be longer than --max-spoke {instance.max_spoke:g}, but {first_few(too_long, _SHOWN)}"


def _overloads(instance: Instance, network: Network) -> Iterator[str]:
    if instance.capacity is None:
        return
    for hub in network.hubs:
        load = sum(float(instance.flow[node].sum()) for node, home in network.spokes if home == hub)
        if load > instance.capacity[hub] * (1 + _ROUNDING):
            capacity = instance.capacity[hub]
            yield f"hub {instance.label(hub)} has a load of {load:,.10g}, over its capacity of {capacity:,.10g}"


def _missing_routes(
    instance: Instance, network: Network, definition: Definition, hubs_of: dict[int, list[int]]
) -> Iterator[str]:
    """Nodes with the same hubs fare alike, so each pair of such groups is tested once."""
    needs_hubs = instance.flow > direct_lanes(instance)[0]
    joined = set(network.links)
    needed = plural(definition.least_links, "link")
    if definition.with_chains:
        if np.isfinite(instance.unit_loss):
            return
        joined = _joined_by_chains(network)
        needed = "a chain of links"
    groups: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for node, hubs in hubs_of.items():
        groups[tuple(hubs)].append(node)
    for (first_hubs, origins), (last_hubs, destinations) in product(groups.items(), repeat=2):
        ways = {(min(pair), max(pair)) for pair in product(first_hubs, last_hubs)} & joined
        if len(ways) >= definition.least_links or not needs_hubs[np.ix_(origins, destinations)].any():
            continue
        row, column = np.argwhere(needs_hubs[np.ix_(origins, destinations)])[0]
        firsts, lasts = (first_few(list(map(instance.name_of, hubs)), _SHOWN) for hubs in (first_hubs, last_hubs))
        yield (
            f"the flow from {instance.name_of(origins[row])} to {instance.name_of(destinations[column])} needs "
            f"{needed} from a hub of the one ({firsts}) to a hub of the other ({lasts})"
        )
        return


def _joined_by_chains(network: Network) -> set[tuple[int, int]]:
    """A hub with any link reaches itself, by its loop or out and back."""
    parts: list[set[int]] = []
    for link in network.links:
        touching = [part for part in parts if not part.isdisjoint(link)]
        parts = [part for part in parts if part.isdisjoint(link)] + [set(link).union(*touching)]
    return {(k, l) for part in parts for k, l in product(part, repeat=2) if k <= l}
