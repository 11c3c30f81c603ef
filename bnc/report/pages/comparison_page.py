"""A comparison as one self-contained HTML page."""

from bnc.atomic import StrPath
from bnc.data.measures import OPERATING_MEANING
from bnc.listing import plural
from bnc.report import findings, text_tables
from bnc.report.figures import charts
from bnc.report.figures.network_plot import LEGEND, network_figure
from bnc.report.figures.style import house_style
from bnc.report.pages.markup import bullets, image, options_table, table, tag, write_page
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
    with house_style():
        body = [
            tag("h1", "How much protection is worth paying for?"),
            tag("p", f"{instance.name}: {plural(instance.n, 'node')}, {counts}", "muted"),
            *(tag("p", warning, "warning") for warning in warnings),
            *(_findings(comparison) if comparison.ranking else ()),
            table(text_tables.network_table(comparison)),
            tag("h2", "Terms and assumptions"),
            bullets([*_TERMS, _method(comparison), *instance.notices]),
            options_table(instance),
        ]
    write_page(f"{instance.name}: protection compared", body, path)


def _findings(comparison: Comparison) -> list[str]:
    colours = charts.design_colours(comparison)
    return [
        f'<div class="answer">{tag("p", findings.question(comparison))}{bullets(findings.answers(comparison))}</div>',
        *(tag("p", remark) for remark in findings.remarks(comparison)),
        table(text_tables.overview_table(comparison)),
        tag("h2", "The networks"),
        tag("p", LEGEND, "muted"),
        '<div class="networks">',
        *(_network(comparison, design, colours[design.label]) for design in comparison.ranking),
        "</div>",
        tag("h2", "What each costs to operate"),
        tag("p", OPERATING_MEANING, "muted"),
        *_cost_differences(comparison),
        tag("h2", "How often the network is down, or split"),
        tag(
            "p", "Down: no link survives, so no flow can be routed. Split: some hubs cannot reach the others.", "muted"
        ),
        image(charts.failure_chart(comparison), "Failure rates of each network in each scenario"),
        tag("h2", "When protection pays"),
        tag("p", text_tables.PHI_MEANING, "muted"),
        *_crossings(comparison),
        table(text_tables.cheapest_table(comparison)),
        tag("h2", "The figures"),
        table(text_tables.design_table(comparison)),
    ]


def _cost_differences(comparison: Comparison) -> list[str]:
    """The totals lie within a few per cent of each other, so a chart of them would show nothing."""
    if len(comparison.ranking) < 2:
        return []
    return [image(charts.cost_chart(comparison), "What each network spends more or less than the cheapest")]


def _crossings(comparison: Comparison) -> list[str]:
    """The chart of Φ, unless its lines are flat or never cross."""
    if all(len(text_tables.plausible_ranges(comparison, view)) < 2 for view in comparison.views):
        return []
    return [image(charts.phi_chart(comparison), "Expected total cost against q, for each network")]


def _method(comparison: Comparison) -> str:
    trials = comparison.trials
    betas = {
        each.solution.model.beta for each in comparison.designs if each.solution and each.solution.model.takes("beta")
    }
    return (
        f"Failure rates are exact for small backbones, else from {trials.runs:,} runs with seed {trials.seed}. "
        f"In FS4 a hub goes down when {percent(trials.gamma, 0)} of its link ends have failed."
    ) + "".join(f" The λ designs were found with --beta {beta:g}." for beta in betas)


def _network(comparison: Comparison, design: Design, colour: str) -> str:
    routed = comparison.plan_of(design)
    title = comparison.title(design)
    facts = f"{plural(len(routed.network.hubs), 'hub')}, operating cost {amount(design.operating_cost)}"
    picture = image(network_figure(routed, colour, 340), f"The network of {title}")
    return f"<figure><figcaption>{tag('b', title)}<br>{tag('small', facts)}</figcaption>{picture}</figure>"
