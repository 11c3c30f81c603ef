"""The closing summary of a solve."""

from collections.abc import Sequence

import numpy as np

from bnc.data.connectivity import edge_connectivity
from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.data.network import Costs, Network, spoke_ends
from bnc.data.solution import Solution
from bnc.data.spokes import hub_loads, spoke_lengths
from bnc.engine import Status
from bnc.listing import plural
from bnc.models.chains import Backbone
from bnc.models.routes import Routes, quick_expected_cost
from bnc.report.words import amount, labelled, paragraph, percent, printable, screen_width, wrapped
from bnc.verify.checker import Verdict

Section = tuple[str, Sequence[str]]

_STOPPED = {
    Status.TIME_LIMIT: "Stopped at the time limit",
    Status.NODE_LIMIT: "Stopped at the node limit",
    Status.INTERRUPTED: "Interrupted",
    Status.UNPROVEN: "Ended without a proof",
}


def solution_summary(instance: Instance, solution: Solution, routes: Routes | None) -> str:
    """What `solve` prints: the verdict, the network, its costs and what was assumed."""
    stats = solution.stats
    sections: list[Section] = []
    if solution.network and solution.costs and routes is not None:
        sections += _network_sections(instance, solution.network, solution.model, routes)
        sections += [("Protection", protection_lines(solution.network, solution.model)), cost_section(solution.costs)]
        sections.append(("Operating", _operating_lines(instance, solution.network, solution.costs)))
        if solution.model.takes("beta"):
            sections.append(("Backups", _backups(solution, quick_expected_cost(solution.network, routes))))
        if parts := routes.split(solution.costs.routing):
            sections.append(("Routing", _routing_split(instance, parts)))
    effort = f"{stats.seconds:.2f} s, {plural(stats.nodes, 'node')}, {plural(sum(stats.cuts.values()), 'cut')}"
    trouble = [solution.reason] if solution.reason and solution.status is not Status.INFEASIBLE else []
    sections += [("Search", [effort, *trouble]), notice_section(instance.notices), ("Note", solution.notices)]
    title = printable(f"{instance.name}: {plural(instance.n, 'node')}, {solution.model.label}")
    headline = "\n".join(paragraph(verdict_of(solution), screen_width()))
    return f"{title}\n{headline}\n\n{labelled(sections)}"


def check_summary(instance: Instance, model: Model, verdict: Verdict, outage: Sequence[str] = ()) -> str:
    """What `check` prints, with the sentences on an `outage` if one was asked about."""
    sections: list[Section] = [("Problems", verdict.problems)]
    if verdict.edge_connectivity is not None:
        sections.append(("Protection", [f"edge connectivity {verdict.edge_connectivity}"]))
    if verdict.costs:
        sections.append(cost_section(verdict.costs))
    if interval := verdict.routing_interval:
        sections.append(("Sampled", [f"routing is an estimate; it lies from {' to '.join(map(amount, interval))}"]))
    sections.append(("Outage", outage))
    headline = f"Check failed for {model.label}."
    if verdict.feasible and verdict.costs:
        headline = f"Check passed: feasible for {model.label}, at cost {amount(verdict.costs.total)}."
    return f"{headline}\n\n{labelled([*sections, notice_section(instance.notices)])}"


def _spoke_lines(instance: Instance, network: Network, model: Model) -> list[str]:
    """What each hub serves, and the longest spoke."""
    if not network.spokes:
        return []
    node, hub = spoke_ends(network).T
    loads = hub_loads(instance, network, model)
    items = []
    for each in network.hubs:
        facts = plural(int(np.count_nonzero(hub == each)), "node")
        if each in loads:
            load, capacity = loads[each]
            facts += f", load {amount(load)}" + (f" of {amount(capacity)}" if np.isfinite(capacity) else "")
        items.append(f"{instance.name_of(each)} ({facts})")
    lengths = spoke_lengths(instance)[node, hub]
    far = lengths.argmax()
    longest = f"longest {amount(lengths[far])}, from {instance.name_of(node[far])} to {instance.name_of(hub[far])}"
    return [*wrapped(items, 6), *([longest] if lengths[far] else [])]


