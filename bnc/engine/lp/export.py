"""A problem as a file for other solvers. CBC's own writers round its numbers, so the text is made here."""

import re
from collections.abc import Sequence
from pathlib import Path

from bnc.atomic import StrPath, require_path, write_text
from bnc.engine.lp.lp_text import lp_text
from bnc.engine.lp.mps_text import mps_text
from bnc.engine.problem import Columns, Problem
from bnc.errors import InputError

_WRITERS = {".lp": lp_text, ".mps": mps_text}
_LONGEST_NAME = 80
_LP_KEYWORDS = (
    "min minimize minimum max maximize maximum subject such st bound bounds end free inf infinity nan bin binary "
    "binaries gen general generals int integer integers semi semis sos obj"
)
_MPS_KEYWORDS = (
    "name objsense objname rows columns rhs ranges endata marker qsection qmatrix quadobj qcmatrix csection "
    "delayedrows modelcuts usercuts lazycons indicators sets gencons pwlobj pwlnam pwlcon"
)
_KEYWORDS = {*_LP_KEYWORDS.split(), *_MPS_KEYWORDS.split()}


def model_text(problem: Problem, names: Sequence[str], suffix: str) -> str:
    """The problem as the content of an ".lp" or ".mps" file."""
    return _WRITERS[suffix](problem, names)


def write_problem(problem: Problem, path: StrPath) -> None:
    """As `Problem.write`."""
    require_path(path)
    suffix = Path(path).suffix.lower()
    if suffix not in _WRITERS:
        raise InputError(f"{path}: cannot tell the format; end the name in .lp or .mps")
    write_text(path, model_text(problem, _legal_names(problem.columns), suffix))


def _legal_names(columns: Columns) -> list[str]:
    """Distinct, and with nothing that either format could take for a number, an operator or a keyword."""
    names: dict[str, None] = {}
    for column, given in enumerate(columns.names or [f"x{column}" for column in range(len(columns))]):
        name = re.sub(r"[^A-Za-z0-9_]+", "_", given).strip("_")[:_LONGEST_NAME]
        if not re.match("[A-Za-z]", name) or re.match(r"(?i)e(\d|$)|inf|nan", name) or name.lower() in _KEYWORDS:
            name = f"x_{name}"
        while name in names:
            name += f"_{column}"
        names[name] = None
    return list(names)
