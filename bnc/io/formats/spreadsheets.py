"""An instance from tables and matrices: the sheets of a workbook, or CSV files."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from bnc.arrays import Floats
from bnc.data.attributes import ARRAYS
from bnc.data.dataset import Dataset
from bnc.data.keys import key
from bnc.data.link_gaps import LinkGaps, without_gaps
from bnc.errors import InputError
from bnc.io.cells.grid import Grid
from bnc.io.cells.node_index import NodeIndex, counting_from
from bnc.io.cells.numbers import DISTANCE
from bnc.io.cells.table import Table
from bnc.io.cells.vocabulary import choose, fit, title_words
from bnc.io.formats.cross_table import cross_table_rows
from bnc.io.formats.demand_table import (
    PairTable,
    any_pair_table,
    find_pair_table,
    has_repeated_pairs,
    index_of,
    named_nodes,
)
from bnc.io.formats.matrix import Matrix
from bnc.io.formats.node_table import Nodes, Usage, find_node_table, parse_nodes
from bnc.io.formats.side_files import side_values
from bnc.io.read_options import SHEET_ROLES, ReadOptions
from bnc.io.unused_nodes import without_unused_nodes

SETTINGS_SHEET = "settings"
"""A sheet of this name holds a plan's options, and no data."""
_BY_HEADER = 3
# Words in the name of a sheet, or in the title of its quantities, that show it to hold no flows.
_OF_RATES = frozenset(("rate", "rates", "tariff", "tariffs", "price", "prices", "min", "max", "minm", "minimum"))
_OF_LINKS = frozenset(("links", "network", "backbone", "roads", "distance", "distances"))


def assign_sheets(sheets: Sequence[Grid], options: ReadOptions, supplied: Mapping[str, Grid]) -> dict[str, Grid]:
    """A sheet for each role that has one: by flag, else by its header, else by its name."""
    named = {*map(key, options.sheet.values()), *([SETTINGS_SHEET] if len(sheets) > 1 else [])}
    found = dict(supplied)
    for role in sorted((role for role in SHEET_ROLES if role not in supplied), key=lambda role: role != "nodes"):
        free = [sheet for sheet in sheets if sheet not in found.values() and key(sheet.sheet or "") not in named]
        if sheet := pick_sheet(sheets if role in options.sheet else free, role, options):
            found[role] = sheet
    unused = ", ".join(_shown(sheet) for sheet in sheets if sheet not in found.values())
    if "flow" not in found:
        raise InputError(
            f"{sheets[0].source}: no sheet of flows among {unused or 'its sheets'}; give --sheet flow=NAME, and name "
            "a table's columns with --column ROLE=NAME"
        )
    used = ", ".join(f"{_shown(sheet)} as {role}" for role, sheet in found.items() if sheet in sheets)
    sheets[0].note(_sheets_notice(sheets[0].source, used, unused))
    return found


def _sheets_notice(source: str, used: str, unused: str) -> str:
    left_out = f"; not {unused}" if unused else ""
    return f"{source}: read the sheets {used}{left_out} (--sheet)."


def with_sheets_read(notices: Iterable[str], file: str, sheets: Sequence[str], purpose: str) -> tuple[str, ...]:
    """The notices, with the one on the sheets of this `file` brought up to date: an option has read some more."""

    def updated(notice: str) -> str:
        source, _, rest = notice.partition(": read the sheets ")
        if not rest or Path(source).name != Path(file).name:
            return notice
        used, _, unused = rest.removesuffix(" (--sheet).").partition("; not ")
        for sheet in sheets:
            used += f", {sheet!r} as {purpose}"
            unused = re.sub(f"(^|, ){re.escape(repr(sheet))}( .hidden.)?", "", unused).removeprefix(", ")
        return _sheets_notice(source, used, unused)

    return tuple(map(updated, notices))


def _shown(sheet: Grid) -> str:
    return f"{sheet.sheet!r} (hidden)" if sheet.hidden else repr(sheet.sheet)


