"""One badly scaled problem through the engine."""

from fractions import Fraction
from itertools import product

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from bnc.arrays import Floats
from bnc.engine import Columns, Limits, Problem, Row, solve

_WIDTH = 7
_HEIGHT = 5


def engine_trial(seed: int) -> str:
    """Raises where the engine claims what the plain solution refutes. Returns how it ended."""
    random = np.random.default_rng(seed)
    shape = _HEIGHT, _WIDTH
    matrix = (random.integers(-6, 10, shape) * (random.random(shape) < 0.7)).astype(float)
    most = random.integers(-6, 25, _HEIGHT).astype(float) + 0.5
    cost = random.integers(-20, 21, _WIDTH).astype(float)
    lower = random.choice([0.0, 0, -1], _WIDTH)
    upper = random.choice([1.0, 1, 2], _WIDTH)
    if seed % 2:
        integer = np.ones(_WIDTH, bool)
        unit = np.ones(_WIDTH)
        cost *= 10.0 ** (random.choice([0, 13, -7], _WIDTH) if seed % 4 == 1 else random.integers(-10, 11, _WIDTH))
        value = _by_enumeration(cost, matrix, most, lower, upper)
        slack = 1e-14 * np.abs(cost).max()
    else:
        # A tame problem in wild units has the tame one's optimum.
        integer = random.random(_WIDTH) < 0.5
        unit = np.where(integer, 1, 10.0 ** random.integers(-9, 12, _WIDTH))
        upper[~integer & (cost > 0) & (random.random(_WIDTH) < 0.5)] = np.inf
        tame = milp(
            cost,
            integrality=integer,
            bounds=Bounds(lower, upper),
            constraints=LinearConstraint(matrix, ub=most),
            options={"mip_rel_gap": 0, "presolve": False},
        )
        money = 10.0 ** random.integers(-10, 11)
        cost = cost * money / unit
        value = tame.fun * money if tame.success else np.inf
        slack = 1e-4 * money
    factors = 10.0 ** (random.integers(-9, 10, _HEIGHT) * (random.random() < 0.7))
    # A row with no terms has no scale, and holds within the engine's absolute tolerance.
    factors[~matrix.any(axis=1)] = 1
    rows = [
        Row(range(_WIDTH), line * f / unit, upper=side * f) for line, side, f in zip(matrix, most, factors, strict=True)
    ]
    lower = lower * unit
    upper = upper * unit
    for j in np.flatnonzero(~integer & np.isfinite(upper) & (random.random(_WIDTH) < 0.4)):
        rows.insert(0, Row([j], upper=upper[j]))
        upper[j] = np.inf
    given, lazy = (rows[:-2], rows[-2:]) if random.random() < 0.5 else (rows, [])
    problem = Problem(
        Columns(cost, lower=lower, upper=upper, integer=integer), given, required={"lazy": lambda _: lazy}
    )
    result = solve(problem, limits=Limits(seconds=20))
    assert result.bound <= value + slack, f"the bound {result.bound} exceeds {value}"
    assert result.objective >= value - slack, f"{result.objective} is below the optimum, {value}"
    assert result.status != "optimal" or result.gap <= 1e-6, f"optimal with a gap of {result.gap}"
    assert result.status != "infeasible" or value == np.inf, f"infeasible, yet a solution costs {value}"
    return str(result.status)


def _by_enumeration(cost: Floats, matrix: Floats, most: Floats, lower: Floats, upper: Floats) -> float:
    points = np.array(list(product(*(range(int(low), int(high) + 1) for low, high in zip(lower, upper, strict=True)))))
    feasible = points[(points @ matrix.T <= most).all(axis=1)]
    if not len(feasible):
        return np.inf
    nearly_best = feasible[np.argsort(feasible @ cost)[:20]].tolist()
    return float(min(sum(Fraction(c) * x for c, x in zip(cost, point, strict=True)) for point in nearly_best))
