"""From a file of any format to raw data."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from bnc.arrays import Floats
from bnc.atomic import StrPath
from bnc.data.building import mirrored
from bnc.data.dataset import Dataset
from bnc.errors import InputError
from bnc.io.cells.delimited import split_text
from bnc.io.cells.grid import Grid
from bnc.io.cells.node_index import NodeIndex
from bnc.io.cells.number_stream import NumberStream
from bnc.io.cells.text import decode, read_bytes
from bnc.io.formats.demand_table import find_pair_table
from bnc.io.formats.native import parse_native
from bnc.io.formats.node_table import find_node_table
from bnc.io.formats.side_files import side_values
from bnc.io.formats.spreadsheets import assemble, assign_sheets, pick_sheet
from bnc.io.formats.text_layouts import parse_layout
from bnc.io.read_options import DECIMAL_MARKS, ReadOptions

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class Reader:
    """Reads an instance and its side files, and collects what they assume in `notices`."""

    def __init__(self, options: ReadOptions) -> None:
        self._options = options
        self.notices: list[str] = []

    def dataset(self, path: StrPath) -> tuple[Dataset, NodeIndex]:
        with _without_collection():
            data, index = self._parse(path)
        if data.n > 2 and (distance := mirrored(data.distance)) is not None:
            self.notices.append("The distance matrix is empty on one side of its diagonal: the other side is mirrored.")
            data = replace(data, distance=distance)
        data = replace(data, notices=(*self.notices, *data.notices))
        return data, index or NodeIndex.numbered(data.n, str(path), data.names)

    def side_file(self, path: StrPath, role: str, index: NodeIndex) -> Floats:
        return side_values(self._grid(path, role), role, index, self._options.column)

    def _parse(self, path: StrPath) -> tuple[Dataset, NodeIndex | None]:
        options, name = self._options, Path(path).stem
        content = self._load(path)
        files = {"nodes": options.node_table, "distance": options.distances}
        supplied = {role: self._grid(file, role) for role, file in files.items() if file is not None}
        if isinstance(content, list):
            return assemble(assign_sheets(content, options, supplied), name, options.column)
        if content.lstrip()[0] == "{" or Path(path).suffix.lower() == ".json":
            if supplied:
                raise InputError(f"{path}: a native file is complete; leave out --node-table and --distances")
            return parse_native(content, str(path)), None
        grid = self._split(content, path)
        if supplied or options.format == "table" or (not options.format and find_pair_table(grid, options.column)):
            return assemble({"flow": grid, **supplied}, name, options.column)
        if not options.format and grid.delimiter != " " and find_node_table(grid, options.column):
            raise InputError(f"{path}: this is a table of nodes; give the flows as FILE, and this with --node-table")
        return parse_layout(NumberStream(grid), name, options.format), None

    def _grid(self, path: StrPath, role: str) -> Grid:
        content = self._load(path)
        if isinstance(content, str):
            return self._split(content, path)
        sheet = content[0] if len(content) == 1 else pick_sheet(content, role, self._options)
        if sheet is None:
            names = ", ".join(repr(grid.sheet) for grid in content)
            raise InputError(f"{path}: which of {names} holds the {role}? Give --sheet {role}=NAME")
        return sheet

    def _load(self, path: StrPath) -> str | list[Grid]:
        content = read_bytes(path)
        if content.startswith(_OLD_EXCEL):
            raise InputError(f"{path}: an old or password-protected Excel file; save it as plain xlsx or CSV")
        if not content.startswith(_ZIP):
            return decode(content, str(path), self.notices, self._options.encoding)

        from bnc.io.cells.workbook import read_workbook

        return [self._adopt(sheet) for sheet in read_workbook(content, str(path))]

    def _split(self, text: str, path: StrPath) -> Grid:
        return self._adopt(split_text(text, str(path)))

    def _adopt(self, grid: Grid) -> Grid:
        grid.notices, grid.decimal = self.notices, DECIMAL_MARKS.get(self._options.decimal or "")
        return grid


@contextmanager
def _without_collection() -> Iterator[None]:
    """A million small lists would set off the cycle collector over and over, for nothing."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
