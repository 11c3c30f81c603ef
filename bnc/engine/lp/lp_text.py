"""A problem in the LP file format, with every digit of its numbers."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

import numpy as np

from bnc.engine.domain import implication_rows
from bnc.engine.problem import Problem
from bnc.engine.rows import Rows

# Readers limit the length of a line.
_TERMS_PER_LINE = 4


def lp_text(problem: Problem, names: Sequence[str]) -> str:
    """The columns under these `names`, the rows and the implications."""
    columns = problem.columns
    lines = ["Minimize", f" obj: {_sum(range(len(columns)), columns.cost.tolist(), names)}", "Subject To"]
    lines += _constraints(Rows.stack([problem.rows, implication_rows(problem.implications)]), names)
    lines.append("Bounds")
    for name, lower, upper in zip(names, columns.lower.tolist(), columns.upper.tolist(), strict=True):
        lines.append(f" {lower!r} <= {name} <= {upper:+}")
    if columns.integer.any():
        lines += ["Generals", *(f" {names[column]}" for column in np.flatnonzero(columns.integer).tolist())]
    return "\n".join([*lines, "End", ""])


def _constraints(rows: Rows, names: Sequence[str]) -> Iterator[str]:
    """The format has no ranges, so a row with two sides gives two."""
    columns = rows.columns.tolist()
    values = rows.values.tolist()
    sides = zip(rows.lower.tolist(), rows.upper.tolist(), strict=True)
    for row, ((start, end), (lower, upper)) in enumerate(zip(pairwise(rows.starts.tolist()), sides, strict=True)):
        terms = _sum(columns[start:end] or [0], values[start:end] or [0.0], names)
        senses = [("", "=", lower)] if lower == upper else [("_lower", ">=", lower), ("_upper", "<=", upper)]
        yield from (f" row{row}{tag}: {terms} {sense} {side!r}" for tag, sense, side in senses if np.isfinite(side))


def _sum(columns: Iterable[int], values: Iterable[float], names: Sequence[str]) -> str:
    terms = [
        f"{'-' if value < 0 else '+'} {abs(value)!r} {names[column]}"
        for column, value in zip(columns, values, strict=True)
    ]
    return "\n  ".join(" ".join(terms[at : at + _TERMS_PER_LINE]) for at in range(0, len(terms), _TERMS_PER_LINE))
