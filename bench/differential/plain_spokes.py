"""Spokes and capacities by their definitions: costs by brute force, and optima by enumeration or a plain MILP."""

from collections.abc import Iterator
from itertools import combinations, combinations_with_replacement, compress, permutations, product

import numpy as np

import bnc
from bench.differential.plain_milp import Link, Program, is_allowed, plain_network
from bench.differential.plain_outcomes import routing_by_open_links
from bnc.arrays import Bools

MOST_ENUMERATED_NODES = 4


def cost_with_spokes(instance: bnc.Instance, model: bnc.Model, network: bnc.Network) -> float:
    """Infinite where the model does not allow the network."""
    spokes = _reach(instance) & np.isin(np.arange(instance.n), network.hubs)
    if model.allocation != "multiple":
        spokes = np.zeros_like(spokes)
        for spoke in network.spokes:
            spokes[spoke] = True
    if not (is_allowed(instance, model, network) and _are_allowed(instance, model, network.hubs, spokes)):
        return np.inf
    setup = instance.hub_cost[list(network.hubs)].sum() + sum(instance.link_cost[link] for link in network.links)
    if model.kind != "expected":
        pairs = np.argwhere(instance.flow).tolist()
        return float(
            setup + sum(instance.flow[o, d] * _unit_cost(instance, model, network, spokes, o, d) for o, d in pairs)
        )
    if can_fail(instance):
        return float(setup + routing_by_open_links(instance, list(network.links), spokes).flat[-1])
    return float(setup + _chain_routing(instance, network, spokes))


def best_with_spokes(instance: bnc.Instance, model: bnc.Model, size: float, seconds: float) -> bnc.Network | None:
    """By enumeration where a MILP would not do. Price the network before believing it."""
    if model.kind == "backup" or (model.kind == "expected" and can_fail(instance)):
        return min(_enumerated(instance, model), key=lambda each: cost_with_spokes(instance, model, each), default=None)
    return plain_network(instance, model, size, seconds, _add_routing)


def can_fail(instance: bnc.Instance) -> bool:
    """Whether any link or hub has a probability of failure."""
    return bool(instance.failure.any() or (instance.hub_failure is not None and instance.hub_failure.any()))


def _reach(instance: bnc.Instance) -> Bools:
    longest = np.inf if instance.max_spoke is None else instance.max_spoke
    return np.asarray(
        ((instance.distance <= longest) & (longest >= instance.distance.T)) | np.eye(instance.n, dtype=bool)
    )


def _busy(instance: bnc.Instance) -> Bools:
    return np.asarray(instance.flow.sum(axis=0) + instance.flow.sum(axis=1) > 0)


def _limit(instance: bnc.Instance, model: bnc.Model) -> int:
    return int({"single": 1, "multiple": instance.n}.get(str(model.allocation), model.allocation))


def _are_allowed(instance: bnc.Instance, model: bnc.Model, hubs: tuple[int, ...], spokes: Bools) -> bool:
    counts = spokes.sum(axis=1)
    is_hub = np.isin(np.arange(instance.n), hubs)
    if (spokes & ~(_reach(instance) & is_hub)).any() or (spokes.diagonal() != is_hub).any():
        return False
    if (counts[_busy(instance)] < 1).any() or counts.max() > _limit(instance, model):
        return False
    if model.allocation != "single" or instance.capacity is None:
        return True
    return bool((instance.flow.sum(axis=1) @ spokes <= instance.capacity * (1 + 1e-9)).all())


def _path(instance: bnc.Instance, o: int, k: int, l: int, d: int) -> float:
    legs = instance.collection * instance.distance[o, k] + instance.distribution * instance.distance[l, d]
    return float(legs + instance.transfer[k, l])


def _unit_cost(instance: bnc.Instance, model: bnc.Model, network: bnc.Network, spokes: Bools, o: int, d: int) -> float:
    choices = []
    for link in network.links:
        if ways := [_path(instance, o, k, l, d) for k, l in (link, link[::-1]) if spokes[o, k] and spokes[d, l]]:
            choices.append((min(ways), float(instance.failure[link])))
    if model.kind == "backup":
        return min(((1 - p) * cost + p * other for (cost, p), (other, _) in permutations(choices, 2)), default=np.inf)
    return min(((1 + model.surcharge * p) * cost for cost, p in choices), default=np.inf)


def _chain_routing(instance: bnc.Instance, network: bnc.Network, spokes: Bools) -> float:
    chain = np.full((instance.n, instance.n), np.inf)
    for link in network.links:
        chain[link] = instance.transfer[link]
        chain[link[::-1]] = instance.transfer[link[::-1]]
    for via in network.hubs:
        chain = np.minimum(chain, chain[:, [via]] + chain[[via]])
    total = 0.0
    for o, d in np.argwhere(instance.flow):
        legs = instance.collection * instance.distance[o][:, None] + instance.distribution * instance.distance[:, d]
        total += instance.flow[o, d] * (legs + chain)[np.ix_(spokes[o], spokes[d])].min(initial=instance.unit_loss)
    return total


def _spoke_sets(instance: bnc.Instance, model: bnc.Model, hubs: tuple[int, ...]) -> Iterator[Bools]:
    """Another spoke never costs anything, so each node takes as many as it may."""
    choices = []
    for node in range(instance.n):
        near = [hub for hub in hubs if _reach(instance)[node, hub] and (_busy(instance)[node] or hub == node)]
        sets = combinations(near, min(len(near), _limit(instance, model)))
        choices.append([each for each in sets if node not in hubs or node in each])
    for chosen in product(*choices):
        spokes = np.array([np.isin(np.arange(instance.n), each) for each in chosen])
        if _are_allowed(instance, model, hubs, spokes):
            yield spokes


