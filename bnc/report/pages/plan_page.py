"""The page of a plan, for readers who have not seen the command or the data."""

import re
from html import escape
from typing import Any

from bnc.report import plan_figures, plan_notes, plan_words, scenario_words
from bnc.report.outage_words import outage_name, outage_sentences
from bnc.report.pages import network_sections
from bnc.report.pages.base_map import BaseMap, base_map
from bnc.report.pages.line_charts import cost_chart
from bnc.report.pages.map_data import ASKED, View, places_data
from bnc.report.pages.page import Block, Bullets, Button, Group, KeyFigure, Map, Page, Section, Table, Text
from bnc.report.place_words import names
from bnc.report.text_table import TextTable
from bnc.report.units import Units, titled
from bnc.report.words import percent, without_flags
from bnc.study.planning.answer import Answer
from bnc.study.planning.transfer import node_numbers

_CURVE_KEY = (
    "The large green dot is the plan. A filled dot is proven to be the best with so many hubs, and a hollow one is "
    "the best that was found."
)
_LISTED_CHANGES = 60


def plan_page(answer: Answer) -> str:
    """The whole document."""
    warnings = plan_notes.warnings(answer)
    certainty = plan_words.certainty(answer)
    steps = [plan_words.step_sentence(answer, count) for count in answer.steps]
    terms = [plan_notes.transport_in_words(answer.instance), *plan_notes.terms_in_words(answer)]
    for_analyst = [certainty, *warnings, *plan_notes.assumptions(answer)]
    return Page(
        title=f"A hub plan for {answer.instance.name}",
        answer=plan_words.headline(answer),
        figures=_key_figures(answer),
        lead=[
            Text(without_flags(certainty)),
            *(Text(plain, "warning") for plain in map(without_flags, warnings) if plain),
        ],
        map=_map(answer),
        sections=[
            Section("cost", "What it costs, and how it serves", [_side_by_side(answer)]),
            Section("changes", "What changes" if answer.today else "The links", _changes(answer)),
            Section("scenarios", "Does it hold in other scenarios?", _scenarios(answer)),
            Section("steps", "What to do first", [Bullets(steps)] if steps else []),
            _asked_outage(answer),
            Section("curve", "More hubs, or fewer?", _curve(answer)),
            network_sections.loads_section(answer.routed),
            network_sections.vehicles_section(answer.routed),
            network_sections.reach_section(answer.routed),
            network_sections.outages_section(answer.routed),
            Section("assumed", "What was assumed", [Bullets(list(map(without_flags, terms)))]),
            Section(
                "analyst", "For the analyst: files, flags and all assumptions", [Bullets(for_analyst)], closed=True
            ),
        ],
    ).html()


def notebook_frame(answer: Answer) -> str:
    """The page in a frame of its own, so that its style and script stay out of the notebook's."""
    return (
        f'<iframe title="The plan" sandbox="allow-scripts" style="width:100%;height:860px;border:0" '
        f'srcdoc="{escape(plan_page(answer))}"></iframe>'
    )


def _key_figures(answer: Answer) -> list[KeyFigure]:
    """The saving, the payback, the service and the total."""
    units = Units(answer.instance)
    today = answer.today.costs.total if answer.today and answer.today.costs else None
    figures = []
    if (saving := answer.saving) is not None:
        name = ("Saving" if saving >= 0 else "Extra cost") + units.each_period
        share = f"{percent(abs(saving) / today, 1)} of today's cost" if today else ""
        figures.append(KeyFigure("saving", name, units.money(abs(saving)), share))
    if answer.one_off and saving is not None:
        payback = "never" if answer.payback is None else units.periods(answer.payback)
        figures.append(KeyFigure("payback", "Payback", payback, f"on {units.money(answer.one_off)}, paid once"))
    service = plan_figures.leading_service_figure(answer)
    before = "" if service.today is None else f"today {service.shows(service.today)}"
    figures.append(KeyFigure("service", service.name.capitalize(), service.shows(service.plan or 0), before))
    total = units.money(answer.costs.total)
    return [*figures, KeyFigure("total", f"Total cost{units.each_period}", total, plan_words.size_of(answer))]


