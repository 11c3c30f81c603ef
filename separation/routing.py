"""Routing cuts: θ[g] + Σ v[k] z[k] + Σ π[e] y[e] ≥ u, one for each group of commodities."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from separation.native import Floats, Ints, Struct, check, lib
from separation.paths import Demand, PathCosts
from separation.spokes import SpokeLayout
from separation.workers import Workers

# Fewer operations than this, about a millisecond, do not pay for a thread.
_WORK_PER_THREAD = 3e6
_CALLS_PER_THREAD = 8


class Layering(NamedTuple):
    """For chains under single allocation. csrc/routing_cuts/chain_layers.c has the mathematics.

    Links whose value is below `firm` get layers in place of outcomes. Of each hub's risk, `end_risk` counts only at a
    chain's ends, and only `with_end_hubs`. No hub's risk may be below it.
    """

    firm: float = 0.0
    end_risk: float = 0.0
    with_end_hubs: bool = True


NO_LAYERS = Layering()


class CutBatch(NamedTuple):
    """Compressed rows, each at least its entry in `lower`."""

    starts: Ints
    columns: Ints
    values: Floats
    lower: Floats


class RoutingOracle:
    """Cuts that hold at every network over the hubs and links of `costs`.

    `link_column` is a symmetric matrix; -1 marks a link that counts as open whenever its ends are. No commodity
    is charged more than `ceiling`, which keeps huge distances out of the cuts. With `spokes`, the legs of
    `costs` must be infinite where a spoke has no column.
    """

    def __init__(
        self,
        costs: PathCosts,
        hub_column: Ints,
        link_column: Ints,
        first_group_column: int,
        ceiling: float = np.inf,
        workers: Workers | None = None,
        poll: Callable[[], None] = lambda: None,
        spokes: SpokeLayout | None = None,
    ) -> None:
        self._costs = costs
        self._spokes = spokes
        self._workers = workers or Workers()
        self._poll = poll
        self._hub_column = np.ascontiguousarray(hub_column, np.int32)
        self._link_column = np.ascontiguousarray(link_column, np.int32)
        # The kernel for spokes and one link reads neither of the bounds on a path's rest.
        needs_bounds = spokes is None or costs.with_chains
        self._fixed = {
            "hub_column": self._hub_column,
            "link_column": self._link_column,
            "first_group_column": first_group_column,
            "ceiling": ceiling,
            "onward": costs.onward(poll) if needs_bounds else costs.deliver,
            "inward": costs.inward(poll) if needs_bounds else costs.collect,
        }

    def cuts(
        self,
        x: Floats,
        demand: Demand,
        tolls: Floats | None = None,
        negligible: float = 0,
        layering: Layering = NO_LAYERS,
    ) -> list[CutBatch]:
        """The cuts that are tight at the point x, in the order of the groups. `poll` may raise to stop the work.

        `tolls`, by column, say how much per unit of flow a closed hub's link is charged before the hub is.
        With chains, a failure that would move less flow than `negligible` is not followed up.
        """
        z = np.ascontiguousarray(x[self._hub_column])
        y = x[self._link_column]
        spokes = None
        if self._spokes:
            # Hubs and links grow with the spokes. A commodity that just failed to fit would get a poor cut.
            value, growth = self._spokes.values(x)
            z = np.maximum(np.minimum(growth * z, 1), value.max(axis=0))
            y = np.minimum(growth * y, 1)
            spokes = self._spokes.struct(value, self._costs, self._link_column)
        stop = np.zeros(1, np.int32)
        tolled = None
        if tolls is not None:
            tolled = self._costs.transfer + np.where(self._link_column >= 0, tolls[self._link_column], 0)
        point = Struct(
            "bnc_point",
            hub_value=z,
            link_value=y,
            tolled=tolled,
            tolled_reverse=None if tolled is None else np.ascontiguousarray(tolled.T),
            negligible=negligible,
            **layering._asdict(),
            spokes=spokes.address if spokes else None,
            stop=stop,
            **self._fixed,  # type: ignore[arg-type]
        )
        support = int(np.count_nonzero(z > 0))
        charged = support if tolls is None and not self._costs.with_chains else len(z)
        longest = 1 + len(z) + charged * (charged + 1) // 2
        if spokes:
            longest += len(z) * min(self._costs.nodes, 2 * int(np.diff(demand.group_start).max(initial=0)))
        cut_range = partial(self._cut_range, point, demand, longest)
        work = len(demand.flow) * self._work(support)
        threads = self._workers.threads
        calls = min(int(work / _WORK_PER_THREAD), _CALLS_PER_THREAD * threads, demand.groups)
        if calls <= (_CALLS_PER_THREAD - 1 if threads == 1 else 1):
            return [cut_range(0, demand.groups)]

        # Each group's cut depends on nothing but the point, so any split gives the same cuts.
        return self._workers.share_out(cut_range, demand.groups, calls, self._poll, stop)

    def _work(self, support: int) -> float:
        """A rough count of operations for one commodity."""
        hubs = self._costs.hubs
        work = (40 * hubs + 150 * support + 300) * (len(self._costs.layers.weight) if self._costs.layers else 1)
        if self._costs.with_chains:
            return float(work * (100 if self._costs.may_fail else 8))
        return float(4 * work + hubs * hubs if self._costs.with_backup else work)

    def _cut_range(self, point: Struct, demand: Demand, longest: int, first: int, last: int) -> CutBatch:
        starts = np.empty(last - first + 1, np.int32)
        lower = np.empty(last - first)
        columns = np.empty((last - first) * longest, np.int32)
        values = np.empty((last - first) * longest)
        cuts = Struct("bnc_cuts", start=starts, column=columns, value=values, lower=lower)
        check(
            lib.bnc_routing_cuts(
                self._costs.struct.address, demand.struct.address, point.address, first, last, cuts.address
            )
        )
        return CutBatch(starts, columns[: starts[-1]], values[: starts[-1]], lower)
