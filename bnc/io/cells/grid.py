"""Rows of cells that remember where they came from: the common form of text files and sheets."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from numbers import Integral, Real

from bnc.errors import InputError

Cell = str | float
"""Text is trimmed, and empty for a blank cell. Only sheets hold floats."""


EXACT_WHOLE_NUMBERS = 2**53
"""A float holds every whole number up to here."""


class Unreadable(str):
    """A cell that shows a value which the file does not hold. It is an error only where it is used."""

    complaint: str

    @staticmethod
    def because(complaint: str) -> "Unreadable":
        """A cell whose use raises this complaint."""
        cell = Unreadable("#unreadable")
        cell.complaint = complaint
        return cell


@dataclass(eq=False)
class Grid:
    """Blank rows are left out, and blank cells at the end of a row."""

    source: str
    rows: list[list[Cell]]
    row_numbers: Sequence[int]
    delimiter: str | None = None
    """A space stands for any white space; None for a sheet."""
    sheet: str | None = None
    ends_short: bool = False
    """The last line has fewer fields than the one before, blank ones included."""
    decimal: str | None = None
    """The decimal mark, if the user has named it."""
    notices: list[str] = field(default_factory=list)
    named: set[str] = field(default_factory=set)
    """The roles for which a header was found to have the column that --column names."""
    titles: dict[str, str] = field(default_factory=dict)
    """The headers of the columns that were read, by role."""
    hidden: bool = False
    merged: dict[tuple[int, int], Cell] = field(default_factory=dict)
    """What a cell shows by being merged with one above it, by row number and column."""
    blanks_may_be_errors: bool = False
    made: str | None = None
    """Set where a format's reader made up the header: what a row is in that format, such as "line"."""
    first_through_node: int | None = None
    """Set where the rows are one-way roads. No way leads through a node with a lower number."""

    roads: str | None = None
    """Whether the user has called the rows of a road network "one-way" or "two-way"."""
    names_every_zone: bool = False
    """Set for flows whose format lists all zones, so that the other nodes of a road network are mere junctions."""
    takes_median: bool = False
    """Whether the median counts where a pair's rows give several distances, and not the shortest."""
    usual_columns: dict[str, str] = field(default_factory=dict)
    """Titles by role, where the format settles them. --column overrides these."""
    row_counts: Sequence[int] | None = None
    """Set where a long list has been summed by pair: how many of its rows each of these stands for."""

    @staticmethod
    def of_cells(source: str, rows: list[list[Cell]], sheet: str) -> "Grid":
        """From all rows, blank ones too. A sheet without a name stands for other typed cells, such as a DataFrame's."""
        for cells in rows:
            while cells and cells[-1] == "":
                cells.pop()
        numbers = [number for number, cells in enumerate(rows, 1) if cells]
        return Grid(source, [cells for cells in rows if cells], numbers, sheet=sheet)

    def part(self, header: Sequence[str], rows: Sequence[tuple[int, list[Cell]]], unit: str = "line") -> "Grid":
        """Numbered rows of this file, as a table under a header of ours."""
        numbers = [1, *(number for number, _ in rows)]
        cells = [list[Cell](header), *(row for _, row in rows)]
        return replace(self, rows=cells, row_numbers=numbers, ends_short=False, made=unit)

    @property
    def title(self) -> str:
        """The file, with the sheet if it has one."""
        return self.source if not self.sheet else f"{self.source}, sheet {self.sheet!r}"

    def place(self, row: int, column: int | None = None) -> str:
        """Where a row or cell stands, in the terms of its file."""
        number = self.row_numbers[row]
        if self.made:
            return f"{self.title}, {self.made} {number}"
        if self.delimiter is not None:
            return f"{self.title}, line {number}" + ("" if column is None else f", field {column + 1}")
        return f"{self.title}, " + (f"row {number}" if column is None else f"cell {_letters(column)}{number}")

    def under(self, header: Sequence[str]) -> "Grid":
        """All its rows, under the header that they lack."""
        return self.part(
            header, list(zip(self.row_numbers, self.rows, strict=True)), "line" if self.delimiter else "row"
        )

    def transposed(self) -> "Grid":
        """With its columns as rows."""
        columns = [self.column(column, 0) for column in range(max(map(len, self.rows)))]
        return replace(self, rows=columns, row_numbers=range(1, len(columns) + 1), ends_short=False, made="column")

    def cell(self, row: int, column: int) -> Cell:
        """Blank beyond the end of the row."""
        cells = self.rows[row]
        return cells[column] if column < len(cells) else ""

    def column(self, column: int, first_row: int) -> list[Cell]:
        return [cells[column] if column < len(cells) else "" for cells in self.rows[first_row:]]

    def note(self, notice: str) -> None:
        """Adds a notice, once."""
        if notice not in self.notices:
            self.notices.append(notice)


def number_cell(value: Real | float) -> Cell:
    """A whole number that a float would round, such as an H3 cell's id, stays text."""
    if isinstance(value, Integral) and abs(int(value)) > EXACT_WHOLE_NUMBERS:
        return str(value)
    return float(value)


def require_readable(cells: Sequence[Cell], place: Callable[[int], str]) -> None:
    """Raises the complaint of the first unreadable cell."""
    if "#unreadable" in cells:
        for index, cell in enumerate(cells):
            if isinstance(cell, Unreadable):
                raise InputError(f"{place(index)}: {cell.complaint}")


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
