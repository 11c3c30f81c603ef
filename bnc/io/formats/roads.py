"""Distances that are known only along some edges, and which way those edges lead."""

from typing import NamedTuple

import numpy as np

from bnc.arrays import Bools, Floats, Ints
from bnc.data.shortest_paths import shortest_paths
from bnc.io.cells.grid import Grid

# Where this share of the roads has a row for each direction, the others are taken to lack theirs on purpose.
_BOTH_WAYS = 0.25


class Edges(NamedTuple):
    """One-way edges between nodes, and junctions that are numbered past the nodes."""

    tails: Ints
    heads: Ints
    lengths: Floats

    def with_returns(self, two_way: Bools) -> "Edges":
        """The marked edges also lead back."""
        return Edges(
            np.append(self.tails, self.heads[two_way]),
            np.append(self.heads, self.tails[two_way]),
            np.append(self.lengths, self.lengths[two_way]),
        )

    def lack_returns(self) -> Bools:
        """Marks the edges that have no counterpart in the other direction."""
        size = int(max(self.tails.max(initial=0), self.heads.max(initial=0))) + 1
        return ~np.isin(self.heads * size + self.tails, self.tails * size + self.heads)

    def look_one_way(self) -> bool:
        """Whether so many roads are listed in both directions that the others must be one-way."""
        single = np.count_nonzero(self.lack_returns())
        double = np.count_nonzero(~self.lack_returns() & (self.tails != self.heads)) / 2
        return bool(single and double >= _BOTH_WAYS * (single + double))


def along_edges(known: Floats, edges: Edges, dead_ends: Bools | None = None) -> Floats:
    """`known` with shortest paths for its NaNs, where there are any. No path leads through `dead_ends`."""
    n = len(known)
    size = int(max(edges.tails.max(initial=0), edges.heads.max(initial=0), n)) + 1
    # A dead end is left through a twin that nothing leads to.
    exits = np.arange(size)
    if dead_ends is not None:
        exits[np.flatnonzero(dead_ends)] += size
    ways = shortest_paths(2 * size, exits[edges.tails], edges.heads, edges.lengths, exits[:n], n)
    return np.where(np.isnan(known) & np.isfinite(ways), ways, known)


def note_shortest_paths(grid: Grid, known: Floats) -> None:
    """Says how many of the distances were not given."""
    grid.note(
        f"{grid.title}: distances are given along some edges only. Those of {np.count_nonzero(np.isnan(known)):,} of "
        f"the {known.size - len(known):,} ordered pairs are shortest paths over them."
    )
