"""A long list of shipments as a grid with one row for each pair, which is then read like any other table.

The first rows settle the columns, by the same rules as for a short file. Each row of the result remembers the line on
which its pair first stood, so that errors about places still name a line.
"""

from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from bnc.arrays import Floats, Ints
from bnc.data.validation import MAX_NODES
from bnc.errors import InputError
from bnc.io.cells.ends import ENDS
from bnc.io.cells.grid import Cell, Grid
from bnc.io.cells.limits import MAX_LIST_ROWS
from bnc.io.cells.numbers import AXES, DISTANCE, FLOW, Quantity, evident_mark
from bnc.io.cells.table import Table
from bnc.io.formats.dates import date_column, note_span
from bnc.io.formats.demand_table import find_pair_table, has_repeated_pairs, note_blank_flows
from bnc.io.formats.node_table import find_node_table
from bnc.io.formats.pairs import measured_distances
from bnc.io.formats.row_positions import PositionSums, position_axes
from bnc.io.formats.shipment_columns import settle_columns
from bnc.io.lists import columns
from bnc.io.lists.sources import Irregular, Source, too_long
from bnc.io.read_options import READING_PROGRESS, ReadOptions
from bnc.listing import plural

# The number of rows is only estimated from the first ones.
_DOUBT = 1.5


def summed_list(source: Source, supplied: dict[str, Grid], options: ReadOptions) -> Grid | None:
    """None where the cell reader should read it: if it is no such list, or has rows that need a closer look."""
    table = find_pair_table(source.sample, options.column) or Table.with_any_header(source.sample, options.column)
    if table is None or options.format not in (None, "table") or options.roads:
        return None
    if source.rows > _DOUBT * MAX_LIST_ROWS:
        raise too_long(source.sample.title)
    # A table with one row for each pair gains nothing by being summed.
    if source.fits_cell_reader and not has_repeated_pairs(table):
        return None
    settle_columns(table, supplied.get("nodes"), options)
    progress = READING_PROGRESS.get()
    reading = _Reading(table, supplied)
    try:
        with progress(f"Reading {Path(table.grid.source).name}") if progress else nullcontext(lambda _: None) as show:
            for arrays, share in source.batches([0, *reading.columns.values()], table.header_row):
                reading.add(arrays[0], dict(zip(reading.columns, arrays[1:], strict=True)))
                show(share)
    except Irregular as irregular:
        if source.fits_cell_reader:
            return None
        raise InputError(str(irregular)) from None
    return reading.grid()


