"""A slow second attempt at an LP whose numbers lie too far apart for the solver's absolute tolerances."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bnc.arrays import Floats
from bnc.engine.lp.protocol import LPFactory, LPLimits, LPResult, solver_costs
from bnc.engine.rows import Rows

_PASSES = 8


def equilibrated_solves(
    factory: LPFactory, cost: Floats, rows: Rows, lower: Floats, upper: Floats, limits: LPLimits
) -> Iterator[LPResult]:
    """The same LP solved under one scaling after another. Results are in the LP's own units."""
    reach = np.maximum(np.abs(lower), np.abs(upper))
    bounded = np.isfinite(reach) & (reach > 0)
    for column_unit in (np.where(bounded, _power_of_two(np.where(bounded, reach, 1)), np.nan), np.nan * reach):
        column_unit, row_factor = _balance(rows, column_unit)
        scaled = replace(rows, values=rows.values * column_unit[rows.columns]).times(row_factor)
        scaled_cost = np.where(lower < upper, cost * column_unit, 0)
        sizes = np.abs(scaled_cost[scaled_cost != 0])
        for size in np.unique(np.quantile(sizes, [0, 0.5, 1], method="lower")) if len(sizes) else [1.0]:
            lp = factory(solver_costs(scaled_cost / size))
            lp.add_rows(scaled)
            lp.set_bounds(lower / column_unit, upper / column_unit)
            result = lp.solve(limits)
            yield replace(
                result,
                x=None if result.x is None else result.x * column_unit,
                duals=None if result.duals is None else result.duals * row_factor * size,
                ray=None if result.ray is None else result.ray * row_factor,
            )


def _balance(rows: Rows, column_unit: Floats) -> tuple[Floats, Floats]:
    """Geometric scaling of the rows, with their sides, and of the columns whose unit is NaN."""
    row = np.repeat(np.arange(len(rows)), rows.lengths())[rows.values != 0]
    column = rows.columns[rows.values != 0]
    logs = np.log2(np.abs(rows.values[rows.values != 0]))
    side = np.maximum(*(np.where(np.isfinite(each), np.abs(each), 0) for each in (rows.lower, rows.upper)))
    free = np.isnan(column_unit)
    width = len(column_unit)
    column_log = np.log2(np.where(free, 1, column_unit))
    for _ in range(_PASSES):
        total = np.bincount(row, logs + column_log[column], len(rows)) + np.log2(np.where(side > 0, side, 1))
        terms = np.bincount(row, minlength=len(rows)) + np.where(side > 0, 1, 0)
        row_log = -total / np.maximum(terms, 1)
        mean = np.bincount(column, logs + row_log[row], width) / np.maximum(np.bincount(column, minlength=width), 1)
        column_log = np.where(free, -mean, column_log)
    return np.exp2(np.rint(column_log)), np.exp2(np.rint(row_log))


def _power_of_two(values: Floats) -> Floats:
    return np.asarray(np.exp2(np.rint(np.log2(values))))
