"""A table with a row for each origin and destination."""

from collections.abc import Mapping
from copy import copy
from difflib import get_close_matches
from itertools import islice

import numpy as np

from bnc.arrays import Floats
from bnc.data.validation import require_node_count
from bnc.errors import InputError
from bnc.io.cells.grid import Cell, Grid
from bnc.io.cells.node_index import NodeIndex, Place
from bnc.io.cells.numbers import DISTANCE, FLOW, NOT_AVAILABLE, Quantity
from bnc.io.cells.table import Table
from bnc.io.cells.vocabulary import is_total, key
from bnc.io.formats.pairs import Pairs, flows_from_pairs, matrix_from_pairs, require_every_pair
from bnc.io.formats.shortest_paths import along_edges

_ENDS = ("origin", "destination")
_MOST_SPELLING_TESTS, _LONG_TABLE = 200, 20


def find_pair_table(grid: Grid, chosen: Mapping[str, str]) -> Table | None:
    return Table.find(grid, chosen, _ENDS, *((end, "flow") for end in _ENDS))


def any_pair_table(grid: Grid, chosen: Mapping[str, str]) -> Table | None:
    """For a grid that must hold pairs, in which an unknown header leads to --column."""
    return find_pair_table(grid, chosen) or Table.with_any_header(grid, chosen)


def named_nodes(table: Table) -> list[Cell]:
    """In the order in which the rows first name them. Forgets the rows of a pivot table's margins."""
    ends = _ends(table)
    for margin in {label for cells in ends for label in set(cells) if is_total(label)}:
        flow = np.nan_to_num(table.numbers("flow", FLOW, NOT_AVAILABLE))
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
    require_node_count(len(labels), grid.title)
    keys = list(map(key, labels))
    if all(each.isascii() and each.isdigit() for each in keys):
        return NodeIndex([sorted(keys, key=lambda each: (len(each), each))], grid.title)
    grid.note(f"{grid.title}: nodes are numbered in the order in which its rows first name them.")
    return NodeIndex([labels], grid.title)


