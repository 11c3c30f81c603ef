"""The plan beside today: each part of the cost, the service, and the cost of change."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from bnc.report.text_table import TextTable
from bnc.report.units import Units
from bnc.report.words import percent
from bnc.study.planning.answer import Answer

PART_NAMES = {
    "hubs": "hubs",
    "links": "links",
    "transport": "transport",
    "sorting": "sorting",
    "time": "time",
    "direct": "direct lanes",
    "undelivered": "undelivered flow",
    "empty_space": "empty space",
    "outages": "outages, on average",
    "change": "change, spread out",
}
_ALWAYS_SHOWN = ("hubs", "links", "transport")
_GOING_DIRECT = "going direct"
_share = partial(percent, digits=1)


class Figure(NamedTuple):
    """Its value in the `plan` and `today`, the function that `shows` either, and its `unit` in a workbook."""

    name: str
    plan: float | None
    today: float | None
    shows: Callable[[float], str]
    unit: str = ""

    @property
    def is_share(self) -> bool:
        """Whether it is shown in per cent."""
        return self.shows is _share


def cost_figures(answer: Answer) -> list[Figure]:
    """Parts that cost nothing on either side are left out. The total comes last."""
    units = Units(answer.instance)
    today = answer.todays_parts or {}
    parts = [
        Figure(PART_NAMES[part], cost, today.get(part), units.price, units.cost_unit)
        for part, cost in answer.parts.items()
        if cost or today.get(part) or part in _ALWAYS_SHOWN
    ]
    todays_total = answer.today.costs.total if answer.today and answer.today.costs else None
    return [*parts, Figure("total", answer.costs.total, todays_total, units.price, units.cost_unit)]


def service_figures(answer: Answer) -> list[Figure]:
    """While nothing fails."""
    instance = answer.instance
    today = answer.todays_service or {}
    forms: dict[str, tuple[str, Callable[[float], str]]] = {
        "mean_sorts": ("sorts for a unit", "{:.2f}".format),
        "mean_hours": ("hours for a unit", "{:.1f}".format),
        "on_time": (f"on time, within {instance.value_of('promise') or 0:g} hours", _share),
        "direct": (_GOING_DIRECT, _share),
    }
    return [
        Figure(name, answer.service[key], today.get(key), shows)
        for key, (name, shows) in forms.items()
        if key in answer.service and (key != "direct" or "direct" in instance.terms)
    ]


def leading_service_figure(answer: Answer) -> Figure:
    """The share on time, or else the hours, or else the sorts."""
    *_, last = (figure for figure in service_figures(answer) if figure.name != _GOING_DIRECT)
    return last


def fleet_figures(answer: Answer) -> list[Figure]:
    """None without vehicles. With --link-vehicle alone, they are those between hubs."""
    if not answer.fleet:
        return []
    units = Units(answer.instance)
    plan = answer.fleet
    today = answer.todays_fleet or {}
    where = "" if "vehicle" in answer.instance.terms else " between hubs"
    each = units.each_period
    return [
        Figure(f"vehicles{where}{each}", plan["vehicles"], today.get("vehicles"), "{:,.0f}".format),
        Figure(f"distance driven{each}", plan["distance"], today.get("distance"), units.distance, units.distance_word),
        Figure("mean fill", plan["fill"], today.get("fill"), _share),
    ]


def change_figures(answer: Answer) -> list[Figure]:
    """None without a one-off cost."""
    if not answer.one_off:
        return []
    units = Units(answer.instance)
    return [
        Figure("one-off cost", answer.one_off, None, units.money, units.money_word),
        Figure("payback", answer.payback, None, units.periods, units.periods_word),
    ]


def figure_groups(answer: Answer) -> dict[str, list[Figure]]:
    """Those that have any figures, by title. The costs come first."""
    groups = {
        "Cost": cost_figures(answer),
        "Service": service_figures(answer),
        "Vehicles": fleet_figures(answer),
        "Change": change_figures(answer),
    }
    return {title: figures for title, figures in groups.items() if figures}


def side_by_side(answer: Answer, title: str, figures: list[Figure]) -> TextTable:
    """With a column for today, if there is one."""
    header = ["", "Today", "The plan"] if answer.today else ["", "The plan"]
    rows = []
    for name, plan, today, shows, _ in figures:
        values = (today, plan) if answer.today else (plan,)
        rows.append([name, *("-" if value is None else shows(value) for value in values)])
    return TextTable(title, header, rows)
