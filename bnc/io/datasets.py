"""From a file of any format to raw data."""

import gc
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from bnc.arrays import Floats
from bnc.atomic import StrPath
from bnc.data.dataset import Dataset
from bnc.data.labels import is_frame
from bnc.data.shortest_paths import NoWay
from bnc.data.supplied import mirrored
from bnc.errors import InputError
from bnc.extras import require_extra
from bnc.io.cells.archives import is_workbook, unpacked
from bnc.io.cells.delimited import split_text
from bnc.io.cells.grid import Grid
from bnc.io.cells.limits import LONG_LIST_BYTES
from bnc.io.cells.node_index import NodeIndex
from bnc.io.cells.number_stream import NumberStream
from bnc.io.cells.numbers import is_number
from bnc.io.cells.table import Table
from bnc.io.cells.text import decode, read_bytes
from bnc.io.formats.blocks import captioned_blocks
from bnc.io.formats.demand_table import find_pair_table
from bnc.io.formats.foreign import foreign_format
from bnc.io.formats.native import parse_native
from bnc.io.formats.node_table import find_node_table
from bnc.io.formats.side_files import side_values
from bnc.io.formats.spreadsheets import assemble, assign_sheets, pick_sheet
from bnc.io.formats.text_layouts import parse_layout
from bnc.io.read_options import DECIMAL_MARKS, ReadOptions
from bnc.io.unused_nodes import without_unused_nodes

_PARQUET = b"PAR1"
_LONG_FRAME = 100_000


