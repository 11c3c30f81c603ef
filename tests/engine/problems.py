"""Small general problems, with optima from HiGHS."""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from bnc.engine import Columns, Problem, Row


def random_mip(seed, width=12, lazy=True):
    """General integers and continuous columns of either sign; half the rows come from a separator."""
    random = np.random.default_rng(seed)
    cost = random.integers(-20, 21, width).astype(float)
    integer = random.random(width) < 0.8
    lower, upper = random.choice([0, 0, -2], width), random.choice([1, 1, 4], width)
    matrix = random.integers(-6, 10, (10, width)) * (random.random((10, width)) < 0.7)
    most = random.integers(-12, 25, 10) + 0.5
    rows = [Row(np.arange(width), line, upper=limit) for line, limit in zip(matrix, most, strict=True)]
    columns = Columns(cost, lower=lower, upper=upper, integer=integer)
    problem = Problem(columns, rows[:5], required={"lazy": lambda point: rows[5:]}) if lazy else Problem(columns, rows)
    reference = milp(
        cost,
        integrality=integer,
        bounds=Bounds(lower, upper),
        constraints=LinearConstraint(matrix, ub=most),
        options={"mip_rel_gap": 0},
    )
    if not reference.success:
        return problem, np.inf, None
    return problem, reference.fun, np.where(integer, np.rint(reference.x), reference.x)


def knapsack(seed, width=30):
    """Profits close to weights make for a large tree. The optimum is by dynamic programming."""
    random = np.random.default_rng(seed)
    weight = random.integers(20, 100, width)
    profit, room = weight + random.integers(8, 13, width), int(weight.sum() // 2)
    best = np.zeros(room + 1)
    for size, gain in zip(weight, profit, strict=True):
        best[size:] = np.maximum(best[size:], best[:-size] + gain)
    return Problem(Columns(-profit), [Row(np.arange(width), weight, upper=room)]), -best[-1]
