"""A table with a row for each origin and destination."""

from collections.abc import Mapping
from copy import copy
from difflib import get_close_matches
from itertools import islice

import numpy as np

from bnc.arrays import Bools, Floats
from bnc.data.keys import key
from bnc.data.validation import require_node_count
from bnc.errors import InputError
from bnc.io.cells.ends import ENDS
from bnc.io.cells.grid import Cell, Grid
from bnc.io.cells.node_index import NodeIndex, Place
from bnc.io.cells.numbers import AXES, DISTANCE, FLOW, NOT_AVAILABLE, Quantity, is_number
from bnc.io.cells.table import Table
from bnc.io.cells.vocabulary import end_and_axis, is_total, names_zones
from bnc.io.formats.pairs import Pairs, flows_from_pairs, matrix_from_pairs, measured_distances, require_every_pair
from bnc.io.formats.roads import Edges, along_edges, note_shortest_paths
from bnc.io.formats.row_positions import PositionSums, position_axes

_MOST_SPELLING_TESTS = 200
_LONG_TABLE = 20
_MOST_TITLES = 200


def find_pair_table(grid: Grid, chosen: Mapping[str, str]) -> Table | None:
    """The table under a header that names both ends, or one end and the flow."""
    table = Table.find(grid, chosen, ENDS, *((end, "flow") for end in ENDS))
    if (
        table is None
        and grid.rows
        and len({end_and_axis(title) for title in grid.rows[0][:_MOST_TITLES]} - {None}) >= 4
    ):
        # Two positions in a row make it a trip, whatever names its ends.
        return Table(grid, 0, chosen)
    return table


def row_flows(table: Table) -> list[Floats]:
    """Each row's flow, with NaN for a gap. A second array has the flow in the other direction, if there is one."""
    if table.counts_rows:
        return [np.ones(len(table))]
    roles = ("flow", "back_flow") if "back_flow" in table.chosen else ("flow",)
    return [table.numbers(role, FLOW, _gaps(table.grid)) for role in roles]


def note_blank_flows(grid: Grid, *flows: Floats) -> None:
    """Says how many rows have a gap in any of these columns."""
    if blanks := int(np.logical_or.reduce([np.isnan(flow) for flow in flows]).sum()):
        grid.note(f"{grid.title}: a blank or NA is taken as no flow ({blanks:,} rows).")


def has_repeated_pairs(table: Table) -> bool:
    """As a list of shipments has, and one of links or distances has not. False where its ends are unclear."""
    try:
        pairs = list(zip(*(table.cells(end) for end in ENDS), strict=True))
    except InputError:
        return False
    return len(set(pairs)) < len(pairs)


def _gaps(grid: Grid) -> frozenset[str]:
    return NOT_AVAILABLE if grid.blanks_may_be_errors or grid.ends_short else NOT_AVAILABLE | {""}


def any_pair_table(grid: Grid, chosen: Mapping[str, str], role: str) -> Table | None:
    """For a grid that must hold the `role` for pairs of nodes, in which an unknown header leads to --column."""
    table = find_pair_table(grid, chosen) or Table.with_any_header(grid, chosen)
    if table is None and _lists_bare_pairs(grid):
        grid.note(f"{grid.title}: it has no header, so each row is read as origin, destination and {role}.")
        return Table(grid.under((*ENDS, role)), 0, {})
    return table


def _lists_bare_pairs(grid: Grid) -> bool:
    """Rows of two labels and a number. Three rows of three numbers are a matrix."""
    rows = grid.rows
    if not all(len(cells) == 3 and "" not in cells and is_number(cells[2]) for cells in rows):
        return False
    ends = [{key(cells[column]) for cells in rows} for column in (0, 1)]
    if not any(map(is_number, ends[0] | ends[1])):
        return True
    nodes = ends[0] | ends[1]
    distinct = len({(key(cells[0]), key(cells[1])) for cells in rows}) == len(rows)
    # Numbers that merely come three to a line would not name the same few nodes again and again.
    return len(rows) > 3 and all(map(str.isdigit, nodes)) and distinct and len(nodes) <= len(rows)


