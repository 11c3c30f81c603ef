"""The arithmetic of compressed rows."""

import numpy as np

from separation.native import Floats, Ints, Struct, check, lib, pointer


class SparseRows:
    """Row i has the `columns` and `values` from `starts[i]` to `starts[i + 1]`."""

    def __init__(self, starts: Ints, columns: Ints, values: Floats) -> None:
        if len(columns) != len(values) or not len(starts):
            raise ValueError("rows need as many values as columns, and one more start than there are rows")
        self._starts = _ints(starts)
        self._count = len(starts) - 1
        self._entries = len(columns)
        self._struct = Struct(
            "bnc_rows",
            count=self._count,
            entries=self._entries,
            start=self._starts,
            column=_ints(columns),
            value=_floats(values),
        )

    def activity(self, x: Floats) -> Floats:
        """Each row's value at x."""
        activity = np.empty(self._count)
        check(lib.bnc_row_activity(self._struct.address, len(x), pointer(_floats(x)), pointer(activity)))
        return activity

    def combination(self, weights: Floats, width: int) -> Floats:
        """The weighted sum of the rows, as a dense vector."""
        total = np.zeros(width)
        each = np.empty(self._count)
        each[:] = weights
        check(lib.bnc_combine_rows(self._struct.address, pointer(each), width, pointer(total)))
        return total

    def take(self, which: Ints) -> tuple[Ints, Ints, Floats]:
        """Starts, columns and values."""
        starts = np.zeros(len(which) + 1, np.int32)
        lengths = self._starts[which + 1] - self._starts[which]
        np.cumsum(lengths, out=starts[1:])
        entries = int(lengths.sum(dtype=np.int64))
        columns = np.empty(entries, np.int32)
        values = np.empty(entries)
        check(
            lib.bnc_take_rows(
                self._struct.address, len(which), pointer(_ints(which)), pointer(columns), pointer(values)
            )
        )
        return starts, columns, values

    def renumbered(self, position: Ints) -> tuple[Ints, Ints, Floats]:
        """Starts, columns and values."""
        starts = np.empty_like(self._starts)
        columns = np.empty(self._entries, np.int32)
        values = np.empty(self._entries)
        outputs = map(pointer, (starts, columns, values))
        check(lib.bnc_renumber_rows(self._struct.address, len(position), pointer(_ints(position)), *outputs))
        return starts, columns[: starts[-1]], values[: starts[-1]]


def _ints(array: Ints) -> Ints:
    return np.ascontiguousarray(array, np.int32)


def _floats(array: Floats) -> Floats:
    return np.ascontiguousarray(array, np.float64)
