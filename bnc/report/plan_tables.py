"""A plan as tables, with the answer on the first."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from bnc.data.spokes import hub_loads, spoke_lengths
from bnc.io.results.routes_file import named_path
from bnc.io.results.table_files import Share, Sheet
from bnc.report import plan_words
from bnc.study.networks.tables import sheets_of
from bnc.study.planning.answer import Answer
from bnc.study.planning.traffic import Outage

Rows = Iterator[tuple[object, ...]]

HEADERS = {
    "summary": ("item", "value"),
    "changes": ("action", "kind", "name"),
    "hubs": ("hub", "status", "cost", "flow", "nodes_served", "load", "capacity", "share_of_capacity"),
    "links": ("from", "to", "status", "distance", "cost", "flow"),
    "allocation": ("node", "hub", "flow_out", "flow_in", "share", "distance"),
    "outages": ("kind", "name", "failure_probability", "extra_cost", "share_delivered", "flow_rerouted"),
    "curve": ("hubs", "total_cost", "no_plan_costs_less_than", "remark", "hub_names"),
    "spokes": ("node", "hub", "length"),
    "routes": ("origin", "destination", "flow", "route", "cost", "cost_with_outages"),
}


def plan_sheets(answer: Answer) -> dict[str, Sheet]:
    """Rows are made as they are read."""
    usual = sheets_of(answer.routed)
    rows: dict[str, Iterable[Sequence[object]]] = {
        "summary": _summary(answer),
        "changes": _changes(answer),
        "hubs": hub_rows(answer),
        "links": _links(answer),
        "allocation": _allocation(answer),
        "outages": _outages(answer),
    }
    if answer.curve:
        rows["curve"] = _curve(answer)
    if "spokes" in usual:
        rows["spokes"] = usual["spokes"][1]
    rows["routes"] = _routes(answer)
    return {name: (HEADERS[name], listed) for name, listed in rows.items()}


def _summary(answer: Answer) -> Rows:
    solution = answer.solution
    yield "answer", plan_words.headline(answer)
    yield "how sure", plan_words.certainty(solution)
    yield "total cost", answer.costs.total
    if answer.today and answer.today.costs and answer.saving is not None:
        yield "total cost today", answer.today.costs.total
        yield "saving", answer.saving
        yield "saving, as a share", Share(answer.saving / (answer.today.costs.total or 1))
    for name, value in plan_words.cost_parts(answer.instance, answer.costs).items():
        yield f"cost of {name}", value
    yield "hubs", len(answer.network.hubs)
    yield "links", len(answer.network.links) - answer.network.loops
    for sentence in plan_words.outage_sentences(answer.instance, answer.down) if answer.down else ():
        yield "outage", sentence
    yield from (("warning", warning) for warning in plan_words.warnings(answer))
    yield from (("assumed", assumption) for assumption in plan_words.assumptions(answer))


def _changes(answer: Answer) -> Rows:
    changes = answer.changes
    for action, hubs in (("open", changes.opened), ("close", changes.closed), ("keep", changes.kept)):
        yield from ((action, "hub", answer.instance.name_of(hub)) for hub in hubs)
    for action, links in (("open", changes.opened_links), ("close", changes.closed_links)):
        yield from ((action, "link", plan_words.link_name(answer.instance, link)) for link in links)


def hub_rows(answer: Answer) -> Rows:
    """Under HEADERS["hubs"]. A node counts as served by the hub that has most of its flow."""
    instance = answer.instance
    loads = answer.traffic.loads
    both_ways = Counter(loads.sent) + Counter(loads.received)
    main_hub = {node: hub for (node, hub), _ in reversed(both_ways.most_common())}
    served = Counter(main_hub.values())
    limits = hub_loads(instance, answer.network, answer.solution.model)
    for hub in answer.network.hubs:
        collected = sum(flow for (_, each), flow in loads.sent.items() if each == hub)
        load, capacity = limits.get(hub, (float(collected), math.inf))
        yield (
            instance.name_of(hub),
            "kept" if hub in answer.changes.kept else "new",
            float(instance.hub_cost[hub]),
            loads.hubs.get(hub, 0.0),
            served[hub],
            load,
            capacity if math.isfinite(capacity) else None,
            load / capacity if 0 < capacity < math.inf else None,
        )


def _links(answer: Answer) -> Rows:
    instance = answer.instance
    for k, l in answer.network.links:
        if k != l:
            yield (
                instance.name_of(k),
                instance.name_of(l),
                "new" if (k, l) in answer.changes.opened_links else "kept",
                float(instance.distance[k, l] + instance.distance[l, k]) / 2,
                float(instance.link_cost[k, l]),
                answer.traffic.loads.links.get((k, l), 0.0),
            )


def _allocation(answer: Answer) -> Rows:
    instance = answer.instance
    loads = answer.traffic.loads
    traffic = instance.flow.sum(axis=0) + instance.flow.sum(axis=1)
    lengths = spoke_lengths(instance)
    both_ways = Counter(loads.sent) + Counter(loads.received)
    for spoke in sorted(both_ways, key=lambda spoke: (spoke[0], -both_ways[spoke])):
        flows = loads.sent.get(spoke, 0.0), loads.received.get(spoke, 0.0)
        yield *map(instance.name_of, spoke), *flows, sum(flows) / float(traffic[spoke[0]]), float(lengths[spoke])


def failure_probability(answer: Answer, outage: Outage) -> float:
    """Of the one hub or link that is down."""
    instance = answer.instance
    if outage.links:
        return float(instance.failure[outage.links[0]])
    return 0.0 if instance.hub_failure is None else float(instance.hub_failure[outage.hubs[0]])


def _outages(answer: Answer) -> Rows:
    for outage in answer.outages:
        kind, _, name = plan_words.outage_name(answer.instance, outage).partition(" ")
        yield kind, name, failure_probability(answer, outage), outage.extra, outage.delivered, outage.rerouted


def _curve(answer: Answer) -> Rows:
    for count, point in answer.curve.items():
        remark = plan_words.curve_remark(point, answer.solution)
        yield count, point.objective, point.bound, remark, "; ".join(point.hub_names)


def _routes(answer: Answer) -> Rows:
    instance = answer.instance
    for route in answer.routed.routes:
        path = named_path(instance, route, route.primary) or "not delivered"
        ends = instance.name_of(route.origin), instance.name_of(route.destination)
        yield *ends, route.flow, path, route.primary_cost, route.expected_cost
