"""Routing cuts: θ[g] + Σ v[k] z[k] + Σ π[e] y[e] ≥ u, one for each group of commodities."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from separation.native import Floats, Ints, Struct, check, lib
from separation.paths import Demand, PathCosts

# Fewer operations than this, about a millisecond, do not pay for a thread.
_WORK_PER_THREAD = 3e6
_CALLS_PER_THREAD = 8
_POLL_SECONDS = 0.05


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

    def cuts(self, x: Floats, poll: Callable[[], None] = lambda: None) -> list[CutBatch]:
        """The cuts that are tight at the point x, in the order of the groups. `poll` may raise to stop the work."""
        z, stop = np.ascontiguousarray(x[self.hub_column]), np.zeros(1, np.int32)
        point = Struct(
            "bnc_point",
            hub_value=z,
            link_value=x[self.link_column],
            hub_column=np.ascontiguousarray(self.hub_column, np.int32),
            link_column=np.ascontiguousarray(self.link_column, np.int32),
            first_group_column=self.first_group_column,
            ceiling=self.ceiling,
            onward=np.ascontiguousarray(self.onward),
            stop=stop,
        )
        support = int(np.count_nonzero(z > 0))
        calls = min(int(self._work(support) / _WORK_PER_THREAD), _CALLS_PER_THREAD * self.threads, self.demand.groups)
        if calls <= (_CALLS_PER_THREAD - 1 if self.threads == 1 else 1):
            return [self._cut_range(point, support, 0, self.demand.groups)]

        # Each group's cut depends on nothing but the point, so any split gives the same cuts.
        ranges = pairwise(np.linspace(0, self.demand.groups, calls + 1).round().astype(int).tolist())
        with ThreadPoolExecutor(min(self.threads, calls)) as pool:
            try:
                futures = [pool.submit(self._cut_range, point, support, *groups) for groups in ranges]
                while wait(futures, _POLL_SECONDS).not_done:
                    poll()
                return [future.result() for future in futures]
            finally:
                stop[0] = 1

    def _work(self, support: int) -> float:
        """A rough count of operations."""
        hubs = self.costs.hubs
        per_commodity = hubs * hubs / 4 + 30 * support * support + 300
        if self.costs.with_backup:
            per_commodity = 10 * (per_commodity + hubs * support * support)
        return float(len(self.demand.flow) * per_commodity)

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
