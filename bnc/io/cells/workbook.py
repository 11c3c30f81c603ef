"""An xlsx workbook into one grid for each sheet."""

import io
import re
import zipfile
from collections.abc import Iterable
from pathlib import PurePosixPath
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetTypeEnum

from bnc.errors import InputError
from bnc.io.cells.grid import Cell, Grid
from bnc.io.cells.limits import MAX_CELLS, MAX_UNPACKED_BYTES

# Past column CZZ or row 9999.
_FAR_CELL = re.compile(rb"""r=["'](?:[A-Za-z]{4}|[D-Zd-z][A-Za-z]{2}|[A-Za-z]*\d{5})""")
_FILLED = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Za-z]+)(\d+)[^>]*(?<!/)>""")
# The reader gives these as blank cells, which could pass for zero flows.
_BROKEN = {
    "#error": (b't="e"', re.compile(rb'<(?:\w+:)?c\s(?=[^>]*\bt="e")[^>]*?\br="([A-Z]+)(\d+)"')),
    "=formula without a saved value": (
        b"f>",
        re.compile(
            rb'<(?:\w+:)?c\s(?![^>]*\bt="str")[^>]*?\br="([A-Z]+)(\d+)"[^>]*>'
            rb"<(?:\w+:)?f\b[^>]*>[^<]*</(?:\w+:)?f>(?!<(?:\w+:)?v>[^<])"
        ),
    ),
}


def read_workbook(content: bytes, source: str) -> list[Grid]:
    """The sheets that hold anything."""
    try:
        broken = _inspect(zipfile.ZipFile(io.BytesIO(content)), source)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [sheet.name for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        grids = [
            _grid(source, name, workbook.get_sheet_by_name(name).to_python(skip_empty_area=False), broken[name])
            for name in names
        ]
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # A panic in the compiled reader is not an Exception.
        raise InputError(f"{source}: not a readable xlsx workbook ({error}); save it again as xlsx or CSV") from None
    if not any(grid.rows for grid in grids):
        raise InputError(f"{source}: every sheet is empty; give a workbook with data in it")
    return [grid for grid in grids if grid.rows]


def _inspect(archive: zipfile.ZipFile, source: str) -> dict[str, dict[tuple[int, int], str]]:
    """Enforces the limits before anything is built, and finds each sheet's broken cells."""
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{source}: unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MB; give a smaller one"
        )
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {relation.get("Id"): relation.attrib["Target"] for relation in relations}
    broken = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        name = sheet.attrib["name"]
        relation = next(value for key, value in sheet.items() if key.endswith("}id"))
        xml = archive.read(str(PurePosixPath("/xl") / targets[relation]).lstrip("/"))
        _refuse_vast_sheet(xml, f"{source}, sheet {name!r}")
        broken[name] = {
            (int(row) - 1, _column_count(letters) - 1): text
            for text, (sign, pattern) in _BROKEN.items()
            if sign in xml
            for letters, row in pattern.findall(xml)
        }
    return broken


def _refuse_vast_sheet(xml: bytes, title: str) -> None:
    """The reader allocates the whole rectangle up to the farthest cell that holds a value."""
    # The quick test sees cells that are merely formatted too, so it can only clear a sheet.
    if _FAR_CELL.search(xml) and (filled := _FILLED.findall(xml)):
        width = max(map(_column_count, {letters for letters, _ in filled}))
        if width * max(int(row) for _, row in filled) > MAX_CELLS:
            raise InputError(f"{title}: spans more than the limit of {MAX_CELLS:,} cells; delete stray far-off cells")


def _column_count(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters.upper()[:8])))


def _grid(source: str, name: str, values: Iterable[Iterable[object]], broken: dict[tuple[int, int], str]) -> Grid:
    rows: list[list[Cell]] = [[cell if type(cell) is float else _cell(cell) for cell in row] for row in values]
    for (row, column), text in broken.items():
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = text
    return Grid.of_cells(source, rows, name)


def _cell(value: object) -> Cell:
    return float(value) if type(value) is int else " ".join(str(value).split())
