"""Numbers as people write them: either decimal mark, thousands separators, currency signs."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from typing import cast

import numpy as np

from bnc.arrays import Floats
from bnc.data.attributes import ARRAYS
from bnc.data.validation import LARGEST_NUMBER, describe_range
from bnc.errors import InputError
from bnc.io.cells.grid import Cell, Grid, require_readable

_SPACERS = " '’\u00a0\u2009\u202f"  # noqa: RUF001
_DECORATION = re.compile("[ \u00a0]?[$€£¥₺][ \u00a0]?")
_PLAIN = b"0123456789eE+-\n"


def _pattern(decimal: str, thousands: str) -> str:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands}{_SPACERS}]\d{{3}})+|[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"
    return rf"[+-]?(?:(?:(?:\d+|{grouped})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:e[+-]?\d+)?|nan|inf|infinity)"


_NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_FLAGS = re.IGNORECASE | re.ASCII
_WITH_POINT = re.compile(_NUMBER["."], _FLAGS)
_WITH_COMMA = re.compile(_NUMBER[","], _FLAGS)


@dataclass(frozen=True)
class Quantity:
    """What a number stands for, and so which values it may take."""

    name: str
    least: float = 0
    most: float = LARGEST_NUMBER
    infinite: bool = False


NOT_AVAILABLE = frozenset(("NA", "<NA>", "N/A", "n/a", "NaN", "nan", "NULL", "Null", "null", "\\N", ":"))
"""How R, pandas, databases and Eurostat write a missing value."""
FLOW = Quantity("flow")
DISTANCE = Quantity("distance", infinite=True)
COORDINATE = Quantity("coordinate", least=-LARGEST_NUMBER)
AXES = {
    "x": COORDINATE,
    "y": COORDINATE,
    "longitude": Quantity("longitude", -180, 360),
    "latitude": Quantity("latitude", -90, 90),
}
QUANTITIES = {role: Quantity(each.quantity, each.least, each.most, each.infinite) for role, each in ARRAYS.items()}
"""Of the values for each node or link, by role."""


def is_number(cell: Cell) -> bool:
    """With either decimal mark."""
    if not isinstance(cell, str):
        return True
    text = _undecorated(cell).removesuffix("%")
    return bool(_WITH_POINT.fullmatch(text) or _WITH_COMMA.fullmatch(text))


def parse_numbers(grid: Grid, cells: Sequence[Cell], place: Callable[[int], str]) -> Floats:
    """The cells' values. `place` says where the cell at an index stands, for errors."""
    if grid.delimiter is not None:
        return _parse_texts(grid, cells, place) if cells else np.zeros(0)
    written = [index for index, cell in enumerate(cells) if isinstance(cell, str)]
    values = np.array([0.0 if isinstance(cell, str) else cell for cell in cells], float)
    if written:
        require_readable(cells, place)
        values[written] = _parse_texts(grid, [cells[i] for i in written], lambda i: place(written[i]))
    return values


def require_range(values: Floats, quantity: Quantity, place: Callable[[int], str]) -> Floats:
    """Returns the values, or refuses the first that the quantity cannot take."""
    good = (values >= quantity.least) & ((values <= quantity.most) | (quantity.infinite & (values == np.inf)))
    if not good.all():
        index = int(good.argmin())
        value = values.flat[index]
        remedy = describe_range(quantity.least, quantity.most, value)
        raise InputError(f"{place(index)}: the {quantity.name} is {value:g}; give {remedy}")
    return values


def _parse_texts(grid: Grid, cells: Sequence[Cell], place: Callable[[int], str]) -> Floats:
    texts = cast("Sequence[str]", cells)
    joined = "\n".join(texts)
    marks = joined.encode("ascii", "replace").translate(None, _PLAIN)
    if marks.translate(None, b".,"):
        joined = _undecorated(joined)
        texts = joined.split("\n")
    decimal = grid.decimal or (_decimal_mark(grid, texts, place) if b"," in marks or b"." in marks else ".")
    # Most files hold nothing but digits and one decimal mark.
    if not marks.replace(decimal.encode(), b""):
        with suppress(ValueError):
            return _floats(texts if decimal == "." else joined.replace(",", ".").split("\n"))
    if bad := re.search(rf"^(?!{_NUMBER[decimal]}%?$).*$", joined, _FLAGS | re.MULTILINE):
        index = joined.count("\n", 0, bad.start())
        raise InputError(f"{place(index)}: {_complaint(texts[index], decimal)}")
    joined = re.sub(f"[{_SPACERS}%]", "", joined).replace("," if decimal == "." else ".", "")
    values = _floats(joined.replace(",", ".").split("\n"))
    values[[index for index, text in enumerate(texts) if text[-1] == "%"]] /= 100
    return values


def _floats(texts: Sequence[str]) -> Floats:
    return np.fromiter(map(float, texts), float, len(texts))


def _complaint(text: str, decimal: str) -> str:
    if not text:
        return "a number is missing; fill it in"
    if is_number(text):
        return f"{text!r} does not fit the decimal mark {decimal!r}; use one mark throughout (see --decimal)"
    return f"{text[:40]!r} is not a number; correct it"


def _undecorated(text: str) -> str:
    return _DECORATION.sub("", text).replace("\u2212", "-")


def _decimal_mark(grid: Grid, texts: Sequence[str], place: Callable[[int], str]) -> str:
    """From the first number that can be read one way only. 1,234 and 1.234 can be read both ways."""
    if mark := evident_mark(texts) or evident_mark(chain.from_iterable(grid.rows)):
        return mark
    index = next((i for i, text in enumerate(texts) if ("," in text or "." in text) and is_number(text)), None)
    if index is None:
        return "."
    comma = "," in texts[index]
    if grid.delimiter == "," or (grid.delimiter == " " and not comma):
        if comma or not all("." in text or text == "0" for text in texts):
            meaning = "a thousands separator" if comma else "a decimal point"
            grid.note(f"{place(index)}: the mark in {texts[index]!r} is taken as {meaning} (--decimal).")
        return "."
    raise InputError(
        f"{place(index)}: the mark in {texts[index]!r} could be a decimal mark or a thousands separator; "
        "say which mark is decimal with --decimal point or --decimal comma"
    )


def evident_mark(cells: Iterable[Cell]) -> str | None:
    """The decimal mark of the first number that can be read one way only."""
    for cell in cells:
        if isinstance(cell, str) and ("," in cell or "." in cell):
            text = cell.removesuffix("%")
            point = _WITH_POINT.fullmatch(text)
            comma = _WITH_COMMA.fullmatch(text)
            if bool(point) != bool(comma):
                return "." if point else ","
    return None


def note_missing_marks(grid: Grid, title: Cell, gaps: Iterable[Cell]) -> None:
    """Says which marks stood in the `gaps` of the column with this title."""
    if marks := sorted(NOT_AVAILABLE.intersection(gaps)):
        shown = " and ".join(f"'{mark}'" for mark in marks)
        grid.note(f"{grid.title}: {shown} in the column {title!r} is taken as a blank.")
