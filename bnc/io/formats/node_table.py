"""A table of nodes: names, positions and hub costs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from operator import gt

import numpy as np

from bnc.arrays import Floats
from bnc.data.attributes import Shape, shaped
from bnc.data.geography import euclidean_distances, great_circle_distances, on_the_globe
from bnc.data.restrictions import Restrictions
from bnc.data.validation import require_node_count
from bnc.errors import InputError
from bnc.io.cells.grid import Cell, Grid
from bnc.io.cells.node_index import NodeIndex, require_distinct
from bnc.io.cells.numbers import AXES, NOT_AVAILABLE, is_number
from bnc.io.cells.table import Table, is_yes
from bnc.io.formats.key_column import rows_in_use, zone_column
from bnc.io.formats.side_files import values_with_blanks

_POSITIONS = (("longitude", "latitude"), ("x", "y"))
_HEADERS = (*_POSITIONS, ("name", "hub_cost"), ("id", "hub_cost"), ("id", "name"))
_MOST_SIDEWAYS_ROWS = 30


@dataclass(frozen=True, eq=False)
class Nodes:
    """What a node table says. `axis_titles` are the headers of its coordinates."""

    index: NodeIndex
    coordinates: Floats | None = None
    geographic: bool = False
    """The coordinates are longitude and latitude."""
    values: Mapping[str, Floats] = field(default_factory=dict)
    """Its columns of figures, by role."""
    restrictions: Restrictions = field(default_factory=Restrictions)

    axis_titles: tuple[Cell, ...] = ("x", "y")
    capacity_fault: str | None = None

    def distances(self, notices: list[str]) -> Floats | None:
        """From the coordinates, if there are any, with a notice that says how."""
        if self.coordinates is None:
            return None
        if not self.geographic:
            notices.append("Distances are straight lines between the coordinates.")
            if _look_like_degrees(self.coordinates):
                x, y = self.axis_titles
                notices.append(
                    f"{x} and {y} are taken as a flat grid, though they could be degrees. If they are, give "
                    f"--column 'longitude={x}' --column 'latitude={y}', or the distances will be wrong."
                )
            return euclidean_distances(self.coordinates)
        notices.append("Distances are great-circle kilometres between the latitudes and longitudes.")
        return great_circle_distances(self.coordinates)


@dataclass(frozen=True)
class Usage:
    """How the flows refer to the nodes."""

    labels: Sequence[Cell] | None = None
    """Those that the flows name, if they name any."""
    drop_unused: bool = False
    origin_title: Cell = ""
    others_are_junctions: bool = False


def _look_like_degrees(coordinates: Floats) -> bool:
    """Whole numbers are a drawing's."""
    fits = on_the_globe(coordinates) or on_the_globe(coordinates[:, ::-1])
    return fits and bool((coordinates != np.round(coordinates)).any())


def find_node_table(grid: Grid, chosen: Mapping[str, str]) -> Table | None:
    """With its titles along the top or, where it lies sideways, down its first column."""
    table = Table.find(grid, chosen, *_HEADERS)
    if table is None and 1 < len(grid.rows) <= _MOST_SIDEWAYS_ROWS and len(grid.rows[0]) > 2:
        titles = replace(grid, rows=[grid.column(0, 0)], made="column")
        # Nodes called X and Y stand along the top of a matrix too.
        are_titles = not any(is_number(cell) or cell in grid.rows[0][1:] for cell in titles.rows[0])
        if are_titles and Table.find(titles, chosen, *_HEADERS) is not None:
            return Table(grid.transposed(), 0, chosen)
    return table


def _headerless_table(grid: Grid, chosen: Mapping[str, str]) -> Table | None:
    """Rows of a label and two numbers can hardly be anything but positions."""
    if not all(len(cells) == 3 and all(map(is_number, cells[1:])) for cells in grid.rows):
        return None
    grid.note(f"{grid.title}: it has no header, so each row is read as a node, x and y.")
    return Table(grid.under(("id", "x", "y")), 0, chosen)


def parse_nodes(grid: Grid, chosen: Mapping[str, str], usage: Usage) -> Nodes:
    """The nodes of a table, less the junctions and, on request, the places that no flow names."""
    table = find_node_table(grid, chosen) or _headerless_table(grid, chosen)
    table = table or Table.find(grid, chosen, ("name",)) or Table.find(grid, chosen, ("id",))
    if table is None or sum(map(is_number, table.header)) > 1:
        raise InputError(
            f"{grid.title}: no header of a node table, such as name, x, y or name, latitude, longitude; "
            "add one, or name the columns with --column ROLE=NAME"
        )
    if usage.labels is not None and (zones := zone_column(table, usage.labels, usage.origin_title)) is not None:
        return _zones(table, zones, usage)
    return _used_nodes(table, usage)


