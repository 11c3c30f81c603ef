"""A workbook (xlsx, xls or ods) into one grid for each sheet."""

import io
import zipfile
from itertools import product
from xml.etree import ElementTree

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from bnc.errors import InputError
from bnc.io.cells.grid import Cell, Grid, Unreadable, number_cell
from bnc.io.cells.limits import MAX_UNPACKED_BYTES
from bnc.io.cells.numbers import is_number
from bnc.io.cells.xlsx_inspection import Faults, inspect_xlsx, require_extent

_MERGED = Unreadable.because("this cell is merged with a number beside or above it; unmerge them, and fill in each")
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


def read_workbook(content: bytes, source: str) -> list[Grid]:
    """The sheets that hold anything."""
    grids = []
    try:
        faults = _inspect(zipfile.ZipFile(io.BytesIO(content)), source) if content.startswith(b"PK") else None
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for sheet in workbook.sheets_metadata:
            if sheet.typ == SheetTypeEnum.WorkSheet:
                grid = _grid(source, workbook.get_sheet_by_name(sheet.name), faults[sheet.name] if faults else {})
                grids.append(grid)
                grid.hidden = sheet.visible != SheetVisibleEnum.Visible
                grid.blanks_may_be_errors = faults is None
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # A panic in the compiled reader is not an Exception.
        raise InputError(
            f"{source}: not a readable xlsx, xls or ods workbook ({error}); save it again as xlsx or CSV, "
            "without a password"
        ) from None
    if not any(grid.rows for grid in grids):
        raise InputError(f"{source}: every sheet is empty; give a workbook with data in it")
    return [grid for grid in grids if grid.rows]


def _inspect(archive: zipfile.ZipFile, source: str) -> dict[str, Faults] | None:
    """None where faulty cells cannot be told from blank ones."""
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{source}: unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MB; give a smaller one"
        )
    if "xl/workbook.bin" in archive.namelist():
        raise InputError(f"{source}: a binary Excel workbook (xlsb), which is not read; save it as xlsx")
    if "content.xml" not in archive.namelist():
        return inspect_xlsx(archive, source)
    _require_ods_extent(archive, source)
    return None


def _require_ods_extent(archive: zipfile.ZipFile, source: str) -> None:
    """A few bytes can repeat a cell a million times."""
    rows = width = 0
    for _, element in ElementTree.iterparse(archive.open("content.xml")):
        if element.tag == _ODS + "table":
            rows = width = 0
        elif element.tag == _ODS + "table-row":
            rows = rows + int(element.get(_ODS + "number-rows-repeated", 1))
            columns = 0
            for cell in element:
                columns += int(cell.get(_ODS + "number-columns-repeated", 1))
                if len(cell) or any(name.endswith("}value-type") for name in cell.attrib):
                    width = max(width, columns)
                    require_extent(rows, width, source)
            element.clear()


def _grid(source: str, sheet: CalamineSheet, faults: Faults) -> Grid:
    values = sheet.to_python(skip_empty_area=False)
    rows: list[list[Cell]] = [[cell if type(cell) is float else _cell(cell) for cell in row] for row in values]
    merged: dict[tuple[int, int], Cell] = {}
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        shown = rows[top][left] if top < len(rows) and left < len(rows[top]) else ""
        # Merged cells may reach past all values, but hardly by more than the sheet's own size.
        area = range(top, min(bottom + 1, 2 * len(rows))), range(left, min(right + 1, 2 * len(rows[0]) if rows else 0))
        merged |= {(row + 1, left): shown for row in area[0][1:] if shown != ""}
        if is_number(shown):
            faults = dict.fromkeys(list(product(*area))[1:], _MERGED) | faults
    for (row, column), fault in faults.items():
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = fault
    grid = Grid.of_cells(source, rows, sheet.name)
    grid.merged = merged
    return grid


def _cell(value: object) -> Cell:
    return number_cell(value) if type(value) is int else " ".join(str(value).split())
