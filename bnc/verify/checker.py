"""Feasibility and cost from the instance and the network alone. It uses none of the solver's code."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from bnc.data.instance import Instance
from bnc.data.model import Model, model_on
from bnc.data.network import Costs, Network
from bnc.data.restrictions import Restrictions
from bnc.data.spokes import with_spokes
from bnc.data.terms import require_terms_of, without_change
from bnc.errors import InputError
from bnc.listing import plural
from bnc.verify.definitions import Definition, definition_of
from bnc.verify.prices import one_off_cost
from bnc.verify.spokes import spoke_problems


@dataclass(frozen=True)
class Verdict:
    """What the checker found: the `problems`, and the backbone's `edge_connectivity`.

    `costs` is None where the network cannot be priced. Where its routing could only be sampled, the true cost of that
    lies in the `routing_interval`, except about once in a million times.
    """

    problems: tuple[str, ...]
    costs: Costs | None = None
    edge_connectivity: int | None = None
    routing_interval: tuple[float, float] | None = None

    @property
    def feasible(self) -> bool:
        """Whether there are no problems."""
        return not self.problems


def check(instance: Instance, network: Network, model: Model | None = None) -> Verdict:
    """Prices a network, and says what keeps it from satisfying `model`."""
    model = model_on(instance, model)
    definition = definition_of(model)
    require_terms_of(instance, model)
    network = with_spokes(instance, network, model)
    named = {*network.hubs, *(end for pair in (*network.links, *network.spokes) for end in pair)}
    if unknown := sorted(node + 1 for node in named if not 0 <= node < instance.n):
        return Verdict((f"node {unknown[0]} does not exist: the instance has nodes 1 to {instance.n}",))
    connectivity, side = _minimum_cut(network)
    problems = (
        *_link_problems(instance, network),
        *_restriction_problems(instance, network, model, connectivity, side),
        *_count_problems(network, model, definition),
        *(_cut_problems(instance, network, model, connectivity, side) if definition.lam else ()),
    )
    if network.spokes:
        problems += tuple(spoke_problems(instance, network, model, definition))
    routable = len(network.links) >= definition.least_links
    routing, interval = definition.routing_cost(instance, network) if routable else (np.inf, None)
    if instance.link_vehicle and np.isfinite(routing):
        from bnc.verify.vehicles import empty_space_cost

        empty = empty_space_cost(instance, network)
        routing += empty
        interval = interval and (interval[0] + empty, interval[1] + empty)
    change = one_off_cost(instance, network) / instance.terms.get("horizon", 1)
    costs = Costs(
        sum(float(instance.hub_cost[hub]) for hub in network.hubs) + change,
        sum(float(instance.link_cost[link]) for link in network.links),
        routing,
    )
    return Verdict(problems, costs if np.isfinite(costs.total) else None, connectivity, interval)


def why_unusable(instance: Instance, network: Network) -> str | None:
    """What keeps it from carrying flow at all, whatever the model and the restrictions ask of a new network."""
    problems = check(
        replace(unrestricted(instance), terms={}), Network(network.hubs, network.links), Model("unprotected")
    ).problems
    stray = [
        f"the spoke {node + 1}-{hub + 1} does not join a node to an open hub"
        for node, hub in network.spokes
        if hub not in network.hubs or not 0 <= node < instance.n
    ]
    return next(iter((*problems, *stray)), None)


def require_usable(instance: Instance, network: Network, source: str) -> None:
    """Refuses a network from `source` that cannot carry flow at all."""
    if problem := why_unusable(instance, network):
        raise InputError(f"{source}: {problem}; mend the network (`bnc check` lists all that is wrong)")


def unrestricted(instance: Instance) -> Instance:
    """The instance without what it asks of a new network."""
    asked = ("connectivity", "allocation", "capacity", "vehicle")
    options = {name: value for name, value in instance.options.items() if name not in asked}
    return replace(
        without_change(instance), restrictions=Restrictions(), max_spoke=None, capacity=None, options=options
    )


def require_feasible(instance: Instance, network: Network, model: Model, source: str) -> None:
    """Refuses a network from `source` with the first thing that is wrong with it."""
    if problems := check(instance, network, model).problems:
        raise InputError(f"{source}: {problems[0]}; mend the network (`bnc check` lists all that is wrong)")


def cost_differences(claimed: dict[str, float], verdict: Verdict, doubt: float = 0) -> list[str]:
    """Compares claims, under the keys hubs, links, routing, objective and bound, with the true costs.

    The routing may be claimed too high by `doubt`, where it is only an upper bound.
    """
    if (costs := verdict.costs) is None:
        return []
    low, high = verdict.routing_interval or (costs.routing, costs.routing)
    setup = costs.hubs + costs.links
    problems = []
    ranges = {
        "hubs": (costs.hubs,) * 2,
        "links": (costs.links,) * 2,
        "routing": (low, high),
        "objective": (setup + low, setup + high),
    }
    for part, value in claimed.items():
        least, most = ranges.get(part, (-np.inf, setup + high))
        rounding = 1e-7 * costs.total
        allowance = doubt if part in ("routing", "objective") else 0
        if least - rounding <= value <= most + rounding + allowance:
            continue
        if part == "bound":
            problems.append(f"the stated bound {value:.10g} exceeds the network's own cost")
        else:
            true = f"{least:.10g}" if least == most else f"from {least:.10g} to {most:.10g}"
            name = part if part == "objective" else f"{part} cost"
            problems.append(f"the {name} is {true}, not the stated {value:.10g}")
    return problems


def _link_problems(instance: Instance, network: Network) -> Iterator[str]:
    for hub in network.hubs:
        if np.isinf(instance.hub_cost[hub]):
            yield f"hub {instance.label(hub)} is forbidden"
    for k, l in network.links:
        if np.isinf(instance.link_cost[k, l]):
            yield f"link {instance.link_label(k, l)} is forbidden"
        for end in sorted({k, l}.difference(network.hubs)):
            yield f"link {instance.link_label(k, l)} lacks a hub at node {instance.label(end)}"


def _restriction_problems(
    instance: Instance, network: Network, model: Model, connectivity: int, side: list[int]
) -> Iterator[str]:
    settled = instance.restrictions
    for hub in network.hubs:
        if settled.candidates is not None and hub not in settled.candidates:
            yield f"hub {instance.label(hub)} is not among the candidates"
    for hub in settled.open_hubs:
        if hub not in network.hubs:
            yield f"hub {instance.label(hub)} must be open"
    for k, l in settled.open_links:
        if (k, l) not in network.links:
            yield f"link {instance.name_of(k)} – {instance.name_of(l)} must be open"
    for k, l in network.links if settled.candidate_links is not None else ():
        if k != l and (k, l) not in (*(settled.candidate_links or ()), *settled.open_links):
            yield f"link {instance.name_of(k)} – {instance.name_of(l)} is not among the candidate links"
    if (most := instance.terms.get("max_changes")) is not None:
        changes = len(set(network.hubs) ^ set(instance.terms["today"].hubs))
        if changes > most:
            yield f"it opens or closes {plural(changes, 'hub')}, but --max-changes is {most}"
    if model.min_cut and len(network.hubs) <= model.min_cut:
        yield f"the number of hubs is {len(network.hubs)}, but --connectivity {model.min_cut} needs {model.min_cut + 1}"
    elif connectivity < model.min_cut:
        yield f"{_thin_cut(instance, side, connectivity)}, and --connectivity needs {model.min_cut}"


def _thin_cut(instance: Instance, side: list[int], links: int) -> str:
    hubs = ", ".join(map(instance.label, side))
    return f"the cut between hubs {{{hubs}}} and the rest is too thin: it has {plural(links, 'link')}"


def _count_problems(network: Network, model: Model, definition: Definition) -> Iterator[str]:
    hubs = len(network.hubs)
    links = len(network.links)
    if model.hubs not in (None, hubs):
        yield f"the number of hubs is {hubs}, but must be {model.hubs}"
    if model.hubs_from is not None and hubs < model.hubs_from:
        yield f"the number of hubs is {hubs}, but --min-hubs is {model.hubs_from}"
    if model.max_hubs is not None and hubs > model.max_hubs:
        yield f"the number of hubs is {hubs}, but --max-hubs is {model.max_hubs}"
    if hubs < definition.lam:
        yield f"the number of hubs is {hubs}, but {model.label} needs at least {model.lam}"
    if links < (needed := definition.least_links):
        yield f"the number of links is {links}, but the {model.kind} model needs at least {needed}"


def _cut_problems(
    instance: Instance, network: Network, model: Model, connectivity: int, side: list[int]
) -> Iterator[str]:
    """A network needs λ links across every cut, or λ - 1 if every hub has its loop."""
    loopless = [hub for hub in network.hubs if (hub, hub) not in network.links]
    needed = model.lam if loopless else model.lam - 1
    if side and connectivity < needed:
        excuse = ", even with every loop"
        if loopless:
            hub = min(loopless, key=lambda hub: hub not in side)
            excuse = (
                f", as hub {instance.label(hub)} has no loop. A loop stands in for a link only for its own hub, and "
                f"this cut parts {instance.name_of(hub)} from the hubs on its other side"
            )
        yield f"{_thin_cut(instance, side, connectivity)}, and {model.label} needs {needed}{excuse}"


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
