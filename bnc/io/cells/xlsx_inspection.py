"""What calamine does not tell of an xlsx file: how far its sheets reach, and which cells hold no true value."""

import io
import re
import zipfile
from collections.abc import Iterator
from itertools import product
from pathlib import PurePosixPath
from xml.etree import ElementTree

from bnc.errors import InputError
from bnc.io.cells.grid import Unreadable
from bnc.io.cells.limits import MAX_CELLS

Faults = dict[tuple[int, int], Unreadable]
"""By row and column, from 0."""

# Past column CZZ or row 9999.
_FAR_CELL = re.compile(rb"""r=["'](?:[A-Za-z]{4}|[D-Zd-z][A-Za-z]{2}|[A-Za-z]*\d{5})""")
_FILLED = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Za-z]+)(\d+)[^>]*(?<!/)>""")
_FORMULA_OR_ERROR = re.compile(rb"""[<:]f[\s>/]|t=["']e["']""")
_ERROR = Unreadable.because("the cell holds an error, such as #DIV/0!; correct it")
_UNCALCULATED = Unreadable.because(
    "this formula was never calculated, so the file lacks its value; open the workbook in Excel or LibreOffice, "
    "recalculate all (Ctrl+Shift+F9) and save it, or write values instead"
)


def inspect_xlsx(archive: zipfile.ZipFile, source: str) -> dict[str, Faults]:
    """Enforces the limit on cells before anything is built, and finds each sheet's faulty cells."""
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {relation.get("Id"): relation.attrib["Target"] for relation in relations}
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    # Writers that cannot calculate ask the next program to, and meanwhile store 0 or nothing.
    pending = any(each.get("fullCalcOnLoad") in ("1", "true") for each in book.iterfind(".//{*}calcPr"))
    faults = {}
    for sheet in book.iterfind(".//{*}sheet"):
        name = sheet.attrib["name"]
        relation = next(value for key, value in sheet.items() if key.endswith("}id"))
        xml = archive.read(str(PurePosixPath("/xl") / targets[relation]).lstrip("/"))
        # The quick test sees cells that are merely formatted too, so it can only clear a sheet.
        if _FAR_CELL.search(xml) and (filled := _FILLED.findall(xml)):
            width = max(_column_count(letters.decode()) for letters in {letters for letters, _ in filled})
            require_extent(max(int(row) for _, row in filled), width, f"{source}, sheet {name!r}")
        faults[name] = dict(_faults(xml, pending, source)) if _FORMULA_OR_ERROR.search(xml) else {}
    return faults


def require_extent(rows: int, columns: int, title: str) -> None:
    """The reader allocates the whole rectangle up to the farthest cell that holds a value."""
    if rows * columns > MAX_CELLS:
        raise InputError(f"{title}: spans more than the limit of {MAX_CELLS:,} cells; delete stray far-off cells")


def _faults(xml: bytes, pending: bool, source: str) -> Iterator[tuple[tuple[int, int], Unreadable]]:
    row = -1
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag.rpartition("}")[2] != "row":
            continue
        row = int(element.get("r", row + 2)) - 1
        column = -1
        for cell in element:
            column = _position(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
            formula = cell.find("{*}f")
            value = (cell.findtext("{*}v") or "").strip()
            if cell.get("t") == "e":
                yield (row, column), _ERROR
            elif formula is not None and cell.find("{*}is") is None:
                placeholder = pending and (not value or re.fullmatch(r"0(\.0*)?", value))
                if placeholder or (not value and cell.get("t") != "str"):
                    # An array formula stands in one cell, for its whole range.
                    corners = formula.get("ref", "").split(":") if formula.get("t") == "array" else [""]
                    bottom, right = _position(corners[-1]) if corners[-1] else (row, column)
                    require_extent(bottom + 1, right + 1, source)
                    yield from ((at, _UNCALCULATED) for at in product(range(row, bottom + 1), range(column, right + 1)))
        element.clear()


def _position(reference: str) -> tuple[int, int]:
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]) - 1, _column_count(letters) - 1


def _column_count(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters.upper()[:8])))
