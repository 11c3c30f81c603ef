"""A pandas DataFrame as a grid."""

from numbers import Real
from typing import Any

from bnc.io.cells.grid import Cell, Grid, number_cell
from bnc.io.cells.node_index import counting_from
from bnc.io.cells.vocabulary import fit
from bnc.io.read_options import NODE_FIGURES

_LABEL_ROLES = ("name", "id", "origin", "destination")
_FIGURE_ROLES = (*NODE_FIGURES, "flow")


def frame_grid(frame: Any, source: str) -> Grid:
    """As if it had been saved as a sheet, with its index where that labels the rows."""
    frame = frame.to_frame() if frame.ndim == 1 else frame
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index(names=[name or "" for name in frame.index.names], allow_duplicates=True)
    else:
        frame = _with_numbered_rows(frame)
    values = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    rows = [[_cell(value) for value in row] for row in (frame.columns, *values)]
    return Grid.of_cells(source, rows, "")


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
    if isinstance(value, Real) and not isinstance(value, bool):
        return number_cell(value)
    return " ".join(str(value).split())
