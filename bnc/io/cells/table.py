"""A grid whose columns are found by their headers."""

import re
from collections.abc import Callable, Mapping, Sequence, Set
from copy import copy
from functools import cached_property
from itertools import compress

import numpy as np

from bnc.arrays import Bools, Floats
from bnc.data.keys import key
from bnc.errors import InputError
from bnc.io.cells.ends import ENDS, end_pairs, evident_pair, holds_times
from bnc.io.cells.grid import EXACT_WHOLE_NUMBERS, Cell, Grid, require_readable
from bnc.io.cells.numbers import NOT_AVAILABLE, Quantity, is_number, note_missing_marks, parse_numbers, require_range
from bnc.io.cells.vocabulary import choose, fit, is_total, numbered_ends

_HEADER_WITHIN_ROWS = 50
_MAX_COLUMNS = 200
_SAMPLE_ROWS = 20
_YES = {"yes", "y", "true", "1", "x", "✓", "ja", "oui"}
_NO = {"no", "n", "false", "0", "", "-", "nein", "non"}
_REMARK = re.compile(r"#\s|//|(notes?|sources?|remarks?)\s*:", re.IGNORECASE)


class Table:
    """The rows below a header. Columns are asked for by role, such as "origin", and `chosen` holds what --column
    says.
    """

    def __init__(self, grid: Grid, header_row: int, chosen: Mapping[str, str]) -> None:
        self.grid = grid
        self.header_row = header_row
        self._where = grid.place(header_row)
        self.header = _header(grid, header_row)
        # --column applies to whichever file has that column.
        own = {role: name for role, name in chosen.items() if key(name) in map(key, self.header)}
        own = {} if grid.row_counts else own
        usual = {role: name for role, name in grid.usual_columns.items() if key(name) not in map(key, own.values())}
        self.chosen = usual | own
        self.counts_rows = False
        """Whether each row is one unit of flow."""
        self._used: dict[int, str] = {}
        grid.named.update(own)

    @cached_property
    def _rows(self) -> list[int]:
        rows = self.grid.rows
        width = len(self.header)
        found = [
            row
            for row, cells in enumerate(rows[self.header_row + 1 :], self.header_row + 1)
            if (len(cells) == width and "" not in cells and cells is not rows[-1]) or self._is_data(row)
        ]
        if not found:
            raise InputError(f"{self._where}: no rows below the header; add the data")
        return found

    @staticmethod
    def find(grid: Grid, chosen: Mapping[str, str], *role_sets: Sequence[str]) -> "Table | None":
        """The table under the first row that has a title for every role of one of the sets."""
        if grid.usual_columns:
            has_roles = any(set(roles) <= grid.usual_columns.keys() for roles in role_sets)
            return Table(grid, 0, chosen) if has_roles else None
        for row, cells in enumerate(grid.rows[:_HEADER_WITHIN_ROWS]):
            # Matching titles is slow, and a bare number is one only if --column names it.
            if len(cells) > _MAX_COLUMNS or (not chosen and all(map(is_number, cells))):
                continue
            below = grid.rows[row + 1] if row + 1 < len(grid.rows) else cells
            # Where spaces separate, a sentence can look like a header.
            header = _header(grid, row)
            sentence = grid.delimiter == " " and (len(header) != len(below) or not any(map(is_number, below)))
            if not grid.made and (sentence or _labels_a_matrix(grid, row)):
                continue
            ends = _paired_ends(header, grid.rows[row + 1 : row + _SAMPLE_ROWS])
            for roles in role_sets:
                columns = [
                    {i for i, cell in enumerate(header) if ends.get(role) == i or _fits(cell, role, chosen)}
                    for role in roles
                ]
                if all(columns) and len(set().union(*columns)) >= len(roles):
                    return Table(grid, row, chosen)
        return None

    @staticmethod
    def with_any_header(grid: Grid, chosen: Mapping[str, str]) -> "Table | None":
        """A line with one word for each column is a header, known or not, unless a matrix follows."""
        rows = grid.rows
        if _heads_columns_of_text(grid):
            return Table(grid, 0, chosen)
        first = next((row for row, cells in enumerate(rows[:_HEADER_WITHIN_ROWS]) if _holds_data(cells)), 0)
        if not first or any(map(is_number, rows[first - 1])) or ":=" in str(rows[first - 1][-1]):
            return None
        header = _header(grid, first - 1)
        below = rows[first : first + 2 * len(header) + 2]
        if "" in header[1:] or len(header) != max(map(len, below)) or _labels_a_matrix(grid, first - 1):
            return None
        square = -1 <= len(header) - (len(rows) - first) <= 3
        return (
            None if square or not all(any(map(is_number, cells)) for cells in below) else Table(grid, first - 1, chosen)
        )

    def keep(self, wanted: Sequence[bool]) -> None:
        """Forgets the other rows, so that nothing in them can be an error."""
        self._rows = list(compress(self._rows, wanted))

    def without(self, dropped: Sequence[bool]) -> "Table":
        """A copy that lacks some rows."""
        table = copy(self)
        table.keep([not each for each in dropped])
        return table

    @property
    def first_rows(self) -> list[list[Cell]]:
        """Enough to tell what each column holds."""
        return self.grid.rows[self.header_row + 1 : self.header_row + _SAMPLE_ROWS]

    @property
    def row_counts(self) -> Floats:
        """How many rows of the file each stands for."""
        counts = self.grid.row_counts
        return np.ones(len(self)) if counts is None else np.array(counts, float)[self._rows]

    @property
    def unused_columns(self) -> list[int]:
        """Those with a title that no role has been given yet."""
        return [column for column, title in enumerate(self.header) if title != "" and column not in self._used]

    def __len__(self) -> int:
        return len(self._rows)

    @property
    def has_numbers_in_header(self) -> bool:
        return 2 * sum(map(is_number, self.header)) >= len(self.header)

    def has(self, role: str) -> bool:
        """Whether a column fits the role."""
        return self._column(role) is not None

    def cells(self, role: str) -> list[Cell]:
        """Labels. A merged cell counts in each of its rows."""
        cells = self.labels_in(self.column(role))
        require_readable(cells, self.place(role))
        if self.grid.delimiter is None:
            self._refuse_rounded_ids(cells, role)
        return cells

    def _refuse_rounded_ids(self, cells: list[Cell], role: str) -> None:
        for label in set(cells):
            if isinstance(label, float) and abs(label) > EXACT_WHOLE_NUMBERS:
                raise InputError(
                    f"{self.place(role)(cells.index(label))}: the id {label:.0f} is stored as a decimal number, which "
                    "loses its last digits; store the ids as text"
                )

    def labels_in(self, column: int) -> list[Cell]:
        """The cells of a column, in which a merged cell counts in each of its rows."""
        cells = self._raw(column)
        merged = self.grid.merged
        numbers = self.grid.row_numbers
        return (
            [merged.get((numbers[row], column), cell) for row, cell in zip(self._rows, cells, strict=True)]
            if merged
            else cells
        )

    def use(self, role: str, column: int) -> None:
        """Settles a role's column, whatever its title."""
        self._used = {other: each for other, each in self._used.items() if each != role} | {column: role}

    def place(self, role: str) -> Callable[[int], str]:
        """A function that says where a row's cell for this role stands."""
        column = self.column(role)
        return lambda index: self.grid.place(self._rows[index], column)

    def numbers(self, role: str, quantity: Quantity, gaps: Set[Cell] = frozenset()) -> Floats:
        """NaN where a cell is one of the `gaps`."""
        place = self.place(role)
        cells = self._raw(self.column(role))
        missing = [] if gaps.isdisjoint(cells) else [index for index, cell in enumerate(cells) if cell in gaps]
        note_missing_marks(self.grid, self.title(role), {cells[index] for index in missing})
        for index in missing:
            cells[index] = "0"
        values = require_range(parse_numbers(self.grid, cells, place), quantity, place)
        values[missing] = np.nan
        return values

    def title(self, role: str) -> Cell:
        """The header of a role that the table must have."""
        return self.header[self.column(role)]

    def marks(self, role: str) -> Bools:
        """A column of yes and no. Blank is no."""
        place = self.place(role)
        cells = self.cells(role)
        meanings = {cell: yes_or_no(cell, place(cells.index(cell))) for cell in dict.fromkeys(cells)}
        return np.array([meanings[cell] for cell in cells])

    def note_columns(self) -> None:
        """Says how the headers were understood."""
        if self.grid.made in ("line", "row"):
            return
        self.grid.titles.update({role: str(self.header[column]) for column, role in self._used.items()})
        used = [f"{self.header[column]!r} as {role}" for column, role in sorted(self._used.items())]
        unused = [repr(self.header[column]) for column in self.unused_columns]
        left_out = f"; not {', '.join(unused)}" if unused else ""
        self.grid.note(f"{self.grid.title}: read {', '.join(used)}{left_out}.")

    def _column(self, role: str) -> int | None:
        if settled := [column for column, each in self._used.items() if each == role]:
            return settled[0]
        wanted = self.chosen.get(role)
        taken = {key(name) for other, name in self.chosen.items() if other != role}
        titles = [
            "" if self._used.get(i, role) != role or key(title) in taken else title
            for i, title in enumerate(self.header)
        ]
        if role in ENDS and wanted is None:
            column = self._end_column(role, titles)
        else:
            column = choose(titles, role, wanted, "--column", self._where)
        if column is not None:
            self._used[column] = role
        return column

    def _end_column(self, role: str, titles: list[Cell]) -> int | None:
        """The twin of the other end's column, or else the only title that fits."""
        below = self.first_rows
        pairs = end_pairs(self.header, below)
        other = ENDS[1 - ENDS.index(role)]
        if other in self.chosen:
            pairs = [pair for pair in pairs if key(self.header[getattr(pair, other)]) == key(self.chosen[other])]
        places = ["" if holds_times(column, below) else title for column, title in enumerate(titles)]
        best_fit = max(fit(title, role) for title in places)
        pair = evident_pair(pairs, self.header)
        if pair and titles[twin := getattr(pair, role)] != "" and (best_fit < 2 or fit(titles[twin], role) == best_fit):
            return int(twin)
        column = choose(places, role, None, "--column", self._where)
        if column is None and titles[(end := numbered_ends(self.header).get(role)) or 0] != "":
            column = end
        return column

    def _raw(self, column: int) -> list[Cell]:
        rows = self.grid.rows
        return [rows[row][column] if column < len(rows[row]) else "" for row in self._rows]

    def column(self, role: str) -> int:
        """Of a role that the table must have."""
        if (column := self._column(role)) is None:
            titles = ", ".join(repr(title) for title in self.header if title != "")
            raise InputError(
                f"{self._where}: no column for the {role} among {titles}; name it with --column {role}=NAME"
            )
        return column

    def _is_data(self, row: int) -> bool:
        """For the last row, and those that do not fill the header's columns."""
        cells = self.grid.rows[row]
        if len(cells) > len(self.header) and self.grid.delimiter is not None:
            raise InputError(
                f"{self.grid.place(row)}: {len(cells)} fields under {len(self.header)} headers; "
                "put quotes around a name or number that contains the separator"
            )
        first = next(cell for cell in cells if cell != "")
        if is_total(first) or (isinstance(first, str) and _REMARK.match(first)):
            self.grid.note(f"{self.grid.place(row)}: skipped as a total or remark.")
            return False
        return True


