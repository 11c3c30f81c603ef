"""A problem in the free MPS file format, with every digit of its numbers.

The rows, and the sets of sides and bounds, have a dot in their names, so that no reader takes them for a column.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from bnc.engine.domain import implication_rows
from bnc.engine.problem import Columns, Problem
from bnc.engine.rows import Rows


def mps_text(problem: Problem, names: Sequence[str]) -> str:
    """The columns under these `names`, the rows and the implications."""
    rows, senses, sides = _one_sided(Rows.stack([problem.rows, implication_rows(problem.implications)]))
    lines = ["NAME bnc FREE", "ROWS", " N obj", *(f" {sense} row.{row}" for row, sense in enumerate(senses))]
    lines += ["COLUMNS", *_entries(problem.columns, rows, names)]
    lines += ["RHS", *(f" all.sides row.{row} {side!r}" for row, side in enumerate(sides) if side)]
    lines += ["BOUNDS", *_bounds(problem.columns, names)]
    return "\n".join([*lines, "ENDATA", ""])


def _one_sided(rows: Rows) -> tuple[Rows, list[str], list[float]]:
    """A row with two sides gives two. A range would be stored as their difference, which is rounded."""
    is_equation = rows.lower == rows.upper
    kinds = (
        ("E", is_equation, rows.lower),
        ("G", np.isfinite(rows.lower) & ~is_equation, rows.lower),
        ("L", np.isfinite(rows.upper) & ~is_equation, rows.upper),
    )
    senses = [sense for sense, chosen, _ in kinds for _ in range(np.count_nonzero(chosen))]
    sides = [side for _, chosen, values in kinds for side in values[chosen].tolist()]
    return Rows.stack([rows.take(chosen) for _, chosen, _ in kinds]), senses, sides


def _entries(columns: Columns, rows: Rows, names: Sequence[str]) -> Iterator[str]:
    """Each column states its cost, even 0, since one without any entry would not exist."""
    order = np.argsort(rows.columns, kind="stable")
    row_of = np.repeat(np.arange(len(rows)), rows.lengths())[order].tolist()
    values = rows.values[order].tolist()
    starts = np.searchsorted(rows.columns[order], np.arange(len(columns) + 1)).tolist()
    among_integers = False
    for column, (name, cost) in enumerate(zip(names, columns.cost.tolist(), strict=True)):
        if columns.integer[column] != among_integers:
            among_integers = not among_integers
            yield _marker(among_integers)
        yield f" {name} obj {cost!r}"
        yield from (f" {name} row.{row_of[at]} {values[at]!r}" for at in range(starts[column], starts[column + 1]))
    if among_integers:
        yield _marker(False)


def _marker(integers_follow: bool) -> str:
    return f" MARKER 'MARKER' '{'INTORG' if integers_follow else 'INTEND'}'"


def _bounds(columns: Columns, names: Sequence[str]) -> Iterator[str]:
    for name, lower, upper in zip(names, columns.lower.tolist(), columns.upper.tolist(), strict=True):
        yield f" LO all.bounds {name} {lower!r}" if np.isfinite(lower) else f" MI all.bounds {name}"
        yield f" UP all.bounds {name} {upper!r}" if np.isfinite(upper) else f" PL all.bounds {name}"
