"""One vector or matrix from a file or sheet of its own, however it is laid out."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from bnc.arrays import Floats
from bnc.data.attributes import ARRAYS, Shape, unlisted_notice
from bnc.errors import InputError
from bnc.io.cells.grid import Cell, Grid
from bnc.io.cells.node_index import NodeIndex, Place, counting_from, require_distinct
from bnc.io.cells.number_stream import NumberStream
from bnc.io.cells.numbers import (
    DISTANCE,
    NOT_AVAILABLE,
    QUANTITIES,
    is_number,
    parse_numbers,
    require_range,
)
from bnc.io.cells.table import Table
from bnc.io.formats.demand_table import PairTable, any_pair_table
from bnc.io.formats.matrix import Matrix
from bnc.io.formats.two_matrices import SCRAMBLED, looks_scrambled

_RESTS = {role: attribute.rest for role, attribute in ARRAYS.items() if attribute.rest is not None}


def side_values(grid: Grid, role: str, index: NodeIndex, chosen: Mapping[str, str]) -> Floats:
    """In node order. The size is the file's own, for the caller to test. Links that it leaves out are NaN."""
    is_vector = role in ARRAYS and ARRAYS[role].shape is Shape.PER_NODE
    return (_vector if is_vector else _matrix)(grid, role, index, chosen)


def values_with_blanks(table: Table, role: str) -> Floats:
    """A column in which a blank stands for the role's default, where it has one."""
    if role not in _RESTS:
        return table.numbers(role, QUANTITIES[role])
    values = table.numbers(role, QUANTITIES[role], gaps={"", *NOT_AVAILABLE})
    if blanks := int(np.isnan(values).sum()):
        table.grid.note(unlisted_notice(table.grid.title, ARRAYS[role], blanks))
    return np.where(np.isnan(values), _RESTS[role], values)


def _lists_some(role: str, labels: Sequence[Cell], index: NodeIndex) -> bool:
    """Whether the labels are of only some nodes, and the role has a default for the rest."""
    return role in _RESTS and len(labels) < len(index)


def _with_the_rest(
    role: str, labels: Sequence[Cell], values: Floats, place: Place, grid: Grid, index: NodeIndex
) -> Floats:
    require_distinct(labels, place)
    whole = np.full(len(index), _RESTS[role])
    whole[index.find(labels, place)] = values
    grid.note(unlisted_notice(grid.title, ARRAYS[role], len(index) - len(labels)))
    return whole


def _matrix(grid: Grid, role: str, index: NodeIndex, chosen: Mapping[str, str]) -> Floats:
    quantity = QUANTITIES.get(role, DISTANCE)
    if table := any_pair_table(grid, chosen, role):
        values = PairTable(table, index, reference=True).matrix(role, quantity)
        table.note_columns()
        return values
    if grid.delimiter in (" ", "\t") and (wrapped := _wrapped_matrix(grid)):
        stream, start, n = wrapped
        order = index.by_position(np.arange(n), grid)
        values = stream.take(start, n * n, quantity).reshape(n, n).take(order, 0).take(order, 1)
        if quantity is DISTANCE and looks_scrambled(values):
            raise InputError(f"{grid.title}: {SCRAMBLED}; write one row of the matrix on each line")
        return values
    return Matrix(grid).values(quantity, index)


def _wrapped_matrix(grid: Grid) -> tuple[NumberStream, int, int] | None:
    """n² bare numbers, perhaps after their count, whose lines are not the matrix's rows."""
    widths = [len(cells) for cells in grid.rows if is_number(cells[0]) and "" not in cells]
    total = sum(widths)
    n = math.isqrt(total)
    triangle = sorted(widths) == list(range(1, len(widths) + 1))
    if triangle or total - n * n > 1 or len(widths) < len(grid.rows) - 3 or set(widths[total - n * n :]) <= {n}:
        return None
    stream = NumberStream(grid)
    start = len(stream) - n * n
    return (stream, start, n) if start == 0 or (start == 1 and stream.values[0] == n) else None


def _vector(grid: Grid, role: str, index: NodeIndex, chosen: Mapping[str, str]) -> Floats:
    quantity = QUANTITIES[role]
    if table := Table.find(grid, chosen, (role, "name"), (role, "id")):
        table.column(role)
        roles = [label for label in ("name", "id") if table.has(label)]
        known = next((label for label in roles if index.knows(table.cells(label))), roles[0])
        if _lists_some(role, table.cells(known), index):
            values = values_with_blanks(table, role)
            return _with_the_rest(role, table.cells(known), values, table.place(known), grid, index)
        order = index.arrange([table.cells(label) for label in roles], table.place(roles[0]), grid)
        table.keep(np.isin(np.arange(len(table)), order).tolist())
        table.note_columns()
        return values_with_blanks(table, role)[order.argsort().argsort()]
    if (by_label := _labelled_values(grid, index, role)) is not None:
        return by_label
    if table := Table.with_any_header(grid, chosen):
        table.column("name" if table.has(role) else role)
    stream = NumberStream(_with_spaced_thousands(grid, len(index)))
    if len(stream) == len(index) + 1 and stream.values[0] == len(index):
        grid.note(f"{stream.place(0)}: taken as the number of nodes, not a {quantity.name}.")
        values = stream.take(1, len(index), quantity)
    else:
        values = stream.take(0, len(stream), quantity)
    return values[index.by_position(np.arange(len(values)), grid)]


def _labelled_values(grid: Grid, index: NodeIndex, role: str) -> Floats | None:
    """Two columns without a known header: the node, then its value."""
    quantity = QUANTITIES[role]
    rows = [row for row, cells in enumerate(grid.rows) if len(cells) == 2]
    rows = rows[1:] if rows and not is_number(grid.rows[rows[0]][1]) else rows
    labels = [grid.rows[row][0] for row in rows]
    is_lone_node = role in _RESTS and len(rows) == 1 and len(index) > 2 and index.knows(labels)
    if (len(rows) < 2 and not is_lone_node) or (
        all(map(is_number, labels)) and counting_from(labels) is None and not index.knows(labels)
    ):
        return None
    if odd := [row for row in range(rows[0], len(grid.rows)) if len(grid.rows[row]) != 2]:
        raise InputError(f"{grid.place(odd[0])}: expected a node and its {quantity.name}; correct the line")

    def place(entry: int) -> str:
        return grid.place(rows[entry])

    values = require_range(parse_numbers(grid, [grid.rows[row][1] for row in rows], place), quantity, place)
    if _lists_some(role, labels, index):
        return _with_the_rest(role, labels, values, place, grid, index)
    return values[index.arrange([labels], place, grid)]


def _with_spaced_thousands(grid: Grid, nodes: int) -> Grid:
    """One line for each node settles that 28 766.74 is one number."""
    joined: list[list[Cell]] = [[" ".join(map(str, cells))] for cells in grid.rows]
    if grid.delimiter == " " and sum(is_number(cells[0]) for cells in joined) == nodes:
        grid.rows = joined
    return grid
