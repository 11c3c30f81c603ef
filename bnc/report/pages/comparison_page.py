"""A comparison as one self-contained HTML page."""

from bnc.atomic import StrPath, write_text
from bnc.data.measures import OPERATING_MEANING
from bnc.listing import plural
from bnc.report import findings, text_tables
from bnc.report.figures import charts
from bnc.report.figures.network_plot import LEGEND, network_figure
from bnc.report.figures.style import data_address, house_style
from bnc.report.pages.options_table import options_table
from bnc.report.pages.page import Block, Bullets, Group, Image, Page, Section, Table, Text
from bnc.report.words import amount, percent
from bnc.study.comparing.comparison import Comparison, Design

_TERMS = (
    "Unprotected: the cheapest network if nothing ever fails.",
    "Backup: every flow has a second link to fall back on.",
    "λ = 2, 3, ...: any two hubs are joined by λ separate paths, where a hub's loop counts as one.",
    "A loop is a link from a hub to itself. It lets flow pass through that hub alone.",
    OPERATING_MEANING,
    "The price of robustness is the extra cost of hubs and links over the unprotected design.",
    "Densities I1 and I2 are the shares of possible links that are open, with and without loops.",
    "Routable, τ, is the chance that all flow can still be routed, which takes just one surviving link. "
    "Stays connected is the chance that the surviving hubs can all still reach each other.",
)


def write_comparison_page(comparison: Comparison, path: StrPath) -> None:
    """The answer first, then the networks, their costs and their failures."""
    instance = comparison.instance
    warnings = [
        *findings.warnings(comparison),
        *(notice for notice in instance.notices if notice.startswith("Warning")),
    ]
    counts = f"{plural(len(comparison.designs), 'design')}, {plural(len(comparison.ranking), 'distinct network')}"
    lead: list[Block] = [
        Text(f"{instance.name}: {plural(instance.n, 'node')}, {counts}", "muted"),
        *(Text(warning, "warning") for warning in warnings),
    ]
    sections = []
    if comparison.ranking:
        lead += [Bullets(findings.answers(comparison)), *map(Text, findings.remarks(comparison))]
        lead.append(Table(text_tables.overview_table(comparison)))
        with house_style():
            sections = _findings(comparison)
    assumptions = Bullets([*_TERMS, _method(comparison), *instance.notices])
    sections.append(Section("designs", "The designs", [Table(text_tables.network_table(comparison))]))
    sections.append(Section("assumed", "Terms and assumptions", [assumptions, options_table(instance)]))
    answer = findings.question(comparison) if comparison.ranking else "No network was found."
    write_text(path, Page("How much protection is worth paying for?", answer, sections, lead=lead).html())


def _findings(comparison: Comparison) -> list[Section]:
    colours = charts.design_colours(comparison)
    pictures = [_network(comparison, design, colours[design.label]) for design in comparison.ranking]
    failures: list[Block] = [
        Text("Down: no link survives, so no flow can be routed. Split: some hubs cannot reach the others.", "muted"),
        Image(data_address(charts.failure_chart(comparison)), "Failure rates of each network in each scenario"),
    ]
    cheapest = Table(text_tables.cheapest_table(comparison))
    return [
        Section("networks", "The networks", [Text(LEGEND, "muted"), Group(pictures, "gallery")]),
        Section(
            "cost", "What each costs to operate", [Text(OPERATING_MEANING, "muted"), *_cost_differences(comparison)]
        ),
        Section("failures", "How often the network is down, or split", failures),
        Section(
            "pays", "When protection pays", [Text(text_tables.PHI_MEANING, "muted"), *_crossings(comparison), cheapest]
        ),
        Section("figures", "The figures", [Table(text_tables.design_table(comparison))]),
    ]


def _cost_differences(comparison: Comparison) -> list[Image]:
    """The totals lie within a few per cent of each other, so a chart of them would show nothing."""
    if len(comparison.ranking) < 2:
        return []
    return [
        Image(data_address(charts.cost_chart(comparison)), "What each network spends more or less than the cheapest")
    ]


def _crossings(comparison: Comparison) -> list[Image]:
    """The chart of Φ, unless its lines are flat or never cross."""
    if all(len(text_tables.plausible_ranges(comparison, view)) < 2 for view in comparison.views):
        return []
    return [Image(data_address(charts.phi_chart(comparison)), "Expected total cost against q, for each network")]


def _method(comparison: Comparison) -> str:
    trials = comparison.trials
    betas = {
        each.solution.model.beta for each in comparison.designs if each.solution and each.solution.model.takes("beta")
    }
    return (
        f"Failure rates are exact for small backbones, else from {trials.runs:,} runs with seed {trials.seed}. "
        f"In FS4 a hub goes down when {percent(trials.gamma, 0)} of its link ends have failed."
    ) + "".join(f" The λ designs were found with --beta {beta:g}." for beta in betas)


def _network(comparison: Comparison, design: Design, colour: str) -> Image:
    routed = comparison.plan_of(design)
    title = comparison.title(design)
    facts = f"{plural(len(routed.network.hubs), 'hub')}, operating cost {amount(design.operating_cost)}"
    return Image(data_address(network_figure(routed, colour, 340)), f"The network of {title}", title, facts)
