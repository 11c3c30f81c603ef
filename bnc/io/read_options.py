"""The options that say how to read a file."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field

from bnc.atomic import StrPath
from bnc.data.attributes import ARRAYS, Shape, shaped
from bnc.data.labels import is_labelled
from bnc.errors import InputError

FORMATS = ("ap", "rows", "flow-distance", "distance-flow", "flow-distance-pairs", "distance-flow-pairs", "table")
ROADS = ("one-way", "two-way")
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
    *("origin", "destination", "flow", "distance", "directed", "id", "name"),
    *(each.role for each in shaped(Shape.PER_LINK)),
    *NODE_FIGURES,
)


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
    sheet: Mapping[str, str] = field(default_factory=dict, hash=False)
    column: Mapping[str, str] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        for option, choices in (("format", FORMATS), ("roads", ROADS), ("decimal", tuple(DECIMAL_MARKS))):
            if getattr(self, option) not in (None, *choices):
                raise InputError(f"--{option} is {getattr(self, option)!r}; choose from {', '.join(choices)}")
        if self.drop_unused_nodes not in (True, False):
            raise InputError(f"--drop-unused-nodes is {self.drop_unused_nodes!r}; give true or false")
        for option in ("encoding", "node_table", "distances"):
            if not isinstance(getattr(self, option), str | os.PathLike | None) and not is_labelled(
                getattr(self, option)
            ):
                raise InputError(f"--{option.replace('_', '-')} is {getattr(self, option)!r}; give a name")
        for option, roles in (("sheet", SHEET_ROLES), ("column", COLUMN_ROLES)):
            chosen = getattr(self, option)
            if not isinstance(chosen, Mapping) or not all(r in roles and isinstance(n, str) for r, n in chosen.items()):
                raise InputError(f"--{option} takes ROLE=NAME, where ROLE is one of {', '.join(roles)}")