def named_nodes(table: Table) -> list[Cell]:
    """In the order in which the rows first name them. Forgets the rows of a pivot table's margins."""
    ends = _ends(table)
    for margin in {label for cells in ends for label in set(cells) if is_total(label)}:
        flow = np.nan_to_num(row_flows(table)[0])
        leaves, enters = (np.array([label == margin for label in cells]) for cells in ends)
        if np.isclose(flow[~leaves & ~enters].sum(), max(flow[leaves > enters].sum(), flow[enters > leaves].sum())):
            table.grid.note(f"{table.grid.title}: the rows of {margin!r} are skipped as totals.")
            table.keep((~leaves & ~enters).tolist())
            ends = _ends(table)
    _refuse_stray_label(table, ends)
    spelling: dict[str, Cell] = {}
    for label in dict.fromkeys(label for pair in zip(*ends, strict=True) for label in pair):
        spelling.setdefault(key(label), label)
    return list(spelling.values())


def index_of(grid: Grid, labels: list[Cell]) -> NodeIndex:
    """The nodes of a table that has no node table: in numerical order if all are numbers, else as they come."""
    require_node_count(len(labels), grid.title)
    keys = list(map(key, labels))
    if all(each.isascii() and each.isdigit() for each in keys):
        # A code keeps its leading zeros.
        codes = [label if str(label).isdigit() else key(label) for label in labels]
        return NodeIndex([sorted(codes, key=lambda code: (len(key(code)), key(code)))], grid.title)
    grid.note(f"{grid.title}: nodes are numbered in the order in which its rows first name them.")
    return NodeIndex([labels], grid.title)


