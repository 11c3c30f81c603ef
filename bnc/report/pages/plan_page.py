"""The page of a plan, in a planner's words."""

from html import escape

from bnc.report import plan_figures, plan_notes, plan_words
from bnc.report.pages.line_charts import cost_chart
from bnc.report.pages.map_data import view_data
from bnc.report.pages.network_sections import loads_section, network_map, outages_section, reach_section
from bnc.report.pages.page import Block, Bullets, Group, KeyFigure, Map, Page, Section, Table, Text
from bnc.report.place_words import names
from bnc.report.text_table import TextTable
from bnc.report.words import amount
from bnc.study.planning.answer import Answer


def plan_page(answer: Answer) -> str:
    """The whole document."""
    steps = [plan_words.step_sentence(answer, count) for count in answer.steps]
    return Page(
        title=f"A hub plan for {answer.instance.name}",
        answer=plan_words.headline(answer),
        figures=_key_figures(answer),
        lead=[
            Text(plan_words.certainty(answer)),
            *(Text(warning, "warning") for warning in plan_notes.warnings(answer)),
        ],
        sections=[
            Section("network", "The network", [_map(answer), *_changes(answer)]),
            Section("cost", "What it costs, and how it serves", [_side_by_side(answer)]),
            Section("steps", "What to do first", [Bullets(steps)] if steps else []),
            Section("curve", "More hubs, or fewer?", _curve(answer)),
            loads_section(answer.routed),
            reach_section(answer.routed),
            outages_section(answer.routed),
            Section("assumed", "What was assumed", [Bullets(plan_notes.assumptions(answer))]),
        ],
    ).html()


def notebook_frame(answer: Answer) -> str:
    """The page in a frame of its own, so that its style and script stay out of the notebook's."""
    return (
        f'<iframe title="The plan" sandbox="allow-scripts" style="width:100%;height:860px;border:0" '
        f'srcdoc="{escape(plan_page(answer))}"></iframe>'
    )


def _key_figures(answer: Answer) -> list[KeyFigure]:
    figures = [KeyFigure("total", "Total cost", amount(answer.costs.total))]
    if (saving := answer.saving) is not None:
        name = "Saving over today" if saving >= 0 else "More than today"
        figures.insert(0, KeyFigure("saving", name, amount(abs(saving))))
    return [*figures, KeyFigure("size", "Network", plan_words.size_of(answer))]


def _map(answer: Answer) -> Map:
    plan = view_data(answer.routed, "The plan", answer.costs.total)
    if not (today := answer.today):
        return network_map(answer.routed, {"plan": plan})
    changes = answer.changes
    before = view_data(today.routed, "Today", today.costs.total if today.costs else None)
    views = {
        "today": before | {"marked": changes.closed},
        "plan": plan | {"marked": changes.opened, "moves": changes.moves},
    }
    marks = "Green hubs open, and red ones close."
    if changes.moves:
        marks += " A place that moves has a green line to its new hub, and a dotted red one to its old."
    return network_map(answer.routed, views, marks)


def _changes(answer: Answer) -> list[Block]:
    steps = {"Links": plan_words.link_steps(answer), "Moves": plan_words.move_steps(answer)}
    return [Text(f"{'; '.join(listed)}.", label=label) for label, listed in steps.items() if listed]


def _side_by_side(answer: Answer) -> Group:
    others = [*plan_figures.service_figures(answer), *plan_figures.change_figures(answer)]
    return Group(
        [
            Table(plan_figures.side_by_side(answer, "Cost", plan_figures.cost_figures(answer)), "with-total"),
            Table(plan_figures.side_by_side(answer, "Service, while nothing fails", others)),
        ]
    )


def _curve(answer: Answer) -> list[Block]:
    if not answer.curve:
        return []
    cells = [
        [
            str(count),
            amount(point.objective),
            f"{plan_words.curve_remark(point, answer.solution)}\n{names(answer.instance, point.hubs)}",
        ]
        for count, point in answer.curve.items()
    ]
    table = Table(TextTable("", ["Hubs", "Best total cost", "Against the plan"], cells), text_columns=[2])
    chart = cost_chart(answer)
    return [Group([chart, table] if chart else [table])]
