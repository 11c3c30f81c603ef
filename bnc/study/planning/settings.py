"""A table of settings: a row for each option, a column for the plan, and one more for each scenario."""

import os
import re
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from bnc.data.keys import key
from bnc.data.labels import is_frame
from bnc.data.options import flag
from bnc.errors import InputError
from bnc.io.bundled import here_or_bundled
from bnc.io.cells.grid import Grid, require_readable
from bnc.io.datasets import Reader
from bnc.io.formats.spreadsheets import SETTINGS_SHEET
from bnc.io.instances import LINK_COST_OPTIONS
from bnc.io.read_options import ReadOptions
from bnc.study.planning.setting_values import BY_ROLE, FOR_THE_PLAN_ALONE, SETTINGS, Origin, setting_value

_FIRST_NAME = "Base"
_REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "unit", "units", "description", "meaning")


@dataclass(eq=False)
class Column:
    """The `options` that one column gives, and the `places` of their cells. `where` is the column's own."""

    name: str
    where: str
    options: dict[str, Any] = field(default_factory=dict)
    places: dict[str, str] = field(default_factory=dict)

    def add(self, option: str, value: Any, place: str) -> None:
        """Only `sheet` and `column` may have several rows."""
        if option in self.options and option not in BY_ROLE:
            raise InputError(f"{place}: {flag(option)} is set twice, also at {self.places[option]}; delete one")
        self.options = (
            overridden(self.options, {option: value}) if option in BY_ROLE else self.options | {option: value}
        )
        self.places[option] = place


@dataclass(frozen=True)
class Settings:
    """The first of the `columns` is the plan. `sheet` is set where they come from a workbook."""

    source: str
    columns: list[Column]
    sheet: str | None = None