def yes_or_no(cell: Cell, place: str) -> bool:
    """Blank is no, and anything unclear is refused."""
    word = "" if cell in NOT_AVAILABLE else key(cell)
    if word not in _YES | _NO:
        raise InputError(f"{place}: {word!r} is neither yes nor no; write one of them, or 1 or 0")
    return word in _YES


def is_yes(cell: Cell) -> bool:
    return key(cell) in _YES


def _paired_ends(header: list[Cell], below: list[list[Cell]]) -> dict[str, int]:
    pairs = end_pairs(header, below)
    return {"origin": pairs[0].origin, "destination": pairs[0].destination} if pairs else numbered_ends(header)


def _heads_columns_of_text(grid: Grid) -> bool:
    """A matrix has text only down its side."""
    header, *below = grid.rows[:_SAMPLE_ROWS]
    if grid.delimiter == " " or len(below) < 2 or "" in header[1:] or any(map(is_number, header)):
        return False
    if len(header) != max(map(len, below)) or len(header) > _MAX_COLUMNS or _labels_a_matrix(grid, 0):
        return False
    columns = ([grid.cell(row + 1, column) for row in range(len(below))] for column in range(len(header)))
    worded = [all(str(cell)[:1].isalnum() and not is_number(cell) for cell in cells) for cells in columns]
    return sum(worded) > 1 and (any(worded[2:]) or len(grid.rows) > len(header))


def _holds_data(cells: list[Cell]) -> bool:
    return len(cells) > 2 and any(map(is_number, cells[1:])) and any(map(is_number, cells[-2:]))


def _header(grid: Grid, row: int) -> list[Cell]:
    """R's write.table numbers the rows, and gives that column no title, not even a blank one."""
    header = grid.rows[row]
    below = grid.rows[row + 1 : row + 20]
    if grid.delimiter not in (",", None) and below and all(len(cells) == len(header) + 1 for cells in below):
        names = [str(cells[0]) for cells in below]
        if all(map(str.isdigit, names)) and len(set(names)) == len(names):
            return ["", *header]
    return header


def _fits(title: Cell, role: str, chosen: Mapping[str, str]) -> bool:
    return (role in chosen and key(title) == key(chosen[role])) or fit(title, role) > 0


def _labels_a_matrix(grid: Grid, row: int) -> bool:
    """Nodes called I, J, X or Y look like titles, but come again down the side."""
    header = grid.rows[row]
    below = grid.rows[row + 1 : row + 3 + len(grid.rows[row])]
    side = {key(cell) for cells in below for cell in cells[:2]}
    return len(header) > 2 and all(key(title) in side for title in header[1:][-3:])
