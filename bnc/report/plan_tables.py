"""A plan as tables, with the answer on the first."""

import math
from collections.abc import Iterator
from functools import partial

from bnc.io.results.routes_file import RouteColumns
from bnc.io.results.workbook_file import Measured, Share, Sheet
from bnc.report import plan_figures, plan_notes, plan_words
from bnc.report.outage_words import outage_sentences
from bnc.report.place_words import link_name
from bnc.report.scenario_words import IMPOSSIBLE, scenario_sentences, why_no_plan
from bnc.report.units import Units
from bnc.study.networks import rows
from bnc.study.planning.answer import Answer
from bnc.study.planning.defaults import can_fail
from bnc.study.planning.scenarios import Scenarios

Rows = Iterator[tuple[object, ...]]

HEADERS = {
    "summary": ("item", "value"),
    "comparison": ("figure", "today", "plan"),
    "changes": ("action", "kind", "name", "from", "to"),
    "steps": ("changes", "total_cost", "no_plan_costs_less_than", "open", "close", "remark"),
    "hubs": (
        "hub",
        "status",
        "cost",
        "flow",
        "nodes_served",
        "load",
        "capacity",
        "share_of_capacity",
        "all_flow_over_capacity",
    ),
    "links": ("from", "to", "status", "distance", "cost", "flow"),
    "allocation": ("node", "hub", "flow_out", "flow_in", "share", "distance"),
    "outages": (
        "kind",
        "name",
        "failure_probability",
        "extra_cost",
        "share_delivered",
        "flow_rerouted",
        "share_cut_off",
        "extra_cost_of_the_rest",
    ),
    "curve": ("hubs", "total_cost", "no_plan_costs_less_than", "remark", "hub_names"),
    "spokes": ("node", "hub", "length"),
    "lanes": rows.LANE_COLUMNS,
    "scenarios": (
        "scenario",
        "status",
        "total_cost",
        "no_plan_costs_less_than",
        "saving",
        "worst_regret",
        "hub_names",
        "remark",
    ),
    "scenario_costs": ("plan_for", "in_scenario", "total_cost", "regret", "remark"),
    "scenario_hubs": ("hub", "in_every_plan", "scenarios"),
    "routes": ("origin", "destination", "flow", "route", "cost", "cost_with_outages"),
}
_OF_SCENARIOS = ("scenarios", "scenario_costs", "scenario_hubs")
_COST_COLUMNS = (
    "cost",
    "total_cost",
    "no_plan_costs_less_than",
    "extra_cost",
    "extra_cost_of_the_rest",
    "saving",
    "regret",
    "worst_regret",
)
_FLOW_COLUMNS = ("flow", "load", "capacity", "flow_out", "flow_in", "flow_rerouted")


def plan_sheets(answer: Answer) -> dict[str, Sheet]:
    """The sheets that would be empty for want of a question are left out."""
    routed = answer.routed
    shared = {
        "hubs": hub_rows(answer),
        "links": _link_rows(answer),
        "allocation": rows.allocation_rows(routed),
        "outages": rows.outage_rows(routed),
        "spokes": rows.spoke_rows(routed),
        "lanes": rows.lane_rows(routed),
    }
    own = {
        "summary": _summary(answer),
        "comparison": _comparison(answer),
        "changes": _changes(answer),
        "steps": _steps(answer),
        "curve": _curve(answer),
        "routes": _routes(answer),
        "scenarios": _scenarios(answer.scenarios),
        "scenario_costs": _scenario_costs(answer.scenarios),
        "scenario_hubs": _scenario_hubs(answer.scenarios),
    }
    optional = {
        "comparison": answer.today,
        "steps": answer.steps,
        "curve": answer.curve,
        "spokes": answer.network.spokes,
        **dict.fromkeys(_OF_SCENARIOS, answer.scenarios),
    }
    # Programs may count on the places of the sheets that they know, so the later ones stand last.
    order = sorted(HEADERS, key=lambda name: name in ("comparison", "steps", "lanes", *_OF_SCENARIOS))
    sheets = {
        name: rows.sheet(HEADERS[name], shared[name]) if name in shared else (HEADERS[name], own[name])
        for name in order
        if optional.get(name, True)
    }
    # The routes are too many to be worth it.
    return {
        name: sheet if name == "routes" else _with_units(sheet, Units(answer.instance))
        for name, sheet in sheets.items()
    }


def _with_units(sheet: Sheet, units: Units) -> Sheet:
    header, listed = sheet
    by_column = {
        **dict.fromkeys(_COST_COLUMNS, units.cost_unit),
        **dict.fromkeys(_FLOW_COLUMNS, units.flow_unit),
        **dict.fromkeys(("distance", "length"), units.distance_word),
        "vehicle_size": units.flow_word,
    }

    def cell(title: str, value: object) -> object:
        return Measured.of(value, by_column[title]) if title in by_column and isinstance(value, float) else value

    return header, (list(map(cell, header, row)) for row in listed)


def hub_rows(answer: Answer) -> list[rows.Row]:
    """With each one's status."""
    kept = answer.changes.kept
    return [
        row | {"status": "kept" if row["node_number"] - 1 in kept else "new"} for row in rows.hub_rows(answer.routed)
    ]


