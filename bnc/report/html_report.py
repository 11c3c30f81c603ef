"""A comparison as one self-contained HTML page. Every piece of text goes through `_tag`, which escapes it."""

from html import escape
from importlib.resources import files
from statistics import fmean

from matplotlib.figure import Figure

from bnc.atomic import StrPath, write_text
from bnc.engine import Status
from bnc.models.routes import Routes
from bnc.report import charts, tables
from bnc.report.figures import data_address, house_style
from bnc.report.network_plot import LEGEND, network_figure
from bnc.report.words import amount, percent, plural, printable
from bnc.study.comparison import MEAN, Comparison, Design

_TERMS = (
    "Unprotected: the cheapest network if nothing ever fails.",
    "Backup: every flow has a second link to fall back on.",
    "λ = 2, 3, ...: any two hubs are joined by λ separate paths, where a hub's loop counts as one.",
    "A loop is a link from a hub to itself. It lets flow pass through that hub alone.",
    "Routing cost is each model's own: the protected ones include an allowance for failures.",
    "The price of robustness is the extra cost of hubs and links over the unprotected design.",
    "Densities I1 and I2 are the shares of possible links that are open, with and without loops.",
    "τ is the chance that all flow can still be routed, which takes at least one surviving link.",
)


def write_report(comparison: Comparison, path: StrPath) -> None:
    instance = comparison.instance
    with house_style():
        body = [
            _tag("h1", "How much protection is worth paying for?"),
            _tag("p", f"{instance.name}: {plural(instance.n, 'node')}, {len(comparison.designs)} designs", "muted"),
            *(_tag("p", warning, "warning") for warning in _warnings(comparison)),
            *(_findings(comparison) if comparison.phi(MEAN) else ()),
            _tag("h2", "The figures"),
            _table(tables.design_table(comparison)),
            _table(tables.network_table(comparison)),
            _tag("h2", "Terms and assumptions"),
            _list([*_TERMS, _method(comparison), *instance.notices]),
        ]
    style = files("bnc.report").joinpath("report.css").read_text(encoding="utf-8")
    write_text(
        path,
        '<!doctype html>\n<html lang="en">\n<head><meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"{_tag('title', f'{instance.name}: protection compared')}\n<style>{style}</style></head>\n"
        "<body>\n" + "\n".join(body) + "\n</body></html>\n",
    )


def _findings(comparison: Comparison) -> list[str]:
    colours = charts.design_colours(comparison)
    verdict = "It depends on" if len(comparison.cheapest(MEAN)) > 1 else "One answer holds for every"
    question = (
        f"{verdict} q, the surcharge for delivering directly when the hub network is down "
        "(q = 1 doubles the direct cost). Over the failure scenarios, the lowest expected cost is:"
    )
    return [
        f'<div class="answer">{_tag("p", question)}{_list(_answers(comparison))}</div>',
        _tag("h2", "The networks"),
        _tag("p", LEGEND, "muted"),
        '<div class="networks">',
        *(_network(comparison, design, colours[design.label]) for design in comparison.designs),
        "</div>",
        _tag("h2", "What each design costs"),
        _image(charts.cost_chart(comparison), "The cost of hubs, links and routing in each design"),
        _tag("h2", "How often the network is down"),
        _tag("p", "The chance that no link survives, so that no flow can be routed (1 – τ).", "muted"),
        _image(charts.failure_chart(comparison), "Failure rates of each design in each scenario"),
        _tag("h2", "When protection pays"),
        _tag("p", tables.PHI_MEANING, "muted"),
        _image(charts.phi_chart(comparison), "Expected total cost against q, for each design"),
        _table(tables.cheapest_table(comparison)),
    ]


def _answers(comparison: Comparison) -> list[str]:
    designs, answers = {design.label: design for design in comparison.designs}, []
    for span in comparison.cheapest(MEAN):
        design = designs[span.design]
        assert design.simulation is not None
        down = fmean(1 - result.routable for result in design.simulation.scenarios.values())
        extra = comparison.price_of_robustness(design)
        price = (
            f" and {percent(abs(extra), 0)} {'more' if extra > 0 else 'less'} spent on hubs and links" if extra else ""
        )
        when = (
            "any q"
            if (span.start, span.end) == (0, None)
            else f"q {'from ' * bool(span.end)}{tables.describe_range(span)}"
        )
        hubs = plural(len(design.solution.hubs), "hub")
        answers.append(
            f"For {when}: {design.label}, with {hubs}{price}; a {100 * down:.2g}% chance of being down."
            + _same_network(comparison, design)
        )
    return answers


def _same_network(comparison: Comparison, design: Design) -> str:
    network = design.solution.network
    labels = [other.label for other in comparison.designs if other is not design and other.solution.network == network]
    return f" Same network: {', '.join(labels)}." if labels else ""


def _warnings(comparison: Comparison) -> list[str]:
    unproven = [design for design in comparison.designs if design.solution.status is not Status.OPTIMAL]
    warnings = [f"{design.label}: {tables.describe_status(design, at_length=True)}." for design in unproven]
    return warnings + [notice for notice in comparison.instance.notices if notice.startswith("Warning")]


def _method(comparison: Comparison) -> str:
    trials = comparison.trials
    return (
        f"Failure rates are exact for small backbones, else from {trials.runs:,} runs with seed {trials.seed}. "
        f"In FS4 a hub goes down when {percent(trials.gamma, 0)} of its link ends have failed."
    )


def _network(comparison: Comparison, design: Design, colour: str) -> str:
    solution, instance = design.solution, comparison.instance
    picture, facts = "", tables.describe_status(design, at_length=True)
    if solution.network:
        figure = network_figure(
            instance, solution.hubs, Routes(instance, solution.network, solution.model), colour, 340
        )
        picture = _image(figure, f"The {design.label} network")
        facts = f"{plural(len(solution.hubs), 'hub')}, cost {amount(solution.objective)}, {facts}"
    return f"<figure><figcaption>{_tag('b', design.label)}<br>{_tag('small', facts)}</figcaption>{picture}</figure>"


def _table(table: tables.TextTable) -> str:
    head = "".join(_tag("th", title) for title in table.header)
    rows = "".join(
        f"<tr>{_tag('th', label)}{''.join(_tag('td', cell) for cell in cells)}</tr>" for label, *cells in table.rows
    )
    return (
        f'<div class="scroll"><table class="{"numeric" * table.numeric}">{_tag("caption", table.title)}'
        f"<thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table></div>"
    )


def _list(items: list[str]) -> str:
    return f"<ul>{''.join(_tag('li', item) for item in items)}</ul>"


def _image(figure: Figure, description: str) -> str:
    return f'<img alt="{escape(description)}" src="{data_address(figure)}">'


def _tag(name: str, text: str, style: str | None = None) -> str:
    opening = f'{name} class="{style}"' if style else name
    return f"<{opening}>{escape(printable(text))}</{name}>"