def pick_sheet(sheets: Sequence[Grid], role: str, options: ReadOptions) -> Grid | None:
    """A hidden sheet is taken only where it is named, or no visible one fits."""
    visible = [sheet for sheet in sheets if not sheet.hidden]
    if role not in options.sheet and len(visible) < len(sheets) and (sheet := pick_sheet(visible, role, options)):
        return sheet
    if not sheets:
        return None
    source = sheets[0].source
    wanted = options.sheet.get(role)
    merits = {sheet: _merit(sheet, role, options.column) for sheet in sheets if wanted is None}
    best = max(merits.values(), default=0)
    if best >= _BY_HEADER or (role == "nodes" and wanted is None):
        return _only([sheet for sheet in sheets if merits[sheet] == best > 0], role)
    titles = [sheet.sheet or "" for sheet in sheets]
    index = choose(titles, role, wanted, "--sheet", source)
    if index is None and wanted is not None:
        raise InputError(f"{source}: no sheet {wanted!r}; give --sheet one of {', '.join(map(repr, titles))}")
    return _only([sheet for sheet in merits if merits[sheet] == best > 0], role) if index is None else sheets[index]


def _only(sheets: Sequence[Grid], role: str) -> Grid | None:
    if len(sheets) > 1:
        names = " and ".join(repr(sheet.sheet) for sheet in sheets)
        raise InputError(
            f"{sheets[0].source}: {names} could each be the {role}; choose with --sheet '{role}={sheets[0].sheet}'"
        )
    return sheets[0] if sheets else None


def _with_sheets(
    nodes: Nodes, grids: Mapping[str, Grid], chosen: Mapping[str, str]
) -> tuple[Nodes, dict[str, LinkGaps]]:
    """With the values that have a sheet of their own, and the links that those leave out."""
    values = dict(nodes.values)
    link_gaps: dict[str, LinkGaps] = {}
    fault = nodes.capacity_fault
    for role in filter(grids.__contains__, ARRAYS):
        grid = grids[role]
        try:
            values[role], gaps = without_gaps(_sheet_values(grid, role, nodes, chosen), grid.title, role)
            link_gaps |= gaps
        except InputError as error:
            # A sheet of that name may hold something else, so its faults matter only where capacities count.
            if role != "capacity":
                raise
            values.pop(role, None)
            fault = str(error)
    return replace(nodes, values=values, capacity_fault=fault), link_gaps


def _sheet_values(grid: Grid, role: str, nodes: Nodes, chosen: Mapping[str, str]) -> Floats:
    return _sized(side_values(grid, role, nodes.index, chosen), grid, nodes.index)


def assemble(grids: Mapping[str, Grid], name: str, options: ReadOptions) -> tuple[Dataset, NodeIndex]:
    """`grids` has the flows, and whichever other roles there are."""
    source = grids["flow"]
    chosen = options.column
    distance = None
    table = any_pair_table(source, chosen, "flow")
    if table is None and (rows := cross_table_rows(source)):
        table = Table(rows, 0, {})
    if table:
        nodes, flow, distance = _from_table(table, grids, options)
    else:
        nodes, flow = _from_matrix(grids, options)
    if "distance" in grids:
        distance = _sheet_values(grids["distance"], "distance", nodes, chosen)
    nodes, link_gaps = _with_sheets(nodes, grids, chosen)
    if distance is None:
        distance = nodes.distances(source.notices)
    if distance is None:
        raise InputError(
            f"{source.title}: flows without distances; give --node-table FILE with coordinates, --distances FILE, "
            "or name their place with --column distance=NAME or --sheet distance=NAME"
        )
    if not nodes.index.names and counting_from(nodes.index.labels, in_order=True) == 0:
        source.note("The file numbers its nodes from 0; here they are numbered from 1.")
    data = Dataset(
        name=name,
        names=nodes.index.names,
        ids=nodes.index.ids,
        link_gaps=link_gaps,
        coordinates=nodes.coordinates,
        distance=distance,
        flow=flow,
        values=nodes.values,
        capacity_fault=nodes.capacity_fault,
        geographic=nodes.geographic,
        restrictions=nodes.restrictions,
    )
    return without_unused_nodes(data, nodes.index) if options.drop_unused_nodes and not table else (data, nodes.index)


