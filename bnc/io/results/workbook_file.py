"""Tables as a workbook.

XlsxWriter lays it out, and writes each sheet's first rows. It would take half a minute for a million routes, so
further rows are added to its file as plain XML.
"""

import io
import re
import tempfile
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import count, islice
from typing import IO, Any, NamedTuple

from bnc.atomic import StrPath, replacing
from bnc.errors import InputError
from bnc.extras import require_extra

Sheet = tuple[Sequence[str], Iterable[Sequence[object]]]
"""A header, and rows."""

_MOST_ROWS = 2**20 - 1
_FIRST_ROWS = 2000
_ROWS_AT_ONCE = 10_000
# In characters, and in points.
_WIDEST = 70
_NUMBER_WIDTH = 13
_LINE_HEIGHT = 15
_LONGEST_TEXT = 32767
_SHARES = ("share", "probability", "over_capacity", "fill")
# What XML cannot hold, and text that Excel would take for its own way to write that.
_NEEDS_CODE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")


class Share(float):
    """A number that a workbook shows in per cent, whatever its column."""


class Measured(float):
    """A number that a workbook shows rounded, and with its `unit` behind it."""

    unit: str

    @staticmethod
    def of(value: float, unit: str) -> "Measured":
        """The cell still holds the whole number."""
        measured = Measured(value)
        measured.unit = unit
        return measured


class _Formats(NamedTuple):
    heading: Any
    prose: Any
    amount: Any
    small: Any
    share: Any
    custom: Callable[[str], Any]
    """For a number format."""


class _Rest(NamedTuple):
    """The rows of a sheet that XlsxWriter has not written."""

    header: Sequence[str]
    rows: Sequence[Sequence[object]]


def require_workbook_writer() -> None:
    """Refuses a missing XlsxWriter, and one so old that it would write a name like <r>…</r> as live XML."""
    require_extra("xlsxwriter", "xlsx", "A workbook")
    import xlsxwriter

    if tuple(map(int, re.findall(r"\d+", xlsxwriter.__version__))) < (3, 3, 5):
        raise InputError(
            f"A workbook needs XlsxWriter 3.3.5 or later, not {xlsxwriter.__version__}; "
            'in bnc\'s folder: pip install --upgrade ".[xlsx]"'
        )


def write_workbook(sheets: Mapping[str, Sheet], path: StrPath) -> None:
    """A table that outgrows a sheet goes on in the next: `routes 2`."""
    require_workbook_writer()
    import xlsxwriter

    # Packed in memory: a zip file that fails on the disk complains a second time when it is collected.
    packed = io.BytesIO()
    rests = {}
    try:
        with tempfile.TemporaryDirectory() as folder:
            book = xlsxwriter.Workbook(packed, {"constant_memory": True, "tmpdir": folder})
            numbers = (book.add_format({"num_format": form}) for form in ("#,##0.00", "0.000000", "0.0#%"))
            prose = book.add_format({"text_wrap": True, "valign": "top"})
            custom = cache(lambda form: book.add_format({"num_format": form}))
            amount, small, share = numbers
            formats = _Formats(book.add_format({"bold": True, "bottom": 1}), prose, amount, small, share, custom)
            for number, (name, header, rows) in enumerate(_in_parts(sheets), 1):
                _write_first_rows(book.add_worksheet(name), formats, header, rows)
                if len(rows) > _FIRST_ROWS:
                    rests[f"xl/worksheets/sheet{number}.xml"] = _Rest(header, rows[_FIRST_ROWS:])
            book.close()
    except (OSError, xlsxwriter.exceptions.FileCreateError) as error:
        raise InputError(
            f"{path}: cannot write its parts to the temporary folder ({error}); free some space, or set TMPDIR"
        ) from None
    whole = _with_all_rows(packed, rests, formats) if rests else packed
    with replacing(path) as scratch:
        scratch.write_bytes(whole.getbuffer())


def _in_parts(sheets: Mapping[str, Sheet]) -> Iterator[tuple[str, Sequence[str], list[Sequence[object]]]]:
    for name, (header, rows) in sheets.items():
        waiting = iter(rows)
        for part in count(1):
            listed = list(islice(waiting, _MOST_ROWS))
            if not listed and part > 1:
                break
            yield name if part == 1 else f"{name} {part}", header, listed


def _holds_shares(title: str) -> bool:
    return any(word in title for word in _SHARES)


def _width_of(cell: object) -> int:
    return len(cell) if isinstance(cell, str) else _NUMBER_WIDTH + len(getattr(cell, "unit", ""))


