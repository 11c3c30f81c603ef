"""A DataFrame of pandas or polars, or an Arrow table, as a grid."""

import math
from numbers import Real
from typing import Any

from bnc.data.labels import is_labelled
from bnc.io.cells.ends import ENDS, end_pairs
from bnc.io.cells.grid import Cell, Grid, number_cell
from bnc.io.cells.limits import MAX_CELLS, too_many_cells
from bnc.io.cells.node_index import counting_from
from bnc.io.cells.vocabulary import fit
from bnc.io.read_options import NODE_FIGURES

_LABEL_ROLES = ("name", "id", "origin", "destination")
_FIGURE_ROLES = (*NODE_FIGURES, "flow")


def frame_grid(frame: Any, source: str, role: str = "flow") -> Grid:
    """As if it had been saved as a sheet, with its index where that labels the rows. `role` says what it holds."""
    if len(frame) * (len(frame.columns) if hasattr(frame, "columns") else 1) > MAX_CELLS:
        raise too_many_cells(source)
    if not is_labelled(frame):
        return _columns_grid(frame, source)
    if frame.ndim == 1 and frame.index.nlevels > 1:
        return _grouped_grid(frame, source, role)
    frame = frame.to_frame() if frame.ndim == 1 else frame
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index(names=[name or "" for name in frame.index.names], allow_duplicates=True)
    else:
        frame = _with_numbered_rows(frame)
    values = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    rows = [[_cell(value) for value in row] for row in (frame.columns, *values)]
    return Grid.of_cells(source, rows, "")


def _columns_grid(frame: Any, source: str) -> Grid:
    """polars' frames and Arrow's tables have no index."""
    is_arrow = hasattr(frame, "column_names")
    titles = frame.column_names if is_arrow else frame.columns
    values = zip(*(column.to_pylist() for column in frame.columns), strict=True) if is_arrow else frame.iter_rows()
    return Grid.of_cells(source, [[_cell(value) for value in row] for row in (titles, *values)], "")


def _grouped_grid(series: Any, source: str, role: str) -> Grid:
    """What groupby().size() and stack() give. Unless their names say otherwise, the first two levels are the ends."""
    levels = [str(name or f"level {level}") for level, name in enumerate(series.index.names)]
    rows = [[*map(_cell, labels), _cell(value)] for labels, value in series.items()]
    grid = Grid.of_cells(source, [[*levels, role], *rows], "")
    if len(levels) == 2 and not end_pairs(levels, []) and not any(fit(name, end) for name in levels for end in ENDS):
        grid.rows[0][:2] = ENDS
    return grid


def _with_numbered_rows(frame: Any) -> Any:
    """An unnamed index of whole numbers may hold the nodes' ids, or be what sorting and filtering left."""
    index = frame.index.tolist()
    titles = frame.columns.tolist()
    only_counts = index == list(range(len(index)))

    def has_column(roles: tuple[str, ...]) -> bool:
        return any(fit(title, role) for title in titles for role in roles)

    if set(map(str, titles)) == set(map(str, index)):
        return frame.reset_index(names="", allow_duplicates=True)
    if only_counts:
        return frame
    if all(str(title).isdigit() for title in titles) or has_column(_LABEL_ROLES):
        # A table that has labels of its own uses this column only if the flows name their nodes by it.
        return frame.reset_index(names="", allow_duplicates=True)
    if has_column(_FIGURE_ROLES):
        return frame.reset_index(names="id", allow_duplicates=True)
    if len(index) == len(titles) and counting_from(list(map(str, index))) is not None:
        # A matrix under names, whose rows are known by their places.
        return frame.sort_index()
    return frame


def _cell(value: object) -> Cell:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, Real) and not isinstance(value, bool):
        return number_cell(value)
    return " ".join(str(value).split())
