"""Routing cuts over the columns that are still alive."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, cast

import numpy as np

from bnc.arrays import Bools, Floats, Ints
from bnc.engine import Rows
from bnc.formulations.routing_columns import RoutingColumns
from bnc.models.costing import Costing
from separation.paths import Demand, PathCosts
from separation.routing import NO_LAYERS, Layering, RoutingOracle
from separation.spokes import SpokeLayout

if TYPE_CHECKING:
    from bnc.formulations.region_cuts import RegionCutter
    from separation.chains import ChainCosts

# Leaving out the hubs' failures in the middle of a chain hides about this share of the cost, for each unit of risk.
_IN_TRANSIT = 0.2
# Each refinement makes the regions this many times as many.
_REFINEMENT = 1.5
_FINEST_REGIONS = 3
# The slack is that of a gap this many times the bundle's own, and in one round shrinks to no less than this share.
_OWN_GAPS = 3
_SLACK_SHRINKS = 0.85
# With fewer, regions save too little time for what they hide.
_NODES_PER_REGION = 2.4
# Where nothing fails a true commodity's cut is quick, so regions pay only on larger instances.
_FEWEST_NODES_WITHOUT_FAILURES = 75
# Beyond this, a pass over the true commodities takes seconds.
_MOST_TRUE_COMMODITIES = 60_000
# If a larger share of the commodities has direct lanes, regions for the rest save too little time.
_MOST_LANES = 0.4


def spoke_layout(costing: Costing, columns: Ints, hubs: Ints, paths: PathCosts) -> SpokeLayout:
    """For the spokes with these `columns`, by node and place in `hubs`. `paths` are over all nodes."""
    legs = sum(float(leg[:, hubs].max(where=columns >= 0, initial=0)) for leg in (paths.collect, paths.deliver))
    dearest = float(paths.surcharge.max()) * (legs + float(paths.transfer.max()))
    return SpokeLayout(columns, hubs, costing.model.allocation == "single", paths.transfer, dearest)


class RoutingCutter:
    """Hubs and links that are closed in the whole tree need no lifting, so the oracle shrinks with them."""

    def __init__(self, columns: RoutingColumns, costing: Costing, paths: PathCosts, for_tree: bool = False) -> None:
        """Screening starts with coarse regions, and the tree with the finest."""
        self._columns = columns
        self._costing = costing
        self._workers = costing.workers
        self._negligible_per_gap = costing.tuning.cuts.negligible_per_gap
        self._paths = paths
        self._by_region = np.argsort(costing.commodities.region[columns.design.hubs])
        self._oracle: RoutingOracle | None = None
        self._alive: Bools = np.zeros(columns.design.width, bool)
        self._regions: RegionCutter | None = None
        self._refinements = _FINEST_REGIONS + 1 if for_tree else 0
        self._slack = 1.0
        self._lane_share = len(self._with_lanes(columns.demand)) / max(len(columns.demand.flow), 1)
        self.gap = 1.0
        """The relative gap that the next cuts are to close. Trees of outcomes are explored in proportion."""

    @property
    def _region_count(self) -> int:
        """0 for the true commodities."""
        costing = self._costing
        if not costing.rules.has_home_hub_cuts or self._lane_share > _MOST_LANES:
            return 0
        if not self._paths.may_fail and self._columns.nodes < _FEWEST_NODES_WITHOUT_FAILURES:
            return 0
        fewest = costing.tuning.cuts.regions
        first = np.clip(self._columns.nodes // 7, fewest, 2 * fewest)
        count = int(first * _REFINEMENT ** min(self._refinements, _FINEST_REGIONS))
        if len(costing.commodities) > _MOST_TRUE_COMMODITIES:
            return count
        is_coarse = self._refinements <= _FINEST_REGIONS and _NODES_PER_REGION * count <= self._columns.nodes
        return count if is_coarse else 0

    @property
    def uses_regions(self) -> bool:
        """Such cuts are quick, and not tight even at their own point."""
        return bool(self._regions and self._region_count)

    @property
    def can_refine(self) -> bool:
        """Whether there are sharper cuts than the present ones."""
        return self.uses_regions and self._refinements <= _FINEST_REGIONS

    def refine(self) -> None:
        """Makes later cuts sharper and slower, once the bound has stalled."""
        self._refinements += 1

    def narrow_slack(self, own_gap: float) -> None:
        """Slack makes points look cheap, which keeps the gap open. So it follows the gap to what they seem to cost."""
        wanted = _OWN_GAPS * own_gap / self._costing.tuning.cuts.full_slack_gap
        self._slack = float(np.clip(wanted, _SLACK_SHRINKS * self._slack, self._slack))

    def keep(self, upper: Floats, poll: Callable[[], None]) -> None:
        """Later cuts need hold only where the columns are at most `upper`."""
        routing = self._columns
        alive = upper[: len(self._alive)] > 0
        if self._oracle is not None and np.array_equal(alive, self._alive):
            return
        hubs = self._by_region[alive[self._by_region]]
        among = np.ix_(hubs, hubs)
        columns = routing.design.link_column[among]
        paths = self._paths.restricted(
            routing.design.hubs[hubs], routing.usable[among] & ((columns < 0) | alive[columns])
        )
        spokes = None
        if routing.design.spokes is not None:
            spoke_column = routing.design.spoke_column(routing.nodes)[:, hubs]
            spoke_column[~alive[spoke_column]] = -1
            paths = paths.over_spokes(spoke_column >= 0)
            spokes = spoke_layout(self._costing, spoke_column, routing.design.hubs[hubs], self._paths)
        self._oracle = RoutingOracle(paths, hubs, columns, routing.first, routing.ceiling, self._workers, poll, spokes)
        self._alive = alive
        if spokes and self._region_count:
            from bnc.formulations.region_cuts import RegionCutter

            shared = routing.design.link_slice.stop
            self._regions = RegionCutter(self._costing, cast("ChainCosts", paths), spokes, hubs, columns, shared, poll)

    def with_slack(self, values: Floats) -> Floats:
        """With each link moved towards its ends, and the further the wider the gap.

        Spokes tie flow to certain hubs. Where the links between those fall short, a cut says only that.
        """
        design = self._columns.design
        params = self._costing.tuning.cuts
        share = params.link_slack * min(self.gap / params.full_slack_gap, self._slack)
        widened = values.copy()
        widened[design.link_slice] += share * np.maximum(
            values[design.links].min(axis=1) - values[design.link_slice], 0
        )
        return widened

    def cuts(
        self, values: Floats, demand: Demand | None = None, tolls: Floats | None = None, exact: bool = False
    ) -> Rows:
        """One for each group, of `demand` if that stands in for the columns' own.

        Layers and regions are not tight even at a network. `exact` cuts do without them.
        """
        demand = demand or self._columns.demand
        negligible = self._negligible_per_gap * self.gap * float(demand.flow.sum()) / max(len(demand.flow), 1)
        layering = NO_LAYERS if exact else self._layering()

        def by_commodity(part: Demand) -> Rows:
            assert self._oracle is not None
            batches = self._oracle.cuts(values, part, tolls, negligible, layering)
            return Rows.stack([Rows(*batch, np.full(len(batch.lower), np.inf)) for batch in batches])

        def by_region(part: Demand) -> Rows:
            assert self._regions is not None
            first, ceiling = self._columns.first, self._columns.ceiling
            return self._regions.cuts(values, part, self._region_count, first, ceiling, tolls, negligible, layering)

        if exact or not self.uses_regions:
            return by_commodity(demand)
        # A pair of regions has the least outside price of its commodities, so one direct lane would spoil its cut.
        lanes = self._with_lanes(demand)
        if not len(lanes):
            return by_region(demand)
        rest = np.delete(np.arange(len(demand.flow)), lanes)
        if not len(rest):
            return by_commodity(demand)
        return _added(by_commodity(demand.taken(lanes)), by_region(demand.taken(rest)), self._columns.first)

    def _with_lanes(self, demand: Demand) -> Ints:
        """The commodities whose direct lane is cheaper than being lost."""
        if demand.outside is None:
            return np.zeros(0, int)
        return np.flatnonzero(demand.outside < self._costing.tariff.lost_cost)

    def _layering(self) -> Layering:
        params = self._costing.tuning.cuts
        if not (self._costing.rules.has_home_hub_cuts and self._paths.may_fail):
            return NO_LAYERS
        hub_failure = cast("ChainCosts", self._paths).hub_failure
        hubs = self._columns.design.hubs
        end_risk = float(hub_failure[hubs].min(where=self._alive[: len(hubs)], initial=0.5))
        if self.gap > params.mixed_below_gap:
            return Layering(np.inf, end_risk)
        return Layering(params.firm_link, end_risk if self.gap > _IN_TRANSIT * end_risk else 0.0)


def _added(some: Rows, others: Rows, first: int) -> Rows:
    """Each group's cut from those on two parts of its commodities. Its θ, from column `first` on, is the parts' sum."""
    groups = np.arange(len(some))
    matrix = np.zeros((len(groups), first + len(groups)))
    for part in (some, others):
        np.add.at(matrix, (np.repeat(groups, part.lengths()), part.columns), part.values)
    matrix[groups, first + groups] = 1
    return replace(Rows.from_matrix(matrix, some.lower + others.lower), width=None)
