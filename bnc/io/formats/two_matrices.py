"""A flow and a distance matrix, one after the other, perhaps under a line that starts with their size."""

import math

import numpy as np

from bnc.arrays import Floats
from bnc.data.dataset import Dataset
from bnc.data.validation import require_node_count
from bnc.errors import InputError
from bnc.io.cells.number_stream import NumberStream
from bnc.io.cells.numbers import DISTANCE, FLOW
from bnc.io.cells.vocabulary import fit

_ORDERS = {"flow-distance": ("flow", "distance"), "distance-flow": ("distance", "flow")}
_LONGEST_FIRST_LINE = 6


def matrices_start(stream: NumberStream) -> tuple[int, int] | None:
    """Where the first matrix starts, and its size."""
    n = stream.leading_count()
    if n is not None:
        start = len(stream) - 2 * n * n
        if start == 1 or (start == stream.widths[0] <= _LONGEST_FIRST_LINE and start != n):
            return start, n
    n = math.isqrt(len(stream) // 2)
    # Without a count, the total alone could be a coincidence.
    if n and 2 * n * n == len(stream):
        diagonals = stream.values.reshape(2, n, n).diagonal(axis1=1, axis2=2)
        if (stream.widths == n).all() or not diagonals.any(axis=1).all():
            return 0, n
    return None


def parse_two_matrices(stream: NumberStream, name: str, layout: str | None) -> Dataset:
    if (found := matrices_start(stream)) is None:
        raise InputError(
            f"{stream.end()}: the file ends after {len(stream):,} numbers, which do not make two square matrices; "
            "get the whole file if it was cut short, or correct the count"
        )
    start, n = found
    require_node_count(n, stream.grid.title)
    starts = (start, start + n * n)
    order = _ORDERS[layout] if layout else _captioned_order(stream, starts)
    if order is None:
        raise InputError(_question(stream, [stream.values[at : at + n * n].reshape(n, n) for at in starts]))
    if start > 1:
        stream.grid.note("The numbers after the count on the first line are not used by these models.")
    flow, distance = (
        stream.take(starts[order.index(quantity.name)], n * n, quantity).reshape(n, n) for quantity in (FLOW, DISTANCE)
    )
    return Dataset(name=name, flow=flow, distance=distance)


def looks_metric(matrix: Floats) -> bool:
    """Whether detours among the first nodes are hardly ever much shorter than the direct way."""
    part = matrix[:40, :40]
    with np.errstate(all="ignore"):
        shortest = (part[:, :, None] + part).min(axis=1)
        return bool(np.mean(part > 1.5 * shortest) < 0.05)


def _captioned_order(stream: NumberStream, starts: tuple[int, int]) -> tuple[str, str] | None:
    first, second = (
        [role for role in ("flow", "distance") if fit(stream.captions.get(start, ""), role)] for start in starts
    )
    return (first[0], second[0]) if len(first) == len(second) == 1 and first != second else None


def _question(stream: NumberStream, matrices: list[Floats]) -> str:
    metric = [looks_metric(matrix) for matrix in matrices]
    hint = f" (only the {'first' if metric[0] else 'second'} looks like distances)" if metric[0] != metric[1] else ""
    return (
        f"{stream.grid.title}: two {len(matrices[0])} × {len(matrices[0])} matrices, and nothing says which is "
        f"flow and which distance{hint}; give --format flow-distance or --format distance-flow"
    )
