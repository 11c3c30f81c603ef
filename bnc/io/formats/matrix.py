"""A square matrix in a grid, with or without labels, titles and blank cells."""

import re
from dataclasses import dataclass
from functools import partial

import numpy as np

from bnc.arrays import Floats, Ints
from bnc.data.keys import key
from bnc.data.validation import require_node_count
from bnc.errors import InputError
from bnc.io.cells.grid import Cell, Grid, require_readable
from bnc.io.cells.node_index import NodeIndex, counting_from, require_distinct
from bnc.io.cells.numbers import (
    DISTANCE,
    FLOW,
    NOT_AVAILABLE,
    QUANTITIES,
    Quantity,
    is_number,
    parse_numbers,
    require_range,
)
from bnc.io.cells.vocabulary import is_total
from bnc.io.formats.roads import Edges, along_edges, note_shortest_paths

_BLANKS = frozenset(("", "-", "–", "—", *NOT_AVAILABLE))


@dataclass(frozen=True)
class _Block:
    """Where the numbers stand, and which rows and columns hold labels."""

    top: int
    left: int
    size: int
    label_rows: tuple[int, ...]
    label_columns: tuple[int, ...]


class Matrix:
    """Finds the numbers and the labels in a grid. `values` then reads them in the order of some nodes."""

    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self._block = _locate(grid)
        block = self._block
        if block.top + block.size < len(grid.rows):
            grid.note(f"{grid.place(len(grid.rows) - 1)}: skipped as a row of totals.")
        self._row_labels = [grid.column(column, block.top)[: block.size] for column in block.label_columns]
        self._column_labels = [_header_labels(grid.rows[row], block.size) for row in block.label_rows]
        for row, labels in zip(block.label_rows, self._column_labels, strict=True):
            require_readable(labels, partial(_whole_row, grid, row))
        # Labels that R or pandas made up follow those of the other side.
        if self._row_labels and self._column_labels:
            down = self._row_labels[-1]
            across = self._column_labels[-1]
            if _only_counts(down) and not _only_counts(across) and len(self._row_labels) == 1:
                self._row_labels = []
            elif (_only_counts(across) and set(map(key, across)) != set(map(key, down))) or _mangled(down, across):
                self._column_labels = []
        elif self._column_labels and _made_up_by_r(self._column_labels[-1]):
            self._column_labels = []

    @property
    def labels(self) -> list[Cell] | None:
        """None where there are none, or they only count."""
        labelings = self._row_labels or self._column_labels
        return None if not labelings or counting_from(labelings[-1]) is not None else labelings[-1]

    @property
    def is_bare(self) -> bool:
        """Whether it has no labels at all."""
        return not (self._row_labels or self._column_labels)

    def own_index(self) -> NodeIndex:
        """The nodes as this matrix labels them."""
        require_node_count(self._block.size, self._grid.title)
        if self._row_labels:
            require_distinct(self._row_labels[-1], self._row_place)
        labelings = self._row_labels or self._column_labels
        return (
            NodeIndex(labelings, self._grid.title)
            if labelings
            else NodeIndex.numbered(self._block.size, self._grid.title)
        )

    def values(self, quantity: Quantity, index: NodeIndex, whole: bool = False) -> Floats:
        """In the order of `index`. Labels on one side only serve both. Unless `whole`, other places are left out."""
        rows = columns = None
        if self._row_labels:
            rows = index.arrange(self._row_labels, self._row_place, self._grid)
        if self._column_labels:
            columns = index.arrange(
                self._column_labels, partial(_whole_row, self._grid, self._block.label_rows[0]), self._grid
            )
        if rows is None:
            rows = columns
        if columns is None:
            columns = rows
        if rows is None or columns is None:
            rows = columns = index.by_position(np.arange(self._block.size), self._grid)
        if len(rows) != len(columns) or (whole and len(rows) < self._block.size):
            side = self._row_labels or self._column_labels
            index.find(side[-1], self._row_place if self._row_labels else partial(_whole_row, self._grid, 0))
            raise InputError(f"{self._grid.title}: its rows and columns name different nodes; make them agree")
        return self._fill_blanks(self._numbers(quantity), np.ix_(rows, columns), quantity)

    def flows(self, index: NodeIndex) -> Floats:
        """In the order of `index`. A labelled matrix may leave nodes out, which then have no flow."""
        labels = self.labels
        if labels is None or len(labels) >= len(index) or not index.knows(labels):
            return self.values(FLOW, index, whole=True)
        nodes = np.sort(index.find(labels, partial(_whole_row, self._grid, 0)))
        flow = np.zeros((len(index), len(index)))
        flow[np.ix_(nodes, nodes)] = self.values(FLOW, index.only(nodes), whole=True)
        return flow

    def _row_place(self, row: int) -> str:
        return self._grid.place(self._block.top + row, self._block.label_columns[0])

    def _place(self, flat: int) -> str:
        row, column = divmod(flat, self._block.size)
        return self._grid.place(self._block.top + row, self._block.left + column)

    def _numbers(self, quantity: Quantity) -> Floats:
        """NaN where a cell is blank."""
        block = self._block
        n = self._block.size
        rows = [cells[block.left : block.left + n] for cells in self._grid.rows[block.top : block.top + n]]
        # An upper triangle, typed without the blanks on its left.
        upper = n > 2 and [len(cells) for cells in rows] == list(range(n, 0, -1))
        if self._grid.ends_short and not upper:
            raise InputError(f"{self._grid.place(len(self._grid.rows) - 1)}: this last row is cut short; complete it")
        cells: list[Cell] = []
        for row in rows:
            padding: list[Cell] = [""] * (n - len(row))
            cells += padding + row if upper else row + padding
        blank = np.array([cell in _BLANKS for cell in cells])
        if blank.any():
            cells = ["0" if cell in _BLANKS else cell for cell in cells]
        values = require_range(parse_numbers(self._grid, cells, self._place), quantity, self._place)
        values[blank] = np.nan
        return values.reshape(n, n)

    def _fill_blanks(self, values: Floats, order: tuple[Ints, ...], quantity: Quantity) -> Floats:
        position = np.arange(values.size).reshape(values.shape)[order]
        values = values[order]
        grid = self._grid
        if grid.blanks_may_be_errors and (unsure := position[np.isnan(values) & ~np.eye(len(values), dtype=bool)]).size:
            raise InputError(
                f"{self._place(int(unsure[0]))}: in xls and ods files a blank cell cannot be told from an error; "
                "fill it in, or save the workbook as xlsx"
            )
        if quantity is FLOW:
            if np.isnan(values).any():
                grid.note(f"{grid.title}: blank cells are taken as no flow.")
            values[np.isnan(values)] = 0
            return values
        if quantity is DISTANCE:
            np.fill_diagonal(values, np.nan_to_num(values.diagonal()))
        elif np.isnan(values.diagonal()).all():
            grid.note(f"{grid.title}: the diagonal is blank, so every loop has a {quantity.name} of 0.")
            np.fill_diagonal(values, 0)
        if np.isnan(values).any():
            grid.note(f"{grid.title}: blank cells are mirrored from across the diagonal.")
            values = np.where(np.isnan(values), values.T, values)
        if quantity is DISTANCE and np.isnan(values).any():
            origin, destination = np.nonzero(~np.isnan(values))
            note_shortest_paths(grid, values)
            values = along_edges(values, Edges(origin, destination, values[origin, destination]))
        # A gap between two nodes is an error only if their link could be built, which is not known yet.
        required = np.eye(len(values), dtype=bool) | (quantity is DISTANCE)
        if (missing := position[np.isnan(values) & required]).size:
            remedy = ", or write inf to forbid the link" if quantity is QUANTITIES["link_cost"] else ""
            raise InputError(f"{self._place(int(missing[0]))}: the {quantity.name} is missing; fill it in{remedy}")
        return values


