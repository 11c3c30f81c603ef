"""Routing cuts over the columns that are still alive."""

from collections.abc import Callable

import numpy as np

from bnc.arrays import Bools, Floats, Ints
from bnc.engine import Rows
from bnc.formulations.region_cuts import RegionCutter
from bnc.formulations.routing_columns import RoutingColumns
from bnc.models.costing import Costing
from separation.chains import ChainCosts
from separation.paths import Demand, PathCosts
from separation.routing import NO_LAYERS, Layering, RoutingOracle
from separation.spokes import SpokeLayout


def spoke_layout(costing: Costing, columns: Ints, hubs: Ints, paths: PathCosts) -> SpokeLayout:
    """For the spokes with these `columns`, by node and place in `hubs`. `paths` are over all nodes."""
    legs = sum(float(leg[:, hubs].max(where=columns >= 0, initial=0)) for leg in (paths.collect, paths.deliver))
    dearest = float(paths.surcharge.max()) * (legs + float(paths.transfer.max()))
    return SpokeLayout(columns, hubs, costing.model.allocation == "single", paths.transfer, dearest)


class RoutingCutter:
    """Hubs and links that are closed in the whole tree need no lifting, so the oracle shrinks with them."""

    def __init__(self, columns: RoutingColumns, costing: Costing, paths: PathCosts) -> None:
        self._columns = columns
        self._costing = costing
        self._workers = costing.workers
        self._negligible_per_gap = costing.tuning.cuts.negligible_per_gap
        self._paths = paths
        self._by_region = np.argsort(costing.commodities.region[columns.design.hubs])
        self._oracle: RoutingOracle | None = None
        self._alive: Bools = np.zeros(columns.design.width, bool)
        self._regions: RegionCutter | None = None
        self.region_count = costing.tuning.cuts.regions if costing.rules.has_home_hub_cuts else 0
        """Cuts are taken between so many regions, unless that is 0."""
        if 1.5 * self.region_count > columns.nodes or costing.tariff.lanes:
            self.region_count = 0
        self.gap = 1.0
        """The relative gap that the next cuts are to close. Trees of outcomes are explored in proportion."""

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
        if spokes and self.region_count:
            assert isinstance(paths, ChainCosts)
            shared = routing.design.link_slice.stop
            self._regions = RegionCutter(self._costing, paths, spokes, hubs, columns, shared, poll)

    def with_slack(self, values: Floats) -> Floats:
        """With each link moved towards its ends, and the further the wider the gap.

        Spokes tie flow to certain hubs. Where the links between those fall short, a cut says only that.
        """
        design = self._columns.design
        params = self._costing.tuning.cuts
        share = params.link_slack * min(self.gap / params.full_slack_gap, 1)
        widened = values.copy()
        widened[design.link_slice] += share * np.maximum(
            values[design.links].min(axis=1) - values[design.link_slice], 0
        )
        return widened

    def cuts(
        self, values: Floats, demand: Demand | None = None, tolls: Floats | None = None, exact: bool = False
    ) -> Rows:
        """One for each group, of `demand` if that stands in for the columns' own."""
        assert self._oracle is not None
        demand = demand or self._columns.demand
        negligible = self._negligible_per_gap * self.gap * float(demand.flow.sum()) / max(len(demand.flow), 1)
        layering = self._layering()
        if self._regions and self.region_count and not exact:
            columns = self._columns
            return self._regions.cuts(
                values, demand, self.region_count, columns.first, columns.ceiling, tolls, negligible, layering
            )
        batches = self._oracle.cuts(values, demand, tolls, negligible, NO_LAYERS if exact else layering)
        return Rows.stack([Rows(*batch, np.full(len(batch.lower), np.inf)) for batch in batches])

    def _layering(self) -> Layering:
        params = self._costing.tuning.cuts
        if not (self._costing.rules.has_home_hub_cuts and self._paths.may_fail):
            return NO_LAYERS
        if self.gap <= params.mixed_below_gap:
            return Layering(params.firm_link)
        assert isinstance(self._paths, ChainCosts)
        hubs = self._columns.design.hubs
        return Layering(np.inf, float(self._paths.hub_failure[hubs].min(where=self._alive[: len(hubs)], initial=0.5)))
