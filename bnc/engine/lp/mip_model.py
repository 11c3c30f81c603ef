"""Problems as python-mip models."""

import ctypes
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise

import numpy as np

from bnc.engine.domain import implication_rows
from bnc.engine.lp.quiet_mip import mip
from bnc.engine.problem import Problem
from bnc.engine.rows import Rows


def empty_model() -> mip.Model:
    """A silent CBC model on one thread."""
    model = mip.Model(solver_name=mip.CBC)
    # Looked up now: cffi would deadlock if the collector freed a model during the look-up of another symbol.
    mip.cbc.cbclib.Cbc_deleteModel  # noqa: B018
    model.verbose = 0
    model.threads = 1
    return model


def build_model(problem: Problem, scale: float = 1.0) -> mip.Model:
    """The problem's columns, rows and implications; nothing of its separators."""
    model = empty_model()
    columns = problem.columns
    bounds = finite(columns.lower), finite(columns.upper)
    for cost, lower, upper, integer in zip(columns.cost * scale, *bounds, columns.integer, strict=True):
        model.add_var("", lower, upper, cost, mip.INTEGER if integer else mip.CONTINUOUS)
    variables = list(model.vars)
    for _, constraint in constraints(Rows.stack([problem.rows, implication_rows(problem.implications)]), variables):
        model.add_constr(constraint)
    return model


def constraints(rows: Rows, variables: Sequence[mip.Var]) -> Iterator[tuple[int, mip.LinExpr]]:
    """Each with the number of its row. python-mip has no ranges, so a row with two sides gives two."""
    columns = rows.columns.tolist()
    values = rows.values.tolist()
    sides = zip(rows.lower.tolist(), rows.upper.tolist(), strict=True)
    for row, ((start, end), (lower, upper)) in enumerate(zip(pairwise(rows.starts.tolist()), sides, strict=True)):
        # CBC drops a constraint without terms, even one that cannot hold.
        terms = [variables[j] for j in columns[start:end] or [0]], values[start:end] or [0.0]
        for sense, side in [("=", lower)] if lower == upper else [(">", lower), ("<", upper)]:
            if np.isfinite(side):
                yield row, mip.LinExpr(*terms, -side, sense)


def finite(bounds: np.ndarray) -> list[float]:
    """The bounds, with the largest float for infinity."""
    return list(np.clip(bounds, -sys.float_info.max, sys.float_info.max).tolist())


@contextmanager
def silenced_output() -> Iterator[None]:
    """CBC writes to the process's standard output even when told to be quiet."""
    sys.stdout.flush()
    saved = os.dup(1)
    sink = os.open(os.devnull, os.O_WRONLY)
    os.dup2(sink, 1)
    try:
        yield
    finally:
        ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush(None)
        os.dup2(saved, 1)
        os.close(saved)
        os.close(sink)