def _whole_row(grid: Grid, row: int, _: int) -> str:
    return grid.place(row)


def _made_up_by_r(labels: list[Cell]) -> bool:
    return any(labels == [f"{letter}{number + 1}" for number in range(len(labels))] for letter in "VX")


def _only_counts(labels: list[Cell]) -> bool:
    return counting_from(labels, in_order=True) is not None or _made_up_by_r(labels)


def _mangled(down: list[Cell], across: list[Cell]) -> bool:
    """R turns the header New York into New.York, and 7 into X7."""
    return across == [re.sub(r"^(?=\d)", "X", re.sub(r"[^\w.]", ".", str(label))) for label in down]


def _is_word(cell: Cell) -> bool:
    return cell not in _BLANKS and not is_number(cell) and not str(cell).startswith(("#", "="))


def _header_labels(cells: list[Cell], size: int) -> list[Cell]:
    """Counted from the right, since a header may lack its corner cell."""
    return (cells[:-1] if is_total(cells[-1]) else cells)[-size:]


def _locate(grid: Grid) -> _Block:
    """Peels off titles, totals and labels until a square of numbers is left."""
    rows = grid.rows
    bottom = len(rows) - 1 if any(map(is_total, rows[-1][:2])) else len(rows)
    top = 0
    while top < bottom and _is_heading(rows[top]):
        top += 1
    if top == bottom:
        raise _no_numbers(grid)
    width = max(map(len, rows[top:bottom]))
    left = min(next(column for column, cell in enumerate(cells) if cell != "") for cells in rows[top:bottom])
    label_columns = []
    while left < width and 2 * sum(map(_is_word, grid.column(left, top))) > bottom - top:
        label_columns.append(left)
        left += 1
    if bottom - top > 1 and _has_number_labels(grid, top, bottom, left):
        label_columns.append(left)
        top = top + 1
        left = left + 1
    elif bottom - top == width - left + 1 and (
        counting_from(rows[top][left:], True) is not None or rows[top][left:] in ([width - left], [str(width - left)])
    ):
        top += 1
    elif top and not label_columns and _has_row_numbers(grid, top, bottom, left, width):
        label_columns.append(left)
        left += 1
    size = bottom - top
    label_rows = [row for row in range(max(top - 2, 0), top) if _is_label_row(rows[row], size)]
    if any(is_total(rows[row][-1]) for row in range(max(top - 2, 0), top)):
        width -= 1
    # A triangle may leave its last column blank.
    if width - left != size and not (label_rows and label_columns and width - left < size):
        raise InputError(
            f"{grid.place(bottom - 1)}: {size} rows of {width - left} numbers do not make a square matrix; "
            "complete it, or get the whole file if it was cut short. If it is a table, give it a header, and name "
            "its columns with --column ROLE=NAME"
        )
    if not size:
        raise _no_numbers(grid)
    return _Block(top, left, size, tuple(label_rows), tuple(label_columns))