class Reader:
    """Reads an instance and its side files, and collects what they assume in `notices`."""

    def __init__(self, options: ReadOptions) -> None:
        self.options = options
        self.notices: list[str] = []
        self.named: set[str] = set()
        self.titles: dict[str, str] = {}
        self.sheets_read: dict[tuple[str, str], str] = {}
        """Which sheet of a side file was read, by the file and the role."""
        self._openings: dict[str, str] = {}

    def dataset(self, path: StrPath) -> tuple[Dataset, NodeIndex]:
        """The file's data, and the labels by which side files may refer to its nodes."""
        try:
            with _without_collection():
                data, index = self._parse(path)
        except NoWay as error:
            shown = (
                _shown(path, "flow") if self.options.distances is None else _shown(self.options.distances, "distance")
            )
            raise InputError(f"{shown}: {error}") from None
        if data.n > 2 and (distance := mirrored(data.distance)) is not None:
            self.notices.append("The distance matrix is empty on one side of its diagonal: the other side is mirrored.")
            data = replace(data, distance=distance)
        if index is None:
            index = NodeIndex.of(data, str(path))
            data, index = without_unused_nodes(data, index) if self.options.drop_unused_nodes else (data, index)
            # Such a file has no columns, so --column may be left over from the table that it was made from.
            self.named.update(self.options.column)
        notices = (*self.notices, *data.notices)
        return replace(data, notices=notices, named_columns=frozenset(self.named), titles=self.titles), index

    def side_file(self, path: StrPath, role: str, index: NodeIndex) -> Floats:
        """One vector or matrix, in the order of the nodes."""
        with self._naming_foreign_files():
            grid = self._grid(path, role)
            if grid.sheet:
                self.sheets_read[str(path), role] = grid.sheet
            return side_values(grid, role, index, self.options.column)

    def grids(self, path: StrPath, role: str = "links") -> list[Grid]:
        """A workbook's sheets, or a text file as one."""
        content = self._load(path, role)
        return [self._split(content, path)] if isinstance(content, str) else content

    def _parse(self, path: StrPath) -> tuple[Dataset, NodeIndex | None]:
        options = self.options
        name = _instance_name(path)
        is_long = _is_long(path)
        content = None if is_long else self._load(path)
        files = {"nodes": options.node_table, "distance": options.distances}
        with self._naming_foreign_files():
            supplied = {role: self._grid(file, role) for role, file in files.items() if file is not None}
            if is_long and (summed := self._summed(path, supplied)):
                return assemble({"flow": summed, **supplied}, name, options)
            content = content or self._load(path)
            if isinstance(content, str):
                return self._parse_text(content, path, supplied)
            is_one_table = len(content) == 1 and not content[0].sheet
            sheets = {"flow": content[0], **supplied} if is_one_table else assign_sheets(content, options, supplied)
            return assemble(sheets, name, options)

    def _summed(self, path: StrPath, supplied: dict[str, Grid]) -> Grid | None:
        """A long list of shipments, summed by pair. None for anything else."""
        from bnc.io.lists.sources import FrameSource, Irregular, ParquetSource, Source, TextSource
        from bnc.io.lists.summing import summed_list

        earlier = list(self.notices)
        source: Source
        try:
            if is_frame(path):
                source = FrameSource(path, _frame_name("flow"))
            elif _starts_with(path, _PARQUET):
                source = ParquetSource(str(path), str(path))
            else:
                source = TextSource(str(path), self.options.encoding, self.notices)
        except (Irregular, InputError):
            # The cell reader says what is wrong, if anything is.
            summed = None
        else:
            self._adopt(source.sample)
            summed = summed_list(source, supplied, self.options)
        if summed is None:
            self.notices[:] = earlier
        return summed

    def _parse_text(self, text: str, path: StrPath, supplied: dict[str, Grid]) -> tuple[Dataset, NodeIndex | None]:
        options = self.options
        name = _instance_name(path)
        tables = self._specified_tables(text, path)
        if tables is None and (text.lstrip()[0] == "{" or Path(path).suffix.lower() == ".json"):
            if supplied:
                raise InputError(f"{path}: a native file is complete; leave out --node-table and --distances")
            return parse_native(text, str(path)), None
        if tables is None:
            grid = self._split(text, path)
            tables = captioned_blocks(grid)
        if tables is None:
            if not (supplied or options.format == "table" or (not options.format and self._is_table(grid))):
                return parse_layout(NumberStream(grid), name, options.format), None
            tables = {"flow": grid}
        elif options.format not in (None, "table"):
            raise InputError(f"{path}: --format {options.format} contradicts the file's own captions; leave it out")
        if "flow" not in tables:
            flag = "--node-table" if "nodes" in tables else "--distances"
            raise InputError(f"{path}: it holds no flows; give those as FILE, and this with {flag}")
        return assemble(tables | supplied, name, options)

    def _is_table(self, grid: Grid) -> bool:
        """As opposed to a layout of bare numbers."""
        chosen = self.options.column
        if find_pair_table(grid, chosen):
            return True
        if grid.delimiter != " " and find_node_table(grid, chosen):
            raise InputError(
                f"{grid.title}: this is a table of nodes; give the flows as FILE, and this with --node-table"
            )
        last = grid.rows[len(grid.rows) // 2 :][:20]
        labelled = all(cells[0] != "" and not is_number(cells[0]) and any(map(is_number, cells)) for cells in last)
        return (labelled and len(last) > 1) or Table.with_any_header(grid, chosen) is not None

    def _specified_tables(self, text: str, path: StrPath) -> dict[str, Grid] | None:
        """By role, for the formats that have a specification. Their numbers have a decimal point."""
        hinted = re.search(r"[<{]|node|sndlib|\s;$", text[:2000], re.IGNORECASE | re.MULTILINE) or ".tntp" in str(path)
        if not hinted or '"bnc-instance"' in text[:200]:
            return None

        from bnc.io.formats.geojson import parse_geojson
        from bnc.io.formats.sndlib import parse_sndlib
        from bnc.io.formats.tntp import parse_tntp

        file = replace(self._adopt(Grid(str(path), [], [], " ")), decimal=".")
        every_zone = not self.options.drop_unused_nodes
        return parse_geojson(text, file) or parse_tntp(text, file, every_zone) or parse_sndlib(text, file)

    def _grid(self, path: StrPath, role: str) -> Grid:
        content = self._load(path, role)
        if isinstance(content, str):
            if (tables := self._specified_tables(content, path)) is None:
                return self._split(content, path)
            if (table := tables.get(role) or (tables.get("nodes") if role.startswith("hub") else None)) is None:
                raise InputError(f"{path}: it holds the {' and '.join(tables)}, not the {role}; give another file")
            return table
        sheet = content[0] if len(content) == 1 else pick_sheet(content, role, self.options)
        if sheet is None:
            names = ", ".join(repr(grid.sheet) for grid in content)
            raise InputError(f"{path}: which of {names} holds the {role}? Give --sheet {role}=NAME")
        if sheet.hidden:
            sheet.note(f"{sheet.title}: this hidden sheet is read as the {role} (--sheet).")
        return sheet

    def _load(self, path: StrPath, role: str = "flow") -> str | list[Grid]:
        if is_frame(path):
            from bnc.io.cells.frames import frame_grid

            return [self._adopt(frame_grid(path, _frame_name(role), role))]
        files = unpacked(read_bytes(path), str(path), self.notices)
        if len(files) > 1:
            return [sheet for name, content in files.items() for sheet in self._member(content, str(path), name)]
        (content,) = files.values()
        if content.startswith(_PARQUET):
            return [self._parquet_grid(content, str(path))]
        if not is_workbook(content):
            text = decode(content, str(path), self.notices, self.options.encoding)
            self._openings[str(path)] = text[:5000]
            return text

        from bnc.io.cells.workbook import read_workbook

        return [self._adopt(sheet) for sheet in read_workbook(content, str(path))]

    def _parquet_grid(self, content: bytes, source: str) -> Grid:
        require_extra("pyarrow", "parquet", f"{source} is a Parquet file, and reading that")
        from bnc.io.lists.sources import ParquetSource

        return self._adopt(ParquetSource(content, source).whole())

    def _member(self, content: bytes, source: str, name: str) -> list[Grid]:
        """One of several files in an archive counts as a sheet, named after it."""
        where = f"{source}, {name}"
        if is_workbook(content):
            raise InputError(f"{where}: a workbook among other files; unpack the archive, and give the one to read")
        title = Path(name.removesuffix(".gz")).stem
        if content.startswith(_PARQUET):
            return [replace(self._parquet_grid(content, where), source=source, sheet=title)]
        text = decode(content, where, self.notices, self.options.encoding)
        tables = self._specified_tables(text, where)
        if tables is None:
            return [replace(self._split(text, source), sheet=title)]
        return [replace(table, source=source, sheet=f"{title} {role}") for role, table in tables.items()]

    @contextmanager
    def _naming_foreign_files(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            for path, opening in self._openings.items():
                if str(error).startswith(path) and (what := foreign_format(opening)):
                    raise InputError(f"{path}: {what}. (Read as plain text: {error})") from None
            raise

    def _split(self, text: str, path: StrPath) -> Grid:
        grid = self._adopt(split_text(text, str(path)))
        if grid.delimiter == "\t" and re.fullmatch(r"\w+(,\w+)+\\\w+", str(grid.rows[0][0])):
            from bnc.io.formats.eurostat import unpacked_dimensions

            return unpacked_dimensions(grid)
        return grid

    def _adopt(self, grid: Grid) -> Grid:
        grid.notices = self.notices
        grid.decimal = DECIMAL_MARKS.get(self.options.decimal or "")
        grid.named = self.named
        grid.titles = self.titles
        grid.roads = self.options.roads
        grid.takes_median = self.options.pair_distance == "median"
        return grid


def _instance_name(path: StrPath) -> str:
    return "instance" if is_frame(path) else Path(str(path).removesuffix(".gz")).stem


def _shown(source: object, role: str) -> str:
    return _frame_name(role) if is_frame(source) else str(source)


def _frame_name(role: str) -> str:
    """A call may have several frames."""
    return "the DataFrame of " + {"flow": "flows", "distance": "distances"}.get(role, role)


def _is_long(source: Any) -> bool:
    """Whether reading it by columns may pay, and the package for that is there."""
    if is_frame(source):
        is_long = len(source) > _LONG_FRAME
    else:
        size = Path(source).stat().st_size if os.path.isfile(source) else 0  # noqa: PTH113 - Path raises on odd names
        is_packed = 8 * size > LONG_LIST_BYTES and _starts_with(source, (b"\x1f\x8b", b"PK", _PARQUET))
        is_long = is_packed or size > LONG_LIST_BYTES or (size > 0 and str(source).endswith(".parquet"))
    return is_long and find_spec("pyarrow") is not None


def _starts_with(path: StrPath, marks: bytes | tuple[bytes, ...]) -> bool:
    try:
        with Path(path).open("rb") as file:
            return file.read(4).startswith(marks)
    except OSError:
        return False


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
