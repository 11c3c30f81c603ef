"""Some of the nodes, or links between them, as people type them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from bnc.data.keys import key
from bnc.errors import InputError
from bnc.io.cells.grid import Cell, Grid
from bnc.io.cells.table import Table
from bnc.io.cells.vocabulary import fit


class Placed(NamedTuple):
    """A node's label, where it stands, and the name of that sheet."""

    label: str
    place: str
    sheet: str | None


_NODE_TITLES = ("node", "depot", "city")
_HUB_TITLES = ("hub", "home hub")
_HUB_LIST_TITLES = ("hubs", "sites", "depots", "today", "current hubs")
_LINK_SHEETS = ("links", "network", "backbone")


def listed_labels(grids: Sequence[Grid], role: str, chosen: Mapping[str, str]) -> list[Placed]:
    """The rows that a table marks in its column for `role`, or else all that a list names."""
    for grid in grids:
        if table := Table.find(grid, chosen, (role, "name"), (role, "id")):
            return [entry for entry, marked in zip(_labels(table), table.marks(role), strict=True) if marked]
    if len(grids) > 1:
        raise InputError(
            f"{grids[0].source}: no sheet has a column {role!r}; add one, or save the list as a file of its own"
        )
    (grid,) = grids
    if len(grid.rows) > 1 and len(grid.rows[0]) > 1 and (table := Table.find(grid, chosen, ("name",), ("id",))):
        return _labels(table)
    headed = len(grid.rows) > 1 and any(fit(grid.rows[0][0], title) for title in ("name", "id", role))
    first = 1 if headed else 0
    entries = []
    for row, cells in enumerate(grid.rows[first:], first):
        # Spaces part numbers, but not the words of a name.
        if grid.delimiter == " " and not all(key(cell).isdigit() for cell in cells):
            cells = [" ".join(map(str, cells))]
        entries += [
            Placed(_text(cell), grid.place(row, column), grid.sheet) for column, cell in enumerate(cells) if cell != ""
        ]
    return entries


def linked_labels(grids: Sequence[Grid], allows_lone_hubs: bool) -> list[list[Placed]]:
    """Two ends for each link, and one for a hub that is listed alone."""
    tables = [table for grid in grids if (table := Table.find(grid, {}, ("origin", "destination")))]
    named = [table for table in tables if key(table.grid.sheet or "") in _LINK_SHEETS]
    if len(grids) > 1:
        tables = named or [table for table in tables if not table.has("flow")]
        if len(tables) != 1:
            raise InputError(
                f"{grids[0].source}: which sheet lists the links? Call it Links, with the columns From and To"
            )
    if tables:
        ends = [_placed(tables[0], role) for role in ("origin", "destination")]
        rows = [[end for end in pair if end.label] for pair in zip(*ends, strict=True)]
    elif allows_lone_hubs and _is_list_of_hubs(grids[0]):
        return [[hub] for hub in _whole_lines(grids[0])]
    else:
        rows = _bare_links(grids[0])
    halves = [row for row in rows if len(row) == 1]
    if halves and not allows_lone_hubs:
        raise InputError(f"{halves[0][0].place}: a link needs two ends; fill in the other, or delete the row")
    if not tables:
        return rows
    for grid in grids:
        if key(grid.sheet or "") == "hubs" and (table := Table.find(grid, {}, ("name",))):
            rows += [[hub] for hub in _placed(table, "name")]
    return [row for row in rows if row]


def spoke_labels(grids: Sequence[Grid]) -> list[list[Placed]]:
    """A node and its hub, for each row of a table with those two columns.

    The allocation sheet that bnc writes has them too, but it tells where flow went, and limits nothing.
    """
    for grid in grids:
        titles = [key(cell) for cell in grid.rows[0]] if grid.rows else []
        hub = next((at for at, title in enumerate(titles) if title in _HUB_TITLES), None)
        node = next((at for at, title in enumerate(titles) if title in _NODE_TITLES), None)
        if hub is None or node is None or "flow_out" in titles:
            continue
        rows = [
            [
                Placed(_text(cells[at]), grid.place(row, at), grid.sheet)
                for at in (node, hub)
                if at < len(cells) and cells[at] != ""
            ]
            for row, cells in enumerate(grid.rows[1:], 1)
        ]
        if half := next((row for row in rows if len(row) == 1), None):
            raise InputError(
                f"{half[0].place}: a spoke needs both a node and its hub; fill in the other, or delete the row"
            )
        return [row for row in rows if row]
    return []


def lists_links(grids: Sequence[Grid]) -> bool:
    """Whether any table has the columns of links."""
    return any(Table.find(grid, {}, ("origin", "destination")) for grid in grids)


def _is_list_of_hubs(grid: Grid) -> bool:
    """One column, under a header."""
    title = " ".join(map(str, grid.rows[0])) if grid.rows else ""
    is_one_column = grid.delimiter == " " or all(len(cells) == 1 for cells in grid.rows)
    is_header = key(title) in _HUB_LIST_TITLES or any(fit(title, role) for role in ("name", "id", "existing"))
    return len(grid.rows) > 1 and is_one_column and is_header


def _whole_lines(grid: Grid) -> list[Placed]:
    """Below the header. Spaces do not part the words of a name."""
    lines = (" ".join(map(_text, cells)) for cells in grid.rows[1:])
    return [Placed(line, grid.place(row, 0), grid.sheet) for row, line in enumerate(lines, 1)]


def _bare_links(grid: Grid) -> list[list[Placed]]:
    rows = [
        [Placed(_text(cell), grid.place(row, at), grid.sheet) for at, cell in enumerate(cells) if cell != ""]
        for row, cells in enumerate(grid.rows)
    ]
    if wide := next((row for row in rows if len(row) > 2), None):
        raise InputError(
            f"{wide[2].place}: a link has two ends; put the header From,To above them, or give a solution's JSON"
        )
    return rows


def _labels(table: Table) -> list[Placed]:
    return _placed(table, "name" if table.has("name") else "id")


def _placed(table: Table, role: str) -> list[Placed]:
    place = table.place(role)
    return [Placed(_text(cell), place(index), table.grid.sheet) for index, cell in enumerate(table.cells(role))]


def _text(cell: Cell) -> str:
    """Without the apostrophe that keeps a name from being a formula."""
    if not isinstance(cell, str):
        return key(cell)
    return cell.removeprefix("'") if cell[1:2] in tuple("=+-@") else cell
