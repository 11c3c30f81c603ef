"""Flows whose rows and columns name different nodes, as a pivot table does where some nodes only send or receive."""

from bnc.data.keys import key
from bnc.io.cells.grid import Cell, Grid
from bnc.io.cells.numbers import is_number
from bnc.io.cells.vocabulary import is_total


def cross_table_rows(grid: Grid) -> Grid | None:
    """The same flows with a row for each origin and destination. None for a square matrix, or anything else."""
    header, *body = grid.rows
    if len(header) < 2 or not body or is_number(header[0]):
        return None
    across = [key(label) for label in header[1:] if not is_total(label)]
    down = [key(cells[0]) for cells in body if not is_total(cells[0])]
    labels = [*across, *down]
    if not across or not down or "" in labels or len(set(across)) < len(across) or len(set(down)) < len(down):
        return None
    # A square matrix that was cut short names only the first of its columns down the side.
    if set(down) == set(across) or down[:-1] == across[: len(down) - 1] or grid.ends_short:
        return None
    is_wider = len(down) != len(across)
    same_kind = len({label.isdigit() for label in labels}) == 1 and not any(
        map(is_number, set(labels) - _digits(labels))
    )
    is_filled = all(
        len(cells) <= len(header) and all(cell == "" or is_number(cell) for cell in cells[1:]) for cells in body
    )
    if not (is_wider and same_kind and is_filled and (header[0] == "" or set(down) & set(across))):
        return None
    rows: list[tuple[int, list[Cell]]] = [
        (grid.row_numbers[row], [cells[0], label, grid.cell(row, column) or "0"])
        for row, cells in enumerate(body, 1)
        for column, label in enumerate(header[1:], 1)
        if not (is_total(cells[0]) or is_total(label))
    ]
    if grid.blanks_may_be_errors and any("" in cells or len(cells) < len(header) for cells in body):
        return None
    grid.note(f"{grid.title}: its rows are origins and its columns destinations. Pairs that it lacks have no flow.")
    return grid.part(("origin", "destination", "flow"), rows, "line" if grid.delimiter else "row")


def _digits(labels: list[str]) -> set[str]:
    return set(filter(str.isdigit, labels))
