"""One vector or matrix from a file or sheet of its own, however it is laid out."""

import math
from collections.abc import Mapping

import numpy as np

from bnc.arrays import Floats
from bnc.errors import InputError
from bnc.io.cells.grid import Cell, Grid
from bnc.io.cells.node_index import NodeIndex, counting_from
from bnc.io.cells.number_stream import NumberStream
from bnc.io.cells.numbers import (
    DISTANCE,
    HUB_COST,
    LINK_COST,
    PROBABILITY,
    Quantity,
    is_number,
    parse_numbers,
    require_range,
)
from bnc.io.cells.table import Table
from bnc.io.formats.demand_table import PairTable, any_pair_table
from bnc.io.formats.matrix import Matrix
from bnc.io.formats.two_matrices import SCRAMBLED, looks_scrambled

_VECTORS = {"hub_cost": HUB_COST, "hub_failure": PROBABILITY}
_MATRICES = {"distance": DISTANCE, "link_cost": LINK_COST, "failure": PROBABILITY}


def side_values(grid: Grid, role: str, index: NodeIndex, chosen: Mapping[str, str]) -> Floats:
    """In node order. The size is the file's own, for the caller to test."""
    return (_vector if role in _VECTORS else _matrix)(grid, role, index, chosen)


def _matrix(grid: Grid, role: str, index: NodeIndex, chosen: Mapping[str, str]) -> Floats:
    quantity = _MATRICES[role]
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
    quantity = _VECTORS[role]
    if table := Table.find(grid, chosen, (role, "name"), (role, "id")):
        table.column(role)
        roles = [label for label in ("name", "id") if table.has(label)]
        order = index.arrange([table.cells(label) for label in roles], table.place(roles[0]), grid)
        table.keep(np.isin(np.arange(len(table)), order).tolist())
        table.note_columns()
        return table.numbers(role, quantity)[order.argsort().argsort()]
    if (by_label := _labelled_values(grid, index, quantity)) is not None:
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


def _labelled_values(grid: Grid, index: NodeIndex, quantity: Quantity) -> Floats | None:
    """Two columns without a known header: the node, then its value."""
    rows = [row for row, cells in enumerate(grid.rows) if len(cells) == 2]
    rows = rows[1:] if rows and not is_number(grid.rows[rows[0]][1]) else rows
    labels = [grid.rows[row][0] for row in rows]
    if len(rows) < 2 or (all(map(is_number, labels)) and counting_from(labels) is None and not index.knows(labels)):
        return None
    if odd := [row for row in range(rows[0], len(grid.rows)) if len(grid.rows[row]) != 2]:
        raise InputError(f"{grid.place(odd[0])}: expected a node and its {quantity.name}; correct the line")

    def place(entry: int) -> str:
        return grid.place(rows[entry])

    values = require_range(parse_numbers(grid, [grid.rows[row][1] for row in rows], place), quantity, place)
    return values[index.arrange([labels], place, grid)]


def _with_spaced_thousands(grid: Grid, nodes: int) -> Grid:
    """One line for each node settles that 28 766.74 is one number."""
    joined: list[list[Cell]] = [[" ".join(map(str, cells))] for cells in grid.rows]
    if grid.delimiter == " " and sum(is_number(cells[0]) for cells in joined) == nodes:
        grid.rows = joined
    return grid
