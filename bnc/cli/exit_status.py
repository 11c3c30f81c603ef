"""What the process returns."""

from collections.abc import Sequence
from enum import IntEnum
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bnc.data.solution import Solution


class ExitStatus(IntEnum):
    """The statuses of docs/commands.md."""

    OK = 0
    FAILED = 1
    BAD_INPUT = 2
    INFEASIBLE = 3
    NO_NETWORK_YET = 4
    INTERRUPTED = 130


def status_after(solutions: "Sequence[Solution]", interrupted: bool = False) -> ExitStatus:
    """Any network at all is a success, unless the user interrupted."""
    statuses = {solution.status.value for solution in solutions}
    if interrupted or "interrupted" in statuses:
        return ExitStatus.INTERRUPTED
    if any(solution.network for solution in solutions):
        return ExitStatus.OK
    return ExitStatus.INFEASIBLE if statuses == {"infeasible"} else ExitStatus.NO_NETWORK_YET
