"""Which column of a node table holds the labels that the flows use."""

from collections.abc import Sequence

from bnc.data.keys import key
from bnc.errors import InputError
from bnc.io.cells.grid import Cell
from bnc.io.cells.table import Table
from bnc.io.cells.vocabulary import fit, names_zones
from bnc.io.read_options import NODE_FIGURES


def zone_column(table: Table, used: Sequence[Cell], origin_title: Cell) -> int | None:
    """The column of zones in a road network's table of nodes, if the flows name zones and not the nodes' own ids."""
    zones = [column for column, title in enumerate(table.header) if names_zones(title)]
    has_ids = any(fit(title, "id") for title in table.header)
    if len(zones) != 1 or not has_ids or "id" in table.chosen or "node" in key(origin_title):
        return None
    labels = [key(cell) for cell in table.labels_in(zones[0]) if cell != ""]
    wanted = set(map(key, used))
    if names_zones(origin_title):
        # A zone that the table lacks is then refused by name. Taken for nodes, all zones would move.
        return zones[0] if wanted & set(labels) else None
    # Zones that hold many nodes each are regions.
    if not len(set(labels)) == len(labels) < len(table):
        return None
    if wanted <= set(labels):
        return zones[0]
    if 2 * len(wanted & set(labels)) > len(wanted):
        title = table.header[zones[0]]
        table.grid.note(
            f"Warning: {table.grid.title}: the flows are taken to name nodes, and not the zones in {title!r}, since "
            f"{min(wanted - set(labels))} is no zone. If they mean zones, add it, or give --column 'id={title}'."
        )
    return None


def rows_in_use(table: Table, used: Sequence[Cell]) -> list[bool] | None:
    """Settles that column, and says which rows it ties to `used`. None if no column has any of them."""
    wanted = set(map(key, used))
    header = table.header
    named = {key(title): role for role, title in table.chosen.items()}

    def role_of(column: int) -> str | None:
        fitting = (
            role for role in ("name", "id", *NODE_FIGURES) if role not in table.chosen and fit(header[column], role)
        )
        return named.get(key(header[column])) or next(fitting, None)

    allowed = ("name", "id") if "id" in table.chosen else ("name", "id", None)
    keys = {at: list(map(key, table.labels_in(at))) for at in range(len(header)) if role_of(at) in allowed}

    def merit(column: int) -> tuple[int, bool, int]:
        matches = sum(each in wanted for each in keys[column])
        return len(wanted.intersection(keys[column])), role_of(column) is not None, -matches

    merits = {column: merit(column) for column in keys}
    best = [column for column, each in merits.items() if each == max(merits.values()) and each[0]]
    if not best:
        return None
    column, *rivals = best
    ties = [[each if each in wanted else None for each in keys[at]] for at in best]
    if rivals and not role_of(column) and any(tie != ties[0] for tie in ties):
        raise InputError(
            f"{table.grid.title}: {' and '.join(repr(header[at]) for at in best)} could each hold the labels that "
            f"the flows use; choose with --column 'id={header[column]}'"
        )
    complete = merits[column][0] == len(wanted)
    if not complete and not role_of(column) and 2 * merits[column][0] <= len(wanted):
        return None
    plain_name = any(key(title) == "name" for at, title in enumerate(header) if at != column)
    table.use("name" if role_of(column) == "name" and not plain_name else "id", column)
    # A table of flows may mix names and ids.
    mixed = [column] if complete else [column, *(at for at in keys if role_of(at))]
    return [any(keys[at][row] in wanted for at in mixed) for row in range(len(table))]
