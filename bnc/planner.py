"""`plan` as users call it, and the `Plan` that it returns."""

from collections.abc import Iterable
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from bnc.atomic import StrPath, require_path, write_text
from bnc.data.arguments import as_observers
from bnc.data.instance import Instance
from bnc.data.notebook import facts_html
from bnc.data.solution import Solution
from bnc.engine import Observer
from bnc.engine.stages import holding_signals
from bnc.extras import require_extra
from bnc.io.cells.json_file import to_json
from bnc.report import plan_words
from bnc.report.plan_notes import assumptions
from bnc.report.plan_tables import plan_sheets
from bnc.report.terminal.plan_summary import plan_summary
from bnc.study.networks.tables import as_records
from bnc.study.planning import defaults
from bnc.study.planning.answer import Answer
from bnc.study.planning.clock import Clock
from bnc.study.planning.down import named_parts, outage_document, require_parts_of
from bnc.study.planning.inquiry import Inquiry
from bnc.study.planning.planner import Planner
from bnc.study.planning.questions import read_study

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
    settings: Any = None,
    no_scenarios: bool = False,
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

    `settings` is a table of options, with a further column for each scenario: a file, a DataFrame, or a mapping such as
    {"Base": {"unit_cost": 0.001}, "Peak": {"flow_scale": 1.6}}. Without it, the workbook's own sheet Settings is read,
    unless it is "none". Keywords override it, and `no_scenarios` keeps to its first column. `money`, `period`,
    `flow_unit` and `distance_unit` are words to show beside figures.

    `hubs`, `min_hubs` and `max_hubs` are as in `Model`. The search ends within the `gap`, at `node_limit`, or when
    all together has taken `time_limit` seconds. `threads` and `observers` are as for `solve`.
    """
    clock = Clock()
    named = {"today": today, "curve": curve, "steps": steps, "hubs": hubs, "min_hubs": min_hubs, "max_hubs": max_hubs}
    named |= {"down_hub": down_hub, "down_link": down_link, "gap": gap, "node_limit": node_limit}
    given = {name: value for name, value in options.items() if value is not None}
    given |= {name: value for name, value in named.items() if _is_given(value)}
    if not isinstance(time_limit, defaults.Default):
        given["time_limit"] = time_limit
    study = read_study(source, given, settings, with_scenarios=not no_scenarios)
    clock.set_limit(study.plan.limits.seconds)
    inquiry = Inquiry(study, clock, threads, as_observers(observers))
    with holding_signals():
        answer = inquiry.answer()
    clock.stop()
    return Plan(answer, inquiry.planner)


def _is_given(value: object) -> bool:
    return not (value is None or isinstance(value, defaults.Default) or (isinstance(value, tuple) and not value))
