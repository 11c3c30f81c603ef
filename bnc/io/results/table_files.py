"""Tables as a workbook, or as a folder of CSV files."""

import io
import re
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count, islice
from pathlib import Path
from typing import Any

from bnc.atomic import StrPath, replacing, require_writable
from bnc.errors import InputError
from bnc.extras import require_extra
from bnc.io.endings import ending_of, require_ending
from bnc.io.results.csv_output import write_csv

Sheet = tuple[Sequence[str], Iterable[Sequence[object]]]
"""A header, and rows."""
_MOST_ROWS = 2**20 - 1
_ROWS_MEASURED = 500
# In characters, and in points.
_WIDEST = 70
_NUMBER_WIDTH = 13
_LINE_HEIGHT = 15
_SHARES = ("share", "probability")


class Share(float):
    """A number that a workbook shows in per cent, whatever its column."""


def table_destinations(path: StrPath, names: Iterable[str]) -> list[Path]:
    """The files that would be replaced. Refuses a path that cannot be written, before any work is spent."""
    require_ending(path, "xlsx")
    if ending_of(path) == ".xlsx":
        require_workbook_writer()
        return [Path(path)]
    if Path(path).is_dir():
        return [Path(path, f"{name}.csv") for name in names]
    if Path(path).exists():
        raise InputError(f"{path}: this is a file; give a folder for CSV files, or a name that ends in .xlsx")
    require_writable(path)
    return []


def write_tables(sheets: Mapping[str, Sheet], path: StrPath) -> None:
    """As one workbook if `path` ends in .xlsx, else as CSV files in that folder."""
    if ending_of(path) == ".xlsx":
        write_workbook(sheets, path)
        return
    try:
        Path(path).mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot make this folder ({error.strerror}); choose another place") from None
    for name, (header, rows) in sheets.items():
        write_csv(Path(path, f"{name}.csv"), header, rows)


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
    try:
        with tempfile.TemporaryDirectory() as folder:
            book = xlsxwriter.Workbook(packed, {"constant_memory": True, "tmpdir": folder})
            for name, (header, rows) in sheets.items():
                _write_table(book, name, header, iter(rows))
            book.close()
    except (OSError, xlsxwriter.exceptions.FileCreateError) as error:
        raise InputError(
            f"{path}: cannot write its parts to the temporary folder ({error}); free some space, or set TMPDIR"
        ) from None
    with replacing(path) as scratch:
        scratch.write_bytes(packed.getbuffer())


def _write_table(book: Any, name: str, header: Sequence[str], rows: Iterator[Sequence[object]]) -> None:
    for part in count(1):
        listed = list(islice(rows, _MOST_ROWS))
        if not listed and part > 1:
            return
        _write_sheet(book, name if part == 1 else f"{name} {part}", header, listed)


def _write_sheet(book: Any, name: str, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    sheet = book.add_worksheet(name)
    bold = book.add_format({"bold": True, "bottom": 1})
    money, small, share = (book.add_format({"num_format": form}) for form in ("#,##0.00", "0.000000", "0.0#%"))
    prose = book.add_format({"text_wrap": True, "valign": "top"})
    for column, title in enumerate(header):
        cells = [row[column] for row in rows[:_ROWS_MEASURED]]
        widest = max((len(cell) if isinstance(cell, str) else _NUMBER_WIDTH for cell in cells), default=0)
        sheet.set_column(column, column, min(max(widest, len(title) + 2) + 2, _WIDEST))
        sheet.write_string(0, column, title, bold)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(header) - 1)
    holds_shares = [any(word in title for word in _SHARES) for title in header]
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row):
            if isinstance(value, str):
                is_long = len(value) > _WIDEST
                if is_long:
                    sheet.set_row(number, _LINE_HEIGHT * (len(value) // (_WIDEST - 5) + 1))
                sheet.write_string(number, column, value, prose if is_long else None)
            elif isinstance(value, float):
                usual = small if 0 < abs(value) < 0.1 else money
                sheet.write_number(
                    number, column, value, share if holds_shares[column] or isinstance(value, Share) else usual
                )
            elif value is not None:
                sheet.write(number, column, value)
