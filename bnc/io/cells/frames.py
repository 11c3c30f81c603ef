"""A pandas DataFrame as a grid."""

from numbers import Real
from typing import Any

from bnc.io.cells.grid import Cell, Grid


def frame_grid(frame: Any, source: str) -> Grid:
    """As if it had been saved as a sheet. An index that only counts the rows is left out."""
    frame = frame.to_frame() if frame.ndim == 1 else frame
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index(names=[name or "" for name in frame.index.names], allow_duplicates=True)
    values = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    rows = [[_cell(value) for value in row] for row in (frame.columns, *values)]
    return Grid.of_cells(source, rows, "")


def _cell(value: object) -> Cell:
    return float(value) if isinstance(value, Real) and not isinstance(value, bool) else " ".join(str(value).split())
