"""Rows of cells that remember where they came from: the common form of text files and sheets."""

from collections.abc import Sequence
from dataclasses import dataclass, field

Cell = str | float
"""Text is trimmed, and empty for a blank cell. Only sheets hold floats."""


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

    @staticmethod
    def of_cells(source: str, rows: list[list[Cell]], sheet: str) -> "Grid":
        """From all rows, blank ones too. A sheet without a name stands for other typed cells, such as a DataFrame's."""
        for cells in rows:
            while cells and cells[-1] == "":
                cells.pop()
        numbers = [number for number, cells in enumerate(rows, 1) if cells]
        return Grid(source, [cells for cells in rows if cells], numbers, sheet=sheet)

    @property
    def title(self) -> str:
        return self.source if not self.sheet else f"{self.source}, sheet {self.sheet!r}"

    def place(self, row: int, column: int | None = None) -> str:
        number = self.row_numbers[row]
        if self.sheet is None:
            return f"{self.title}, line {number}" + ("" if column is None else f", field {column + 1}")
        return f"{self.title}, " + (f"row {number}" if column is None else f"cell {_letters(column)}{number}")

    def cell(self, row: int, column: int) -> Cell:
        cells = self.rows[row]
        return cells[column] if column < len(cells) else ""

    def column(self, column: int, first_row: int) -> list[Cell]:
        return [cells[column] if column < len(cells) else "" for cells in self.rows[first_row:]]

    def note(self, notice: str) -> None:
        if notice not in self.notices:
            self.notices.append(notice)


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
