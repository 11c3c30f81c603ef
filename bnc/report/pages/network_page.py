"""One network as a self-contained HTML page."""

from bnc.atomic import StrPath
from bnc.listing import plural
from bnc.report import text_tables
from bnc.report.figures.network_plot import LEGEND, network_figure
from bnc.report.figures.style import PALETTE, house_style
from bnc.report.pages.markup import bullets, image, options_table, table, tag, write_page
from bnc.report.terminal.summary import protection_lines, verdict_of
from bnc.report.words import amount, percent
from bnc.study.failures.simulation import Trials, simulate
from bnc.study.networks.routed_network import RoutedNetwork
from bnc.study.networks.tables import sheets_of

_MOST_ROWS = 150
_RUNS = 2000


def write_network_page(routed: RoutedNetwork, path: StrPath) -> None:
    """The verdict and the map, then costs, hubs, links, failures and assumptions."""
    instance = routed.instance
    network = routed.network
    solution = routed.solution
    parts = {
        "hubs": routed.costs.hubs,
        "links": routed.costs.links,
        "routing": routed.costs.routing,
        "total": routed.costs.total,
    }
    costs = [[part, amount(value), percent(value / (routed.costs.total or 1), 1)] for part, value in parts.items()]
    links = plural(len(network.links) - network.loops, "link")
    loops = plural(network.loops, "loop")
    size = f"{plural(len(network.hubs), 'hub')}, {links} and {loops}"
    notices = [*instance.notices, *(solution.notices if solution else ())]
    facts = [size, *protection_lines(network, routed.model)]
    with house_style():
        body = [
            tag("h1", f"A hub network for {instance.name}"),
            tag("p", f"{plural(instance.n, 'node')}, model: {routed.model.label}", "muted"),
            *(tag("p", notice, "warning") for notice in notices if notice.startswith("Warning")),
            f'<div class="answer">{tag("p", verdict_of(solution) if solution else "")}{bullets(facts)}</div>',
            image(network_figure(routed, PALETTE[4], 720, all_names=True), "The network"),
            tag("p", LEGEND, "muted"),
            tag("h2", "Cost"),
            table(text_tables.TextTable("Under the model", ["", "cost", "share"], costs)),
            tag("h2", "Hubs and links"),
            _sheet(routed, "hubs", "What each hub handles"),
            _sheet(routed, "links", "What each link carries"),
            tag("h2", "Failures"),
            tag("p", text_tables.INTACT_MEANING, "muted"),
            table(text_tables.simulation_tables(instance, simulate(instance, network, Trials(runs=_RUNS)))[0]),
            _sheet(routed, "outages", "What each outage costs"),
            tag("h2", "Allocation"),
            _sheet(routed, "allocation", "Which hubs serve each node"),
            tag("h2", "Assumptions"),
            bullets(
                [
                    *notices,
                    *(
                        f"--{name} {value}"
                        for name, value in routed.model.as_options().items()
                        if value and routed.model.takes(name)
                    ),
                ]
            ),
            options_table(instance),
        ]
    write_page(f"{instance.name}: {routed.model.label}", body, path)


def _sheet(routed: RoutedNetwork, name: str, title: str) -> str:
    header, rows = sheets_of(routed)[name]
    cells = [[_cell(column, value) for column, value in zip(header, row, strict=True)] for row in rows]
    if len(cells) > _MOST_ROWS:
        title += f" (the first {_MOST_ROWS} of {len(cells):,} rows; --tables writes all)"
    return table(text_tables.TextTable(title, [column.replace("_", " ") for column in header], cells[:_MOST_ROWS]))


def _cell(column: str, value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return percent(value, 1) if column in ("share", "failure_probability") else amount(value)
    return "-" if value is None else str(value)
