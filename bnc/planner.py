"""`plan` as users call it, and the files that show a result."""

import os
from collections.abc import Iterable
from dataclasses import replace
from importlib.util import find_spec
from itertools import combinations_with_replacement
from typing import TYPE_CHECKING, Any, NamedTuple

from bnc.atomic import StrPath, require_path, write_text
from bnc.data.arguments import as_observers
from bnc.data.instance import Instance
from bnc.data.labels import is_frame
from bnc.data.model import Model, model_on
from bnc.data.network import Network
from bnc.data.notebook import facts_html
from bnc.data.solution import Solution
from bnc.data.spokes import spoke_notices, with_own_loops
from bnc.data.validation import require_whole
from bnc.engine import Limits, Observer
from bnc.engine.stages import holding_signals
from bnc.errors import InputError
from bnc.extras import require_extra
from bnc.io.bundled import here_or_bundled
from bnc.io.cells.json_file import to_json
from bnc.io.results.stored_solution import StoredSolution, read_solution
from bnc.report import plan_words
from bnc.report.plan_notes import assumptions
from bnc.report.plan_tables import plan_sheets
from bnc.report.terminal.plan_summary import plan_summary
from bnc.study.networks.tables import as_records
from bnc.study.planning import defaults
from bnc.study.planning.answer import Answer
from bnc.study.planning.clock import Clock
from bnc.study.planning.curve import hub_counts
from bnc.study.planning.down import named_parts, outage_document, require_parts_of
from bnc.study.planning.planner import Planner
from bnc.verify.checker import require_usable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class Plan:
    """What `plan` returns. Printing it gives the answer as the command does, and a notebook shows it with its map."""

    def __init__(self, answer: Answer, planner: Planner) -> None:
        self._answer = answer
        self._planner = planner

    @property
    def instance(self) -> Instance:
        """The data, under a plan's defaults."""
        return self._answer.instance

    @property
    def solution(self) -> Solution:
        """The network, its cost, and what is proved about it."""
        return self._answer.solution

    @property
    def saving(self) -> float | None:
        """Over today's network. None if none was given, or if it cannot be priced."""
        return self._answer.saving

    def __repr__(self) -> str:
        return plan_summary(self._answer)

    def _repr_html_(self) -> str:
        answer = self._answer
        if self.solution.network is None or find_spec("jinja2") is None:
            return facts_html(plan_words.headline(answer), {}, assumptions(answer))
        from bnc.report.pages.plan_page import notebook_frame

        return notebook_frame(answer)

    def to_dict(self) -> dict[str, Any]:
        """What `plan --json` prints."""
        return self._answer.document()

    def tables(self) -> dict[str, list[dict[str, Any]]]:
        """The tables of `plan --tables`, by name, each a list of rows that `pandas.DataFrame` accepts."""
        return as_records(plan_sheets(self._answer))

    def down(self, hubs: Any = (), links: Any = ()) -> dict[str, Any]:
        """The `routing` cost, the `extra` and the share `delivered`, with these `hubs` and `links` down.

        Give them by name, or by number FROM 1. In the result they are numbered from 1 too, as in `plan --json`.
        """
        parts = named_parts(self.instance, hubs, links)[:2]
        require_parts_of(self.instance, self._answer.network, *parts)
        return outage_document(self._answer.routed.outages.of(*parts))

    def plot(self, ax: "Axes | None" = None) -> "Figure":
        """A matplotlib figure of the plan, or that of `ax` with the plan drawn into it. It needs the `plot` extra."""
        from bnc.report.figures.plotting import plot

        return plot(self.instance, self._answer.routed.solution, ax=ax)

    def to_html(self, path: StrPath) -> None:
        """Writes the page of `plan --report`. A plan without a curve first gets one, in the time that it had left."""
        require_path(path)
        require_extra("jinja2", "page", "The page")
        from bnc.report.pages.plan_page import plan_page

        if not self._answer.curve:
            # The plan has been handed out, so it stays as it is.
            with holding_signals(), self._planner.clock.running_again():
                self._answer = self._planner.with_curve(self._answer, None, may_replace_plan=False)
        write_text(path, plan_page(self._answer))

    def to_excel(self, path: StrPath) -> None:
        """Writes the tables as a workbook, with the answer on its first sheet. It needs the `xlsx` extra."""
        from bnc.io.results.workbook_file import write_workbook

        require_path(path)
        write_workbook(plan_sheets(self._answer), path)

    def to_geojson(self, path: StrPath) -> None:
        """Writes the places, links and spokes for a GIS."""
        from bnc.study.networks.geojson import geojson_document

        require_path(path)
        write_text(path, to_json(geojson_document(self._answer.routed)))