def _no_numbers(grid: Grid) -> InputError:
    return InputError(
        f"{grid.title}: no rows of numbers in it; give a square matrix, or name a table's columns with --column"
    )


def _has_row_numbers(grid: Grid, top: int, bottom: int, left: int, width: int) -> bool:
    """Under a header of names: in a column without a title, or one too many for a square."""
    down = grid.column(left, top)[: bottom - top]
    header = grid.rows[top - 1]
    end = width - 1 if is_total(header[-1]) else width
    spare = end - left == len(down) + 1
    across = _header_labels(header, len(down))
    if header[left : left + 1] == [""] and len(down) > 2 and _only_counts(down):
        return True
    return spare and _is_label_row(header, len(down)) and (_only_counts(down) or _mangled(down, across))


def _is_heading(cells: list[Cell]) -> bool:
    """A title, or a row of names."""
    filled = [cell for cell in cells if cell not in _BLANKS]
    return bool(filled) and (
        not any(map(is_number, filled)) or 2 * sum(map(_is_word, filled[1:])) > len(filled) - 1 > 0
    )


def _is_label_row(cells: list[Cell], size: int) -> bool:
    labels = _header_labels(cells, size)
    return len(labels) == size > 1 and "" not in labels and sum(cell != "" for cell in cells) <= size + 3


def _has_number_labels(grid: Grid, top: int, bottom: int, left: int) -> bool:
    """Whether the first row and column repeat each other around a corner that holds no number."""
    down = grid.column(left, top + 1)[: bottom - top - 1]
    across = _header_labels(grid.rows[top], len(down))
    cornerless = len(grid.rows[top]) == len(down) < len(grid.rows[top + 1])
    corner = "" if cornerless else grid.cell(top, left)
    if is_number(corner) or set(map(key, across)) != set(map(key, down)) or len(set(down)) < len(down):
        return False
    # A symmetric matrix with a blank diagonal repeats itself too.
    if not all(key(label).isdigit() for label in down):
        return False
    return _is_word(corner) or grid.cell(top + 1, left + 1) not in _BLANKS or counting_from(down) is not None
