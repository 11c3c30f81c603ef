"""The words that a plan shows beside its figures. They change no number."""

import re
from collections.abc import Mapping
from typing import Any

from bnc.data.geography import evidently_geographic
from bnc.data.instance import Instance
from bnc.data.options import flag
from bnc.errors import InputError
from bnc.io.cells.vocabulary import title_words

UNIT_OPTIONS = {
    "money": "a word to show beside costs, such as EUR",
    "period": "what the flows and costs are for, such as day",
    "flow_unit": "what flows, such as parcels",
    "distance_unit": "such as km",
}

_LONGEST_WORD = 40
_CURRENCY = re.compile(
    r"[€$£¥₺₹]|(?<![a-z])[km]?(EUR|USD|GBP|CHF|JPY|CNY|INR|AUD|CAD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|TRY|BRL|MXN|ZAR)(?![a-z])",
    re.IGNORECASE,
)
_PERIOD = re.compile(
    r"(?:/|\bper\b|\ba\b)\s*(hour|night|day|week|month|quarter|year)\b|\b(daily|weekly|monthly|yearly|annual)"
)
_ADVERBS = {"daily": "day", "weekly": "week", "monthly": "month", "yearly": "year", "annual": "year"}
_FLOW_UNITS = ("parcels", "packages", "pallets", "shipments", "orders", "passengers", "trips", "tonnes", "tons", "kg")
_DISTANCE_UNITS = {"km": "km", "kilometres": "km", "kilometers": "km", "miles": "miles", "mi": "miles"}


def settled_units(instance: Instance, given: Mapping[str, Any], notices: list[str]) -> dict[str, str]:
    """Those that are `given`, and else what the data's headers say, as long as no option has rescaled that."""
    for name, word in given.items():
        if not isinstance(word, str) or len(word) > _LONGEST_WORD:
            raise InputError(
                f"{flag(name)} is {word!r}; give {UNIT_OPTIONS[name].rpartition('such as ')[2]} or a like word"
            )
    titles = instance.recipe[0].titles if instance.recipe else {}
    options = instance.options
    costs = titles.get("hub_cost", "") if options.get("hub_costs") is None else ""
    flows = "" if options.get("normalize_flows") else titles.get("flow", "")
    cost_period = _period(costs)
    flow_period = _period(flows) if options.get("flow_scale", 1) == 1 else ""
    if cost_period and flow_period and cost_period != flow_period and options.get("hub_cost_scale", 1) == 1:
        notices.append(
            f"Warning: the hub costs are for a {cost_period}, but the flows for a {flow_period}. Bring them to one "
            "period with --flow-scale or --hub-cost-scale."
        )
    is_rescaled = flow_period and cost_period != flow_period
    currency = _CURRENCY.search(" ".join([titles.get("hub_cost", ""), titles.get("sort_cost", "")]))
    found = {
        "money": currency[0] if currency else "",
        "period": flow_period if is_rescaled else cost_period,
        "flow_unit": next((word for word in title_words(flows) if word in _FLOW_UNITS), ""),
        "distance_unit": _distance_unit(instance, titles.get("distance", "")),
    }
    return {name: word for name, word in (found | {name: word.strip() for name, word in given.items()}).items() if word}


def _period(title: str) -> str:
    found = _PERIOD.search(title.lower().replace("_", " "))
    return (found[1] or _ADVERBS[found[2]]) if found else ""


def _distance_unit(instance: Instance, title: str) -> str:
    if instance.geographic and evidently_geographic(instance.coordinates, instance.distance):
        return "km"
    units = [_DISTANCE_UNITS[word] for word in title_words(title) if word in _DISTANCE_UNITS]
    return units[0] if units and instance.options.get("distance_scale") in (None, 1) else ""
