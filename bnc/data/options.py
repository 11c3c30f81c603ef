"""The options that turn raw data into an instance."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any

from numpy.typing import ArrayLike

from bnc.data.allocation import checked_allocation
from bnc.data.validation import LARGEST_NUMBER, require_number, require_whole
from bnc.errors import InputError

SINCE_VERSION_2 = {
    **dict.fromkeys(("hub_failure", "lost_cost", "candidates", "open_hubs", "open")),
    "unit_cost": 1,
    "connectivity": 0,
    "drop_unused_nodes": False,
}
"""The options that release 1.0 lacks, with their defaults. A file that records one has format version 2."""
_VALUES_SINCE_VERSION_2 = {"model": ("expected",), "format": ("flow-distance-pairs", "distance-flow-pairs")}
SINCE_VERSION_3: dict[str, object] = {
    **dict.fromkeys(("roads", "max_spoke", "capacity", "min_hubs", "max_hubs", "exclude_hubs", "candidate_links")),
    **dict.fromkeys(("hub_cost_scale", "link_cost_scale", "flow_scale"), 1),
    "allocation": "multiple",
    "own_loops": False,
}
"""Likewise those that release 1.1 lacks."""


@dataclass(frozen=True, eq=False, kw_only=True)
class InstanceOptions:
    """Named as the command line's flags. Costs and failures are numbers, arrays or, when reading, files."""

    nodes: int | None = None
    alpha: float = 0.5
    collection: float = 1.0
    distribution: float = 1.0
    no_handling: bool = False
    normalize_flows: bool = False
    drop_self_flows: bool = False
    distance_scale: float | None = None
    hub_costs: ArrayLike | None = None
    link_costs: ArrayLike | None = None
    link_cost_per_distance: float | None = None
    loop_cost: float | None = None
    failure: ArrayLike | None = None
    seed: int = 0
    unit_cost: float = 1.0
    hub_failure: ArrayLike | None = None
    lost_cost: float | None = None
    candidates: Any = None
    open_hubs: Any = None
    open: Any = None
    connectivity: int = 0
    allocation: int | str | None = None
    max_spoke: float | None = None
    capacity: ArrayLike | None = None
    exclude_hubs: Any = None
    candidate_links: Any = None
    hub_cost_scale: float = 1.0
    link_cost_scale: float = 1.0
    flow_scale: float = 1.0
    own_loops: bool = False

    def __post_init__(self) -> None:
        if self.nodes is not None:
            require_whole(self.nodes, "--nodes", 1)
        require_whole(self.seed, "--seed", 0)
        require_whole(self.connectivity, "--connectivity", 0)
        for name in (
            "alpha",
            "collection",
            "distribution",
            "unit_cost",
            "hub_cost_scale",
            "link_cost_scale",
            "flow_scale",
        ):
            require_number(getattr(self, name), flag(name))
        for name in ("distance_scale", "link_cost_per_distance"):
            if getattr(self, name) is not None:
                require_number(getattr(self, name), flag(name))
        for name in ("no_handling", "normalize_flows", "drop_self_flows", "own_loops"):
            if getattr(self, name) not in (True, False):
                raise InputError(f"{flag(name)} is {getattr(self, name)!r}; give true or false")
        for name in ("loop_cost", "lost_cost", "max_spoke"):
            if getattr(self, name) not in (None, math.inf):
                require_number(
                    getattr(self, name), flag(name), most=math.inf if name == "loop_cost" else LARGEST_NUMBER
                )
        if self.allocation is not None:
            object.__setattr__(self, "allocation", checked_allocation(self.allocation))
        if self.max_spoke == math.inf:
            object.__setattr__(self, "max_spoke", None)
        if self.own_loops and self.loop_cost:
            raise InputError(
                "--loop-cost has no place in a plan, where flow passes through a hub for free; "
                "leave it out, or add it to the hub costs"
            )
        if self.distance_scale == 0:
            raise InputError("--distance-scale is 0, which would erase every distance; give a positive number")
        if self.link_costs is not None and self.link_cost_per_distance is not None:
            raise InputError("--link-costs and --link-cost-per-distance both set the link costs; give one")


def checked_options(given: Mapping[str, Any], others: Iterable[str] = ()) -> InstanceOptions:
    """From keywords. A misspelt one is refused with the nearest of these and the `others`."""
    known = [field.name for field in fields(InstanceOptions)]
    for name in given:
        if name not in known:
            from difflib import get_close_matches

            close = get_close_matches(name, [*known, *others], 1)
            remedy = f"did you mean {close[0]}=?" if close else "help(bnc.make_instance) lists them"
            raise InputError(f"{name}= is not an option of an instance; {remedy}")
    return InstanceOptions(**given)


def flag(option: str) -> str:
    """An option's name on the command line, which messages use in Python too."""
    return "--" + option.replace("_", "-")


def is_new_default(option: str, value: object) -> bool:
    """Such options are left out of what is recorded, so that earlier releases still read it."""
    defaults = SINCE_VERSION_2 | SINCE_VERSION_3
    if option in defaults and value is None:
        return True
    return option in defaults and isinstance(value, int | float | str | None) and value == defaults[option]


def format_version(options: Mapping[str, Any]) -> int:
    """The lowest that holds these options."""
    used = {name for name, value in options.items() if not is_new_default(name, value)}
    if used & SINCE_VERSION_3.keys() or options.get("lost_cost") in ("inf", math.inf):
        return 3
    has_later_value = any(options.get(name) in values for name, values in _VALUES_SINCE_VERSION_2.items())
    if used & SINCE_VERSION_2.keys() or has_later_value:
        return 2
    return 1
