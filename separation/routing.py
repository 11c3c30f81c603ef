"""Routing cuts: θ[g] + Σ v[k] z[k] + Σ π[e] y[e] ≥ u, one for each group of commodities."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from separation.native import Floats, Ints, Struct, check, lib
from separation.paths import Demand, PathCosts

# Operations per call into C: about a tenth of a second, so that a search can stop between calls.
_WORK_PER_CALL = 4e8


class CutBatch(NamedTuple):
    """Compressed rows, each at least its entry in `lower`."""

    starts: Ints
    columns: Ints
    values: Floats
    lower: Floats


@dataclass(frozen=True, eq=False)
class RoutingOracle:
    """Cuts that hold at every network over the hubs and links of `costs`."""

    costs: PathCosts
    demand: Demand
    onward: Floats
    """At most `costs.onward()`: lets the lifting skip far hubs."""
    hub_column: Ints
    link_column: Ints
    """A symmetric matrix; -1 marks a link that counts as open whenever its ends are."""
    first_group_column: int
    ceiling: float = np.inf
    """No commodity is charged more than this, which keeps huge distances out of the cuts."""

    def cuts(self, x: Floats, poll: Callable[[], None] = lambda: None) -> Iterator[CutBatch]:
        """The cuts that are tight at the point x, in the order of the groups."""
        z = np.ascontiguousarray(x[self.hub_column])
        point = Struct(
            "bnc_point",
            hub_value=z,
            link_value=x[self.link_column],
            hub_column=np.ascontiguousarray(self.hub_column, np.int32),
            link_column=np.ascontiguousarray(self.link_column, np.int32),
            first_group_column=self.first_group_column,
            ceiling=self.ceiling,
            onward=np.ascontiguousarray(self.onward),
        )
        support = int(np.count_nonzero(z > 0))
        for first, last in self._ranges(support):
            poll()
            yield self._cut_range(point, support, first, last)

    def _ranges(self, support: int) -> list[tuple[int, int]]:
        hubs, starts = self.costs.hubs, self.demand.group_start
        per_commodity = hubs * hubs / 4 + 30 * support * support + 300
        if self.costs.with_backup:
            per_commodity = 30 * (per_commodity + hubs * support * support)
        calls = int(starts[-1] * per_commodity / _WORK_PER_CALL) + 1
        borders = np.searchsorted(starts, np.linspace(0, starts[-1], calls + 1)).tolist()
        return [(first, last) for first, last in pairwise(borders) if first < last]

    def _cut_range(self, point: Struct, support: int, first: int, last: int) -> CutBatch:
        room = (last - first) * (1 + self.costs.hubs + support * (support + 1) // 2)
        starts, lower = np.empty(last - first + 1, np.int32), np.empty(last - first)
        columns, values = np.empty(room, np.int32), np.empty(room)
        cuts = Struct("bnc_cuts", start=starts, column=columns, value=values, lower=lower)
        check(
            lib.bnc_routing_cuts(
                self.costs.struct.address,
                self.demand.struct.address,
                point.address,
                first,
                last,
                cuts.address,
            )
        )
        return CutBatch(starts, columns[: starts[-1]], values[: starts[-1]], lower)