def _network_sections(instance: Instance, network: Network, model: Model, routes: Routes) -> list[Section]:
    name = instance.name_of
    dash = " – " if instance.names else "–"
    flows = dict(sorted(routes.link_flows.items(), key=lambda item: -item[1]))
    links = [f"{name(k)}{dash}{name(l)} (flow {amount(flow)})" for (k, l), flow in flows.items() if k != l]
    loops = [f"{name(k)} (flow {amount(flow)})" for (k, l), flow in flows.items() if k == l]
    return [
        (f"Hubs ({len(network.hubs)})", wrapped([instance.label(hub) for hub in network.hubs], 4)),
        ("Spokes", _spoke_lines(instance, network, model)),
        (f"Links ({len(links)})", wrapped(links, 6) or ["none between hubs"]),
        (f"Loops ({len(loops)})", wrapped(loops) or ["none"]),
    ]


def cost_section(costs: Costs) -> Section:
    """The parts of the total, with their shares."""
    parts = {"hubs": costs.hubs, "links": costs.links, "routing": costs.routing, "total": costs.total}
    width = max(len(amount(value)) for value in parts.values())
    return "Cost", [
        f"{part:<8} {amount(value):>{width}} {percent(value / (costs.total or 1), 1):>7}"
        for part, value in parts.items()
    ]


def notice_section(notices: Sequence[str]) -> Section:
    return "Assumed", notices


def _operating_lines(instance: Instance, network: Network, costs: Costs) -> list[str]:
    """The figure by which `compare` ranks, where it is not the total."""
    reroute = Backbone(instance, network).rerouter()
    operating = amount(costs.hubs + costs.links + reroute(np.ones((1, len(network.links)), bool)).routed[0])
    if operating == amount(costs.total):
        return []
    return [f"cost {operating} (over chains of links, nothing failing)"]


def _routing_split(instance: Instance, parts: Sequence[float]) -> list[str]:
    names = "when nothing fails", "rerouting", "lost flow"
    width = len(amount(sum(parts))) + 2
    lines = [f"{name:<18} {amount(part):>{width}}" for name, part in zip(names, parts, strict=True)]
    if np.isinf(instance.unit_loss):
        return []
    return [*lines[:2], f"{lines[2]}   at {amount(instance.unit_loss)} a unit (--lost-cost)"]


def _backups(solution: Solution, real: float | None) -> list[str]:
    estimate = amount(solution.costs.routing if solution.costs else None)
    return [
        f"expected routing with the real backup paths: {'see --routes' if real is None else amount(real)}",
        f"as estimated with β = {solution.model.beta:g}, and optimised: {estimate}",
    ]


def verdict_of(solution: Solution) -> str:
    """One sentence on what was found, and what is proved about it."""
    cost = amount(solution.objective)
    bound = amount(solution.bound)
    if solution.status is Status.INFEASIBLE:
        return f"Infeasible: {solution.reason}."
    if solution.status is not Status.OPTIMAL:
        if solution.network is None:
            return f"{_STOPPED[solution.status]} before any network was found. None costs less than {bound}."
        return f"{_STOPPED[solution.status]}: best cost {cost}, bound {bound}, gap {percent(solution.gap)}."
    if solution.gap is not None and solution.gap > 1e-6:
        usual = solution.options.get("gap") == solution.model.default_gap
        within = (
            f"Proven optimal within {percent(solution.model.default_gap)}"
            if usual
            else "Optimal within the requested gap"
        )
        return f"{within}: cost {cost}, bound {bound}, gap {percent(solution.gap, 4)}."
    return f"Proven optimal: cost {cost}."


def protection_lines(network: Network, model: Model) -> list[str]:
    """What the backbone's edge connectivity is, and what that means."""
    connectivity = edge_connectivity(network)
    if len(network.hubs) == 1:
        return ["edge connectivity 0: a single hub"]
    if connectivity == 0:
        return ["edge connectivity 0: the hubs are not all connected to each other"]
    meaning = "one failed link can split the hubs"
    if connectivity > 1:
        failures = "1 link fails" if connectivity == 2 else f"{connectivity - 1} links fail"
        meaning = f"the hubs stay connected when any {failures}"
    lines = [f"edge connectivity {connectivity}: {meaning}"]
    if model.takes("lambda") and connectivity < model.lam:
        lines.append(f"every hub's loop counts as one more towards {model.label}; --connectivity counts none")
    return lines
