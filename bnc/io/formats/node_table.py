"""A table of nodes: names, positions and hub costs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from operator import gt

import numpy as np

from bnc.arrays import Floats
from bnc.data.geography import euclidean_distances, great_circle_distances
from bnc.data.restrictions import Restrictions
from bnc.data.validation import require_node_count
from bnc.errors import InputError
from bnc.io.cells.grid import Cell, Grid
from bnc.io.cells.node_index import NodeIndex, require_distinct
from bnc.io.cells.numbers import COORDINATE, HUB_COST, PROBABILITY, Quantity
from bnc.io.cells.table import Table, is_yes
from bnc.io.formats.key_column import rows_in_use

_POSITIONS = (("longitude", "latitude"), ("x", "y"))
_HEADERS = (*_POSITIONS, ("name", "hub_cost"), ("id", "hub_cost"), ("id", "name"))


@dataclass(frozen=True, eq=False)
class Nodes:
    index: NodeIndex
    coordinates: Floats | None = None
    geographic: bool = False
    """The coordinates are longitude and latitude."""
    hub_cost: Floats | None = None
    hub_failure: Floats | None = None
    restrictions: Restrictions = field(default_factory=Restrictions)

    def distances(self, notices: list[str]) -> Floats | None:
        if self.coordinates is None:
            return None
        if not self.geographic:
            notices.append("Distances are straight lines between the coordinates.")
            return euclidean_distances(self.coordinates)
        notices.append("Distances are great-circle kilometres between the latitudes and longitudes.")
        return great_circle_distances(self.coordinates)


def find_node_table(grid: Grid, chosen: Mapping[str, str]) -> Table | None:
    return Table.find(grid, chosen, *_HEADERS)


def parse_nodes(grid: Grid, chosen: Mapping[str, str], used: Sequence[Cell] | None = None, drop: bool = False) -> Nodes:
    """`used` are the labels that the flows name, if they name any. With `drop`, the other rows are left out."""
    table = find_node_table(grid, chosen) or Table.find(grid, chosen, ("name",)) or Table.find(grid, chosen, ("id",))
    if table is None:
        raise InputError(
            f"{grid.title}: no header of a node table, such as name, x, y or name, latitude, longitude; "
            "add one, or name the columns with --column ROLE=NAME"
        )
    in_use = None if used is None else rows_in_use(table, used)
    if in_use is None or all(in_use):
        return _nodes(table)
    unused = f"{in_use.count(False):,} of its {len(in_use):,} places"
    if drop:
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
    grid, chosen = table.grid, table.chosen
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

    coordinates, geographic = None, False
    if "x" not in chosen and (table.has("latitude") or table.has("longitude")):
        longitude = table.numbers("longitude", Quantity("longitude", -180, 360))
        coordinates, geographic = (
            np.column_stack([longitude, table.numbers("latitude", Quantity("latitude", -90, 90))]),
            True,
        )
    elif table.has("x") or table.has("y"):
        coordinates = np.column_stack([table.numbers(axis, COORDINATE) for axis in "xy"])
    hub_cost = table.numbers("hub_cost", HUB_COST) if table.has("hub_cost") else None
    hub_failure = table.numbers("hub_failure", PROBABILITY) if table.has("hub_failure") else None
    candidates, existing = (
        tuple(np.flatnonzero(table.marks(role)).tolist()) if table.has(role) or role in chosen else None
        for role in ("candidate", "existing")
    )
    table.note_columns()
    return Nodes(index, coordinates, geographic, hub_cost, hub_failure, Restrictions(candidates, existing or ()))