def overridden(options: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A sheet or column is replaced role by role, and either way to give link costs replaces the other."""
    dropped = LINK_COST_OPTIONS if changes.keys() & LINK_COST_OPTIONS else set()
    merged = {name: value for name, value in options.items() if name not in dropped} | dict(changes)
    for name in BY_ROLE:
        if isinstance(options.get(name), Mapping) and isinstance(changes.get(name), Mapping):
            merged[name] = {**options[name], **changes[name]}
    return merged


def read_settings(source: Any) -> Settings:
    """From a file, a DataFrame or a mapping."""
    if isinstance(source, Mapping):
        return _from_mapping(source)
    if not (is_frame(source) or isinstance(source, str | os.PathLike)):
        raise InputError("settings must be a file's name, a DataFrame or a mapping")
    path = source if is_frame(source) else here_or_bundled(source)
    grids = Reader(ReadOptions()).grids(path, "settings")
    grid = _settings_sheet(grids) or (grids[0] if len(grids) == 1 else None)
    if grid is None:
        raise InputError(f"{source}: no sheet is called Settings; rename the one that holds them")
    return _from_grid(grid, Origin() if is_frame(source) else Origin.of(path, grids))


def own_settings(source: Any) -> Settings | None:
    """Those in the instance's own workbook. A sheet of that name which names no option is somebody else's."""
    if not isinstance(source, str | os.PathLike) or not _may_have_settings(path := Path(here_or_bundled(source))):
        return None
    grids = Reader(ReadOptions()).grids(path)
    grid = _settings_sheet(grids)
    if grid is None or not any(_option_and_role(cells[0])[0] in SETTINGS for cells in grid.rows):
        return None
    return _from_grid(grid, Origin.of(path, grids))


def _may_have_settings(path: Path) -> bool:
    """Without reading a large workbook twice for nothing."""
    if path.suffix.lower() not in (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods") or not path.is_file():
        return False
    with suppress(Exception), zipfile.ZipFile(path) as book:
        if book.getinfo("xl/workbook.xml").compress_type == zipfile.ZIP_DEFLATED:
            return SETTINGS_SHEET.encode() in book.open("xl/workbook.xml").read(2**20).lower()
    return True


def _settings_sheet(grids: list[Grid]) -> Grid | None:
    return next((grid for grid in grids if key(grid.sheet or "") == SETTINGS_SHEET), None)


def _option_and_role(title: object) -> tuple[str, str]:
    """A row may be called "Sheet flow", for one role."""
    name = re.sub(r"[\s_-]+", "_", str(title).strip(" -:").lower())
    option, _, role = name.partition("_")
    return (option, role) if option in BY_ROLE else (name, "")


def _known_option(title: object, place: str) -> tuple[str, str]:
    option, role = _option_and_role(title)
    if option not in SETTINGS:
        (nearest,) = get_close_matches(option, SETTINGS, 1, cutoff=0)
        raise InputError(f"{place}: {title!r} is not a setting; the nearest is {nearest.replace('_', '-')!r}")
    return option, role


def _from_grid(grid: Grid, origin: Origin) -> Settings:
    # A row with one cell is a title, or a setting that is left blank.
    rows = [row for row, cells in enumerate(grid.rows) if len(cells) > 1]
    if not rows:
        raise InputError(f"{grid.title}: no settings; give a column of their names, and one of their values")
    has_header = _option_and_role(grid.rows[rows[0]][0])[0] not in SETTINGS
    if has_header and len(rows) == 1:
        has_header = key(grid.rows[rows[0]][0]) in ("setting", "settings", "option", "")
    header = grid.rows[rows.pop(0)] if has_header else ["", _FIRST_NAME]
    columns = _columns(grid, header)
    for row in rows:
        cells = grid.rows[row]
        require_readable(cells, lambda column: grid.place(row, column))  # noqa: B023 - it is called at once
        option, role = _known_option(cells[0], _place(grid, row, 0, str(header[0])))
        for at, cell in enumerate(cells[1:], 1):
            if cell == "" or (at < len(header) and key(header[at]) in _REMARKS):
                continue
            if at not in columns:
                raise InputError(f"{grid.place(row, at)}: this column has no name; name its scenario in the first row")
            place = _place(grid, row, at, columns[at].name)
            _add(columns[at], at == min(columns), option, setting_value(option, role, cell, place, origin, grid), place)
    return Settings(grid.source, list(columns.values()), grid.sheet or None)


def _columns(grid: Grid, header: list[Any]) -> dict[int, Column]:
    names = {at: title if isinstance(title, str) else key(title) for at, title in enumerate(header) if at}
    names = {at: name for at, name in names.items() if name and key(name) not in _REMARKS}
    keys = list(map(key, names.values()))
    if repeated := [name for name in names.values() if keys.count(key(name)) > 1]:
        raise InputError(f"{grid.title}: two columns are called {repeated[0]!r}; give each scenario a name of its own")
    if not names:
        raise InputError(f"{grid.title}: no column of values; put a name such as {_FIRST_NAME} above it")
    return {at: Column(name, f"{grid.title}, column {name!r}") for at, name in names.items()}


def _place(grid: Grid, row: int, column: int, title: str) -> str:
    place = grid.place(row, column)
    in_words = [f"row {grid.row_numbers[row]}"] if grid.delimiter is None else []
    in_words += [f"column {title!r}"] if title else []
    return f"{place} ({', '.join(in_words)})" if in_words else place


def _add(column: Column, is_first: bool, option: str, value: Any, place: str) -> None:
    if option in FOR_THE_PLAN_ALONE and not is_first:
        raise InputError(f"{place}: {flag(option)} cannot differ between scenarios; give it in the first column only")
    column.add(option, value, place)


def _from_mapping(settings: Mapping[Any, Any]) -> Settings:
    """Options and their values, or such a mapping for each scenario by its name, or the columns of a table."""
    values = list(settings.values())
    has_options = any(_option_and_role(name)[0] in SETTINGS for name in settings)
    if not has_options and len(values) > 1 and all(isinstance(each, list | tuple) for each in values):
        if len(set(map(len, values))) > 1:
            raise InputError("settings: its columns differ in length; use None for a blank")
        settings = {name: dict(zip(values[0], cells, strict=True)) for name, cells in list(settings.items())[1:]}
    elif has_options or not values or not all(isinstance(each, Mapping) for each in values):
        settings = {_FIRST_NAME: settings}
    columns = []
    for name, options in settings.items():
        columns.append(Column(str(name), f"settings, {name!r}"))
        for title, cell in options.items():
            place = f"settings, {name!r}, {title!r}"
            option, role = _known_option(title, place)
            if cell is not None and not (isinstance(cell, str) and not cell):
                _add(columns[-1], len(columns) == 1, option, setting_value(option, role, cell, place, Origin()), place)
    return Settings("settings", columns)
