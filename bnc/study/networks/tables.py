"""A network as tables, with nodes by name."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from bnc.data.connectivity import edge_connectivity
from bnc.data.instance import Instance
from bnc.data.measures import OPERATING_MEANING, ROUTE_TOTALS_MEANING, total_cost_meaning
from bnc.data.model import Model
from bnc.data.network import Network
from bnc.data.solution import Solution
from bnc.data.spokes import hub_loads, spoke_lengths
from bnc.io.results.routes_file import ROUTE_COLUMNS, named_path
from bnc.io.results.table_files import Sheet
from bnc.study.networks.routed_network import RoutedNetwork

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
        "load",
        "capacity",
        "share_of_capacity",
    ),
    "links": ("from", "to", "loop", "distance", "cost", "flow", "failure_probability", "existing"),
    "allocation": ("node", "hub", "flow_out", "flow_in", "share", "distance"),
    "routes": ("origin", "destination", *ROUTE_COLUMNS),
    "outages": (
        "kind",
        "name",
        "failure_probability",
        "flow",
        "extra_cost",
        "routable",
        "splits_backbone",
        "share_delivered",
    ),
    "spokes": ("node", "hub", "length"),
}


def tables(
    instance: Instance, solution: Solution | Network, model: Model | None = None
) -> dict[str, list[dict[str, Any]]]:
    """The tables of `solve --tables`, by name, each a list of rows that `pandas.DataFrame` accepts.

    They are summary, hubs, links, allocation (each node and hub that serves it), routes, and outages (what the
    loss of each hub and link costs), and spokes where those are limited. A bare network is routed by `model`, or else
    as unprotected.
    """
    sheets = sheets_of(RoutedNetwork.of(instance, solution, model))
    return {name: [dict(zip(header, row, strict=True)) for row in rows] for name, (header, rows) in sheets.items()}


def sheets_of(routed: RoutedNetwork) -> dict[str, Sheet]:
    """Rows are made as they are read."""
    makers = {"summary": _summary, "hubs": _hubs, "links": _links, "allocation": _allocation}
    makers |= {"routes": _routes, "outages": _outages}
    if routed.network.spokes:
        makers["spokes"] = _spokes
    return {name: (HEADERS[name], make(routed)) for name, make in makers.items()}


def _summary(routed: RoutedNetwork) -> Rows:
    instance = routed.instance
    network = routed.network
    costs = routed.costs
    solution = routed.solution
    yield from {
        "instance": instance.name,
        "model": routed.model.label,
        "status": solution.status.value if solution else "given",
        "total cost": costs.total,
        "hub cost": costs.hubs,
        "link cost": costs.links,
        "routing cost": costs.routing,
        "routing cost when nothing fails": routed.outages.intact_cost,
        "operating cost": costs.hubs + costs.links + routed.outages.intact_cost,
        "bound": solution.bound if solution else None,
        "gap": solution.gap if solution else None,
        "nodes": instance.n,
        "total flow": float(instance.flow.sum()),
        "hubs": len(network.hubs),
        "links between hubs": len(network.links) - network.loops,
        "loops": network.loops,
        "edge connectivity": edge_connectivity(network),
    }.items()
    yield "meaning", total_cost_meaning(routed.model)
    yield "meaning", OPERATING_MEANING
    yield "meaning", ROUTE_TOTALS_MEANING
    yield from (("assumed", notice) for notice in instance.notices)
    yield from (("note", notice) for notice in (solution.notices if solution else ()))


def _hubs(routed: RoutedNetwork) -> Rows:
    instance = routed.instance
    links = routed.network.links
    collected = defaultdict[int, float](float)
    delivered = defaultdict[int, float](float)
    for (_, hub), (sent, received) in routed.routes.allocation.items():
        collected[hub] += sent
        delivered[hub] += received
    # A node counts once, at the hub that has most of its flow: sorted so, that hub is written last.
    main_hub = dict(sorted(routed.routes.allocation, key=lambda pair: sum(routed.routes.allocation[pair])))
    served = Counter(main_hub.values())
    loads = hub_loads(instance, routed.network, routed.model)
    for hub, flow in routed.routes.hub_flows.items():
        load, capacity = loads.get(hub, (collected[hub], math.inf))
        limit = (capacity, load / capacity if capacity else None) if math.isfinite(capacity) else (None, None)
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
            load,
            *limit,
        )


def _links(routed: RoutedNetwork) -> Rows:
    instance = routed.instance
    for (k, l), flow in routed.routes.link_flows.items():
        figures = float(instance.distance[k, l] + instance.distance[l, k]) / 2, float(instance.link_cost[k, l]), flow
        existing = (k, l) in instance.restrictions.open_links
        yield instance.name_of(k), instance.name_of(l), k == l, *figures, float(instance.failure[k, l]), existing


def _allocation(routed: RoutedNetwork) -> Rows:
    instance = routed.instance
    lengths = spoke_lengths(instance)
    traffic = instance.flow.sum(axis=0) + instance.flow.sum(axis=1)
    for (node, hub), flows in sorted(routed.routes.allocation.items(), key=lambda item: (item[0][0], -sum(item[1]))):
        share = sum(flows) / float(traffic[node])
        yield instance.name_of(node), instance.name_of(hub), *flows, share, float(lengths[node, hub])


def _spokes(routed: RoutedNetwork) -> Rows:
    """Also those that carry nothing while nothing fails."""
    instance = routed.instance
    lengths = spoke_lengths(instance)
    for node, hub in routed.network.spokes:
        yield instance.name_of(node), instance.name_of(hub), float(lengths[node, hub])


def _routes(routed: RoutedNetwork) -> Rows:
    name = routed.instance.name_of
    for route in routed.routes:
        primary = named_path(routed.instance, route, route.primary)
        backup = named_path(routed.instance, route, route.backup)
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


def _outages(routed: RoutedNetwork) -> Rows:
    flows: dict[tuple[int, ...], float] = {(hub,): flow for hub, flow in routed.routes.hub_flows.items()}
    flows.update(routed.routes.link_flows.items())
    for loss in (*routed.outages.hub_losses, *routed.outages.link_losses):
        kind = "hub" if len(loss.nodes) == 1 else "link"
        name = " – ".join(map(routed.instance.name_of, loss.nodes))
        # The paper's scenario FS2 lends hubs their loops' probabilities. Here they have only their own.
        never_fails = kind == "hub" and routed.instance.hub_failure is None
        yield (
            kind,
            name,
            0.0 if never_fails else loss.probability,
            flows[loss.nodes],
            loss.extra_cost,
            loss.extra_cost is not None,
            loss.splits_backbone,
            loss.delivered,
        )
