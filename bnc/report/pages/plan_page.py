"""A plan as one page that opens offline. plan.jinja lays it out, and plan.js draws its map."""

import math
from html import escape
from importlib.resources import files
from typing import Any

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from bnc.report import plan_words
from bnc.report.pages.plan_charts import cost_chart, reach_chart
from bnc.report.pages.plan_map import base_map, map_data, outage_key
from bnc.report.plan_tables import HEADERS, failure_probability, hub_rows
from bnc.report.words import amount, chance, percent, printable
from bnc.study.planning.answer import Answer
from bnc.study.planning.defaults import can_fail

_REACH_SHARES = (0.5, 0.8, 0.9, 0.95, 1.0)


def plan_page(answer: Answer) -> str:
    """The whole document. The template escapes every text, and `tojson` does so for the script's data."""
    environment = Environment(
        loader=PackageLoader("bnc.report.pages", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"amount": amount, "percent": percent, "chance": chance, "printable": printable}
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    own_files = files("bnc.report.pages")
    background = base_map(answer.instance)
    return environment.get_template("plan.jinja").render(
        name=answer.instance.name,
        headline=plan_words.headline(answer),
        certainty=plan_words.certainty(answer.solution),
        size=plan_words.size_of(answer),
        link_steps=plan_words.link_steps(answer),
        warnings=plan_words.warnings(answer),
        assumptions=plan_words.assumptions(answer),
        total=answer.costs.total,
        saving=answer.saving,
        today=answer.today,
        costs=_cost_rows(answer),
        background=background,
        map=map_data(answer, background.positions),
        curve=_curve_rows(answer),
        cost_chart=cost_chart(answer),
        hubs=_hub_rows(answer),
        reach=_reach_rows(answer),
        reach_chart=reach_chart(answer),
        outages=_outage_rows(answer),
        can_fail=can_fail(answer.instance),
        prices_losses=math.isfinite(answer.instance.unit_loss),
        style=own_files.joinpath("plan.css").read_text(encoding="utf-8"),
        script=own_files.joinpath("plan.js").read_text(encoding="utf-8"),
    )


def notebook_frame(answer: Answer) -> str:
    """The page in a frame of its own, so that its style and script stay out of the notebook's."""
    return (
        f'<iframe title="The plan" sandbox="allow-scripts" style="width:100%;height:860px;border:0" '
        f'srcdoc="{escape(plan_page(answer))}"></iframe>'
    )


def _cost_rows(answer: Answer) -> list[dict[str, Any]]:
    today = answer.today.costs if answer.today else None
    ours = plan_words.cost_parts(answer.instance, answer.costs) | {"total": answer.costs.total}
    theirs = plan_words.cost_parts(answer.instance, today) | {"total": today.total} if today else {}
    return [{"name": name, "plan": value, "today": theirs.get(name)} for name, value in ours.items()]


def _curve_rows(answer: Answer) -> list[dict[str, Any]]:
    return [
        {
            "hubs": count,
            "cost": point.objective,
            "remark": plan_words.curve_remark(point, answer.solution),
            "names": plan_words.names(answer.instance, point.hubs),
        }
        for count, point in answer.curve.items()
    ]


def _hub_rows(answer: Answer) -> list[dict[str, Any]]:
    """The busiest first, each with the lengths of its bars in per cent."""
    rows: list[dict[str, Any]] = [dict(zip(HEADERS["hubs"], row, strict=True)) for row in hub_rows(answer)]
    longest = max(max(row["load"], row["capacity"] or 0) for row in rows) or 1
    for row in rows:
        row["bar"] = round(100 * row["load"] / longest, 1)
        row["room"] = round(100 * (row["capacity"] or 0) / longest, 1)
    return sorted(rows, key=lambda row: -row["load"])


def _reach_rows(answer: Answer) -> list[tuple[float, float]]:
    distances, shares = answer.reach
    if not len(distances):
        return []
    return [(share, float(distances[np.searchsorted(shares[:-1], share - 1e-12)])) for share in _REACH_SHARES]


def _outage_rows(answer: Answer) -> list[dict[str, Any]]:
    return [
        {
            "key": outage_key(outage),
            "name": plan_words.outage_name(answer.instance, outage),
            "probability": failure_probability(answer, outage),
            "extra": outage.extra,
            "cut_off": 1 - outage.delivered,
            "rerouted": outage.rerouted,
        }
        for outage in answer.outages
    ]