def plan(
    source: Any,
    today: Any = None,
    curve: Any = None,
    *,
    steps: int | None = None,
    down_hub: Any = (),
    down_link: Any = (),
    hubs: int | None = None,
    min_hubs: int | None = None,
    max_hubs: int | None = None,
    gap: float = defaults.GAP,
    time_limit: float | None = defaults.SECONDS,
    node_limit: int | None = None,
    threads: int | None = None,
    observers: Iterable[Observer] | Observer = (),
    **options: Any,
) -> Plan:
    """The network of least expected cost, with a planner's defaults: what you give no figure for is free and never
    fails.

    `source` and the `options` are those of `read_instance`, with `handling=True` to charge for handling. `source` may
    also be an Instance. `today` is today's network: a file, a DataFrame of links, a Network, or a list of pairs or of
    hubs. `curve` asks for the best cost with each number of hubs, as in (2, 6), and `steps` for the best plan with at
    most 0, 1, ... changes from today. `down_hub` and `down_link` ask what an outage does.

    `hubs`, `min_hubs` and `max_hubs` are as in `Model`. The search ends within the `gap`, at `node_limit`, or when
    all together has taken `time_limit` seconds. `threads` and `observers` are as for `solve`.
    """
    model = Model("expected", hubs=hubs, min_hubs=min_hubs, max_hubs=max_hubs)
    limits = Limits(seconds=time_limit, nodes=node_limit, gap=gap)
    clock = Clock(time_limit)
    instance, network = read_question(source, today, options)
    planner = Planner(instance, model, limits, clock, threads, as_observers(observers))
    with holding_signals():
        answer = answer_question(planner, Question(network, curve, steps, down_hub, down_link))
    clock.stop()
    return Plan(answer, planner)


class Question(NamedTuple):
    """What is asked besides the plan, as the user gave it. A page always gets a curve."""

    today: Network | None
    curve: Any
    steps: Any
    down_hub: Any
    down_link: Any
    wants_page: bool = False


def read_question(source: Any, today: Any, options: dict[str, Any]) -> tuple[Instance, Network | None]:
    """The instance under a plan's defaults, and today's network on it."""
    if isinstance(today, str | os.PathLike) or is_frame(today):
        today = read_solution(today if is_frame(today) else here_or_bundled(today))
    instance = defaults.planning_instance(source, options | {"today": today})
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


def answer_question(planner: Planner, question: Question) -> Answer:
    """The question is tested before any time is spent."""
    instance = planner.instance
    counts = None if question.curve is None else hub_counts(question.curve, instance.n)
    hubs, links, notices = named_parts(instance, question.down_hub, question.down_link)
    if question.steps is not None:
        require_whole(question.steps, "--steps", 0)
        if question.today is None:
            raise InputError("--steps counts the changes from today's network; give that with --today")
    wants_curve = question.wants_page or counts is not None
    answer = planner.answer(question.today, more_follows=wants_curve or question.steps is not None)
    if question.steps is not None:
        answer = planner.with_steps(answer, min(question.steps, instance.n), share=0.7 if wants_curve else 1.0)
    if wants_curve:
        answer = planner.with_curve(answer, counts)
    answer = replace(answer, instance=replace(instance, notices=(*instance.notices, *notices)))
    if not (answer.solution.network and (hubs or links)):
        return answer
    try:
        require_parts_of(instance, answer.network, hubs, links)
    except InputError as error:
        # Nobody knew beforehand what the plan would have, and it must not be lost over that.
        return replace(answer, down_fault=str(error))
    return replace(answer, down=answer.routed.outages.of(hubs, links))
