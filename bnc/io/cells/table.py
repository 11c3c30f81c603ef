"""A grid whose columns are found by their headers."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

import numpy as np

from bnc.arrays import Bools, Floats
from bnc.errors import InputError
from bnc.io.cells.grid import Cell, Grid
from bnc.io.cells.numbers import Quantity, is_number, parse_numbers, require_range
from bnc.io.cells.vocabulary import choose, fit, is_total, key

_HEADER_WITHIN_ROWS = 50
_MAX_COLUMNS = 200
_YES, _NO = {"yes", "y", "true", "1", "x", "✓", "ja", "oui"}, {"no", "n", "false", "0", "", "-", "nein", "non"}
_REMARK = re.compile(r"#\s|//|(notes?|sources?|remarks?)\s*:", re.IGNORECASE)


class Table:
    def __init__(self, grid: Grid, header_row: int, chosen: Mapping[str, str]) -> None:
        self.grid, self._chosen = grid, chosen
        self._header, self._where = grid.rows[header_row], grid.place(header_row)
        self._header_row = header_row
        self._used: dict[int, str] = {}

    @cached_property
    def _rows(self) -> list[int]:
        rows, width = self.grid.rows, len(self._header)
        found = [
            row
            for row, cells in enumerate(rows[self._header_row + 1 :], self._header_row + 1)
            if (len(cells) == width and "" not in cells and cells is not rows[-1]) or self._is_data(row)
        ]
        if not found:
            raise InputError(f"{self._where}: no rows below the header; add the data")
        return found

    @staticmethod
    def find(grid: Grid, chosen: Mapping[str, str], *role_sets: Sequence[str]) -> "Table | None":
        """The table under the first row that has a title for every role of one of the sets."""
        for row, cells in enumerate(grid.rows[:_HEADER_WITHIN_ROWS]):
            # Matching titles is slow, and a bare number is one only if --column names it.
            if len(cells) > _MAX_COLUMNS or (not chosen and all(map(is_number, cells))):
                continue
            below = grid.rows[row + 1] if row + 1 < len(grid.rows) else cells
            # Where spaces separate, a sentence can look like a header.
            sentence = grid.delimiter == " " and (len(cells) != len(below) or not any(map(is_number, below)))
            if sentence or _labels_a_matrix(grid, row):
                continue
            for roles in role_sets:
                columns = [{i for i, cell in enumerate(cells) if _fits(cell, role, chosen)} for role in roles]
                if all(columns) and len(set().union(*columns)) >= len(roles):
                    return Table(grid, row, chosen)
        return None

    def __len__(self) -> int:
        return len(self._rows)

    @property
    def has_numbers_in_header(self) -> bool:
        return 2 * sum(map(is_number, self._header)) >= len(self._header)

    def has(self, role: str) -> bool:
        return self._column(role) is not None

    def cells(self, role: str) -> list[Cell]:
        column, rows = self._required(role), self.grid.rows
        return [rows[row][column] if column < len(rows[row]) else "" for row in self._rows]

    def place(self, role: str) -> Callable[[int], str]:
        column = self._required(role)
        return lambda index: self.grid.place(self._rows[index], column)

    def numbers(self, role: str, quantity: Quantity) -> Floats:
        place = self.place(role)
        return require_range(parse_numbers(self.grid, self.cells(role), place), quantity, place)

    def marks(self, role: str) -> Bools:
        """A column of yes and no. Blank is no."""
        keys = list(map(key, self.cells(role)))
        for index, word in enumerate(keys):
            if word not in _YES | _NO:
                raise InputError(
                    f"{self.place(role)(index)}: {word!r} is neither yes nor no; write one of them, or 1 or 0"
                )
        return np.array([word in _YES for word in keys])

    def note_columns(self) -> None:
        """Says how the headers were understood."""
        used = [f"{self._header[column]!r} as {role}" for column, role in sorted(self._used.items())]
        unused = [repr(title) for column, title in enumerate(self._header) if title != "" and column not in self._used]
        self.grid.note(f"{self.grid.title}: read {', '.join(used)}{'; not ' * bool(unused)}{', '.join(unused)}.")

    def _column(self, role: str) -> int | None:
        wanted = self._chosen.get(role)
        taken = {key(name) for other, name in self._chosen.items() if other != role}
        titles = [
            "" if self._used.get(i, role) != role or key(title) in taken else title
            for i, title in enumerate(self._header)
        ]
        column = choose(titles, role, wanted, "--column", self._where)
        if column is not None:
            self._used[column] = role
        return column

    def _required(self, role: str) -> int:
        if (column := self._column(role)) is None:
            titles = ", ".join(repr(title) for title in self._header if title != "")
            raise InputError(
                f"{self._where}: no column for the {role} among {titles}; name it with --column {role}=NAME"
            )
        return column

    def _is_data(self, row: int) -> bool:
        """For the last row, and those that do not fill the header's columns."""
        cells = self.grid.rows[row]
        if len(cells) > len(self._header) and self.grid.sheet is None:
            raise InputError(
                f"{self.grid.place(row)}: {len(cells)} fields under {len(self._header)} headers; "
                "put quotes around a name or number that contains the separator"
            )
        first = next(cell for cell in cells if cell != "")
        if is_total(first) or (isinstance(first, str) and _REMARK.match(first)):
            self.grid.note(f"{self.grid.place(row)}: skipped as a total or remark.")
            return False
        return True


def _fits(title: Cell, role: str, chosen: Mapping[str, str]) -> bool:
    return (role in chosen and key(title) == key(chosen[role])) or fit(title, role) > 0


def _labels_a_matrix(grid: Grid, row: int) -> bool:
    """Nodes called I, J, X or Y look like titles, but come again down the side."""
    header, below = grid.rows[row], grid.rows[row + 1 : row + 3 + len(grid.rows[row])]
    side = {key(cell) for cells in below for cell in cells[:2]}
    return len(header) > 2 and all(key(title) in side for title in header[1:][-3:])
