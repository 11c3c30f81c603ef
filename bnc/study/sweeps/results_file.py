"""A sweep's CSV, which is also its journal: one whole line is appended and synced for each result."""

import csv
import io
import json
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from bnc.data.attributes import NEWEST_VERSION
from bnc.errors import InputError
from bnc.io.cells.text import read_bytes
from bnc.io.results.csv_output import as_text, write_csv


class ResultsFile:
    """Keeps every row and column that the file already has."""

    def __init__(self, path: Path, columns: Sequence[str]) -> None:
        self._path = path
        header, self.rows = _read(path) if path.exists() else ([], {})
        self._columns = list(dict.fromkeys(["run", *columns, *header, "format_version"]))
        self._columns.sort(key=lambda column: column == "format_version")

    def append(self, row: Mapping[str, Any]) -> None:
        """Returns once the row is on the disk."""
        cells = {column: _cell(value) for column, value in row.items()}
        self.rows[cells["run"]] = cells
        try:
            with self._path.open("a", encoding="utf-8", errors="replace", newline="") as file:
                csv.DictWriter(file, self._columns).writerow(cells)
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise InputError(
                f"{self._path}: cannot write it ({error.strerror}); mend that and run the sweep again"
            ) from None

    def rewrite(self, order: Iterable[str] = ()) -> None:
        """Atomically, with the runs in `order` first."""
        runs = dict.fromkeys([*(run for run in order if run in self.rows), *self.rows])
        rows = ([self.rows[run].get(column) for column in self._columns] for run in runs)
        write_csv(self._path, self._columns, rows, "utf-8")


def _cell(value: Any) -> str:
    if isinstance(value, dict | bool):
        value = json.dumps(value, default=str)
    return "" if value is None else as_text(" ".join(str(value).splitlines()))


def _read(path: Path) -> tuple[list[str], dict[str, dict[str, str]]]:
    content = read_bytes(path)
    if not content:
        return [], {}
    # A line without its end was being written when the sweep was killed.
    reader = csv.DictReader(io.StringIO(content[: content.rfind(b"\n") + 1].decode("utf-8-sig", "replace"), newline=""))
    try:
        header = list(reader.fieldnames or ())
        rows = list(reader)
    except csv.Error:
        header = []
        rows = []
    if not {"run", "status", "format_version"} <= set(header):
        raise InputError(f"{path}: this file exists and is not a sweep's results; choose another with --output")
    for line, row in enumerate(rows, 2):
        version = row["format_version"] or ""
        if None in row or not version.isdecimal():
            raise InputError(f"{path}, row {line}: damaged; delete the row, and its run will be repeated")
        if int(version) > NEWEST_VERSION:
            raise InputError(f"{path}, row {line}: format version {version} is newer than this bnc reads; upgrade bnc")
    return header, {row["run"]: row for row in rows}