class _Reading:
    """Keeps each row's ends, flows and distance, and of the rest only sums."""

    def __init__(self, table: Table, supplied: dict[str, Grid]) -> None:
        self._table = table
        grid = self._grid = table.grid
        grid.decimal = grid.decimal or evident_mark(chain.from_iterable(grid.rows))
        self._figures: dict[str, Quantity] = {} if table.counts_rows else {"flow": FLOW}
        if "back_flow" in table.chosen:
            self._figures["back_flow"] = FLOW
        if "distance" not in supplied and table.has("distance"):
            self._figures["distance"] = DISTANCE
        nodes = find_node_table(supplied["nodes"], table.chosen) if "nodes" in supplied else None
        self._axes = None if nodes and (nodes.has("latitude") or nodes.has("x")) else position_axes(table)
        self._positions = PositionSums(self._axes, columns.MOST_LABELS) if self._axes else None
        roles = [*ENDS, *self._figures, *(f"{end} {axis}" for end in ENDS for axis in self._axes or ())]
        self.columns = {role: table.column(role) for role in roles}
        if (dates := date_column(table)) is not None:
            self.columns["date"] = dates
        self._labels = columns.Labels(grid)
        self._days: set[Cell] = set()
        self._parts: dict[str, list[Any]] = {role: [] for role in ("row", *ENDS, *self._figures)}
        self._rows = 0

    def add(self, first_column: Any, arrays: dict[str, Any]) -> None:
        """One batch of rows. A line that is blank is none."""
        start = self._rows
        self._rows += len(first_column)
        if self._rows > MAX_LIST_ROWS:
            raise too_long(self._grid.title)

        def figures(role: str, quantity: Quantity) -> Floats:
            place = partial(self._place, role, lambda row: start + row)
            return columns.numbers(self._grid, arrays[role], self._table.title(role), quantity, place)

        found: dict[str, Any] = {end: self._labels.numbered(arrays[end]) for end in ENDS}
        found |= {role: figures(role, quantity) for role, quantity in self._figures.items()}
        found["row"] = np.arange(start, self._rows, dtype=np.int32)
        is_row = ~self._blank_lines(first_column, found)
        for role, values in found.items():
            self._parts[role].append(values[is_row])
        for end, axis in ((end, axis) for end in ENDS for axis in self._axes or ()):
            assert self._positions
            self._positions.add(axis, found[end], figures(f"{end} {axis}", AXES[axis]))
        if "date" in arrays:
            self._days.update(columns.days(self._grid, arrays["date"]))

    def _blank_lines(self, first_column: Any, found: dict[str, Any]) -> Any:
        blank = self._labels.cells.index("") if "" in self._labels.cells else -1
        is_blank = (found["origin"] == blank) & (found["destination"] == blank)
        for role in self._figures:
            is_blank &= np.isnan(found[role])
        rows = np.flatnonzero(is_blank)
        is_blank[rows] = [not cell for cell in first_column.take(rows).to_pylist()]
        return is_blank

    def _line(self, row: Any) -> Any:
        return self._grid.row_numbers[self._table.header_row] + 1 + row

    def _place(self, role: str, row_of: Callable[[int], int], index: int) -> str:
        one_row = replace(self._grid, row_numbers=[int(self._line(row_of(index)))])
        return one_row.place(0, self.columns[role])

    def grid(self) -> Grid:
        """With a row for each pair, in the order in which they first come."""
        grid = self._grid
        whole = {role: np.concatenate(self._parts.pop(role)) for role in list(self._parts)}
        rows = whole.pop("row")
        ends: tuple[Ints, Ints] = whole.pop("origin"), whole.pop("destination")
        if "distance" in whole:
            place = partial(self._place, "distance", rows.__getitem__)
            whole["distance"] = measured_distances(grid, ends, whole["distance"], place)
        _, first, pair = np.unique(ends[0].astype(np.int64) * columns.MOST_LABELS + ends[1], True, True)
        if len(first) > MAX_NODES**2:
            raise InputError(f"{grid.title}: more than the limit of {MAX_NODES**2:,} pairs; merge places into zones")
        counts = np.bincount(pair)
        sums = {"flow": counts.astype(float)} | {role: self._by_pair(role, pair, each) for role, each in whole.items()}
        order = np.argsort(first)
        first = first[order]
        labels = np.array(self._labels.cells, object)
        cells = {str(self._table.title(end)): labels[nodes[first]] for end, nodes in zip(ENDS, ends, strict=True)}
        cells |= {role: _with_blanks(values[order]) for role, values in sums.items()}
        cells |= self._position_columns([nodes[first] for nodes in ends])
        self._take_notes(len(rows), len(first))
        return replace(
            grid,
            rows=[list(cells), *np.column_stack(list(cells.values())).tolist()],
            row_numbers=[self._line(-1), *self._line(rows[first]).tolist()],
            row_counts=[0, *counts[order].tolist()],
            usual_columns=dict(zip((*ENDS, *sums), cells, strict=False)),
            made="line" if grid.delimiter else "row",
            delimiter=None,
            ends_short=False,
        )

    def _by_pair(self, role: str, pair: Ints, values: Floats) -> Floats:
        if role == "distance":
            settled = np.full(pair.max() + 1, np.nan)
            np.fmax.at(settled, pair, values)
            return settled
        note_blank_flows(self._grid, values)
        return np.asarray(np.bincount(pair, np.nan_to_num(values)), float)

    def _position_columns(self, ends: list[Ints]) -> dict[str, Any]:
        if not (self._positions and self._axes):
            return {}
        positions = self._positions.positions(self._grid, list(map(str, self._labels.cells)), are_needed=False)
        return {
            f"{end} {axis}": _with_blanks(positions[:, column])[nodes]
            for end, nodes in zip(ENDS, ends, strict=True)
            for column, axis in enumerate(self._axes)
        }

    def _take_notes(self, rows: int, pairs: int) -> None:
        self._table.note_columns()
        self._grid.note(f"{self._grid.title}: its {rows:,} rows are added up into {plural(pairs, 'pair')}.")
        if "date" in self.columns:
            note_span(self._grid, self._table.header[self.columns["date"]], self._days)


def _with_blanks(values: Floats) -> Any:
    return np.where(np.isnan(values), "", values.astype(object))