class PairTable:
    """A `reference` table may list other places too. They are numbered past the nodes."""

    def __init__(self, table: Table, index: NodeIndex, reference: bool = False) -> None:
        self.table, self.index, self._grid = table, index, table.grid
        self._others: dict[str, int] = {}
        if not reference:
            origin, destination = (index.find(table.cells(role), table.place(role)) for role in _ENDS)
        else:
            ends = [table.labels_in(table.column(role)) for role in _ENDS]
            keys = {label: key(label) for cells in ends for label in dict.fromkeys(cells)}
            known = index.lookup(keys.values())
            others = dict.fromkeys(each for each in keys.values() if each not in known)
            self._others = {each: len(index) + number for number, each in enumerate(others)}
            known |= self._others
            origin, destination = (np.array([known[keys[label]] for label in cells], int) for cells in ends)
        self._pairs: Pairs = origin, destination

    def flows(self) -> Floats:
        flow = self.table.numbers("flow", FLOW, NOT_AVAILABLE)
        if np.isnan(flow).any():
            self._grid.note(f"{self._grid.title}: NA is taken as no flow.")
        place = self.table.place("origin")
        return flows_from_pairs(self._grid, self._pairs, np.nan_to_num(flow), len(self.index), place)

    def matrix(self, role: str, quantity: Quantity) -> Floats:
        """A value for every pair. Distances that the rows leave out are shortest paths."""
        if self._grid.first_through_node is not None:
            matrix = self._over_roads(self._grid.first_through_node)
        elif np.isnan(matrix := self.listed(role, quantity)).any():
            self._refuse_misspelling()
            matrix = self._completed(matrix) if quantity is DISTANCE else matrix
        elif self._others:
            self._grid.note(
                f"{self._grid.title}: places that {self.index.source} lacks are left out ({len(self._others):,})."
            )
        return require_every_pair(self._grid, matrix, quantity, self.index.labels)

    def listed(self, role: str, quantity: Quantity) -> Floats:
        """NaN where the rows give nothing."""
        ours, table = np.maximum(*self._pairs) < len(self.index), copy(self.table)
        self.table.column(role)
        table.keep(ours.tolist())
        pairs = self._pairs[0][ours], self._pairs[1][ours]
        values = table.numbers(role, quantity, self._gaps if quantity is DISTANCE else frozenset())
        if not self._others:
            self._refuse_cut_short()
        return matrix_from_pairs(self._grid, pairs, values, quantity, self.index.labels, table.place(role))

    @property
    def _gaps(self) -> frozenset[str]:
        return NOT_AVAILABLE if self._grid.blanks_may_be_errors or self._grid.ends_short else NOT_AVAILABLE | {""}

    def _completed(self, matrix: Floats) -> Floats:
        lengths = self.table.numbers("distance", DISTANCE, self._gaps)
        given, size = ~np.isnan(lengths), len(self.index) + len(self._others)
        origin, destination, lengths = self._pairs[0][given], self._pairs[1][given], lengths[given]
        back = ~np.isin(destination * size + origin, origin * size + destination)
        ends = np.append(origin, destination[back]), np.append(destination, origin[back])
        return along_edges(matrix, ends, np.append(lengths, lengths[back]), self._grid)

    def _over_roads(self, first_through_node: int) -> Floats:
        dead_ends = np.zeros(len(self.index) + len(self._others), bool)
        for nodes, role in zip(self._pairs, _ENDS, strict=True):
            dead_ends[nodes] = self.table.numbers(role, Quantity("node number")) < first_through_node
        unknown = np.where(np.eye(len(self.index), dtype=bool), 0, np.nan)
        return along_edges(unknown, self._pairs, self.table.numbers("distance", DISTANCE), self._grid, dead_ends)

    def _refuse_misspelling(self) -> None:
        """Where pairs are missing, a place that is all but a node's name is no junction."""
        names = [name for name in map(key, self.index.labels) if not any(map(str.isdigit, name))]
        for other in islice(self._others, _MOST_SPELLING_TESTS):
            if not other or get_close_matches(other, names, 1, 0.85):
                for role, cells in zip(_ENDS, _ends(self.table), strict=True):
                    rows = [row for row, label in enumerate(cells) if key(label) == other]
                    self.index.find([cells[row] for row in rows], _among(self.table.place(role), rows))

    def _refuse_cut_short(self) -> None:
        """Rows for every destination, origin after origin, that break off."""
        n, (origin, destination) = len(self.index), self._pairs
        rows = np.bincount(origin[origin != destination], minlength=n)
        earlier = np.delete(rows, origin[-1])
        complete = earlier[earlier > 0] == n - 1
        if len(complete) > 2 and complete.all() and rows.sum() < n * (n - 1):
            raise InputError(
                f"{self.table.place('origin')(len(origin) - 1)}: the rows list every pair up to here and then stop; "
                "get the whole file if it was cut short, or add the remaining pairs"
            )


def _ends(table: Table) -> list[list[Cell]]:
    ends = [table.cells(role) for role in _ENDS]
    for role, cells in zip(_ENDS, ends, strict=True):
        if "" in cells:
            raise InputError(f"{table.place(role)(cells.index(''))}: the {role} is missing; fill it in")
    return ends


def _refuse_stray_label(table: Table, ends: list[list[Cell]]) -> None:
    """A word that stands once in a long table of node numbers is a slip, such as NaN or #N/A, and no node."""
    words = [label for label in {*ends[0], *ends[1]} if not key(label).isdigit()]
    if len(words) == 1 and len(table) > _LONG_TABLE and sum(cells.count(words[0]) for cells in ends) == 1:
        role, cells = next(each for each in zip(_ENDS, ends, strict=True) if words[0] in each[1])
        raise InputError(
            f"{table.place(role)(cells.index(words[0]))}: {words[0]!r} stands alone among node numbers; correct it "
            "or, if it is a node, name it in a second row"
        )


def _among(place: Place, rows: list[int]) -> Place:
    return lambda index: place(rows[index])
