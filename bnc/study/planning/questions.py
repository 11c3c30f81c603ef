"""From a file, its settings and the options that are given, to the plan's question and those of its scenarios."""

import os
from dataclasses import dataclass, replace
from itertools import combinations_with_replacement
from pathlib import Path
from typing import Any

from bnc.data.instance import Instance
from bnc.data.labels import is_frame
from bnc.data.model import Model, model_on
from bnc.data.network import Network
from bnc.data.options import flag
from bnc.data.spokes import spoke_notices, with_own_loops
from bnc.data.terms import require_terms_of
from bnc.data.validation import require_whole
from bnc.engine import Limits
from bnc.errors import Contradiction, InputError
from bnc.io.bundled import here_or_bundled
from bnc.io.formats.spreadsheets import with_sheets_read
from bnc.io.instances import Parser, remembering_parser
from bnc.io.results.stored_solution import StoredSolution, read_solution
from bnc.study.planning import defaults
from bnc.study.planning.curve import hub_counts
from bnc.study.planning.down import NamedParts, named_parts
from bnc.study.planning.setting_values import HUB_COUNTS
from bnc.study.planning.settings import Column, Settings, overridden, own_settings, read_settings
from bnc.verify.checker import require_usable


@dataclass(frozen=True, eq=False)
class Question:
    """One search for a plan. `curve` lists numbers of hubs, `steps` is the most changes, and `down` an outage."""

    instance: Instance
    model: Model
    limits: Limits
    today: Network | None
    curve: list[int] | None
    steps: int | None
    down: NamedParts


@dataclass(frozen=True, eq=False)
class Study:
    """The `plan`, and by name all `scenarios`, of which it is the first. Text says why one cannot be asked at all."""

    plan: Question
    scenarios: dict[str, Question | str]
    files: list[object]
    """What the settings name, some of which may be files."""


def read_study(source: Any, given: dict[str, Any], settings: Any = None, with_scenarios: bool = True) -> Study:
    """The options that are `given` override every column of the `settings`. All is tested before any search."""
    is_off = isinstance(settings, str) and settings.lower() == "none"
    table = None if is_off else own_settings(source) if settings is None else read_settings(settings)
    if table is None:
        return Study(_question(source, given), {}, [])
    parse = remembering_parser()
    first, *others = table.columns
    plan = _question_of(source, [first], given, parse)
    plan = replace(plan, instance=_saying_so(plan.instance, table, given))
    scenarios: dict[str, Question | str] = {first.name: plan}
    for column in others if with_scenarios else ():
        try:
            scenarios[column.name] = _question_of(source, [first, column], given, parse)
        except Contradiction as error:
            scenarios[column.name] = str(error).rpartition("; ")[0]
    files = [value for column in table.columns for value in column.options.values()]
    return Study(plan, scenarios if len(scenarios) > 1 else {}, files)


def _question_of(source: Any, columns: list[Column], given: dict[str, Any], parse: Parser) -> Question:
    """An error names the cell that it comes from. What only the plan is asked is not asked of a scenario."""
    options: dict[str, Any] = {}
    for column in columns:
        options = overridden(options, column.options)
    options = overridden(options, given)
    if len(columns) > 1:
        options |= dict.fromkeys(("curve", "steps", "down_hub", "down_link"))
    try:
        return _question(source, options, parse)
    except InputError as error:
        if isinstance(error, Contradiction) and len(columns) > 1:
            raise
        place = _place_of(str(error), columns[-1], given) or (columns[-1].where if len(columns) > 1 else None)
        raise InputError(f"{place}: {error}" if place else str(error)) from None


def _place_of(message: str, column: Column, given: dict[str, Any]) -> str | None:
    """The cell whose option or value a message names first."""
    words = f" {message} ".translate(str.maketrans(":;,()", "     "))
    found = {}
    for option, value in column.options.items():
        marks = [f" {flag(option)} ", *([f" {value} "] if isinstance(value, str) and len(value) > 3 else [])]
        starts = [words.index(mark) for mark in marks if mark in words]
        if starts and (option not in given or isinstance(value, dict)):
            found[min(starts)] = column.places[option]
    return found[min(found)] if found else None


def _saying_so(instance: Instance, settings: Settings, given: dict[str, Any]) -> Instance:
    name = Path(settings.source).name
    where = f"{name}, sheet {settings.sheet!r}" if settings.sheet else name
    notices = with_sheets_read(instance.notices, settings.source, [settings.sheet or ""], "settings")
    notice = f"The settings are those of {where}, column {settings.columns[0].name!r} (--settings)."
    if replaced := [flag(option) for option in given if any(option in each.options for each in settings.columns)]:
        notice += f" In every column, they give way to {', '.join(replaced)}."
    return replace(instance, notices=(notice, *(notices if settings.sheet else instance.notices)))


def _question(source: Any, options: dict[str, Any], parse: Parser | None = None) -> Question:
    options = dict(options)
    model = Model("expected", **{name: options.pop(name, None) for name in HUB_COUNTS})
    gap = options.pop("gap", None)
    limits = Limits(
        seconds=options.pop("time_limit", defaults.SECONDS),
        nodes=options.pop("node_limit", None),
        gap=defaults.GAP if gap is None else gap,
    )
    curve, steps, down_hub, down_link = (
        options.pop(name, None) for name in ("curve", "steps", "down_hub", "down_link")
    )
    instance, today = _instance_and_today(source, options, parse)
    model = model_on(instance, model)
    require_terms_of(instance, model)
    defaults.require_a_reason_to_close_hubs(instance, model)
    if steps is not None:
        require_whole(steps, "--steps", 0)
        if today is None:
            raise InputError("--steps counts the changes from today's network; give that with --today")
    down = named_parts(instance, down_hub, down_link)
    instance = replace(instance, notices=(*instance.notices, *down.notices))
    return Question(
        instance, model, limits, today, None if curve is None else hub_counts(curve, instance.n), steps, down
    )


def _instance_and_today(source: Any, options: dict[str, Any], parse: Parser | None) -> tuple[Instance, Network | None]:
    today = options.get("today")
    if isinstance(today, str | os.PathLike):
        today = read_solution(here_or_bundled(today))
    elif is_frame(today):
        today = read_solution(options["today"])
    instance = defaults.planning_instance(source, options | {"today": today}, parse)
    if instance.value_of("today") is None:
        return instance, None
    network = with_own_loops(instance, instance.value_of("today"))
    notices = spoke_notices(instance, network, None, "Today's network")
    if isinstance(today, StoredSolution):
        notices = today.spoke_notices(instance)
    if len(network.hubs) > 1 and len(network.links) == network.loops:
        network = _with_assumed_links(instance, network, notices)
    # A part that is forbidden from now on may well be there today.
    allowed = replace(instance, hub_cost=0 * instance.distance[0], link_cost=0 * instance.distance)
    require_usable(allowed, network, getattr(today, "source", "today"))
    return replace(instance, notices=(*instance.notices, *notices)), network


def _with_assumed_links(instance: Instance, today: Network, notices: list[str]) -> Network:
    """For hubs that are given without any link. With home hubs, most flow would have no route."""
    if model_on(instance, None).allocation != "single":
        notices.append(
            "Warning: today's network lists no links, so its flow is taken to pass one hub only. If its hubs are "
            "linked, list the links, or the saving is overstated."
        )
        return today
    notices.append("Today's network lists no links, so all its hubs are taken to be linked.")
    return Network(today.hubs, combinations_with_replacement(today.hubs, 2), today.spokes)
