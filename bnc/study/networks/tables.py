"""A network as tables, with nodes by name."""

from collections.abc import Iterator, Mapping
from typing import Any

from bnc.data.connectivity import edge_connectivity
from bnc.data.instance import Instance
from bnc.data.measures import OPERATING_MEANING, ROUTE_TOTALS_MEANING, total_cost_meaning
from bnc.data.model import Model
from bnc.data.network import Network
from bnc.data.solution import Solution
from bnc.io.results.routes_file import ROUTE_COLUMNS, RouteColumns
from bnc.io.results.workbook_file import Sheet
from bnc.study.networks import rows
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
        "all_flow_over_capacity",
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
    "lanes": rows.LANE_COLUMNS,
}


def tables(
    instance: Instance, solution: Solution | Network, model: Model | None = None
) -> dict[str, list[dict[str, Any]]]:
    """The tables of `solve --tables`, by name, each a list of rows that `pandas.DataFrame` accepts.

    They are summary, hubs, links, allocation (each node and hub that serves it), routes, and outages (what the
    loss of each hub and link costs). There are also spokes where those are limited, and lanes where sorting, direct
    lanes or time are priced. A bare network is routed by `model`, or else as unprotected.
    """
    return as_records(sheets_of(RoutedNetwork.of(instance, solution, model)))


def as_records(sheets: Mapping[str, Sheet]) -> dict[str, list[dict[str, Any]]]:
    """Each row as a dict."""
    return {name: [dict(zip(header, row, strict=True)) for row in listed] for name, (header, listed) in sheets.items()}


def sheets_of(routed: RoutedNetwork) -> dict[str, Sheet]:
    """In the solver's words."""
    sheets: dict[str, Sheet] = {
        "summary": (HEADERS["summary"], list(_summary(routed))),
        "hubs": rows.sheet(HEADERS["hubs"], rows.hub_rows(routed)),
        "links": rows.sheet(HEADERS["links"], rows.link_rows(routed)),
        "allocation": rows.sheet(HEADERS["allocation"], rows.allocation_rows(routed)),
        "routes": (HEADERS["routes"], _routes(routed)),
        "outages": rows.sheet(HEADERS["outages"], sorted(rows.outage_rows(routed), key=lambda row: row["kind"])),
    }
    if routed.network.spokes:
        sheets["spokes"] = rows.sheet(HEADERS["spokes"], rows.spoke_rows(routed))
    if routed.instance.terms:
        sheets["lanes"] = rows.sheet(HEADERS["lanes"], rows.lane_rows(routed))
    return sheets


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
        "routing cost when nothing fails": routed.intact_cost,
        "operating cost": costs.hubs + costs.links + routed.intact_cost,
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
    yield "meaning", rows.LOAD_MEANING
    yield from (("assumed", notice) for notice in instance.notices)
    yield from (("note", notice) for notice in (solution.notices if solution else ()))


def _routes(routed: RoutedNetwork) -> Rows:
    columns = RouteColumns(routed.instance, routed.routes)
    yield from zip(*columns.ends(), *columns.figures(), strict=True)
