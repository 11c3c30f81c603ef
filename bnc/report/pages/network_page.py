"""The page of one network, in the solver's words."""

from bnc.listing import plural
from bnc.report import text_tables
from bnc.report.pages.base_map import base_map
from bnc.report.pages.map_data import View
from bnc.report.pages.network_sections import (
    loads_section,
    network_map,
    outages_section,
    reach_section,
    vehicles_section,
)
from bnc.report.pages.options_table import options_table
from bnc.report.pages.page import Bullets, KeyFigure, Page, Section, Table, Text
from bnc.report.terminal.summary import protection_lines, verdict_of
from bnc.report.text_table import TextTable
from bnc.report.words import amount, percent
from bnc.study.failures.simulation import Trials, simulate
from bnc.study.networks.routed_network import RoutedNetwork

_RUNS = 2000


def network_page(routed: RoutedNetwork) -> str:
    """The verdict and the map, then costs, hubs, failures and assumptions."""
    instance = routed.instance
    network = routed.network
    solution = routed.solution
    costs = routed.costs
    links = plural(len(network.links) - network.loops, "link")
    size = f"{plural(len(network.hubs), 'hub')}, {links} and {plural(network.loops, 'loop')}"
    notices = [*instance.notices, *(solution.notices if solution else ())]
    options = [
        f"--{name} {value}" for name, value in routed.model.as_options().items() if value and routed.model.takes(name)
    ]
    parts = {"hubs": costs.hubs, "links": costs.links, "routing": costs.routing, "total": costs.total}
    cells = [[part, amount(value), percent(value / (costs.total or 1), 1)] for part, value in parts.items()]
    failures = text_tables.simulation_tables(instance, simulate(instance, network, Trials(runs=_RUNS)))[0]
    return Page(
        title=f"A hub network for {instance.name}: {plural(instance.n, 'node')}, {routed.model.label}",
        answer=verdict_of(solution) if solution else "This network was given, and not solved for.",
        figures=[KeyFigure("total", "Total cost", amount(costs.total)), KeyFigure("size", "Network", size)],
        lead=[
            Bullets(protection_lines(network, routed.model)),
            *(Text(notice, "warning") for notice in notices if notice.startswith("Warning")),
        ],
        map=network_map(routed, base_map(instance), {"plan": View(routed).data("The network", costs.total)}),
        sections=[
            Section(
                "cost", "Cost", [Table(TextTable("Under the model", ["", "cost", "share"], cells), "narrow with-total")]
            ),
            loads_section(routed),
            vehicles_section(routed),
            reach_section(routed),
            Section("failures", "Failures", [Text(text_tables.INTACT_MEANING, "muted"), Table(failures)]),
            outages_section(routed),
            Section("assumed", "Assumptions", [Bullets([*notices, *options]), options_table(instance)]),
        ],
    ).html()
