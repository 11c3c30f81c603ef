"""Tables as a workbook, or as a folder of CSV files."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from bnc.atomic import StrPath, require_writable
from bnc.errors import InputError
from bnc.io.endings import ending_of, require_ending
from bnc.io.results.csv_output import write_csv
from bnc.io.results.workbook_file import Sheet, require_workbook_writer, write_workbook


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
