"""Problems as python-mip models."""

import ctypes
import gzip
import os
import re
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path

import numpy as np

from bnc.atomic import StrPath, replacing, require_path
from bnc.engine.domain import implication_rows
from bnc.engine.lp.lp_text import lp_text
from bnc.engine.lp.quiet_mip import mip
from bnc.engine.problem import Columns, Problem
from bnc.engine.rows import Rows
from bnc.errors import InputError

_LONGEST_NAME = 80
_KEYWORDS = {
    *("min", "minimize", "minimum", "max", "maximize", "maximum", "subject", "such", "st", "bound", "bounds", "end"),
    *("free", "inf", "infinity", "nan", "bin", "binary", "binaries", "gen", "general", "generals", "int", "integer"),
    *("integers", "semi", "semis", "sos", "obj"),
}


def empty_model() -> mip.Model:
    """A silent CBC model on one thread."""
    model = mip.Model(solver_name=mip.CBC)
    # Looked up now: cffi would deadlock if the collector freed a model during the look-up of another symbol.
    mip.cbc.cbclib.Cbc_deleteModel  # noqa: B018
    model.verbose = 0
    model.threads = 1
    return model


def build_model(problem: Problem, scale: float = 1.0, names: Sequence[str] | None = None) -> mip.Model:
    """The problem's columns, rows and implications; nothing of its separators."""
    model = empty_model()
    columns = problem.columns
    bounds = finite(columns.lower), finite(columns.upper)
    for j, (cost, lower, upper, integer) in enumerate(zip(columns.cost * scale, *bounds, columns.integer, strict=True)):
        model.add_var(names[j] if names else "", lower, upper, cost, mip.INTEGER if integer else mip.CONTINUOUS)
    variables = list(model.vars)
    for _, constraint in constraints(Rows.stack([problem.rows, implication_rows(problem.implications)]), variables):
        model.add_constr(constraint)
    return model


def model_text(problem: Problem, names: Sequence[str], suffix: str) -> bytes:
    """The problem as the content of an ".lp" or ".mps" file."""
    if suffix == ".lp":
        return lp_text(problem, names).encode()
    with tempfile.TemporaryDirectory() as folder, silenced_output():
        # CBC looks for the format anywhere in the path, and may add a suffix of its own and compress.
        build_model(problem, names=names).write(str(Path(folder, "model" + suffix)))
        (written,) = Path(folder).iterdir()
        return gzip.decompress(written.read_bytes()) if written.suffix == ".gz" else written.read_bytes()


def write_problem(problem: Problem, path: StrPath) -> None:
    """As `Problem.write`."""
    require_path(path)
    suffix = Path(path).suffix.lower()
    if suffix not in (".lp", ".mps"):
        raise InputError(f"{path}: cannot tell the format; end the name in .lp or .mps")
    content = model_text(problem, _legal_names(problem.columns), suffix)
    with replacing(path) as scratch:
        scratch.write_bytes(content)


def _legal_names(columns: Columns) -> list[str]:
    """Distinct, and with nothing that either format could take for a number, an operator or a keyword."""
    names: dict[str, None] = {}
    for column, given in enumerate(columns.names or [f"x{column}" for column in range(len(columns))]):
        name = re.sub(r"[^A-Za-z0-9_]+", "_", given).strip("_")[:_LONGEST_NAME]
        if not re.match("[A-Za-z]", name) or re.match(r"[eE](\d|$)", name) or name.lower() in _KEYWORDS:
            name = f"x_{name}"
        while name in names:
            name += f"_{column}"
        names[name] = None
    return list(names)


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
