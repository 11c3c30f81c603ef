"""Where a long list comes from: a CSV file, perhaps compressed, a Parquet file, or a frame."""

import gzip
import io
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any, Protocol

import pyarrow as pa
from pyarrow import csv, parquet

from bnc.data.labels import is_labelled
from bnc.errors import InputError
from bnc.io.cells.delimited import split_text
from bnc.io.cells.frames import frame_grid
from bnc.io.cells.grid import Grid
from bnc.io.cells.limits import MAX_CELLS, MAX_FILE_BYTES, MAX_LIST_BYTES, MAX_LIST_ROWS, too_many_cells
from bnc.io.cells.text import decode
from bnc.io.cells.unpacking import DAMAGE, data_files

_SAMPLE_BYTES = 2**19
_SAMPLE_ROWS = 5000
_BLOCK_BYTES = 2**22
_BATCH_ROWS = 200_000

Batch = tuple[list[Any], float]
"""Arrow arrays, and the share of the source that has been read with them."""


class Irregular(Exception):
    """Something that only the cell reader can read, or explain."""


class Source(Protocol):
    """`sample` holds its header and first rows."""

    sample: Grid
    rows: float
    """About how many it has."""
    fits_cell_reader: bool

    def batches(self, columns: Sequence[int], header_row: int) -> Iterator[Batch]:
        """These columns of all rows below the header."""


def too_long(source: str) -> InputError:
    """The refusal of a list beyond the limits."""
    return InputError(
        f"{source}: more than the limit of {MAX_LIST_ROWS:,} rows or {MAX_LIST_BYTES >> 30} GB; give a shorter period, "
        "or sum the rows by origin and destination first"
    )


class TextSource:
    """Raises `Irregular` for a file that is not one table with a delimiter."""

    def __init__(self, path: str, encoding: str | None, notices: list[str]) -> None:
        self._path = path
        self._notices = notices
        try:
            with self._opened() as (stream, raw):
                start = stream.read(_SAMPLE_BYTES)
                size = self._stated_size or Path(path).stat().st_size * len(start) / max(raw.tell(), 1)
        except DAMAGE:
            raise Irregular from None
        is_wide = start[:2] in (b"\xff\xfe", b"\xfe\xff")
        self._encoding = "utf-16" if is_wide else encoding or "utf8"
        whole_lines = start if is_wide else start[: start.rfind(b"\n")]
        text = decode(whole_lines, path, notices, encoding).rpartition("\n")[0]
        if not text.strip():
            raise Irregular
        self.sample = split_text(text, path)
        if self.sample.delimiter == " " or f'{self.sample.delimiter} "' in text[:5000]:
            raise Irregular
        self.rows = size * len(self.sample.rows) / len(start)
        self.fits_cell_reader = size <= MAX_FILE_BYTES and self.rows * len(self.sample.rows[-1]) <= MAX_CELLS
        if size > MAX_LIST_BYTES:
            self.rows = 2 * MAX_LIST_ROWS

    @contextmanager
    def _opened(self) -> Iterator[tuple[IO[bytes] | gzip.GzipFile, IO[bytes]]]:
        """The text, and the file that it comes from."""
        with ExitStack() as stack:
            raw = stack.enter_context(Path(self._path).open("rb"))
            magic = raw.read(2)
            raw.seek(0)
            self._stated_size = 0 if magic == b"\x1f\x8b" else Path(self._path).stat().st_size
            if magic == b"\x1f\x8b":
                yield stack.enter_context(gzip.GzipFile(fileobj=raw)), raw
            elif magic == b"PK":
                archive = stack.enter_context(zipfile.ZipFile(raw))
                members = [archive.getinfo(name) for name in data_files(archive.namelist(), self._path, self._notices)]
                is_text = members[0].filename.lower().endswith((".csv", ".tsv", ".txt"))
                if len(members) > 1 or not is_text or members[0].compress_type > zipfile.ZIP_DEFLATED:
                    raise Irregular
                self._stated_size = members[0].file_size
                yield stack.enter_context(archive.open(members[0])), raw
            else:
                yield raw, raw

    def batches(self, columns: Sequence[int], header_row: int) -> Iterator[Batch]:
        """As bytes. A row of another width than the header's is `Irregular`."""
        names = [str(column) for column in range(self._width(header_row))]
        wanted = [names[column] for column in columns]
        odd_lines = []

        def note_odd(row: Any) -> str:
            odd_lines.append(row.number)
            return "error"

        reading = csv.ReadOptions(
            use_threads=False,
            block_size=_BLOCK_BYTES,
            skip_rows=self.sample.row_numbers[header_row],
            column_names=names,
            encoding=self._encoding,
        )
        parsing = csv.ParseOptions(
            delimiter=self.sample.delimiter,
            newlines_in_values=True,
            ignore_empty_lines=False,
            invalid_row_handler=note_odd,
        )
        converting = csv.ConvertOptions(
            column_types=dict.fromkeys(wanted, pa.binary()), include_columns=list(dict.fromkeys(wanted))
        )
        size = Path(self._path).stat().st_size
        try:
            with self._opened() as (stream, raw), csv.open_csv(stream, reading, parsing, converting) as reader:
                for batch in reader:
                    if stream.tell() > MAX_LIST_BYTES:
                        raise too_long(self._path)
                    yield [batch[name] for name in wanted], raw.tell() / size
        except InputError:
            raise
        except (pa.ArrowException, *DAMAGE) as error:
            if odd_lines:
                raise Irregular(
                    f"{self._path}, line {odd_lines[0]}: it does not have the {len(names)} fields of the header; "
                    "correct or delete it, or get the whole file if it was cut short"
                ) from None
            raise Irregular(f"{self._path}: not a readable table ({error}); get the whole file") from None

    def _width(self, header_row: int) -> int:
        """With blank titles at the end, which a grid leaves out."""
        with self._opened() as (stream, _):
            start = stream.read(_SAMPLE_BYTES).decode(self._encoding, "replace")
        line = start.splitlines()[self.sample.row_numbers[header_row] - 1]
        return len(self.sample.rows[header_row]) + len(line) - len(line.rstrip(self.sample.delimiter))


