"""Feasibility and cost from the instance and the network alone. It uses none of the solver's code."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce

import numpy as np

from bnc.arrays import Floats
from bnc.errors import InputError
from bnc.hubs.instance import Instance
from bnc.hubs.model import Model
from bnc.hubs.network import Costs, Network

# Commodities priced at a time: few enough for the arrays to stay in the processor's cache.
_BLOCK = 16384


@dataclass(frozen=True)
class Verdict:
    """`costs` is None where the network cannot be priced. It is feasible if there are no problems."""

    problems: tuple[str, ...]
    costs: Costs | None = None
    edge_connectivity: int | None = None

    @property
    def feasible(self) -> bool:
        return not self.problems


def check(instance: Instance, network: Network, model: Model | None = None) -> Verdict:
    """Prices a network, and says what keeps it from satisfying `model`."""
    model = model or Model()
    named = {*network.hubs, *(end for link in network.links for end in link)}
    if unknown := sorted(node + 1 for node in named if not 0 <= node < instance.n):
        return Verdict((f"node {unknown[0]} does not exist: the instance has nodes 1 to {instance.n}",))
    connectivity, side = _minimum_cut(network)
    problems = (
        *_link_problems(instance, network),
        *_count_problems(network, model),
        *_cut_problems(instance, network, model, connectivity, side),
    )
    costs = Costs(
        sum(float(instance.hub_cost[hub]) for hub in network.hubs),
        sum(float(instance.link_cost[link]) for link in network.links),
        _routing_cost(instance, network, model),
    )
    return Verdict(problems, costs if np.isfinite(costs.total) else None, connectivity)


def require_feasible(instance: Instance, network: Network, model: Model, source: str) -> None:
    if problems := check(instance, network, model).problems:
        raise InputError(f"{source}: {problems[0]}; mend the network (`bnc check` lists all that is wrong)")


def cost_differences(claimed: dict[str, float], costs: Costs) -> list[str]:
    """Compares claims, under the keys hubs, links, routing and objective, with the true costs."""
    true = {"hubs": costs.hubs, "links": costs.links, "routing": costs.routing, "objective": costs.total}
    return [
        f"the {part}{' cost' * (part != 'objective')} is {true[part]:.10g}, not the stated {value:.10g}"
        for part, value in claimed.items()
        if not abs(value - true[part]) <= 1e-7 * costs.total
    ]


def _link_problems(instance: Instance, network: Network) -> Iterator[str]:
    for hub in network.hubs:
        if np.isinf(instance.hub_cost[hub]):
            yield f"hub {instance.label(hub)} is forbidden"
    for k, l in network.links:
        if np.isinf(instance.link_cost[k, l]):
            yield f"link {k + 1}-{l + 1} is forbidden"
        for end in sorted({k, l}.difference(network.hubs)):
            yield f"link {k + 1}-{l + 1} lacks a hub at node {instance.label(end)}"


def _count_problems(network: Network, model: Model) -> Iterator[str]:
    hubs, links = len(network.hubs), len(network.links)
    if model.hubs not in (None, hubs):
        yield f"the number of hubs is {hubs}, but must be {model.hubs}"
    if model.kind == "lambda" and hubs < model.lam:
        yield f"the number of hubs is {hubs}, but {model.label} needs at least {model.lam}"
    if links < (needed := 2 if model.kind == "backup" else 1):
        yield f"the number of links is {links}, but the {model.kind} model needs at least {needed}"


def _cut_problems(
    instance: Instance, network: Network, model: Model, connectivity: int, side: list[int]
) -> Iterator[str]:
    """A network needs λ links across every cut, or λ - 1 if every hub has its loop."""
    loopless = [hub for hub in network.hubs if (hub, hub) not in network.links]
    needed = model.lam if loopless else model.lam - 1
    if model.kind == "lambda" and side and connectivity < needed:
        excuse = f", as hub {instance.label(loopless[0])} has no loop" if loopless else ", even with every loop"
        yield (
            f"the cut between hubs {{{', '.join(map(instance.label, side))}}} and the rest is too thin: "
            f"it has {connectivity} link{'s' * (connectivity != 1)}, and {model.label} needs {needed}{excuse}"
        )


def _minimum_cut(network: Network) -> tuple[int, list[int]]:
    """The edge connectivity of the hubs, and the smaller side of a cut that has it."""
    hubs = network.hubs
    if len(hubs) < 2:
        return 0, []
    edges = [(k, l) for k, l in network.links if k != l and k in hubs and l in hubs]
    degree = np.bincount(np.array(edges, int).ravel(), minlength=hubs[-1] + 1)
    weakest = min(hubs, key=lambda hub: int(degree[hub]))
    # In so dense a graph no cut is thinner than a hub's (Chartrand, 1966). That spares most solves
    # importing networkx, which takes longer than they do.
    if degree[weakest] >= len(hubs) // 2:
        return int(degree[weakest]), [weakest]

    import networkx as nx

    graph: nx.Graph[int] = nx.Graph(edges)
    graph.add_nodes_from(hubs)
    if not nx.is_connected(graph):
        return 0, min(map(sorted, nx.connected_components(graph)), key=len)
    value, sides = nx.stoer_wagner(graph)
    return int(value), min(map(sorted, sides), key=len)


def _routing_cost(instance: Instance, network: Network, model: Model) -> float:
    if len(network.links) < (2 if model.kind == "backup" else 1):
        return np.inf
    deliver = np.ascontiguousarray(instance.distribution * instance.distance)
    step, total = max(_BLOCK // instance.n, 1), 0.0
    for first in range(0, instance.n, step):
        collect = instance.collection * instance.distance[first : first + step]
        total += float(
            (instance.flow[first : first + step] * _unit_costs(instance, network, model, collect, deliver)).sum()
        )
    return total


def _unit_costs(instance: Instance, network: Network, model: Model, collect: Floats, deliver: Floats) -> Floats:
    """The model's cost of one unit from each origin in `collect` to every destination."""
    paths = (
        np.minimum(
            (collect[:, k] + instance.transfer[k, l])[:, None] + deliver[l],
            (collect[:, l] + instance.transfer[l, k])[:, None] + deliver[k],
        )
        for k, l in network.links
    )
    links = zip(paths, (instance.failure[link] for link in network.links), strict=True)
    if model.kind != "backup":
        beta = model.beta if model.kind == "lambda" else 0
        return np.asarray(reduce(np.minimum, ((1 + beta * p) * path for path, p in links)))

    # Every ordered pair of links: each primary against the cheapest link before it, then after it.
    best, listed = np.full(collect.shape, np.inf), list(links)
    for (cheapest, _), *rest in (listed, listed[::-1]):
        for path, p in rest:
            best = np.minimum(best, (1 - p) * path + p * cheapest)
            cheapest = np.minimum(cheapest, path)
    return best
