"""What a user of the engine describes: columns, rows and plug-ins."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from bnc.arrays import Bools, Floats, Ints
from bnc.atomic import StrPath
from bnc.engine.rows import Row, Rows, whole_numbers
from bnc.engine.tolerances import INTEGRALITY


class Columns:
    """The variables, each with its `cost`. To maximise, negate the costs.

    They are binary unless told otherwise: `lower` is 0, `upper` is 1 and `integer` is true, so a continuous column
    too ends at 1 unless `upper` is given. Single values serve every column. Integer columns need finite bounds.
    Fractional columns of the highest `priority` are branched on first. `names`, one for each column, are used in
    errors, in reasons and in exported files.
    """

    def __init__(
        self,
        cost: ArrayLike,
        *,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = 1.0,
        integer: ArrayLike = True,
        priority: ArrayLike = 0,
        names: Iterable[object] | None = None,
    ) -> None:
        self.cost: Floats = np.array(cost, float)
        if self.cost.ndim != 1 or not len(self.cost):
            raise ValueError("cost must be a vector of at least one finite number")
        count = len(self.cost)
        self.names = None if names is None else tuple(map(str, names))
        if self.names is not None and (isinstance(names, str) or not len(self.names) == len(set(self.names)) == count):
            raise ValueError(f"names must be {count} distinct names, one for each column")
        self._require(np.isfinite(self.cost), "cost must be a vector of finite numbers")
        self.integer: Bools = np.full(count, integer, bool)
        self.priority: Ints = np.full(count, whole_numbers(priority, "priority"), int)
        low = np.full(count, lower, float)
        high = np.full(count, upper, float)
        # A bound that was computed, such as 0.29 * 100, may miss its whole number by rounding. Adding 0 mends -0.
        self.lower: Floats = np.where(self.integer, np.ceil(low - INTEGRALITY) + 0, low)
        self.upper: Floats = np.where(self.integer, np.floor(high + INTEGRALITY), high)
        self._require((low <= high) | (self.lower <= self.upper), "every lower bound must be at most its upper bound")
        self._require((np.isfinite(low) & np.isfinite(high)) | ~self.integer, "integer columns need finite bounds")

    def __len__(self) -> int:
        return len(self.cost)

    def name_of(self, column: int) -> str:
        """Its name, or else such as "x[3]"."""
        return self.names[column] if self.names else f"x[{column}]"

    def _require(self, holds: Bools, rule: str) -> None:
        if not holds.all():
            raise ValueError(f"{rule}; see {self.name_of(int(holds.argmin()))}")


@dataclass(frozen=True, eq=False)
class Point:
    """A solution `x` of the relaxation at a node of this `depth`. Plug-ins must not change its arrays.

    `integral` says that every integer column is exactly whole. `lower` and `upper` hold in the whole tree, and a
    cut need only be valid within them. `incumbent` is the best solution so far. Call `poll()` during long work: it
    ends the search, by an exception, once a limit is reached.
    """

    x: Floats
    integral: bool
    depth: int
    lower: Floats
    upper: Floats
    incumbent: Floats | None = None
    poll: Callable[[], None] = lambda: None


class Separator(Protocol):
    """A function from a `Point` to rows that hold at every solution."""

    def __call__(self, point: Point, /) -> Rows | Row | Iterable[Row] | None:
        """One row or several that hold at every solution, or None. The engine keeps those that the point violates."""


class Heuristic(Protocol):
    """A function from a `Point` to a proposed solution, or None."""

    def __call__(self, point: Point, /) -> ArrayLike | None:
        """A value for every column, or None. The engine verifies it before use."""


class Problem:
    """Minimise the cost of `columns` subject to `rows` and to all that `required` separators may return.

    A `required` separator must find a violated row at every integral point that is not a solution. An `optional`
    one only tightens the relaxation, and `heuristics` propose solutions. The keys name the plug-ins in statistics.

    `implications` lists pairs (a, b) of binary columns with x[a] ≤ x[b]. They become rows only when
    violated, and strengthen fixing. `complete` takes a vector whose integer columns are set and
    returns it with the best continuous values: solutions are then priced by it, not by the LP. Where it can only
    overestimate them, `price_floor` takes the same vector and returns a cost that the solution is sure to reach.
    """

    def __init__(
        self,
        columns: Columns,
        rows: Rows | Iterable[Row] = (),
        *,
        required: Mapping[str, Separator] | None = None,
        optional: Mapping[str, Separator] | None = None,
        heuristics: Mapping[str, Heuristic] | None = None,
        implications: ArrayLike = (),
        complete: Callable[[Floats], Floats] | None = None,
        price_floor: Callable[[Floats], float] | None = None,
    ) -> None:
        self.columns = columns
        self.rows = checked_rows(rows, columns, "the problem")
        self.required = dict(required or {})
        self.optional = dict(optional or {})
        self.heuristics = dict(heuristics or {})
        self.implications: Ints = whole_numbers(implications, "implications").astype(np.intp).reshape(-1, 2)
        self.complete = complete
        self.price_floor = price_floor
        if self.required.keys() & self.optional.keys():
            raise ValueError("a required and an optional separator share a name")
        self._check_implications()

    @cached_property
    def reach(self) -> Floats:
        """How large each column can be, to judge rows by. An unbounded one counts as 1, or less if its rows say so."""
        rows = self.rows
        reach = np.maximum(np.abs(self.columns.lower), np.abs(self.columns.upper))
        if (bounded := np.isfinite(reach)).all():
            return reach
        sizes = np.abs(rows.values)
        sides = np.nan_to_num(np.abs([rows.lower, rows.upper]), posinf=0).max(axis=0)
        rest = np.maximum(rows.largest(sizes * np.where(bounded, reach, 0)[rows.columns]), sides)
        balancing = np.zeros(len(reach))
        np.maximum.at(balancing, rows.columns, np.repeat(rest, rows.lengths()) / np.where(sizes > 0, sizes, np.inf))
        return np.where(bounded, reach, np.where(balancing > 0, np.minimum(balancing, 1), 1))

    def write(self, path: StrPath) -> None:
        """Writes the columns, rows and implications as an ".lp" or ".mps" file. The separators' rows are not in it.

        In the columns' names, whatever those formats do not allow becomes an underscore.
        """
        from bnc.engine.lp.export import write_problem

        write_problem(self, path)

    def _check_implications(self) -> None:
        pairs = self.implications
        columns = self.columns
        binary = columns.integer & (columns.lower >= 0) & (columns.upper <= 1)
        if ((pairs < 0) | (pairs >= len(columns))).any():
            raise ValueError(f"implications must name binary columns, from 0 to {len(columns) - 1}")
        if not binary[pairs].all():
            raise ValueError(
                f"implications must name binary columns, unlike {columns.name_of(pairs[~binary[pairs]][0])}"
            )
        codes = np.sort(pairs[:, 0] * len(columns) + pairs[:, 1])
        if (pairs[:, 0] == pairs[:, 1]).any() or (codes[1:] == codes[:-1]).any():
            raise ValueError("implications must be distinct pairs of distinct columns")


def _as_rows(given: object, source: str) -> Rows:
    """From whatever a separator may return."""
    if given is None or isinstance(given, Rows | Row):
        return Rows.of(() if given is None else given)
    is_listed = isinstance(given, Iterable) and not isinstance(given, str | Mapping)
    listed: list[Any] = list(given) if isinstance(given, Iterable) and is_listed else [given]
    if wrong := [each for each in listed if not isinstance(each, Row)]:
        what = f"a {type(given).__name__} with a " if is_listed else "a "
        raise TypeError(f"{source} gave {what}{type(wrong[0]).__name__}; give a Row, several of them, Rows, or None")
    try:
        return Rows.of(listed)
    except (TypeError, ValueError) as error:
        raise type(error)(f"a row of {source} is malformed: {error}") from error


def separated_rows(name: str, separator: Separator, point: Point, columns: Columns) -> Rows:
    """What a separator returns at the point, checked. An error names it."""
    return checked_rows(separator(point), columns, f"the separator {name!r}")


def checked_rows(rows: object, known: Columns, source: str) -> Rows:
    """Guards the LP solver, which does not survive a bad index."""
    checked = _as_rows(rows, source)
    width = len(known)
    if checked.width not in (None, width):
        raise ValueError(
            f"the matrix of {source} has {checked.width} columns, but there are {width}; give one for each"
        )
    if checked.columns.dtype.kind not in "iu":
        checked = replace(checked, columns=whole_numbers(checked.columns, f"the rows of {source}"))
    columns = checked.columns
    if len(checked.starts) != len(checked) + 1 or not checked.starts[-1] == len(columns) == len(checked.values):
        raise ValueError(f"the rows of {source} have arrays of different sizes")
    if len(columns) and (columns.min() < 0 or columns.max() >= width):
        raise ValueError(f"a row of {source} names a column outside 0..{width - 1}")
    if not (finite := np.isfinite(checked.values)).all():
        raise ValueError(
            f"a row of {source} has a coefficient that is not finite, on {known.name_of(columns[finite.argmin()])}"
        )
    if not (checked.lower <= checked.upper).all():
        raise ValueError(f"a row of {source} has its lower above its upper side")
    return checked