def _link_rows(answer: Answer) -> list[rows.Row]:
    opened = answer.changes.opened_links
    links = [row for row in rows.link_rows(answer.routed) if not row["loop"]]
    return [row | {"status": "new" if row["ends"] in opened else "kept"} for row in links]


def _summary(answer: Answer) -> Rows:
    units = Units(answer.instance)
    cost = partial(Measured.of, unit=units.cost_unit)
    yield "answer", plan_words.headline(answer)
    yield "how sure", plan_words.certainty(answer)
    yield "total cost", cost(answer.costs.total)
    if answer.today and answer.today.costs and answer.saving is not None:
        yield "total cost today", cost(answer.today.costs.total)
        yield "saving", cost(answer.saving)
        yield "saving, as a share", Share(answer.saving / (answer.today.costs.total or 1))
    for part, value in _summary_parts(answer).items():
        yield f"cost of {part}", cost(value)
    yield "hubs", len(answer.network.hubs)
    yield "links", len(answer.network.links) - answer.network.loops
    for figures in list(plan_figures.figure_groups(answer).values())[1:]:
        yield from ((figure.name, _cell(figure, figure.plan)) for figure in figures)
    for sentence in outage_sentences(answer.instance, answer.down) if answer.down else ():
        yield "outage", sentence
    for sentence in scenario_sentences(answer.scenarios, units) if answer.scenarios else ():
        yield "scenarios", sentence
    yield from ((name.replace("_", " "), word) for name, word in (answer.instance.units or {}).items())
    yield from (("warning", warning) for warning in plan_notes.warnings(answer))
    yield from (("assumed", assumption) for assumption in plan_notes.assumptions(answer))
    yield "meaning", rows.LOAD_MEANING


def _summary_parts(answer: Answer) -> dict[str, float]:
    """They add up to the total. Here transport includes outages and undelivered flow."""
    parts = dict(answer.parts)
    transport = parts.pop("transport") + parts.pop("outages") + parts.pop("undelivered")
    first = {"hubs": parts.pop("hubs"), "links": parts.pop("links")}
    first["transport, with outages" if can_fail(answer.instance) else "transport"] = transport
    return first | {plan_figures.PART_NAMES[part]: cost for part, cost in parts.items() if cost}


def _cell(figure: plan_figures.Figure, value: float | None) -> float | None:
    if not isinstance(value, float):
        return value
    return Share(value) if figure.is_share else Measured.of(value, figure.unit)


def _comparison(answer: Answer) -> Rows:
    for figures in plan_figures.figure_groups(answer).values():
        for figure in figures:
            yield figure.name, _cell(figure, figure.today), _cell(figure, figure.plan)


def _listed(answer: Answer, nodes: tuple[int, ...]) -> str:
    return "; ".join(map(answer.instance.name_of, nodes))


def _changes(answer: Answer) -> Rows:
    changes = answer.changes
    instance = answer.instance
    for action, hubs in (("open", changes.opened), ("close", changes.closed), ("keep", changes.kept)):
        yield from ((action, "hub", instance.name_of(hub), None, None) for hub in hubs)
    for action, links in (("open", changes.opened_links), ("close", changes.closed_links)):
        yield from ((action, "link", link_name(instance, link), None, None) for link in links)
    for node, old, new in changes.moves:
        yield "move", "place", instance.name_of(node), _listed(answer, old), _listed(answer, new)


def _steps(answer: Answer) -> Rows:
    for count, step in answer.steps.items():
        changes = answer.changes_to(step)
        hubs = _listed(answer, changes.opened), _listed(answer, changes.closed)
        yield count, step.objective, step.bound, *hubs, plan_words.step_sentence(answer, count)


def _curve(answer: Answer) -> Rows:
    for count, point in answer.curve.items():
        remark = plan_words.curve_remark(point, answer.solution)
        yield count, point.objective, point.bound, remark, _listed(answer, point.hubs)


def _scenarios(scenarios: Scenarios | None) -> Rows:
    assert scenarios
    for each in scenarios.each:
        if each.answer is None or each.objective is None:
            yield each.name, each.status, None, None, None, None, None, why_no_plan(each)
            continue
        regret = scenarios.worst_regret(each)[0]
        figures = each.objective, each.answer.solution.bound, each.answer.saving, None if math.isinf(regret) else regret
        remark = "the least worst regret" if each is scenarios.least_regret else None
        yield each.name, each.status, *figures, "; ".join(each.hub_names), remark


def _scenario_costs(scenarios: Scenarios | None) -> Rows:
    assert scenarios
    for plan in scenarios.planned:
        for other, cost, regret in zip(scenarios.each, plan.cost_in, scenarios.regrets(plan), strict=True):
            yield plan.name, other.name, cost, regret, IMPOSSIBLE if cost is None else None


def _scenario_hubs(scenarios: Scenarios | None) -> Rows:
    assert scenarios
    for hub, users in scenarios.hub_users.items():
        yield hub, len(users) == len(scenarios.planned), "; ".join(users)


def _routes(answer: Answer) -> Rows:
    columns = RouteColumns(answer.instance, answer.routed.routes)
    paths = columns.named(columns.primaries, otherwise="not delivered")
    yield from zip(*columns.ends(), columns.flow, paths, columns.cost, columns.expected_cost, strict=True)
