"""Routing cuts: θ[g] + Σ v[k] z[k] + Σ π[e] y[e] ≥ u, one for each group of commodities."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from separation.native import Floats, Ints, Struct, check, lib
from separation.paths import Demand, PathCosts

# Operations per call into C: about a tenth of a second, so that a search can stop between calls.
_WORK_PER_CALL = 4e8
# Less than this, about a millisecond, does not pay for a thread.
_WORK_PER_THREAD = 3e6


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
    threads: int = 1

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
        ranges = self._ranges(support)

        def work(groups: tuple[int, int]) -> CutBatch:
            return self._cut_range(point, support, *groups)

        with ExitStack() as stack:
            batches: Iterator[CutBatch] = map(work, ranges)
            if self.threads > 1 and len(ranges) > 1:
                pool = ThreadPoolExecutor(min(self.threads, len(ranges)))
                stack.callback(pool.shutdown, cancel_futures=True)
                batches = pool.map(work, ranges)
            for batch in batches:
                poll()
                yield batch

    def _ranges(self, support: int) -> list[tuple[int, int]]:
        """Each group's cut depends on nothing but the point, so any split gives the same cuts."""
        hubs, starts = self.costs.hubs, self.demand.group_start
        per_commodity = hubs * hubs / 4 + 30 * support * support + 300
        if self.costs.with_backup:
            per_commodity = 10 * (per_commodity + hubs * support * support)
        work = starts[-1] * per_commodity
        calls = max(
            int(work / _WORK_PER_CALL) + 1,
            min(int(work / _WORK_PER_THREAD), 4 * self.threads) if self.threads > 1 else 1,
        )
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