def _from_table(table: Table, grids: Mapping[str, Grid], options: ReadOptions) -> tuple[Nodes, Floats, Floats | None]:
    """The nodes, the flows and, if its rows give them, the distances."""
    # Most instances are no tables, and start sooner without these.
    from bnc.io.formats.dates import date_column, note_span
    from bnc.io.formats.incomplete_rows import complete_rows, with_blank_end
    from bnc.io.formats.shipment_columns import settle_columns

    source = grids["flow"]
    settle_columns(table, grids.get("nodes"), options)
    is_blank = with_blank_end(table, grids.get("nodes"))
    blank = table.without((~is_blank).tolist())
    table = table.without(is_blank.tolist())
    used = named_nodes(table)
    if "nodes" in grids:
        on_roads = "distance" in grids and grids["distance"].first_through_node is not None
        usage = Usage(used, options.drop_unused_nodes, table.title("origin"), source.names_every_zone and on_roads)
        nodes = parse_nodes(grids["nodes"], options.column, usage)
    else:
        nodes = Nodes(index_of(source, used))
    table = complete_rows(table, blank, nodes.index, options.skip_incomplete)
    if (dates := date_column(table)) is not None:
        note_span(source, table.header[dates], table.labels_in(dates))
    demand = PairTable(table, nodes.index)
    flow = demand.flows()
    if nodes.coordinates is None and (placed := demand.coordinates()):
        nodes = replace(nodes, coordinates=placed[0], geographic=placed[1])
    distance = None
    if "distance" not in grids and table.has("distance"):
        if nodes.coordinates is not None and np.isnan(demand.listed("distance", DISTANCE)).any():
            source.note(f"{source.title}: its distances leave pairs out, so the coordinates give them all.")
        else:
            distance = demand.matrix("distance", DISTANCE)
    table.note_columns()
    return nodes, flow, distance


def _from_matrix(grids: Mapping[str, Grid], options: ReadOptions) -> tuple[Nodes, Floats]:
    """The nodes and the flows. Flows without labels take those of a matrix of distances."""
    matrix = Matrix(grids["flow"])
    if "nodes" in grids:
        nodes = parse_nodes(grids["nodes"], options.column, Usage(matrix.labels, options.drop_unused_nodes))
    else:
        nodes = Nodes(matrix.own_index())
        if matrix.is_bare and "distance" in grids and not any_pair_table(grids["distance"], options.column, "distance"):
            # Whatever is wrong with the distances is reported when they are read.
            with suppress(InputError):
                named = Matrix(grids["distance"]).own_index()
                if named.names and len(named) == len(nodes.index):
                    nodes = Nodes(named)
    return nodes, _sized(matrix.flows(nodes.index), grids["flow"], nodes.index)


def _merit(sheet: Grid, role: str, chosen: Mapping[str, str]) -> int:
    """How well its header suits the flows or the nodes. Below `_BY_HEADER`, a sheet's name says more."""
    if role not in ("flow", "nodes"):
        return 0
    pairs = find_pair_table(sheet, chosen)
    if role == "nodes":
        table = None if pairs else find_node_table(sheet, chosen)
        # A matrix may have "name" and "id" in its corner.
        return _BY_HEADER if table is not None and not table.has_numbers_in_header else 0
    if pairs is None or sheet.first_through_node is not None:
        return 0
    flows = [title for title in pairs.header if fit(title, "flow")]
    words = {word for title in (sheet.sheet or "", *flows) for word in title_words(title)}
    if words & _OF_RATES and "flow" not in pairs.chosen:
        return 1 if flows else 0
    if flows or "flow" in pairs.chosen:
        return _BY_HEADER + sheet.names_every_zone
    return 2 if not words & _OF_LINKS and has_repeated_pairs(pairs) else 0


def _sized(values: Floats, grid: Grid, index: NodeIndex) -> Floats:
    if len(values) != len(index):
        raise InputError(
            f"{grid.title}: it covers {len(values)} nodes, but {index.source} has {len(index)}; make them agree"
        )
    return values
