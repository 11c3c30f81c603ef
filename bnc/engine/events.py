"""What a search reports. The engine never prints."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Protocol

from bnc.arrays import Floats
from bnc.engine.tolerances import relative_gap, within_gap


class Status(StrEnum):
    """How a search ended.

    OPTIMAL means within the gap. UNPROVEN means that it ran out, but floating point could not close the gap. With
    that, a limit or INTERRUPTED, the best solution and the bound still hold.
    """

    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    TIME_LIMIT = "time_limit"
    NODE_LIMIT = "node_limit"
    INTERRUPTED = "interrupted"
    UNPROVEN = "unproven"


def proven_status(claimed: Status, objective: float, bound: float, gap: float) -> Status:
    """The last guard on every result: optimal means within the gap, and infeasible an infinite bound."""
    if claimed not in (Status.OPTIMAL, Status.INFEASIBLE):
        return claimed
    if not within_gap(objective, bound, gap):
        return Status.UNPROVEN
    return Status.OPTIMAL if math.isfinite(objective) else Status.INFEASIBLE


@dataclass
class Statistics:
    """A search's effort: `seconds`, `nodes`, `cuts` by family, and `lp_iterations`.

    `lp_failures` counts the LPs that stayed unsolved after a retry. `startup_seconds` is the part of `seconds`
    that went on starting another solver's process.
    """

    seconds: float = 0.0
    nodes: int = 0
    cuts: dict[str, int] = field(default_factory=dict)
    lp_iterations: int = 0
    lp_failures: int = 0
    startup_seconds: float = 0.0


@dataclass(frozen=True)
class Progress:
    """The state of a search after `seconds`, with `nodes` done and `open_nodes` left.

    `objective` is infinite until there is a solution, and no solution is below `bound`. `cuts` and `lp_iterations`
    count the effort. `found_by` is set when the event announces a better solution.
    """

    objective: float
    bound: float
    nodes: int
    open_nodes: int
    cuts: Mapping[str, int]
    lp_iterations: int
    seconds: float
    found_by: str | None = None

    @property
    def gap(self) -> float:
        """The relative gap."""
        return relative_gap(self.objective, self.bound)


class Observer(Protocol):
    """A function that is given each `Progress`."""

    def __call__(self, progress: Progress, /) -> None:
        """Called after every cutting round and node, for every better solution, and again during a long step."""


@dataclass(frozen=True, eq=False)
class Result:
    """How a search ended (`status`), its best solution `x` with its `objective`, a valid `bound`, and its `stats`.

    `x` is None and `objective` infinite where no solution was found. Unless the status is optimal, `reason` says why;
    where one row and the bounds make the problem infeasible, it names that row and its columns.
    """

    status: Status
    x: Floats | None
    objective: float
    bound: float
    stats: Statistics
    reason: str | None = None

    @property
    def gap(self) -> float:
        """The relative gap."""
        return relative_gap(self.objective, self.bound)
