"""Tells the layouts of bare numbers apart."""

import numpy as np

from bnc.data.dataset import Dataset
from bnc.data.validation import require_node_count
from bnc.errors import InputError
from bnc.io.cells.number_stream import NumberStream
from bnc.io.formats.ap_layout import fits_ap, has_ap_lines, parse_ap
from bnc.io.formats.pair_rows import fits_rows, parse_rows
from bnc.io.formats.two_matrices import has_pair_lines, looks_metric, matrices_start, parse_two_matrices


def parse_layout(stream: NumberStream, name: str, layout: str | None) -> Dataset:
    """By the `layout` that --format names, or else by the one that fits."""
    detected = layout or _detect(stream)
    if detected == "ap":
        return parse_ap(stream, name)
    if detected != "rows":
        return parse_two_matrices(stream, name, layout)
    data = parse_rows(stream, name)
    if layout is None and data.n > 5 and looks_metric(data.flow) and not looks_metric(data.distance):
        raise InputError(
            f"{stream.grid.title}: rows are read as `i j flow distance`, but here the third column looks like the "
            "distances; put the header `i j distance flow` above them, or confirm the order with --format rows"
        )
    return data


def _detect(stream: NumberStream) -> str:
    if has_pair_lines(stream) and not fits_ap(stream):
        return "matrices"
    ap = fits_ap(stream) and (has_ap_lines(stream) or not _starts_with_matrix(stream))
    matrices = matrices_start(stream) is not None
    rows = fits_rows(stream)
    if ap and has_ap_lines(stream) and stream.leading_count() != 2 and not has_pair_lines(stream):
        return "ap"
    rows = rows or (ap and _may_be_unbroken_rows(stream))
    if ap and (matrices or rows):
        suffix = "-pairs" if has_pair_lines(stream) else ""
        other = "--format rows" if rows else f"--format flow-distance{suffix} or distance-flow{suffix}"
        raise InputError(f"{stream.grid.title}: its numbers fit two layouts; give --format ap, or {other}")
    if ap and not has_ap_lines(stream):
        stream.grid.note(
            f"{stream.grid.title}: only the count of its numbers says that this is the AP layout, with coordinates "
            "and then flows. If it is another, give --format."
        )
    if ap or has_ap_lines(stream):
        return "ap"
    if rows and not (matrices and len(stream.widths) <= 9):
        return "rows"
    if matrices:
        return "matrices"
    raise _misfit(stream)


def _may_be_unbroken_rows(stream: NumberStream) -> bool:
    """Whether the numbers would be rows `i j flow distance` if the lines broke after every fourth."""
    values = stream.values[len(stream) % 4 :]
    ends = values.reshape(-1, 4)[:, :2]
    if len(stream) % 4 > 1 or len(ends) < 3 or has_ap_lines(stream):
        return False
    nodes = np.unique(ends)
    return bool(nodes[0] in (0, 1) and (np.diff(nodes) == 1).all() and len(np.unique(ends, axis=0)) == len(ends))


def _starts_with_matrix(stream: NumberStream) -> bool:
    """Two matrices, or rows from `1 1`, that were cut short can have as many numbers as the AP layout."""
    n = stream.leading_count() or 0
    zero_diagonal = not stream.values[1 : 1 + n * n : n + 1].any()
    return n == 1 or (
        n > 2 and (zero_diagonal or (stream.widths[0] == 1 and bool((stream.widths[1 : n + 1] == n).all())))
    )


def _misfit(stream: NumberStream) -> InputError:
    n = stream.leading_count()
    expected = "they fit none of the layouts in docs/formats.md"
    if n is not None and stream.widths[0] == 1:
        require_node_count(n, stream.place(0))
        expected = f"{n} nodes take {1 + 2 * n + n * n:,} in the AP layout and {1 + 2 * n * n:,} as two matrices"
    return InputError(
        f"{stream.end()}: the file ends after {len(stream):,} numbers, and {expected}; get the whole file if it was "
        "cut short, add a header if it is a table (see --column), or name the layout with --format"
    )