class PairTable:
    """A `reference` table may list other places too. They are numbered past the nodes."""

    def __init__(self, table: Table, index: NodeIndex, reference: bool = False) -> None:
        if reference and index.on_roads and not names_zones(table.title("origin")):
            index = index.on_roads
        self.table = table
        self.index = index
        self._grid = table.grid
        self._is_reference = reference
        self._others: dict[str, int] = {}
        if not reference:
            origin, destination = (index.find(table.cells(role), table.place(role)) for role in ENDS)
        else:
            ends = [table.labels_in(table.column(role)) for role in ENDS]
            keys = {label: key(label) for cells in ends for label in dict.fromkeys(cells)}
            known = index.lookup(keys.values())
            others = dict.fromkeys(each for each in keys.values() if each not in known)
            self._others = {each: len(index) + number for number, each in enumerate(others)}
            known |= self._others
            origin, destination = (np.array([known[keys[label]] for label in cells], int) for cells in ends)
        self._pairs: Pairs = origin, destination

    def flows(self) -> Floats:
        """Repeated pairs are added up."""
        n = len(self.index)
        if self.table.counts_rows:
            return np.bincount(self._pairs[0] * n + self._pairs[1], minlength=n * n).reshape(n, n).astype(float)
        given = row_flows(self.table)
        note_blank_flows(self._grid, *given)
        place = self.table.place("origin")
        there, *back = (flows_from_pairs(self._grid, self._pairs, np.nan_to_num(flow), n, place) for flow in given)
        return there + back[0].T if back else there

    def coordinates(self) -> tuple[Floats, bool] | None:
        """Where the rows place their two ends, if they do, and whether that is by longitude and latitude."""
        if (axes := position_axes(self.table)) is None:
            return None
        sums = PositionSums(axes, len(self.index))
        for end, nodes in zip(ENDS, self._pairs, strict=True):
            for axis in axes:
                sums.add(axis, nodes, self.table.numbers(f"{end} {axis}", AXES[axis], _gaps(self._grid)))
        return sums.positions(self._grid, self.index.labels), axes[0] == "longitude"

    def matrix(self, role: str, quantity: Quantity) -> Floats:
        """Distances that the rows leave out are shortest paths. Other values are then NaN."""
        if self._grid.first_through_node is not None:
            matrix = self._over_roads(self._grid.first_through_node)
        elif quantity is DISTANCE and (one_way := self._over_one_way_roads()) is not None:
            matrix = one_way
        elif np.isnan(matrix := self.listed(role, quantity)).any():
            self._refuse_misspelling()
            matrix = self._completed(matrix) if quantity is DISTANCE else matrix
        elif self._others:
            self._grid.note(
                f"{self._grid.title}: places that {self.index.source} lacks are left out ({len(self._others):,})."
            )
        return require_every_pair(self._grid, matrix, quantity, self.index.labels) if quantity is DISTANCE else matrix

    def listed(self, role: str, quantity: Quantity) -> Floats:
        """NaN where the rows give nothing."""
        ours = np.maximum(*self._pairs) < len(self.index)
        table = copy(self.table)
        self.table.column(role)
        table.keep(ours.tolist())
        pairs = self._pairs[0][ours], self._pairs[1][ours]
        values = self._lengths(table, pairs) if quantity is DISTANCE else table.numbers(role, quantity)
        if not self._others:
            self._refuse_cut_short()
        matrix = matrix_from_pairs(self._grid, pairs, values, quantity, self.index.labels, table.place(role))
        if quantity is DISTANCE and self._others:
            # The way round may lead over junctions, which only this table knows.
            matrix[np.isinf(matrix)] = np.nan
        return matrix

    def _lengths(self, table: Table, pairs: Pairs) -> Floats:
        """The distances, with NaN for gaps. Statistics often write 0 for a trip that nobody made."""
        lengths = table.numbers("distance", DISTANCE, _gaps(self._grid))
        placeholder = (lengths == 0) & (pairs[0] != pairs[1])
        if placeholder.any() and not self._is_reference:
            placeholder &= ~(np.nansum(row_flows(table), axis=0) > 0)
            if placeholder.any():
                self._grid.note(f"{self._grid.title}: a distance of 0 in a row without flow is taken as not given.")
            lengths[placeholder] = np.nan
        return lengths

    def _edges(self) -> tuple[Edges, Bools]:
        """An edge for each row that has a distance, and which rows those are."""
        lengths = self._lengths(self.table, self._pairs)
        if not self._is_reference:
            lengths = measured_distances(self._grid, self._pairs, lengths, self.table.place("distance"))
        given = ~np.isnan(lengths)
        return Edges(self._pairs[0][given], self._pairs[1][given], lengths[given]), given

    def _completed(self, matrix: Floats) -> Floats:
        edges, _ = self._edges()
        note_shortest_paths(self._grid, matrix)
        if self._is_reference and not self._grid.roads and edges.lack_returns().any():
            self._grid.note(f"{self._grid.title}: a road that is listed one way only also leads back (--roads).")
        return along_edges(matrix, edges.with_returns(edges.lack_returns()))

    def _over_one_way_roads(self) -> Floats | None:
        """The distances if some rows lead one way only, by the flag, by a column or by the looks of the table."""
        grid = self._grid
        n = len(self.index)
        if grid.roads == "two-way" or not (grid.roads or self._is_reference):
            return None
        has_directions = self.table.has("directed") and not set(self.table.cells("directed")) <= {"", *NOT_AVAILABLE}
        if not (grid.roads or has_directions) and self._has_every_pair():
            return None
        edges, given = self._edges()
        is_assumed = False
        if grid.roads == "one-way":
            two_way = np.zeros(len(edges.lengths), bool)
        elif has_directions:
            if blanks := sum(cell == "" or cell in NOT_AVAILABLE for cell in self.table.cells("directed")):
                grid.note(
                    f"{grid.title}: roads with a blank {self.table.title('directed')!r} lead both ways ({blanks:,})."
                )
            two_way = ~self.table.marks("directed")[given] & edges.lack_returns()
            # A road that leads both ways may run beside a one-way road against it.
            two_way |= ~self.table.marks("directed")[given] & self.table.marks("directed").any()
        elif edges.look_one_way():
            two_way = np.zeros(len(edges.lengths), bool)
            is_assumed = True
        else:
            return None
        edges = edges.with_returns(two_way)
        among_nodes = np.maximum(edges.tails, edges.heads) < n
        known = np.full((n, n), np.inf)
        np.minimum.at(known, (edges.tails[among_nodes], edges.heads[among_nodes]), edges.lengths[among_nodes])
        np.fill_diagonal(known, np.where(np.isinf(known.diagonal()), 0, known.diagonal()))
        known[np.isinf(known)] = np.nan
        self._refuse_misspelling()
        matrix = along_edges(known, edges)
        if is_assumed and np.isnan(matrix).any():
            return None
        if is_assumed:
            grid.note(
                f"{grid.title}: many roads have a row for each direction, so the {edges.lack_returns().sum():,} that "
                "have only one are taken as one-way (--roads two-way)."
            )
        note_shortest_paths(grid, known)
        return matrix

    def _has_every_pair(self) -> bool:
        """Such a table is a matrix with gaps, not a road network."""
        n = len(self.index)
        ours = np.maximum(*self._pairs) < n
        listed = np.eye(n, dtype=bool)
        listed[self._pairs[0][ours], self._pairs[1][ours]] = True
        return bool((listed | listed.T).all())

    def _over_roads(self, first_through_node: int) -> Floats:
        dead_ends = np.zeros(len(self.index) + len(self._others), bool)
        for nodes, role in zip(self._pairs, ENDS, strict=True):
            dead_ends[nodes] = self.table.numbers(role, Quantity("node number")) < first_through_node
        unknown = np.where(np.eye(len(self.index), dtype=bool), 0, np.nan)
        note_shortest_paths(self._grid, unknown)
        return along_edges(unknown, Edges(*self._pairs, self.table.numbers("distance", DISTANCE)), dead_ends)

    def _refuse_misspelling(self) -> None:
        """Where pairs are missing, a place that is all but a node's name is no junction."""
        names = [name for name in map(key, self.index.labels) if not any(map(str.isdigit, name))]
        for other in islice(self._others, _MOST_SPELLING_TESTS):
            if not other or get_close_matches(other, names, 1, 0.85):
                for role, cells in zip(ENDS, _ends(self.table), strict=True):
                    rows = [row for row, label in enumerate(cells) if key(label) == other]
                    self.index.find([cells[row] for row in rows], _among(self.table.place(role), rows))

    def _refuse_cut_short(self) -> None:
        """Rows for every destination, origin after origin, that break off."""
        n = len(self.index)
        (origin, destination) = self._pairs
        rows = np.bincount(origin[origin != destination], minlength=n)
        earlier = np.delete(rows, origin[-1])
        complete = earlier[earlier > 0] == n - 1
        if len(complete) > 2 and complete.all() and rows.sum() < n * (n - 1):
            raise InputError(
                f"{self.table.place('origin')(len(origin) - 1)}: the rows list every pair up to here and then stop; "
                "get the whole file if it was cut short, or add the remaining pairs"
            )


def _ends(table: Table) -> list[list[Cell]]:
    ends = [table.cells(role) for role in ENDS]
    for role, cells in zip(ENDS, ends, strict=True):
        if "" in cells:
            raise InputError(f"{table.place(role)(cells.index(''))}: the {role} is missing; fill it in")
    return ends


def _refuse_stray_label(table: Table, ends: list[list[Cell]]) -> None:
    """A word that stands once in a long table of node numbers is a slip, such as NaN or #N/A, and no node."""
    words = [label for label in {*ends[0], *ends[1]} if not key(label).isdigit()]
    if len(words) == 1 and len(table) > _LONG_TABLE and sum(cells.count(words[0]) for cells in ends) == 1:
        role, cells = next(each for each in zip(ENDS, ends, strict=True) if words[0] in each[1])
        raise InputError(
            f"{table.place(role)(cells.index(words[0]))}: {words[0]!r} stands alone among node numbers; correct it "
            "or, if it is a node, name it in a second row"
        )


def _among(place: Place, rows: list[int]) -> Place:
    return lambda index: place(rows[index])
