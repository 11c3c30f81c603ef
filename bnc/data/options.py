"""The options that turn raw data into an instance, checked against the table of attributes."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from bnc.data.allocation import checked_allocation
from bnc.data.attributes import ATTRIBUTES, Attribute, Shape
from bnc.data.validation import require_number, require_whole
from bnc.errors import InputError

# The first format version and the default of each option that a file may record. The last few shape no instance.
_INTRODUCED: dict[str, tuple[int, object]] = {
    **{name: (attribute.since, attribute.default) for name, attribute in ATTRIBUTES.items()},
    "drop_unused_nodes": (2, False),
    "roads": (3, None),
    "count_rows": (4, False),
    "skip_incomplete": (4, False),
    "pair_distance": (4, None),
    "min_hubs": (3, None),
    "max_hubs": (3, None),
}
# Likewise for values that came later than their option.
_LATER_VALUES = (
    ("model", "expected", 2),
    ("format", "flow-distance-pairs", 2),
    ("format", "distance-flow-pairs", 2),
    ("lost_cost", "inf", 3),
    ("lost_cost", math.inf, 3),
)


class InstanceOptions:
    """Each attribute under its name, with its default unless it is `given`.

    A misspelt name is refused, with the nearest of the attributes and the `others`.
    """

    def __init__(self, given: Mapping[str, Any], others: Iterable[str] = ()) -> None:
        for name in given.keys() - ATTRIBUTES.keys():
            raise _unknown(name, others)
        self.given = {name: _checked(ATTRIBUTES[name], value) for name, value in given.items()}
        self._require_agreement()

    def __getattr__(self, name: str) -> Any:
        if name not in ATTRIBUTES:
            raise AttributeError(name)
        return self.given.get(name, ATTRIBUTES[name].default)

    def _require_agreement(self) -> None:
        if self.own_loops and self.loop_cost:
            raise InputError(
                "--loop-cost has no place in a plan, where flow passes through a hub for free; "
                "leave it out, or add it to the hub costs"
            )
        if self.distance_scale == 0:
            raise InputError("--distance-scale is 0, which would erase every distance; give a positive number")
        if self.link_costs is not None and self.link_cost_per_distance is not None:
            raise InputError("--link-costs and --link-cost-per-distance both set the link costs; give one")


def _checked(attribute: Attribute, value: Any) -> Any:
    """Single values are tested here. The others need the data."""
    name = flag(attribute.name)
    if attribute.shape is Shape.CHOICE:
        return None if value is None else checked_allocation(value)
    if value is None and attribute.default is None:
        return None
    if attribute.shape is Shape.WHOLE:
        require_whole(value, name, int(attribute.least))
    elif attribute.shape is Shape.SWITCH and value not in (True, False):
        raise InputError(f"{name} is {value!r}; give true or false")
    elif attribute.shape is Shape.NUMBER and not (attribute.infinite and value == math.inf):
        require_number(value, name, attribute.least, attribute.most)
        if attribute.positive and value == 0:
            raise InputError(f"{name} is 0; give a positive number, or leave it out")
    return None if attribute.name == "max_spoke" and value == math.inf else value


def _unknown(name: str, others: Iterable[str]) -> InputError:
    from difflib import get_close_matches

    close = get_close_matches(name, [*ATTRIBUTES, *others], 1)
    remedy = f"did you mean {close[0]}=?" if close else "help(bnc.make_instance) lists them"
    return InputError(f"{name}= is not an option of an instance; {remedy}")


def flag(option: str) -> str:
    """An option's name on the command line, which messages use in Python too."""
    return "--" + option.replace("_", "-")


def is_new_default(option: str, value: object) -> bool:
    """Such options are left out of what is recorded, so that earlier releases still read it."""
    since, default = _INTRODUCED.get(option, (1, None))
    return since > 1 and (value is None or (isinstance(value, int | float | str) and value == default))


def format_version(options: Mapping[str, Any]) -> int:
    """The lowest that holds these options."""
    used = [name for name, value in options.items() if name in _INTRODUCED and not is_new_default(name, value)]
    versions = [_INTRODUCED[name][0] for name in used]
    versions += [since for name, value, since in _LATER_VALUES if options.get(name) == value]
    if "back_flow" in (options.get("column") or ()):
        versions.append(4)
    return max(versions, default=1)