def _enumerated(instance: bnc.Instance, model: bnc.Model) -> Iterator[bnc.Network]:
    """Networks among which is an optimal one."""
    for count in range(1, instance.n + 1):
        for hubs in combinations(np.flatnonzero(np.isfinite(instance.hub_cost)).tolist(), count):
            links = [link for link in combinations_with_replacement(hubs, 2) if np.isfinite(instance.link_cost[link])]
            opened = np.array(list(product((False, True), repeat=len(links))))
            allowed = [
                at
                for at, row in enumerate(opened)
                if is_allowed(instance, model, bnc.Network(hubs, compress(links, row)))
            ]
            for spokes in _spoke_sets(instance, model, hubs) if allowed else ():
                chosen = allowed
                if model.kind == "expected":
                    cost = routing_by_open_links(instance, links, spokes).ravel()
                    cost = cost + opened @ [instance.link_cost[link] for link in links]
                    chosen = [allowed[cost[allowed].argmin()]]
                yield from (bnc.Network(hubs, compress(links, opened[at]), np.argwhere(spokes)) for at in chosen)


def _add_routing(
    program: Program, instance: bnc.Instance, model: bnc.Model, z: list[int], y: dict[Link, int]
) -> dict[Link, int]:
    x = _add_spokes(program, instance, model, z)
    arcs = sorted({arc for link in y for arc in (link, link[::-1])})
    for o, d in np.argwhere(instance.flow).tolist():
        if model.kind == "expected":
            _add_chain(program, instance, (o, d), arcs, x, y)
            continue
        usable = [(k, l) for k, l in arcs if (o, k) in x and (d, l) in x]
        factors = [instance.flow[o, d] * (1 + model.surcharge * instance.failure[arc]) for arc in usable]
        paths = program.columns(
            [factor * _path(instance, o, *arc, d) for factor, arc in zip(factors, usable, strict=True)]
        )
        program.row(paths, 1, 1, 1)
        users: dict[int, list[int]] = {}
        for side, node in enumerate((o, d)):
            for path, arc in zip(paths, usable, strict=True):
                users.setdefault(x[node, arc[side]], []).append(path)
            for column, listed in users.items():
                program.row([*listed, column], [1] * len(listed) + [-1], upper=0)
            users = {}
        for path, arc in zip(paths, usable, strict=True):
            program.row([path, y[min(arc), max(arc)]], [1, -1], upper=0)
    return x


def _add_spokes(program: Program, instance: bnc.Instance, model: bnc.Model, z: list[int]) -> dict[Link, int]:
    x = {(hub, hub): column for hub, column in enumerate(z)}
    for node, hub in np.argwhere(_reach(instance) & _busy(instance)[:, None]).tolist():
        if node != hub:
            (x[node, hub],) = program.columns([0.0], integer=True)
            program.row([x[node, hub], z[hub]], [1, -1], upper=0)
    for node in np.flatnonzero(_busy(instance)).tolist():
        program.row([column for pair, column in x.items() if pair[0] == node], 1, 1, _limit(instance, model))
    load = instance.flow.sum(axis=1)
    for hub, capacity in enumerate(
        instance.capacity if instance.capacity is not None and model.allocation == "single" else ()
    ):
        if capacity < load.sum():
            nodes = [node for node, other in x if other == hub]
            shares = np.minimum(load[nodes] / (capacity or 1e-100), 2).tolist()
            program.row([x[node, hub] for node in nodes], shares, upper=1)
    return x


def _add_chain(
    program: Program, instance: bnc.Instance, ends: Link, arcs: list[Link], x: dict[Link, int], y: dict[Link, int]
) -> None:
    """A flow in two layers, so that it takes at least one link: the first link, and all later ones."""
    o, d = ends
    flow = instance.flow[o, d]
    first_arcs = [arc for arc in arcs if (o, arc[0]) in x]
    last_hubs = [hub for hub in range(instance.n) if (d, hub) in x]
    first = program.columns(
        [flow * (instance.collection * instance.distance[o, k] + instance.transfer[k, l]) for k, l in first_arcs]
    )
    later = program.columns([flow * instance.transfer[arc] for arc in arcs])
    leave = program.columns([flow * instance.distribution * instance.distance[hub, d] for hub in last_hubs])
    program.row([*first, *program.columns([flow * instance.unit_loss])], 1, 1, 1)
    moves = [*zip(first, first_arcs, strict=True), *zip(later, arcs, strict=True)]
    for column, arc in moves:
        program.row([column, y[min(arc), max(arc)]], [1, -1], upper=0)
    for column, arc in zip(first, first_arcs, strict=True):
        program.row([column, x[o, arc[0]]], [1, -1], upper=0)
    for column, hub in zip(leave, last_hubs, strict=True):
        program.row([column, x[d, hub]], [1, -1], upper=0)
    for hub in range(instance.n):
        into = [column for column, arc in moves if arc[1] == hub]
        out = [*compress(later, [arc[0] == hub for arc in arcs]), *compress(leave, [each == hub for each in last_hubs])]
        program.row([*into, *out], [1] * len(into) + [-1] * len(out), 0, 0)
