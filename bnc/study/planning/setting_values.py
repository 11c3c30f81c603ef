"""What a cell in a table of settings means, for each option of a plan."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bnc.atomic import StrPath
from bnc.data.attributes import ATTRIBUTES, Shape
from bnc.data.failure import is_failure_rule
from bnc.data.keys import key
from bnc.data.options import InstanceOptions, flag
from bnc.data.validation import require_number, require_whole
from bnc.engine import Limits
from bnc.errors import InputError
from bnc.io.bundled import here_or_bundled
from bnc.io.cells.grid import Cell, Grid
from bnc.io.cells.numbers import is_number, parse_numbers
from bnc.io.cells.table import yes_or_no
from bnc.io.instances import OPTIONS
from bnc.io.read_options import SWITCHES, ReadOptions
from bnc.io.results.stored_solution import read_solution
from bnc.study.planning.units import UNIT_OPTIONS

BY_ROLE = ("sheet", "column")
HUB_COUNTS = ("hubs", "min_hubs", "max_hubs")
FOR_THE_PLAN_ALONE = ("time_limit", "curve", "steps", "down_hub", "down_link", *UNIT_OPTIONS)
SETTINGS = (*OPTIONS, "handling", *HUB_COUNTS, "gap", "node_limit", *FOR_THE_PLAN_ALONE)

# Of the options that are no attributes. The others are text.
_SHAPES = {
    **dict.fromkeys(("handling", *SWITCHES), Shape.SWITCH),
    **dict.fromkeys((*HUB_COUNTS, "steps", "node_limit"), Shape.WHOLE),
    **dict.fromkeys(("gap", "time_limit"), Shape.NUMBER),
}
_FILES = ("node_table", "distances")


@dataclass(frozen=True)
class Origin:
    """The file of settings, with its `sheets`. Other files are found beside it."""

    path: Path | None = None
    sheets: tuple[str, ...] = ()

    @staticmethod
    def of(path: StrPath, grids: Sequence[Grid]) -> "Origin":
        """For a file with these sheets."""
        return Origin(Path(path), tuple(grid.sheet for grid in grids if grid.sheet))

    def file(self, name: str) -> str | None:
        """None if there is no such file."""
        beside = self.path.parent / name if self.path else Path(name)
        try:
            return next((str(each) for each in (beside, here_or_bundled(name)) if self._is_usable(each, name)), None)
        except (OSError, ValueError):
            return None

    def _is_usable(self, path: StrPath, name: str) -> bool:
        """A file in the current folder is not one beside the settings."""
        is_elsewhere = self.path is not None and path == name and not isinstance(path, Path)
        return Path(path).is_file() and not is_elsewhere


def setting_value(option: str, role: str, cell: Any, place: str, origin: Origin, grid: Grid | None = None) -> Any:
    """As `plan` takes it. The word `none` takes an option back. `grid` knows the decimal mark."""
    try:
        value = cell
        if isinstance(cell, str | float):
            value = _parsed(option, role, cell, origin, grid or Grid("settings", [], [], decimal="."))
        elif role:
            value = {role: str(cell)}
        _require_sense(option, value)
    except InputError as error:
        raise InputError(f"{place}: {str(error).removeprefix(': ')}") from None
    return value


def _parsed(option: str, role: str, cell: Cell, origin: Origin, grid: Grid) -> Any:
    shape = ATTRIBUTES[option].shape if option in ATTRIBUTES else _SHAPES.get(option)
    text = cell.strip() if isinstance(cell, str) else key(cell)
    if option in BY_ROLE:
        return {role: text} if role else _by_role(text)
    if key(text) == "none" and option != "open_hubs":
        return None
    if shape is Shape.SWITCH:
        return yes_or_no(cell, "")
    if shape in (Shape.WHOLE, Shape.NUMBER) or (shape in (Shape.PER_NODE, Shape.PER_LINK) and is_number(cell)):
        number = float(parse_numbers(grid, [cell], lambda _: "")[0])
        return int(number) if shape is Shape.WHOLE and number.is_integer() else number
    if shape is Shape.NODES:
        return origin.file(text) or text
    if option in ("down_hub", "down_link"):
        return [part.strip() for part in text.split(";")]
    if (option, key(text)) == ("capacity", "capacity") or (option == "failure" and is_failure_rule(text)):
        return text
    if shape in (Shape.PER_NODE, Shape.PER_LINK, Shape.NETWORK) or option in _FILES:
        return _file(option, text, origin, shape)
    return text.lower() if shape is Shape.CHOICE else text


def _by_role(text: str) -> dict[str, str]:
    parts = [part.partition("=") for part in text.split(";")]
    if not all(equals for _, equals, _ in parts):
        raise InputError(f"{text!r} names no role; write ROLE=NAME, as in flow=Peak, with ; between several")
    return {role.strip().lower().replace("-", "_"): name.strip() for role, _, name in parts}


def _file(option: str, text: str, origin: Origin, shape: Shape | None) -> str:
    """A network may also be a sheet of the same workbook."""
    if file := origin.file(text):
        return file
    if shape is Shape.NETWORK and origin.path and key(text) in map(key, origin.sheets):
        if key(text) in map(key, read_solution(origin.path).sheets):
            return str(origin.path)
        raise InputError(f"the sheet {text!r} is not the workbook's network; call it Links, or give a file of its own")
    what = "a number or a file" if shape in (Shape.PER_NODE, Shape.PER_LINK) else "a file"
    raise InputError(f"{flag(option)} takes {what}, and there is no file {text!r}; correct it")


def _require_sense(option: str, value: Any) -> None:
    """As far as that shows without the data."""
    if value is None:
        return
    if option in ATTRIBUTES:
        InstanceOptions({option: value})
        attribute = ATTRIBUTES[option]
        if isinstance(value, float) and not (attribute.infinite and value == float("inf")):
            require_number(value, flag(option), attribute.least, attribute.most)
    elif option in OPTIONS:
        ReadOptions(**{option: value})
    elif _SHAPES.get(option) is Shape.WHOLE:
        require_whole(value, flag(option), int(option in HUB_COUNTS))
    elif option in ("gap", "time_limit"):
        Limits(**{"gap" if option == "gap" else "seconds": value})
