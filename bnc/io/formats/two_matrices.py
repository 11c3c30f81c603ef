"""A flow and a distance matrix, one after the other or cell by cell, perhaps under a line with their size."""

import math

import numpy as np

from bnc.arrays import Floats
from bnc.data.dataset import Dataset
from bnc.data.validation import require_node_count
from bnc.errors import InputError
from bnc.io.cells.number_stream import NumberStream
from bnc.io.cells.numbers import DISTANCE, FLOW
from bnc.io.cells.vocabulary import fit

SCRAMBLED = "read this way, the distances have a non-zero diagonal and no symmetry"
_ORDERS = ("flow-distance", "distance-flow")
_PAIRS = "-pairs"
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
        paired = stream.values.reshape(n, n, 2).diagonal()
        if (
            (stream.widths == n).all()
            or not diagonals.any(axis=1).all()
            or ((stream.widths == 2).all() and not paired.any(axis=1).all())
        ):
            return 0, n
    return None


def parse_two_matrices(stream: NumberStream, name: str, layout: str | None) -> Dataset:
    """The order comes from `layout` or from captions, and is never guessed."""
    if (found := matrices_start(stream)) is None:
        raise InputError(
            f"{stream.end()}: the file ends after {len(stream):,} numbers, which do not make two square matrices; "
            "get the whole file if it was cut short, or correct the count"
        )
    start, n = found
    require_node_count(n, stream.grid.title)
    in_pairs = layout.endswith(_PAIRS) if layout else has_pair_lines(stream)
    starts, step = ((start, start + 1), 2) if in_pairs else ((start, start + n * n), 1)
    matrices = [stream.values[at::step][: n * n].reshape(n, n) for at in starts]
    suffix = _PAIRS if in_pairs else ""
    captioned = _captioned_order(stream, starts, in_pairs)
    order = layout.removesuffix(_PAIRS) if layout else captioned
    if order is None:
        raise InputError(_question(stream, matrices, suffix))
    if captioned not in (None, order):
        raise InputError(
            f"{stream.grid.title}: --format {layout} contradicts its captions, which say {captioned}{suffix}; "
            "leave out --format, or correct the captions"
        )
    if start > 1:
        stream.grid.note("The numbers after the count on the first line are not used by these models.")
    flow, distance = (
        stream.take(starts[order.split("-").index(quantity.name)], n * n, quantity, step).reshape(n, n)
        for quantity in (FLOW, DISTANCE)
    )
    if not (captioned and starts[1] in stream.captions):
        _refuse_misreading(stream, flow, distance, in_pairs)
    return Dataset(name=name, flow=flow, distance=distance)


def has_pair_lines(stream: NumberStream) -> bool:
    """Two numbers on each line, for every cell of a matrix."""
    found = matrices_start(stream)
    return (
        found is not None
        and found[1] > 2
        and bool((stream.widths[found[0] > 0 :] == 2).all())
        and len(stream.widths) > 1
    )


def looks_scrambled(distance: Floats) -> bool:
    """Real distances have a zero diagonal, or are about symmetric, or both."""
    return bool(distance.diagonal().any()) and not np.allclose(distance, distance.T, rtol=0.01)


def _refuse_misreading(stream: NumberStream, flow: Floats, distance: Floats, in_pairs: bool) -> None:
    """Unless the lines bear it out, a reading rests on the count of numbers alone."""
    pair_lines = has_pair_lines(stream)
    row_lines = bool((stream.widths[-2 * len(flow) :] == len(flow)).all())
    tidy = [not matrix.diagonal().any() and np.allclose(matrix, matrix.T) for matrix in (flow, distance)]
    if pair_lines and not in_pairs and not tidy[1]:
        raise InputError(
            f"{stream.grid.title}: each line holds a pair of numbers, not a matrix's row; "
            "give --format flow-distance-pairs or --format distance-flow-pairs"
        )
    if looks_scrambled(distance) and (tidy[0] or not (pair_lines if in_pairs else row_lines)):
        raise InputError(
            f"{stream.grid.title}: {SCRAMBLED}; try another --format ({', '.join(_ORDERS)}, or either with -pairs), "
            "or confirm this reading with the captions Flows and Distances above the matrices"
        )


def looks_metric(matrix: Floats) -> bool:
    """Whether detours among the first nodes are hardly ever much shorter than the direct way."""
    part = matrix[:40, :40]
    with np.errstate(all="ignore"):
        shortest = (part[:, :, None] + part).min(axis=1)
        return bool(np.mean(part > 1.5 * shortest) < 0.05)


def _captioned_order(stream: NumberStream, starts: tuple[int, int], in_pairs: bool) -> str | None:
    """Captions stand above the matrices, or above the two columns of pairs."""
    captions = [stream.captions.get(start, "") for start in starts]
    if in_pairs:
        words = captions[0].split()
        captions = words if len(words) == 2 else ["", ""]
    first, second = ([role for role in ("flow", "distance") if fit(caption, role)] for caption in captions)
    if len(first) == len(second) == 1:
        return None if first == second else f"{first[0]}-{second[0]}"
    # A lone caption at the top may be the title of the whole file.
    if len(second) != 1:
        return None
    return "distance-flow" if second == ["flow"] else "flow-distance"


def _question(stream: NumberStream, matrices: list[Floats], suffix: str) -> str:
    metric = [looks_metric(matrix) for matrix in matrices]
    hint = f" (only the {'first' if metric[0] else 'second'} looks like distances)" if metric[0] != metric[1] else ""
    size = f"{len(matrices[0])} × {len(matrices[0])}"
    content = f"{size} pairs of numbers" if suffix else f"two {size} matrices"
    return (
        f"{stream.grid.title}: {content}, and nothing says which "
        f"is flow and which distance{hint}; give --format flow-distance{suffix} or --format distance-flow{suffix}"
    )
