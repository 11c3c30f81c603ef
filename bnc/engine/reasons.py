"""Why a search ended without a proven optimum, in the problem's own names."""

import numpy as np

from bnc.engine import tolerances
from bnc.engine.events import Status
from bnc.engine.problem import Columns, Problem
from bnc.engine.rows import Rows
from bnc.listing import first_few

_TERMS_SHOWN = 6
_REASONS = {
    Status.INFEASIBLE: "no point meets all rows, bounds and required separators at once",
    Status.TIME_LIMIT: "the time limit was reached",
    Status.NODE_LIMIT: "the node limit was reached",
    Status.INTERRUPTED: "the search was interrupted",
    Status.UNPROVEN: "floating point could not close the gap; scale the rows and costs alike, or widen the gap",
}


def reason_for(status: Status, problem: Problem) -> str | None:
    """None for a proven optimum."""
    if status is Status.INFEASIBLE:
        return _empty_column(problem.columns) or _impossible_row(problem) or _REASONS[status]
    return _REASONS.get(status)


def row_text(rows: Rows, row: int, columns: Columns) -> str:
    """Such as "2 a + b ≥ 3", with only its first few terms."""
    entries = range(rows.starts[row], rows.starts[row + 1])
    text = ""
    for at in entries[:_TERMS_SHOWN]:
        value = rows.values[at]
        sign = (" - " if value < 0 else " + ") if text else ("-" if value < 0 else "")
        factor = "" if abs(value) == 1 else f"{abs(value):g} "
        text += sign + factor + columns.name_of(rows.columns[at])
    if len(entries) > _TERMS_SHOWN:
        text += " + …"
    text = text or "0"
    lower = rows.lower[row]
    upper = rows.upper[row]
    if lower == upper:
        return f"{text} = {lower:g}"
    if np.isinf(upper):
        return f"{text} ≥ {lower:g}"
    return f"{text} ≤ {upper:g}" if np.isinf(lower) else f"{lower:g} ≤ {text} ≤ {upper:g}"


def _empty_column(columns: Columns) -> str | None:
    empty = np.flatnonzero(columns.lower > columns.upper)
    return f"{columns.name_of(empty[0])} is an integer, but its bounds hold no whole number" if len(empty) else None


def _impossible_row(problem: Problem) -> str | None:
    """The first row that its columns cannot meet even with each at its most helpful bound."""
    rows = problem.rows
    columns = problem.columns
    for direction, side in ((1, rows.lower), (-1, rows.upper)):
        wants_more = direction * rows.values > 0
        helpful = np.where(wants_more, columns.upper[rows.columns], columns.lower[rows.columns])
        best = rows.sums(rows.values * np.where(rows.values == 0, 0, helpful))
        with np.errstate(invalid="ignore"):
            missed = np.flatnonzero(direction * (side - best) > tolerances.CANCELLATION * np.abs(best))
        if not len(missed):
            continue
        row = int(missed[0])
        entries = range(rows.starts[row], rows.starts[row + 1])
        limits = [
            f"{columns.name_of(rows.columns[at])} {'≤' if wants_more[at] else '≥'} {helpful[at]:g}" for at in entries
        ]
        extreme = "most" if direction > 0 else "least"
        reason = f"row {row}, {row_text(rows, row, columns)}, cannot hold: its sum is at {extreme} {best[row]:g}"
        if limits:
            reason += f", since {first_few(limits, _TERMS_SHOWN)}"
        if any(wants_more[at] and helpful[at] == 1 for at in entries):
            reason += ". A column ends at 1 unless you give Columns(upper=)"
        return reason
    return None
