"""The contract between the tree and an LP solver."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from bnc.arrays import Floats, Ints
from bnc.engine.rows import Rows


class LPStatus(Enum):
    """How an LP solver says that it ended."""

    OPTIMAL = auto()
    INFEASIBLE = auto()
    UNBOUNDED = auto()
    STOPPED = auto()
    """At the cutoff, the iteration limit or on request."""
    FAILED = auto()


@dataclass(frozen=True, eq=False)
class LPResult:
    """The tree trusts none of this: it derives its bounds from the multipliers."""

    status: LPStatus
    x: Floats | None = None
    duals: Floats | None = None
    ray: Floats | None = None
    """Row multipliers that prove infeasibility, in either sign."""
    iterations: int = 0


@dataclass(frozen=True)
class LPLimits:
    """Permission to stop early, which a solver may ignore."""

    cutoff: float = np.inf
    iterations: int = 2**31 - 1
    seconds: float = np.inf
    should_stop: Callable[[], bool] = lambda: False


BASIC = 1


@dataclass(frozen=True, eq=False)
class Basis:
    """A status for each column and each row: `BASIC`, or one of the solver's own codes."""

    columns: NDArray[np.uint8]
    rows: NDArray[np.uint8]


class LP(Protocol):
    """Minimises over fixed columns. It starts without rows, and each solve starts from the last."""

    def add_rows(self, rows: Rows) -> None:
        """Appends rows, and keeps the basis."""

    def delete_rows(self, which: Ints) -> None:
        """Removes rows by their present numbers."""

    def set_bounds(self, lower: Floats, upper: Floats) -> None:
        """Replaces the bounds of all columns."""

    def solve(self, limits: LPLimits) -> LPResult:
        """Goes on from the last basis."""

    def basis(self) -> Basis | None:
        """None where the solver does not expose one."""

    def set_basis(self, basis: Basis) -> None:
        """Makes the next solve start there."""


LPFactory = Callable[[Floats], LP]
"""Makes an LP from the columns' costs."""


def solver_costs(cost: Floats) -> Floats:
    """Capped where LP solvers break down. Bounds are proved with the true costs, so that is safe."""
    return np.clip(cost, -1e12, 1e12)
