"""Linear constraints, one at a time or in bulk."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bnc.arrays import Bools, Floats, Ints
from separation.sparse_rows import SparseRows


@dataclass(frozen=True, eq=False)
class Row:
    """lower ≤ Σ values[i] x[columns[i]] ≤ upper. One number in `values` serves every column."""

    columns: ArrayLike
    values: ArrayLike = 1.0
    lower: float = -np.inf
    upper: float = np.inf


@dataclass(frozen=True, eq=False)
class Rows:
    """Rows in compressed form, for separators that make many at once.

    Row i has the `columns` and `values` from `starts[i]` to `starts[i + 1]`, and lies between `lower[i]` and
    `upper[i]`. Rows that were made from a matrix remember its `width`, which must be the problem's.
    """

    starts: Ints
    columns: Ints
    values: Floats
    lower: Floats
    upper: Floats
    width: int | None = None

    @staticmethod
    def of(rows: "Rows | Row | Iterable[Row] | None") -> "Rows":
        """From single rows."""
        if isinstance(rows, Rows):
            return rows
        listed = [rows] if isinstance(rows, Row) else list(() if rows is None else rows)
        if not listed:
            return NO_ROWS
        entries = [_entries(row) for row in listed]
        return Rows(
            _starts(np.array([len(columns) for columns, _ in entries])),
            np.concatenate([columns for columns, _ in entries]),
            np.concatenate([values for _, values in entries]),
            np.array([row.lower for row in listed], float),
            np.array([row.upper for row in listed], float),
        )

    @staticmethod
    def uniform(columns: Ints, values: ArrayLike, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf) -> "Rows":
        """One row for each line of the matrix `columns`; the other arguments broadcast."""
        count, width = columns.shape
        return Rows(
            _starts(np.full(count, width)),
            whole_numbers(columns, "Rows.uniform's columns").ravel(),
            np.full(columns.shape, values, float).ravel(),
            np.full(count, lower, float),
            np.full(count, upper, float),
        )

    @staticmethod
    def from_matrix(matrix: Any, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf) -> "Rows":
        """`lower` ≤ `matrix` x ≤ `upper`, for a dense matrix or a scipy sparse one. A single side serves every row."""
        if hasattr(matrix, "tocsr") and matrix.ndim == 2:
            sparse = matrix.tocsr().astype(float)
            sparse.sum_duplicates()
            sparse.eliminate_zeros()
            lengths = np.diff(sparse.indptr)
            columns = sparse.indices
            values = sparse.data
        else:
            dense = np.asarray(matrix.toarray() if hasattr(matrix, "toarray") else matrix, float)
            if dense.ndim != 2:
                raise ValueError(f"Rows.from_matrix takes a matrix, not an array of shape {dense.shape}")
            lengths = np.count_nonzero(dense, axis=1)
            columns = np.nonzero(dense)[1]
            values = dense[dense != 0]
        count = len(lengths)
        for name, side in (("lower", lower), ("upper", upper)):
            if np.shape(side) not in ((), (count,)):
                raise ValueError(f"{name} must be one number, or one for each of the {count} rows")
        sides = np.full(count, lower, float), np.full(count, upper, float)
        return Rows(_starts(lengths), columns.astype(np.int32), values, *sides, width=np.shape(matrix)[1])

    @staticmethod
    def stack(parts: Sequence["Rows"]) -> "Rows":
        """The parts, one below the other."""
        filled = [part for part in parts if len(part)]
        widths = {part.width for part in filled} - {None}
        if len(widths) > 1:
            raise ValueError(
                "Rows.stack was given matrices of different widths; give each one column for each variable"
            )
        if len(filled) < 2:
            return filled[0] if filled else NO_ROWS
        return Rows(
            _starts(np.concatenate([part.lengths() for part in filled])),
            np.concatenate([part.columns for part in filled]),
            np.concatenate([part.values for part in filled]),
            np.concatenate([part.lower for part in filled]),
            np.concatenate([part.upper for part in filled]),
            widths.pop() if widths else None,
        )

    def __len__(self) -> int:
        return len(self.lower)

    def lengths(self) -> Ints:
        """The number of entries in each row."""
        return self.starts[1:] - self.starts[:-1]

    def take(self, which: Ints | Bools) -> "Rows":
        """Some of the rows, by number or by mask."""
        return Rows(*self._sparse().take(np.arange(len(self))[which]), self.lower[which], self.upper[which], self.width)

    def renumbered(self, position: Ints) -> "Rows":
        """Column j becomes position[j], or is left out where that is negative."""
        return Rows(*self._sparse().renumbered(position), self.lower, self.upper)

    def largest(self, entries: Floats) -> Floats:
        """The largest of one non-negative number for each entry, row by row."""
        top = np.zeros(len(self))
        filled = self.lengths() > 0
        top[filled] = np.maximum.reduceat(entries, self.starts[:-1][filled])
        return top

    def times(self, factors: Floats) -> "Rows":
        """Each row multiplied by a positive factor."""
        values = self.values * np.repeat(factors, self.lengths())
        return Rows(self.starts, self.columns, values, self.lower * factors, self.upper * factors, self.width)

    def magnified(self, reach: Floats) -> "Rows":
        """Rows of tiny terms, which any point would pass within the tolerances, scaled up by powers of two."""
        size = self.largest(np.abs(self.values) * reach[self.columns])
        tiny = (size > 0) & (size < 1 / 16)
        return self.times(np.ldexp(1.0, np.where(tiny, -np.frexp(size)[1], 0))) if tiny.any() else self

    def sums(self, entries: Floats) -> Floats:
        """Adds up one number for each entry, row by row."""
        total = np.zeros(len(self))
        filled = self.lengths() > 0
        total[filled] = np.add.reduceat(entries, self.starts[:-1][filled])
        return total

    def activity(self, x: Floats) -> Floats:
        """Each row's value at x."""
        return self._sparse().activity(x)

    def violation(self, x: Floats) -> Floats:
        """How far x lies outside each row; negative where there is slack."""
        activity = self.activity(x)
        return np.maximum(self.lower - activity, activity - self.upper)

    def combination(self, weights: Floats, width: int) -> Floats:
        """The weighted sum of the rows, as a dense vector."""
        return self._sparse().combination(weights, width)

    def _sparse(self) -> SparseRows:
        return SparseRows(self.starts, self.columns, self.values)


def whole_numbers(values: ArrayLike, what: str) -> Ints:
    """As 32-bit integers. A value that the conversion would change is refused."""
    given = np.asarray(values)
    with np.errstate(invalid="ignore"):
        whole = given.astype(np.int32)
    if (changed := whole != given).any():
        raise ValueError(f"{what} must hold whole numbers below 2**31, not {given[changed].flat[0]}")
    return whole


def _starts(lengths: Ints) -> Ints:
    starts = np.zeros(len(lengths) + 1, np.int32)
    np.cumsum(lengths, out=starts[1:])
    return starts


def _entries(row: Row) -> tuple[Ints, Floats]:
    """A row's entries, with a repeated column added up."""
    listed = np.ravel(row.columns)
    if listed.dtype == bool:
        raise TypeError("Row.columns takes column numbers, not a mask: use numpy.flatnonzero")
    columns, place = np.unique(whole_numbers(listed, "Row.columns"), return_inverse=True)
    values = np.broadcast_to(np.ravel(np.asarray(row.values, float)), listed.shape)
    return columns, np.bincount(place, values, len(columns)).astype(float)


NO_ROWS = Rows(np.zeros(1, np.int32), np.zeros(0, np.int32), np.zeros(0), np.zeros(0), np.zeros(0))
