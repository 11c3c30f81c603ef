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
from bnc.data.labels import is_labelled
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
        self.options = options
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
        return side_values(self._grid(path, role), role, index, self.options.column)

    def grids(self, path: StrPath) -> list[Grid]:
        """A workbook's sheets, or a text file as one."""
        content = self._load(path)
        return [self._split(content, path)] if isinstance(content, str) else content

    def _parse(self, path: StrPath) -> tuple[Dataset, NodeIndex | None]:
        options, name = self.options, "instance" if is_labelled(path) else Path(path).stem
        content = self._load(path)
        files = {"nodes": options.node_table, "distance": options.distances}
        supplied = {role: self._grid(file, role) for role, file in files.items() if file is not None}
        if is_labelled(path) and isinstance(content, list):
            return assemble({"flow": content[0], **supplied}, name, options.column)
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
        sheet = content[0] if len(content) == 1 else pick_sheet(content, role, self.options)
        if sheet is None:
            names = ", ".join(repr(grid.sheet) for grid in content)
            raise InputError(f"{path}: which of {names} holds the {role}? Give --sheet {role}=NAME")
        return sheet

    def _load(self, path: StrPath) -> str | list[Grid]:
        if is_labelled(path):
            from bnc.io.cells.frames import frame_grid

            return [self._adopt(frame_grid(path, "the DataFrame"))]
        content = read_bytes(path)
        if content.startswith(_OLD_EXCEL):
            raise InputError(f"{path}: an old or password-protected Excel file; save it as plain xlsx or CSV")
        if not content.startswith(_ZIP):
            return decode(content, str(path), self.notices, self.options.encoding)

        from bnc.io.cells.workbook import read_workbook

        return [self._adopt(sheet) for sheet in read_workbook(content, str(path))]

    def _split(self, text: str, path: StrPath) -> Grid:
        return self._adopt(split_text(text, str(path)))

    def _adopt(self, grid: Grid) -> Grid:
        grid.notices, grid.decimal = self.notices, DECIMAL_MARKS.get(self.options.decimal or "")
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
