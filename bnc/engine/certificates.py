"""Bounds and infeasibility proofs recomputed from row multipliers.

Any multipliers give a valid bound (Neumaier and Shcherbina, 2004), so an LP solver that stops early
or goes wrong can make the search slower, but cannot make it prune wrongly.
"""

import numpy as np

from bnc.arrays import Floats
from bnc.engine import tolerances
from bnc.engine.lp import LPFactory, LPLimits
from bnc.engine.rows import Rows


def dual_bound(cost: Floats, rows: Rows, lower: Floats, upper: Floats, duals: Floats) -> tuple[float, Floats]:
    """A lower bound on cost·x over the rows and bounds, and the reduced costs behind it."""
    side = np.where(duals > 0, rows.lower, rows.upper)
    usable = np.isfinite(side) & np.isfinite(duals)
    duals = np.where(usable, duals, 0)
    reduced = cost - rows.combination(duals, len(cost))
    corner = np.where(reduced > 0, lower, upper)
    # Rounding leaves basic columns a tiny reduced cost, which an infinite bound would blow up.
    corner[np.isinf(corner) & (np.abs(reduced) <= 10 * tolerances.LP_OPTIMALITY)] = 0
    bound = float(duals[usable] @ side[usable] + reduced @ corner)
    return (-np.inf if np.isnan(bound) else bound), reduced


def proves_infeasible(rows: Rows, lower: Floats, upper: Floats, ray: Floats | None) -> bool:
    """Farkas' lemma: with no costs at all, a positive bound leaves no solution."""
    size = 0 if ray is None else np.abs(ray).max(initial=0)
    if ray is None or not 0 < size < np.inf:
        return False
    no_cost = np.zeros(len(lower))
    return any(
        dual_bound(no_cost, rows, lower, upper, sign * ray / size)[0] > tolerances.LP_FEASIBILITY for sign in (-1, 1)
    )


def elastic_ray(factory: LPFactory, rows: Rows, lower: Floats, upper: Floats, limits: LPLimits) -> Floats | None:
    """Multipliers from minimising the rows' violation, for when the solver gives no usable ray."""
    count, width = len(rows), len(lower)
    ends = np.repeat(rows.starts[1:], 2)
    lp = factory(np.concatenate([np.zeros(width), np.ones(2 * count)]))
    lp.add_rows(
        Rows(
            rows.starts + 2 * np.arange(count + 1),
            np.insert(rows.columns, ends, width + np.arange(2 * count)),
            np.insert(rows.values, ends, np.tile([1.0, -1.0], count)),
            rows.lower,
            rows.upper,
        )
    )
    lp.set_bounds(np.concatenate([lower, np.zeros(2 * count)]), np.concatenate([upper, np.full(2 * count, np.inf)]))
    return lp.solve(limits).duals
