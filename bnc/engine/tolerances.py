"""Every numerical tolerance of the engine."""

import numpy as np

from bnc.arrays import Bools, Floats

INTEGRALITY = 1e-7
LP_FEASIBILITY = 1e-8
LP_OPTIMALITY = 1e-9
VIOLATION = 5e-8
"""A row is violated beyond this. It exceeds LP_FEASIBILITY, so a row in the LP is never added again."""
SOLUTION_FEASIBILITY = 1e-6
"""How far an accepted solution may miss a row."""
SMALLEST_GAP = 1e-7
"""The LP cannot resolve relative differences below this, whatever gap is asked for."""
ROUNDING = 1e-15
"""The share of its terms by which a computed bound is lowered."""
CANCELLATION = 1e-11
"""A sum this much smaller than its terms is zero."""
AT_ZERO = 1e-9
"""An objective of 0 has no relative gap. It is proved by a bound within this share of the least cost."""


def objective_scale(size: float) -> float:
    """Brings an objective of this size to 1000, so that absolute LP tolerances act as relative ones."""
    return 1e3 / (size or 1)


def fractional(values: Floats) -> Bools:
    """Marks the values that do not count as whole."""
    return np.asarray(np.abs(values - np.rint(values)) > INTEGRALITY)


def relative_gap(objective: float, bound: float) -> float:
    """The share of the objective by which a solution could still be better."""
    if bound >= objective:
        return 0.0
    return (objective - bound) / abs(objective) if objective and np.isfinite(objective) else np.inf


def within_gap(objective: float, bound: float, gap: float) -> bool:
    return relative_gap(objective, bound) <= max(gap, SMALLEST_GAP)


def cutoff_below(value: float, gap: float) -> float:
    """Just inside the gap, so that rounding cannot report a larger one."""
    return value - max(gap, SMALLEST_GAP) * (1 - 1e-6) * abs(value) if np.isfinite(value) else value
