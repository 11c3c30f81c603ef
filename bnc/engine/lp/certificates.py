"""Bounds and infeasibility proofs recomputed from row multipliers.

Any multipliers give a valid bound (Neumaier and Shcherbina, 2004), so an LP solver that stops early
or goes wrong can make the search slower, but cannot make it prune wrongly.
"""

from dataclasses import replace

import numpy as np

from bnc.arrays import Floats
from bnc.engine import tolerances
from bnc.engine.lp.protocol import LPFactory, LPLimits
from bnc.engine.rows import Rows


def dual_bound(cost: Floats, rows: Rows, lower: Floats, upper: Floats, duals: Floats) -> tuple[float, Floats]:
    """A lower bound on cost·x over the rows and bounds, and the reduced costs behind it."""
    bound, reduced = _bound(cost, rows, lower, upper, duals)
    if bound == -np.inf:
        # Multipliers that are mere noise can tilt a column towards its infinite bound.
        noise = np.abs(duals) < tolerances.CANCELLATION * np.abs(np.nan_to_num(duals)).max(initial=0)
        return _bound(cost, rows, lower, upper, np.where(noise, 0, duals))
    return bound, reduced


def _bound(cost: Floats, rows: Rows, lower: Floats, upper: Floats, duals: Floats) -> tuple[float, Floats]:
    side = np.where(duals > 0, rows.lower, rows.upper)
    usable = np.isfinite(side) & np.isfinite(duals)
    duals = np.where(usable, duals, 0)
    side = np.where(usable, side, 0)
    reduced = cost - rows.combination(duals, len(cost))
    corner = np.where(reduced > 0, lower, upper)
    if (unbounded := np.isinf(corner)).any():
        # A reduced cost is zero only if it is what rounding leaves of its own terms, however small those are.
        terms = np.abs(cost) + replace(rows, values=np.abs(rows.values)).combination(np.abs(duals), len(cost))
        if (np.abs(reduced) > tolerances.CANCELLATION * terms)[unbounded].any():
            return -np.inf, reduced
        corner[unbounded] = 0
    magnitude = np.abs(duals) @ np.abs(side) + np.abs(reduced) @ np.abs(corner)
    bound = float(duals @ side + reduced @ corner - tolerances.ROUNDING * magnitude)
    return (-np.inf if np.isnan(bound) else bound), reduced


def implied_bounds(rows: Rows, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """The bounds, with infinite ones replaced where a row and its other columns limit a column."""
    lower = lower.copy()
    upper = upper.copy()
    row = np.repeat(np.arange(len(rows)), rows.lengths())
    column = rows.columns
    while missing := np.count_nonzero(np.isinf([lower, upper])):
        new_lower = np.full(len(lower), -np.inf)
        new_upper = np.full(len(upper), np.inf)
        for values, side in ((rows.values, rows.upper), (-rows.values, -rows.lower)):
            least = values * np.where(values > 0, lower[column], np.where(values < 0, upper[column], 0))
            endless = np.isinf(least)
            finite = np.where(endless, 0, least)
            # A row limits a column only if no other term of it can fall without end.
            own_endless = np.where(endless, 1.0, 0.0)
            limited = (values != 0) & np.isfinite(side[row]) & (rows.sums(own_endless)[row] == own_endless)
            margin = tolerances.CANCELLATION * (np.abs(side) + rows.sums(np.abs(finite)))
            room = (np.where(np.isfinite(side), side, 0) - rows.sums(finite) + margin)[row] + finite
            limit = room[limited] / values[limited]
            rising = values[limited] > 0
            np.minimum.at(new_upper, column[limited][rising], limit[rising])
            np.maximum.at(new_lower, column[limited][~rising], limit[~rising])
        # Where the rows contradict a bound there is no solution, so any value is valid.
        lower = np.where(np.isinf(lower), np.minimum(new_lower, upper), lower)
        upper = np.where(np.isinf(upper), np.maximum(new_upper, lower), upper)
        if np.count_nonzero(np.isinf([lower, upper])) == missing:
            break
    return lower, upper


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
    count = len(rows)
    width = len(lower)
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
