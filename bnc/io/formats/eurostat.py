"""Eurostat's TSV files, which pack all dimensions into the first column and put flags behind the values."""

import re
from dataclasses import replace

from bnc.errors import InputError
from bnc.io.cells.grid import Cell, Grid
from bnc.listing import first_few

_FLAGS = re.compile(r"\s+[a-zA-Z@]+$")
# The dimensions that are an origin and a destination, the likeliest first.
_ENDS = (("c_load", "c_unload"), ("geo", "c_unload"), ("c_load", "geo"), ("geo", "partner"), ("reporter", "partner"))


def unpacked_dimensions(grid: Grid) -> Grid:
    """With a column for each dimension, and bare values. Its first title is like `unit,geo,partner\\TIME_PERIOD`."""
    dimensions = str(grid.rows[0][0]).partition("\\")[0].split(",")
    periods = grid.rows[0][1:]
    rows: list[list[Cell]] = [[*dimensions, *periods]]
    for row, (packed, *values) in enumerate(grid.rows[1:], 1):
        labels = str(packed).split(",")
        if len(labels) != len(dimensions):
            raise InputError(
                f"{grid.place(row)}: expected {len(dimensions)} codes with commas between them; correct it"
            )
        rows.append([*labels, *(_FLAGS.sub("", str(value)) for value in values)])
    grid.note(f"{grid.title}: read as a table from Eurostat. The flags behind its values are left out.")
    ends = next((pair for pair in _ENDS if set(pair) <= set(dimensions)), ())
    usual = dict(zip(("origin", "destination"), ends, strict=False))
    if ends and len(periods) == 1:
        usual["flow"] = str(periods[0])
    table = replace(grid, rows=rows, usual_columns=usual, made="line", decimal=".")
    for column, dimension in enumerate(dimensions):
        if ends and dimension not in ends:
            table = _one_count_of_each(table, column, dimension)
    # The other dimensions are settled, and `freq` would be taken for a flow.
    table.rows[0][: len(dimensions)] = [each if each in ends or not ends else "" for each in dimensions]
    return table


def _one_count_of_each(grid: Grid, column: int, dimension: str) -> Grid:
    """Rows of a dimension's total, and of its parts or other units, must not be added up."""
    codes = sorted({str(cells[column]) for cells in grid.rows[1:]})
    if len(codes) < 2:
        return grid
    if "TOTAL" in codes:
        grid.note(f"{grid.title}: only the rows whose {dimension} is TOTAL are read.")
        kept = [row for row, cells in enumerate(grid.rows) if not row or cells[column] == "TOTAL"]
        return replace(grid, rows=[grid.rows[row] for row in kept], row_numbers=[grid.row_numbers[row] for row in kept])
    if dimension in ("unit", "freq", "tra_meas"):
        raise InputError(
            f"{grid.title}: its rows differ in their {dimension} ({first_few(codes, 8)}), so they cannot be added up; "
            "download or keep only the rows of one"
        )
    grid.note(f"Warning: {grid.title}: the rows of every {dimension} are added up: {first_few(codes, 8)}.")
    return grid