def _number_format(value: Measured) -> str:
    """The unit stands in quotes, so that it is only text."""
    digits = "#,##0" if abs(value) >= 1000 or value.is_integer() else "0.00" if abs(value) >= 0.1 else "0.000000"
    unit = "".join(letter for letter in value.unit if letter.isprintable() and letter not in '"\\')
    return f'{digits}" {unit}"' if unit else digits


def _write_first_rows(sheet: Any, formats: _Formats, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    first_rows = rows[:_FIRST_ROWS]
    for column, title in enumerate(header):
        cells = [row[column] for row in first_rows]
        widest = max(map(_width_of, cells), default=0)
        sheet.set_column(column, column, min(max(widest, len(title) + 2) + 2, _WIDEST))
        sheet.write_string(0, column, title, formats.heading)
    if len(rows) > _FIRST_ROWS:
        # A format gets its number only once it is used, and the later rows may need any.
        for column, number_format in enumerate((formats.amount, formats.small, formats.share), len(header)):
            sheet.set_column(column, column, None, number_format)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(header) - 1)
    holds_shares = list(map(_holds_shares, header))
    for number, row in enumerate(first_rows, 1):
        for column, value in enumerate(row):
            if isinstance(value, str):
                is_long = len(value) > _WIDEST
                if is_long:
                    sheet.set_row(number, _LINE_HEIGHT * (len(value) // (_WIDEST - 5) + 1))
                sheet.write_string(number, column, value, formats.prose if is_long else None)
            elif isinstance(value, Measured):
                sheet.write_number(number, column, value, formats.custom(_number_format(value)))
            elif isinstance(value, float):
                usual = formats.small if 0 < abs(value) < 0.1 else formats.amount
                is_share = holds_shares[column] or isinstance(value, Share)
                sheet.write_number(number, column, value, formats.share if is_share else usual)
            elif value is not None:
                sheet.write(number, column, value)


def _with_all_rows(packed: io.BytesIO, rests: Mapping[str, _Rest], formats: _Formats) -> io.BytesIO:
    whole = io.BytesIO()
    with zipfile.ZipFile(packed) as old, zipfile.ZipFile(whole, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new:
        for name in old.namelist():
            with new.open(name, "w") as part:
                if name in rests:
                    _write_whole_sheet(part, old.read(name).decode(), rests[name], formats)
                else:
                    part.write(old.read(name))
    return whole


def _write_whole_sheet(part: IO[bytes], begun: str, rest: _Rest, formats: _Formats) -> None:
    start, end_tag, end = begun.rpartition("</sheetData>")
    last_row = 1 + _FIRST_ROWS + len(rest.rows)
    last_cell = f"{chr(ord('A') + len(rest.header) - 1)}{last_row}"
    part.write(re.sub(r'<dimension ref="[^"]*"', f'<dimension ref="A1:{last_cell}"', start, count=1).encode())
    for first in range(0, len(rest.rows), _ROWS_AT_ONCE):
        columns = zip(rest.header, zip(*rest.rows[first : first + _ROWS_AT_ONCE], strict=True), strict=True)
        cells = [_cells(values, formats, _holds_shares(title)) for title, values in columns]
        rows = enumerate(map("".join, zip(*cells, strict=True)), 2 + _FIRST_ROWS + first)
        part.write("".join([f'<row r="{number}">{row}</row>' for number, row in rows]).encode())
    part.write((end_tag + end).encode())


def _cells(values: Sequence[Any], formats: _Formats, are_shares: bool) -> list[str]:
    """One column as XML. Whole columns of numbers or of text take a quicker way to the same result."""
    usual, small = (formats.share.xf_index,) * 2 if are_shares else (formats.amount.xf_index, formats.small.xf_index)
    kinds = set(map(type, values))
    if kinds == {float}:
        return [f'<c s="{small if 0 < value < 0.1 else usual}"><v>{value:.15g}</v></c>' for value in values]
    if kinds == {str}:
        return _text_cells(values)

    def cell(value: object) -> str:
        if isinstance(value, str):
            return _text_cells([value])[0]
        if isinstance(value, float):
            return _cells([float(value)], formats, are_shares)[0]
        return "<c/>" if value is None else f'<c t="{"b" if isinstance(value, bool) else "n"}"><v>{value:d}</v></c>'

    return list(map(cell, values))


def _text_cells(texts: Sequence[str]) -> list[str]:
    together = " ".join(texts)
    if not together.isprintable() or "_x" in together or max(map(len, texts)) > _LONGEST_TEXT:
        texts = [_NEEDS_CODE.sub(lambda found: f"_x{ord(found[0]):04X}_", text[:_LONGEST_TEXT]) for text in texts]
    escaped = "\0".join(texts).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").split("\0")
    return [f'<c t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>' for text in escaped]
