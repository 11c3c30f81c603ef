"""The instance of a plan, which assumes none of what the paper does."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from bnc.data.dataset import Dataset
from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.errors import InputError
from bnc.io.instances import LINK_COST_OPTIONS, Parser, read_located, remade
from bnc.study.planning.units import UNIT_OPTIONS, settled_units


class Default(float):
    """A figure that nobody asked for, so that a setting may replace it."""


GAP = Default(0.001)
SECONDS = Default(60.0)


def planning_instance(source: Any, options: dict[str, Any], parse: Parser | None = None) -> Instance:
    """From what `read_instance` takes, or from an Instance's raw data. What nobody gave is 0, and is recorded so."""
    options = {name: value for name, value in options.items() if value is not None}
    given_units = {name: options.pop(name) for name in UNIT_OPTIONS if name in options}
    handling = options.pop("handling", None)
    if handling not in (None, True, False):
        raise InputError(f"--handling is {handling!r}; give true or false")
    if handling and options.get("no_handling"):
        raise InputError("--handling and --no-handling contradict each other; give one")
    options = {"no_handling": not handling, **options, "own_loops": True}
    notices: list[str] = []
    earlier = source.options if isinstance(source, Instance) else {}
    given = {name for name, value in (*options.items(), *earlier.items()) if value is not None}

    def zeros(data: Dataset) -> dict[str, Any]:
        added: dict[str, Any] = {}
        if "hub_cost" not in data.values and "hub_costs" not in given:
            added["hub_costs"] = 0.0
            notices.append("Hubs cost nothing, since no costs are given (--hub-costs).")
        if "link_cost" not in data.values and not given & LINK_COST_OPTIONS:
            added["link_costs"] = 0.0
            notices.append("Links cost nothing to run, since no costs are given (--link-cost-per-distance).")
        if "failure" not in data.values and "failure" not in given:
            added["failure"] = 0.0
        return added

    if isinstance(source, Instance):
        instance = remade(source, options, zeros)
        given_units = {**(source.units or {}), **given_units}
    else:
        instance = read_located(source, options, zeros, parse)
    if instance.lost_cost is None and not can_fail(instance):
        instance = replace(instance, lost_cost=math.inf, options={**instance.options, "lost_cost": "inf"})
    units = settled_units(instance, given_units, notices)
    return replace(instance, notices=(*instance.notices, *notices), units=units)


def can_fail(instance: Instance) -> bool:
    """Whether any link or hub has a probability of failure."""
    return bool(instance.failure.any() or (instance.hub_failure is not None and instance.hub_failure.any()))


def require_a_reason_to_close_hubs(instance: Instance, model: Model) -> None:
    """Refuses free hubs in any number, where the answer would be to open every one."""
    choices = instance.restrictions.candidate_mask(instance.n) & ~instance.restrictions.hub_mask(instance.n)
    costs = instance.hub_cost[choices & np.isfinite(instance.hub_cost)]
    has_other_reason = instance.terms.keys() & {"sort_cost", "hour_cost", "horizon", "max_changes"}
    if len(costs) and not costs.any() and not (model.hubs or model.max_hubs or has_other_reason):
        raise InputError(
            f"{instance.name}: hubs cost nothing here, so nothing speaks against opening all of them; "
            "say what a hub costs with --hub-costs, or how many you want with --hubs or --max-hubs"
        )
