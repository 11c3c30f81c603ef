"""Arrow's columns as labels, numbers and days. What Arrow cannot convert goes to the cell reader's rules."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from bnc.arrays import Floats, Ints
from bnc.data.keys import key
from bnc.errors import InputError
from bnc.io.cells.grid import Cell, Grid, number_cell
from bnc.io.cells.numbers import NOT_AVAILABLE, Quantity, evident_mark, note_missing_marks, parse_numbers, require_range
from bnc.io.cells.text import decoded
from bnc.io.formats.dates import DAY_LENGTH

MOST_LABELS = 100_000
_GAPS = sorted({"", *NOT_AVAILABLE})


def distinct_cells(grid: Grid, array: Any) -> tuple[list[Cell], Ints]:
    """The values that occur, and for each row the place of its own among them."""
    if pa.types.is_dictionary(array.type):
        array = array.dictionary_decode()
    encoded = pc.dictionary_encode(array, null_encoding="encode")
    return [_cell(grid, value) for value in encoded.dictionary.to_pylist()], encoded.indices.to_numpy()


def _cell(grid: Grid, value: object) -> Cell:
    if isinstance(value, bytes):
        return decoded(value, grid.source, grid.notices).strip().replace("\n", " ")
    if isinstance(value, int | float):
        return "" if np.isnan(float(value)) else number_cell(value)
    return "" if value is None else " ".join(str(value).split())


class Labels:
    """Numbers the places from 0 as they come. Spellings that mean the same share a number."""

    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self._numbers: dict[str, int] = {}
        self._seen: dict[Cell, int] = {}
        self.cells: list[Cell] = []

    def numbered(self, array: Any) -> Ints:
        """Each row's place."""
        cells, which = distinct_cells(self._grid, array)
        for cell in cells:
            if cell not in self._seen:
                # The marks for a missing value differ from names by their case alone.
                meaning = str(cell) if cell in NOT_AVAILABLE else key(cell)
                self._seen[cell] = self._numbers.setdefault(meaning, len(self._numbers))
                self.cells += [cell] * (len(self._numbers) - len(self.cells))
        if len(self.cells) > MOST_LABELS:
            raise InputError(
                f"{self._grid.title}: its rows name more than {MOST_LABELS:,} places; "
                "name the columns of depots or zones with --column origin=NAME --column destination=NAME"
            )
        return np.array([self._seen[cell] for cell in cells], np.int32)[which]


def numbers(grid: Grid, array: Any, title: Cell, quantity: Quantity, place: Callable[[int], str]) -> Floats:
    """NaN for a gap. `place` says where a row's cell stands."""
    values = _converted(grid, array, title)
    if values is None:
        cells, which = distinct_cells(grid, array)
        note_missing_marks(grid, title, cells)
        given = [number for number, cell in enumerate(cells) if cell not in _GAPS]
        distinct = np.full(len(cells), np.nan)
        grid.decimal = grid.decimal or evident_mark(cells)
        distinct[given] = parse_numbers(
            grid, [cells[number] for number in given], lambda at: place(int((which == given[at]).argmax()))
        )
        values = distinct[which]
    require_range(np.where(np.isnan(values), max(quantity.least, 0), values), quantity, place)
    return values


def _converted(grid: Grid, array: Any, title: Cell) -> Floats | None:
    """None unless every cell is a gap, or a plain number with the known decimal mark."""
    if pa.types.is_integer(array.type) or pa.types.is_floating(array.type) or pa.types.is_decimal(array.type):
        return np.asarray(array.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False))
    with suppress(pa.ArrowException):
        texts = array.cast(pa.string())
        is_gap = pc.is_in(texts, pa.array(_GAPS))
        note_missing_marks(grid, title, pc.unique(texts.filter(is_gap)).to_pylist())
        texts = pc.if_else(is_gap, None, texts)
        if grid.decimal != "." and pc.any(pc.match_substring(texts, ".")).as_py():
            return None
        if grid.decimal == ",":
            texts = pc.replace_substring(texts, ",", ".")
        return np.asarray(texts.cast(pa.float64()).to_numpy(zero_copy_only=False))
    return None


def days(grid: Grid, array: Any) -> list[Cell]:
    """Those that occur, as text."""
    if pa.types.is_timestamp(array.type):
        array = array.cast(pa.date32(), safe=False)
    elif pa.types.is_binary(array.type) or pa.types.is_string(array.type) or pa.types.is_large_string(array.type):
        array = pc.binary_slice(array.cast(pa.binary()), 0, DAY_LENGTH)
    return distinct_cells(grid, array)[0]
