"""Rows `i j flow distance`, as in the CAB files: in any order, numbered from 0 or 1."""

import numpy as np

from bnc.arrays import Floats
from bnc.data.dataset import Dataset
from bnc.data.validation import require_node_count
from bnc.errors import InputError
from bnc.io.cells.number_stream import NumberStream
from bnc.io.cells.numbers import DISTANCE, FLOW, Quantity
from bnc.io.cells.table import Table
from bnc.io.cells.vocabulary import fit
from bnc.io.formats.pairs import Pairs, flows_from_pairs, matrix_from_pairs, require_every_pair

_COLUMNS = ("origin", "destination", "flow", "distance")


def fits_rows(stream: NumberStream) -> bool:
    """Lines of four numbers that start with two node numbers. A count may stand above them."""
    skipped = 1 if stream.widths[0] == 1 else 0
    widths = stream.widths[skipped:]
    if len(widths) == 0 or 2 * np.count_nonzero(widths == 4) <= len(widths) or widths[0] != 4:
        return False
    whole_lines = len(widths) if (widths == 4).all() else int((widths != 4).argmax())
    ends = stream.values[skipped:][: 4 * whole_lines].reshape(-1, 4)[:, :2]
    return bool((ends == np.floor(ends)).all() and ends.max() <= 2 * len(widths) + 1)


def parse_rows(stream: NumberStream, name: str) -> Dataset:
    """Every pair must have a row, in both directions or in one."""
    start = 1 if stream.widths[0] == 1 and len(stream) > 1 else 0
    if (odd := np.flatnonzero(stream.widths[start:] != 4)).size:
        raise InputError(
            f"{stream.place(start + 4 * int(odd[0]))}: this line has {stream.widths[start + odd[0]]} numbers, not "
            "the four of `i j flow distance`; complete it, or get the whole file if it was cut short"
        )
    _refuse_other_header(stream)
    count = (len(stream) - start) // 4
    origin, destination = (_node_numbers(stream, start + column, count) for column in (0, 1))
    first = min(origin.min(), destination.min(), 1)
    n = int(max(origin.max(), destination.max()) - first + 1)
    require_node_count(n, stream.grid.title)
    if start and stream.values[0] not in (n, count):
        raise InputError(
            f"{stream.place(0)}: the count is {stream.values[0]:g}, but the rows name {n} nodes; correct it"
        )
    if first == 0:
        stream.grid.note("The file numbers its nodes from 0; here they are numbered from 1.")
    pairs = (origin - first).astype(int), (destination - first).astype(int)

    def place(row: int) -> str:
        return stream.place(start + 4 * row)

    flow = stream.take(start + 2, count, FLOW, 4)
    distance = stream.take(start + 3, count, DISTANCE, 4)
    labels = [str(int(first) + node) for node in range(n)]
    _refuse_gaps(stream, pairs[0], pairs[1], labels)
    distance = _without_placeholders(stream, pairs, flow, distance, n)
    listed = matrix_from_pairs(stream.grid, pairs, distance, DISTANCE, labels, place)
    return Dataset(
        name=name,
        distance=require_every_pair(stream.grid, listed, DISTANCE, labels),
        flow=flows_from_pairs(stream.grid, pairs, flow, n, place),
    )


def _without_placeholders(stream: NumberStream, pairs: Pairs, flow: Floats, distance: Floats, n: int) -> Floats:
    """NaN for a distance of 0 in a row without flow, where another row has one for those two nodes."""
    measured = np.zeros((n, n), bool)
    measured[pairs[0][distance > 0], pairs[1][distance > 0]] = True
    placeholder = (flow == 0) & (distance == 0) & (measured | measured.T)[pairs]
    if placeholder.any():
        stream.grid.note(f"{stream.grid.title}: a distance of 0 in a row without flow is taken as not given.")
    return np.where(placeholder, np.nan, distance)


def _refuse_other_header(stream: NumberStream) -> None:
    table = Table.with_any_header(stream.grid, {}) or Table.find(stream.grid, {}, ("flow", "distance"))
    if table and len(table.header) == 4 and table.header[-1] != ":=":
        for title, role in zip(table.header, _COLUMNS, strict=True):
            if not fit(title, role) and (said := next((other for other in _COLUMNS if fit(title, other)), None)):
                raise InputError(
                    f"{stream.grid.title}: --format rows takes the column {title!r} as the {role}, but its header says "
                    f"{said}; leave out --format, or correct the header"
                )


def _node_numbers(stream: NumberStream, start: int, count: int) -> Floats:
    numbers = stream.take(start, count, Quantity("node number"), 4)
    if (broken := np.flatnonzero(numbers != np.floor(numbers))).size:
        raise InputError(f"{stream.place(start + 4 * int(broken[0]))}: a node number must be whole; correct it")
    return numbers


def _refuse_gaps(stream: NumberStream, origin: np.ndarray, destination: np.ndarray, labels: list[str]) -> None:
    """A file lists both directions of every pair or one, and every node with itself or none."""
    listed = np.zeros((len(labels),) * 2, bool)
    listed[origin, destination] = True
    apart = ~np.eye(len(labels), dtype=bool)
    expected = np.where(apart, (listed & listed.T & apart).any() | ~listed.T, listed.diagonal().any())
    if (missing := np.argwhere(expected & ~listed)).size:
        i, j = missing[0]
        raise InputError(
            f"{stream.end()}: the file ends without a row for {labels[i]} {labels[j]} ({len(missing)} missing); "
            "get the whole file if it was cut short, or add the rows"
        )
