"""The plan beside today: each part of the cost, the service, and the cost of change."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from bnc.report.plan_words import periods
from bnc.report.text_table import TextTable
from bnc.report.words import amount, percent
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
_share = partial(percent, digits=1)


class Figure(NamedTuple):
    """Its value in the `plan` and `today`, and the function that `shows` either."""

    name: str
    plan: float | None
    today: float | None
    shows: Callable[[float], str] = amount

    @property
    def is_share(self) -> bool:
        """Whether it is shown in per cent."""
        return self.shows is _share


def cost_figures(answer: Answer) -> list[Figure]:
    """Parts that cost nothing on either side are left out. The total comes last."""
    today = answer.todays_parts or {}
    parts = [
        Figure(PART_NAMES[part], cost, today.get(part))
        for part, cost in answer.parts.items()
        if cost or today.get(part) or part in _ALWAYS_SHOWN
    ]
    todays_total = answer.today.costs.total if answer.today and answer.today.costs else None
    return [*parts, Figure("total", answer.costs.total, todays_total)]


def service_figures(answer: Answer) -> list[Figure]:
    """While nothing fails."""
    instance = answer.instance
    today = answer.todays_service or {}
    forms: dict[str, tuple[str, Callable[[float], str]]] = {
        "mean_sorts": ("sorts for a unit", "{:.2f}".format),
        "mean_hours": ("hours for a unit", "{:.1f}".format),
        "on_time": (f"on time, within {instance.value_of('promise') or 0:g} hours", _share),
        "direct": ("going direct", _share),
    }
    return [
        Figure(name, answer.service[key], today.get(key), shows)
        for key, (name, shows) in forms.items()
        if key in answer.service and (key != "direct" or "direct" in instance.terms)
    ]


def fleet_figures(answer: Answer) -> list[Figure]:
    """None without vehicles. With --link-vehicle alone, they are those between hubs."""
    if not answer.fleet:
        return []
    today = answer.todays_fleet or {}
    where = "" if "vehicle" in answer.instance.terms else " between hubs"
    forms: dict[str, tuple[str, Callable[[float], str]]] = {
        "vehicles": (f"vehicles{where}", "{:,.0f}".format),
        "distance": ("distance driven", amount),
        "fill": ("mean fill", _share),
    }
    return [Figure(name, answer.fleet[key], today.get(key), shows) for key, (name, shows) in forms.items()]


def change_figures(answer: Answer) -> list[Figure]:
    """None without a one-off cost."""
    if not answer.one_off:
        return []
    return [Figure("one-off cost", answer.one_off, None), Figure("payback", answer.payback, None, periods)]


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
    for name, plan, today, shows in figures:
        values = (today, plan) if answer.today else (plan,)
        rows.append([name, *("-" if value is None else shows(value) for value in values)])
    return TextTable(title, header, rows)
