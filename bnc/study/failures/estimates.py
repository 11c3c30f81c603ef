"""Confidence intervals, at 95%."""

import math

import numpy as np

from bnc.arrays import Floats

Interval = tuple[float, float]
_Z = 1.959964


def share_interval(share: float, runs: int) -> Interval:
    """Wilson's, which stays honest where nearly every run succeeds."""
    pull = _Z**2 / runs
    spread = math.sqrt(pull * (share * (1 - share) + pull / 4))
    low, high = ((share + pull / 2 + sign * spread) / (1 + pull) for sign in (-1, 1))
    return min(max(low, 0), share), max(min(high, 1), share)


def mean_interval(values: Floats) -> Interval | None:
    """By the normal approximation. None for fewer than two values."""
    if len(values) < 2:
        return None
    mean = float(values.mean())
    spread = _Z * float(np.std(values, ddof=1)) / math.sqrt(len(values))
    return mean - spread, mean + spread
