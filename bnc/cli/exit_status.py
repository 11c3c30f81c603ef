"""What the process returns."""

from enum import IntEnum


class ExitStatus(IntEnum):
    OK = 0
    FAILED = 1
    BAD_INPUT = 2
    INFEASIBLE = 3
    NO_NETWORK_YET = 4
    INTERRUPTED = 130