def _zones(table: Table, column: int, usage: Usage) -> Nodes:
    """The nodes that stand for zones. A table of roads still knows them by their ids as nodes."""
    grid = table.grid
    is_zone = [cell != "" for cell in table.labels_in(column)]
    grid.note(
        f"{grid.title}: the flows are taken to name the zones in {table.header[column]!r}, and the "
        f"{is_zone.count(False):,} nodes without one to be junctions (--column id=NAME)."
    )
    table.keep(is_zone)
    road_ids = table.column("id")
    table.chosen["id"] = str(table.header[column])
    table.use("id", column)
    nodes = _used_nodes(table, usage)
    nodes.index.on_roads = NodeIndex([table.labels_in(road_ids)], grid.title)
    return nodes


def _used_nodes(table: Table, usage: Usage) -> Nodes:
    grid = table.grid
    in_use = None if usage.labels is None else rows_in_use(table, usage.labels)
    if in_use is None or all(in_use):
        return _nodes(table)
    unused = f"{in_use.count(False):,} of its {len(in_use):,} places"
    if usage.others_are_junctions:
        grid.note(f"{grid.title}: {unused} are junctions of the roads and no zones, so they cannot be hubs.")
        table.keep(in_use)
        return _nodes(table)
    if usage.drop_unused:
        if table.has("existing") and any(map(gt, map(is_yes, table.labels_in(table.column("existing"))), in_use)):
            grid.note(
                f"Warning: {grid.title}: an existing hub is left out, since no flow names it. Give it a flow of 0."
            )
        grid.note(f"{grid.title}: left out {unused}, which no flow names (--drop-unused-nodes).")
        table.keep(in_use)
        nodes = _nodes(table)
        nodes.index.cut_from(np.flatnonzero(in_use), len(in_use))
        return nodes
    grid.note(f"{grid.title}: no flow names {unused}. They stay, as possible hubs (--drop-unused-nodes).")
    try:
        return _nodes(table)
    except InputError as error:
        raise InputError(f"{error}. No flow names {unused}: --drop-unused-nodes leaves those out") from None


def _nodes(table: Table) -> Nodes:
    grid = table.grid
    chosen = table.chosen
    require_node_count(len(table), grid.title)
    roles = [role for role in ("name", "id") if table.has(role)]
    if roles:
        require_distinct(table.cells(roles[-1]), table.place(roles[-1]))
        labelings = [table.cells(role) for role in roles]
        labelings[0] = [other if name == "" else name for name, other in zip(labelings[0], labelings[-1], strict=True)]
        index = NodeIndex(labelings, grid.title)
    else:
        grid.note(f"{grid.title}: no column of names or ids, so its rows are nodes 1, 2, ... (--column name=NAME).")
        index = NodeIndex.numbered(len(table), grid.title)

    geographic = "x" not in chosen and (table.has("latitude") or table.has("longitude"))
    axes = ("longitude", "latitude") if geographic else ("x", "y")
    coordinates = None
    titles: tuple[Cell, ...] = ()
    if geographic or table.has("x") or table.has("y"):
        coordinates = np.column_stack([table.numbers(axis, AXES[axis]) for axis in axes])
        titles = tuple(map(table.title, axes))
    values, fault = _figures(table)
    candidates, existing = (
        tuple(np.flatnonzero(table.marks(role)).tolist()) if table.has(role) or role in chosen else None
        for role in ("candidate", "existing")
    )
    table.note_columns()
    restrictions = Restrictions(candidates, existing or ())
    return Nodes(index, coordinates, geographic, values, restrictions, titles, fault)


def _figures(table: Table) -> tuple[dict[str, Floats], str | None]:
    """By role, and what is wrong with the capacities. Most runs leave those out, and must not fail on that column."""
    values: dict[str, Floats] = {}
    capacity_fault = None
    for attribute in shaped(Shape.PER_NODE):
        try:
            if attribute.role == "hub_cost":
                values |= _hub_costs(table)
            elif table.has(attribute.role):
                values[attribute.role] = values_with_blanks(table, attribute.role)
        except InputError as error:
            if attribute.role != "capacity":
                raise
            capacity_fault = str(error)
    return values, capacity_fault


def _hub_costs(table: Table) -> dict[str, Floats]:
    """A place that is marked as no candidate needs none, and can then never be a hub."""
    if not table.has("hub_cost"):
        return {}
    title = table.title("hub_cost")
    is_blank = np.array([cell in ("", *NOT_AVAILABLE) for cell in table.labels_in(table.column("hub_cost"))])
    is_spared = np.zeros_like(is_blank)
    if is_blank.any() and table.has("candidate"):
        is_spared = is_blank & ~table.marks("candidate")
    costs = np.full(len(table), np.inf)
    try:
        costs[~is_spared] = values_with_blanks(table.without(is_spared.tolist()), "hub_cost")
    except InputError as error:
        if "hub_cost" in table.chosen:
            raise
        raise InputError(f"{error}. The column {title!r} is read as the hub cost: if it is not, rename it") from None
    if is_spared.any():
        table.grid.note(
            f"{table.grid.title}: places that are no candidates and have no {title!r} can never be hubs "
            f"({is_spared.sum():,})."
        )
    return {"hub_cost": costs}
