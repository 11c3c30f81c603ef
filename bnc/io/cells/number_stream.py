"""A text file's numbers in reading order, with the prose around them set aside."""

import numpy as np

from bnc.arrays import Floats, Ints
from bnc.errors import InputError
from bnc.io.cells.grid import Cell, Grid
from bnc.io.cells.numbers import Quantity, is_number, parse_numbers, require_range


class NumberStream:
    """The `values` of a file whose line breaks need not mean anything."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.captions: dict[int, str] = {}
        """Lines of words, by how many numbers come before them."""
        cells: list[Cell] = []
        self._rows: list[int] = []
        widths = []
        indent = _blank_columns(grid)
        for row, line in enumerate(grid.rows):
            if line[0] == "":
                line = line[indent:]
            if grid.delimiter == "\t":
                line = _without_padding(line)
            if _is_prose(line, bool(cells)):
                self.captions[len(cells)] = " ".join(map(str, line))
            else:
                cells += line
                self._rows.append(row)
                widths.append(len(line))
        if not cells:
            raise InputError(
                f"{grid.title}: no line of numbers in it. For a table, name its columns with --column origin=NAME, "
                "and so on; for a matrix of flows, give --node-table or --distances"
            )
        if self._rows[0]:
            grid.note(f"{grid.title}: the text before line {grid.row_numbers[self._rows[0]]} is taken as a heading.")
        self.widths: Ints = np.array(widths)
        """How many numbers each line holds."""
        self._starts = np.cumsum(self.widths) - self.widths
        self.values = parse_numbers(grid, cells, self.place)

    def __len__(self) -> int:
        return len(self.values)

    def place(self, index: int) -> str:
        """Where the number at this index stands."""
        line = int(np.searchsorted(self._starts, index, "right")) - 1
        return self.grid.place(self._rows[line], index - int(self._starts[line]))

    def end(self) -> str:
        """Where the last line of numbers stands."""
        return self.grid.place(self._rows[-1])

    def take(self, start: int, count: int, quantity: Quantity, step: int = 1) -> Floats:
        """`count` numbers from `start` on, which must be in the quantity's range."""
        values = self.values[start::step][:count]
        return require_range(values, quantity, lambda index: self.place(start + step * index))

    def leading_count(self) -> int | None:
        """The first number, if it could be a number of nodes."""
        first = float(self.values[0])
        return int(first) if first >= 1 and first.is_integer() else None


def _blank_columns(grid: Grid) -> int:
    count = 0
    while all(cells[count] == "" for cells in grid.rows):
        count += 1
    return count


def _without_padding(line: list[Cell]) -> list[Cell]:
    """Tabs that align columns leave empty cells, and may be mixed with spaces."""
    if "" not in line and " " not in "".join(line):  # type: ignore[arg-type]
        return line
    return [part for cell in line for part in ([cell] if is_number(cell) else str(cell).split())]


def _is_prose(line: list[Cell], among_numbers: bool) -> bool:
    """A line that is mostly numbers is data, so that a typo in it is reported rather than skipped."""
    first = line[0]
    if not isinstance(first, str) or (among_numbers and first[:1].isdigit()):
        return False
    if first.startswith(("#", "//", "%", "!")) and not first.startswith(("#N/A", "#REF", "#DIV", "#VALUE", "#NUM")):
        return True
    numbers = sum(map(is_number, line))
    if among_numbers:
        return not numbers and len(line) > 0 and _is_caption(line)
    return 2 * numbers < len(line) or (not is_number(first) and 4 * numbers < 3 * len(line))


def _is_caption(line: list[Cell]) -> bool:
    words = " ".join(map(str, line)).casefold()
    return len(line) > 2 or any(word in words for word in ("flow", "demand", "dist", "cost", "coord", "end", "eof"))
