"""The options that say how to read a file."""

import os
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from contextvars import ContextVar
from dataclasses import dataclass, field

from bnc.atomic import StrPath
from bnc.data.attributes import ARRAYS, Shape, shaped
from bnc.data.labels import is_frame
from bnc.data.options import flag
from bnc.errors import InputError

FORMATS = ("ap", "rows", "flow-distance", "distance-flow", "flow-distance-pairs", "distance-flow-pairs", "table")
ROADS = ("one-way", "two-way")
PAIR_DISTANCES = ("shortest", "median")
SWITCHES = ("drop_unused_nodes", "count_rows", "skip_incomplete")
DECIMAL_MARKS = {"point": ".", "comma": ","}
SHEET_ROLES = ("flow", "distance", "nodes", *ARRAYS)
NODE_FIGURES = (
    "x",
    "y",
    "latitude",
    "longitude",
    *(each.role for each in shaped(Shape.PER_NODE)),
    "candidate",
    "existing",
)
"""What a node table may hold besides labels."""
COLUMN_ROLES = (
    *("origin", "destination", "flow", "back_flow", "distance", "directed", "id", "name"),
    *(each.role for each in shaped(Shape.PER_LINK)),
    *NODE_FIGURES,
)

ProgressBar = Callable[[str], AbstractContextManager[Callable[[float], None]]]
READING_PROGRESS: ContextVar[ProgressBar | None] = ContextVar("reading_progress", default=None)
"""Shows how a long file comes on. It is given the task, and yields a function of the share that is done."""


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Named as the command line's flags. `sheet` and `column` map roles to names."""

    format: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    node_table: StrPath | None = None
    distances: StrPath | None = None
    drop_unused_nodes: bool = False
    roads: str | None = None
    count_rows: bool = False
    skip_incomplete: bool = False
    pair_distance: str | None = None
    sheet: Mapping[str, str] = field(default_factory=dict, hash=False)
    column: Mapping[str, str] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        choices = {"format": FORMATS, "roads": ROADS, "decimal": tuple(DECIMAL_MARKS), "pair_distance": PAIR_DISTANCES}
        for option, allowed in choices.items():
            if getattr(self, option) not in (None, *allowed):
                raise InputError(f"{flag(option)} is {getattr(self, option)!r}; choose from {', '.join(allowed)}")
        for option in SWITCHES:
            if getattr(self, option) not in (True, False):
                raise InputError(f"{flag(option)} is {getattr(self, option)!r}; give true or false")
        for option in ("encoding", "node_table", "distances"):
            value = getattr(self, option)
            if not isinstance(value, str | os.PathLike | None) and not is_frame(value):
                raise InputError(f"{flag(option)} is {value!r}; give a name")
        for option, roles in (("sheet", SHEET_ROLES), ("column", COLUMN_ROLES)):
            chosen = getattr(self, option)
            if not isinstance(chosen, Mapping) or not all(r in roles and isinstance(n, str) for r, n in chosen.items()):
                raise InputError(f"--{option} takes ROLE=NAME, where ROLE is one of {', '.join(roles)}")
        if self.count_rows and self.column.keys() & {"flow", "back_flow"}:
            raise InputError("--count-rows and --column flow= both say what a row's flow is; give one")
