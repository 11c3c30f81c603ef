"""A table with a row for each origin and destination."""

from collections.abc import Mapping

import numpy as np

from bnc.arrays import Floats
from bnc.data.validation import require_node_count
from bnc.errors import InputError
from bnc.io.cells.grid import Cell, Grid
from bnc.io.cells.node_index import NodeIndex
from bnc.io.cells.numbers import FLOW, Quantity
from bnc.io.cells.table import Table
from bnc.io.cells.vocabulary import key
from bnc.io.formats.pairs import Pairs, flows_from_pairs, matrix_from_pairs

_ENDS = ("origin", "destination")


def find_pair_table(grid: Grid, chosen: Mapping[str, str]) -> Table | None:
    return Table.find(grid, chosen, _ENDS, *((end, "flow") for end in _ENDS))


class PairTable:
    """Without `index`, the nodes are the ones that the rows name."""

    def __init__(self, table: Table, index: NodeIndex | None) -> None:
        self.table = table
        ends = [table.cells(role) for role in _ENDS]
        for role, cells in zip(_ENDS, ends, strict=True):
            if "" in cells:
                raise InputError(f"{table.place(role)(cells.index(''))}: the {role} is missing; fill it in")
        self.index = index or _index_of(table.grid, *ends)
        origin, destination = (
            self.index.find(cells, table.place(role)) for role, cells in zip(_ENDS, ends, strict=True)
        )
        self._pairs: Pairs = origin, destination

    def flows(self) -> Floats:
        flow = self.table.numbers("flow", FLOW)
        return flows_from_pairs(self.table.grid, self._pairs, flow, len(self.index), self.table.place("origin"))

    def matrix(self, role: str, quantity: Quantity) -> Floats:
        values, place = self.table.numbers(role, quantity), self.table.place(role)
        self._refuse_cut_short()
        return matrix_from_pairs(self.table.grid, self._pairs, values, quantity, self.index.labels, place)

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


def _index_of(grid: Grid, origins: list[Cell], destinations: list[Cell]) -> NodeIndex:
    spelling: dict[str, Cell] = {}
    for label in dict.fromkeys(label for pair in zip(origins, destinations, strict=True) for label in pair):
        spelling.setdefault(key(label), label)
    require_node_count(len(spelling), grid.title)
    if all(each.isascii() and each.isdigit() for each in spelling):
        return NodeIndex([sorted(spelling, key=lambda each: (len(each), each))], grid.title)
    grid.note(f"{grid.title}: nodes are numbered in the order in which its rows first name them.")
    return NodeIndex([list(spelling.values())], grid.title)
