"""What a search reports. The engine never prints."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Protocol

from bnc.arrays import Floats
from bnc.engine.tolerances import relative_gap, within_gap


class Status(StrEnum):
    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    TIME_LIMIT = "time_limit"
    NODE_LIMIT = "node_limit"
    INTERRUPTED = "interrupted"
    UNPROVEN = "unproven"
    """The search ended, but floating point could not close the gap. The solution and the bound still hold."""


def proven_status(claimed: Status, objective: float, bound: float, gap: float) -> Status:
    """The last guard on every result: optimal means within the gap, and infeasible an infinite bound."""
    if claimed not in (Status.OPTIMAL, Status.INFEASIBLE):
        return claimed
    if not within_gap(objective, bound, gap):
        return Status.UNPROVEN
    return Status.OPTIMAL if math.isfinite(objective) else Status.INFEASIBLE


@dataclass
class Statistics:
    seconds: float = 0.0
    nodes: int = 0
    cuts: dict[str, int] = field(default_factory=dict)
    lp_iterations: int = 0
    lp_failures: int = 0
    """LPs that stayed unsolved after a retry from a fresh basis."""
    startup_seconds: float = 0.0
    """The part of `seconds` that went on starting another solver's process."""


@dataclass(frozen=True)
class Progress:
    """The state of a search. `objective` is infinite until there is a solution."""

    objective: float
    bound: float
    nodes: int
    open_nodes: int
    cuts: Mapping[str, int]
    lp_iterations: int
    seconds: float
    found_by: str | None = None
    """Set when this event announces a better solution."""

    @property
    def gap(self) -> float:
        return relative_gap(self.objective, self.bound)


class Observer(Protocol):
    def __call__(self, progress: Progress, /) -> None:
        """Called after every cutting round and node, for every better solution, and again during a long step."""


@dataclass(frozen=True, eq=False)
class Result:
    """`x` is None and `objective` infinite where no solution was found. `bound` is always valid."""

    status: Status
    x: Floats | None
    objective: float
    bound: float
    stats: Statistics

    @property
    def gap(self) -> float:
        return relative_gap(self.objective, self.bound)