def _map(answer: Answer) -> Map:
    background = base_map(answer.instance)
    views: dict[str, dict[str, Any]] = {}
    marks = ""
    if today := answer.today:
        views["today"] = View(today.routed).data("Today", today.costs.total if today.costs else None)
        views["today"]["closes"] = answer.changes.closed
        marks = "Green hubs open, and red crossed ones close."
        if answer.changes.moves:
            marks += " A place that moves has a green line to its new hub, and a dotted red one to its old."
    scenarios = answer.scenarios.each if answer.scenarios else []
    views["plan"] = _plan_view(answer, f"The plan: {scenarios[0].name}" if scenarios else "The plan")
    for number, scenario in enumerate(scenarios[1:], 1):
        if scenario.answer and scenario.objective is not None:
            views |= _scenario_view(f"scenario-{number}", scenario.name, scenario.answer, answer, background)
    return network_sections.network_map(answer.routed, background, views, marks)


def _plan_view(answer: Answer, title: str) -> dict[str, Any]:
    view = View(answer.routed).data(title, answer.costs.total, answer.down)
    changes = answer.changes
    return view | ({"opens": changes.opened, "closes": changes.closed, "moves": changes.moves} if answer.today else {})


def _scenario_view(key: str, name: str, own: Answer, plan: Answer, background: BaseMap) -> dict[str, dict[str, Any]]:
    """None for a scenario with places that the plan's map lacks."""
    numbers = node_numbers(own.instance, plan.instance)
    if len(numbers) < own.instance.n:
        return {}
    view = _plan_view(own, name)
    if list(numbers.values()) != list(range(plan.instance.n)):
        view["places"] = places_data(own.instance, background.positions[list(numbers.values())])
    return {key: view}


def _changes(answer: Answer) -> list[Block]:
    links = plan_words.link_steps(answer, _LISTED_CHANGES)
    moves = [without_flags(step[0].upper() + step[1:]) for step in plan_words.move_steps(answer, _LISTED_CHANGES)]
    blocks: list[Block] = [Text(f"{'; '.join(links)}.", label="Links")]
    return [*blocks, Text("", label="Places that change their hub"), Bullets(moves)] if moves else blocks


def _side_by_side(answer: Answer) -> Group:
    costs, *others = plan_figures.figure_groups(answer).values()
    title = titled("Cost", Units(answer.instance).cost_unit)
    rest = [figure for figures in others for figure in figures]
    return Group(
        [
            Table(plan_figures.side_by_side(answer, title, costs), "with-total"),
            Table(plan_figures.side_by_side(answer, "Service while nothing is down, and other figures", rest)),
        ]
    )


def _scenarios(answer: Answer) -> list[Block]:
    if answer.scenarios is None:
        return []
    units = Units(answer.instance)
    costs = scenario_words.cost_table(answer.scenarios, units)
    sentences = scenario_words.scenario_sentences(answer.scenarios, units)
    return [
        Bullets([re.sub(r"--([a-z-]+)", lambda flag: f"“{flag[1].replace('-', ' ')}”", each) for each in sentences]),
        Text(scenario_words.REGRET_MEANING, "muted"),
        Table(TextTable(titled(costs.title, units.cost_unit), costs.header, costs.rows)),
        Table(scenario_words.hub_table(answer.scenarios)),
    ]


def _asked_outage(answer: Answer) -> Section:
    if answer.down is None:
        return Section("down", "", [])
    text = without_flags(" ".join(outage_sentences(answer.instance, answer.down)))
    title = f"Without {outage_name(answer.instance, answer.down)}"
    return Section("down", title, [Text(text), Button("Show it on the map", ASKED)])


def _curve(answer: Answer) -> list[Block]:
    if not answer.curve:
        return []
    units = Units(answer.instance)
    cells = [
        [
            str(count),
            units.price(point.objective),
            f"{plan_words.curve_remark(point, answer.solution)}\n{names(answer.instance, point.hubs)}",
        ]
        for count, point in answer.curve.items()
    ]
    header = ["Hubs", titled("Total cost", units.cost_unit), "Against the plan"]
    table = Table(TextTable("", header, cells), text_columns=[2])
    chart = cost_chart(answer)
    return [Text(_CURVE_KEY, "muted"), Group([chart, table])] if chart else [table]
