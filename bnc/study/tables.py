"""A network as tables, with nodes by name."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from bnc.data.connectivity import edge_connectivity
from bnc.data.instance import Instance
from bnc.data.measures import OPERATING_MEANING, ROUTE_TOTALS_MEANING, total_cost_meaning
from bnc.data.model import Model
from bnc.data.network import Network
from bnc.data.solution import Solution
from bnc.io.results.routes_file import ROUTE_COLUMNS, named_path
from bnc.io.results.table_files import Sheet
from bnc.study.plan import Plan

Rows = Iterator[tuple[object, ...]]
HEADERS = {
    "summary": ("item", "value"),
    "hubs": (
        "hub",
        "node_number",
        "cost",
        "flow",
        "collected",
        "delivered",
        "nodes_served",
        "links",
        "loop",
        "existing",
        "required",
    ),
    "links": ("from", "to", "loop", "distance", "cost", "flow", "failure_probability", "existing"),
    "allocation": ("node", "hub", "flow_out", "flow_in", "share"),
    "routes": ("origin", "destination", *ROUTE_COLUMNS),
    "outages": ("kind", "name", "failure_probability", "flow", "extra_cost", "routable", "splits_backbone"),
}


def tables(
    instance: Instance, solution: Solution | Network, model: Model | None = None
) -> dict[str, list[dict[str, Any]]]:
    """The tables of `solve --tables`, by name, each a list of rows that `pandas.DataFrame` accepts.

    They are summary, hubs, links, allocation (each node and hub that serves it), routes, and outages (what the
    loss of each hub and link costs). A bare network is routed by `model`, or else as unprotected.
    """
    sheets = sheets_of(Plan.of(instance, solution, model))
    return {name: [dict(zip(header, row, strict=True)) for row in rows] for name, (header, rows) in sheets.items()}


def sheets_of(plan: Plan) -> dict[str, Sheet]:
    """Rows are made as they are read."""
    makers = _summary, _hubs, _links, _allocation, _routes, _outages
    return {name: (header, make(plan)) for (name, header), make in zip(HEADERS.items(), makers, strict=True)}


def _summary(plan: Plan) -> Rows:
    instance, network, costs, solution = plan.instance, plan.network, plan.costs, plan.solution
    yield from {
        "instance": instance.name,
        "model": plan.model.label,
        "status": solution.status.value if solution else "given",
        "total cost": costs.total,
        "hub cost": costs.hubs,
        "link cost": costs.links,
        "routing cost": costs.routing,
        "routing cost when nothing fails": plan.outages.intact_cost,
        "operating cost": costs.hubs + costs.links + plan.outages.intact_cost,
        "bound": solution.bound if solution else None,
        "gap": solution.gap if solution else None,
        "nodes": instance.n,
        "total flow": float(instance.flow.sum()),
        "hubs": len(network.hubs),
        "links between hubs": len(network.links) - network.loops,
        "loops": network.loops,
        "edge connectivity": edge_connectivity(network),
    }.items()
    yield "meaning", total_cost_meaning(plan.model)
    yield "meaning", OPERATING_MEANING
    yield "meaning", ROUTE_TOTALS_MEANING
    yield from (("assumed", notice) for notice in instance.notices)
    yield from (("note", notice) for notice in (solution.notices if solution else ()))


def _hubs(plan: Plan) -> Rows:
    instance, links = plan.instance, plan.network.links
    collected = defaultdict[int, float](float)
    delivered = defaultdict[int, float](float)
    for (_, hub), (sent, received) in plan.routes.allocation.items():
        collected[hub] += sent
        delivered[hub] += received
    # A node counts once, at the hub that has most of its flow: sorted so, that hub is written last.
    main_hub = dict(sorted(plan.routes.allocation, key=lambda pair: sum(plan.routes.allocation[pair])))
    served = Counter(main_hub.values())
    for hub, flow in plan.routes.hub_flows.items():
        handled = flow, collected[hub], delivered[hub], served[hub]
        linked = sum(hub in link and link[0] != link[1] for link in links), (hub, hub) in links
        yield (
            instance.name_of(hub),
            hub + 1,
            float(instance.hub_cost[hub]),
            *handled,
            *linked,
            hub in instance.existing_hubs,
            hub in instance.restrictions.open_hubs,
        )


def _links(plan: Plan) -> Rows:
    instance = plan.instance
    for (k, l), flow in plan.routes.link_flows.items():
        figures = float(instance.distance[k, l] + instance.distance[l, k]) / 2, float(instance.link_cost[k, l]), flow
        existing = (k, l) in instance.restrictions.open_links
        yield instance.name_of(k), instance.name_of(l), k == l, *figures, float(instance.failure[k, l]), existing


def _allocation(plan: Plan) -> Rows:
    instance = plan.instance
    traffic = instance.flow.sum(axis=0) + instance.flow.sum(axis=1)
    for (node, hub), flows in sorted(plan.routes.allocation.items(), key=lambda item: (item[0][0], -sum(item[1]))):
        yield instance.name_of(node), instance.name_of(hub), *flows, sum(flows) / float(traffic[node])


def _routes(plan: Plan) -> Rows:
    name = plan.instance.name_of
    for route in plan.routes:
        primary = named_path(plan.instance, route, route.primary)
        backup = named_path(plan.instance, route, route.backup)
        yield (
            name(route.origin),
            name(route.destination),
            route.flow,
            primary,
            route.primary_cost,
            route.failure,
            backup,
            route.backup_cost,
            route.expected_cost,
        )


def _outages(plan: Plan) -> Rows:
    flows: dict[tuple[int, ...], float] = {(hub,): flow for hub, flow in plan.routes.hub_flows.items()}
    flows.update(plan.routes.link_flows.items())
    for loss in (*plan.outages.hub_losses, *plan.outages.link_losses):
        kind, name = "hub" if len(loss.nodes) == 1 else "link", " – ".join(map(plan.instance.name_of, loss.nodes))
        # The paper's scenario FS2 lends hubs their loops' probabilities. Here they have only their own.
        never_fails = kind == "hub" and plan.instance.hub_failure is None
        yield (
            kind,
            name,
            0.0 if never_fails else loss.probability,
            flows[loss.nodes],
            loss.extra_cost,
            loss.extra_cost is not None,
            loss.splits_backbone,
        )