class ParquetSource:
    """From a file's name, or from its content."""

    def __init__(self, file: str | bytes, source: str) -> None:
        self._source = source
        with self._explaining_damage():
            self._file = parquet.ParquetFile(io.BytesIO(file) if isinstance(file, bytes) else file)
            self.rows: float = self._file.metadata.num_rows
            self._names = self._file.schema_arrow.names
            self.fits_cell_reader = self.rows * len(self._names) <= MAX_CELLS
            first = next(self._file.iter_batches(_SAMPLE_ROWS), None)
        if first is None:
            raise InputError(f"{source}: the file has no rows; give one with data in it")
        with self._explaining_damage():
            self.sample = self._grid(first)

    def whole(self) -> Grid:
        """All of it, for the cell reader."""
        if not self.fits_cell_reader:
            raise too_many_cells(self._source)
        with self._explaining_damage():
            return self._grid(self._file.read())

    def _grid(self, table: Any) -> Grid:
        """Its rows are counted without the header, as the programs that show such files do."""
        # Python has no nanoseconds.
        columns = [each.cast(pa.string()) if pa.types.is_timestamp(each.type) else each for each in table.columns]
        titles = ["" if name.startswith("__index_level_") else name for name in self._names]
        grid = frame_grid(pa.Table.from_arrays(columns, titles), self._source)
        grid.row_numbers = [number - 1 for number in grid.row_numbers]
        return grid

    def batches(self, columns: Sequence[int], header_row: int) -> Iterator[Batch]:
        wanted = [self._names[column] for column in columns]
        done = 0
        with self._explaining_damage():
            for batch in self._file.iter_batches(_BATCH_ROWS, columns=list(dict.fromkeys(wanted))):
                done += len(batch)
                yield [batch[name] for name in wanted], done / self.rows

    @contextmanager
    def _explaining_damage(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except (pa.ArrowException, OSError, ValueError, KeyError, OverflowError) as error:
            raise InputError(f"{self._source}: not a readable Parquet file ({error}); get the whole file") from None


class FrameSource:
    """A frame whose columns hold all of its data."""

    def __init__(self, frame: Any, source: str) -> None:
        if is_labelled(frame):
            if frame.ndim == 1 or any(frame.index.names):
                raise Irregular
            self.sample = frame_grid(frame.iloc[:_SAMPLE_ROWS].reset_index(drop=True), source)
        else:
            self.sample = frame_grid(frame[:_SAMPLE_ROWS], source)
        self._frame = frame
        self.rows: float = len(frame)
        self.fits_cell_reader = self.rows * len(frame.columns) <= MAX_CELLS

    def batches(self, columns: Sequence[int], header_row: int) -> Iterator[Batch]:
        frame = self._frame
        try:
            if is_labelled(frame):
                table = pa.table([pa.array(frame.iloc[:, column]) for column in columns], list(map(str, columns)))
            else:
                table = pa.table(frame).select(list(columns))
        except pa.ArrowException as error:
            raise Irregular(f"{self.sample.title}: a column mixes types ({error}); give each one type") from None
        done = 0
        for batch in table.to_batches(_BATCH_ROWS):
            done += len(batch)
            # polars has a kind of string for which Arrow lacks many kernels.
            arrays = [each.cast(pa.string()) if pa.types.is_string_view(each.type) else each for each in batch.columns]
            yield arrays, done / self.rows
