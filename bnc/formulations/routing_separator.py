"""Routing cuts for the engine, stabilised at the root."""

import numpy as np

from bnc.arrays import Floats
from bnc.data.network import Network
from bnc.engine import Point, Rows
from bnc.engine.stages import VIOLATION
from bnc.formulations.routing_columns import KnownCuts, RoutingColumns
from bnc.formulations.routing_cutter import RoutingCutter
from bnc.formulations.spoke_cut import SpokeCut
from bnc.models.costing import Costing

# Cuts that are violated by less than this have not moved the LP enough to be worth a round of their own.
_CLEARLY_VIOLATED = 100 * VIOLATION
# Fractional points are never cut more finely than for the default gap of `expected`. An integral one is cut ever more
# finely, until it is cut off.
_LEAST_GAP = 1e-4
_FINEST_GAP = 1e-12


class RoutingSeparator:
    """At the root it separates at a centre: a running average of the LP's points that starts at the best network.

    Cuts at the points themselves converge far more slowly. Without screening, the centre's links are at first as
    open as their ends, so that the cuts settle the hubs before the LP can evade them through cheap links.
    The first cuts of all are those that screening left. With chains, the centre serves below the root too.
    """

    def __init__(
        self, columns: RoutingColumns, costing: Costing, best: Network | None, known: KnownCuts | SpokeCut | None
    ) -> None:
        design = columns.design
        self._columns = columns
        self._cutter = RoutingCutter(columns, costing, costing.paths, for_tree=True)
        self._has_centre_everywhere = costing.model.prices_failures
        self._may_fail = costing.paths.may_fail
        self._centre = design.vector(best, design.width) if best else None
        if isinstance(known, SpokeCut):
            self._centre = known.centre_for(design)
            known = None
        self._known = known
        self._hubs_first = known is None and bool((design.links[:, 0] != design.links[:, 1]).any())
        self._params = costing.tuning.cuts
        self._trim = costing.tuning.screening.trim

    def __call__(self, point: Point) -> Rows:
        if point.integral and (self._columns.prices(point.x).lower <= point.x[self._columns.first :] + VIOLATION).all():
            return Rows.of([])
        if self._known and point.depth == 0:
            cuts = self._known.rows_for(self._columns)
            self._known = None
            if cuts.violation(point.x).max(initial=0) > _CLEARLY_VIOLATED:
                return cuts
        self._cutter.keep(point.upper, point.poll)
        values = point.x[: self._columns.design.width]
        self._cutter.gap = max(self._columns.gap_at(point.x), _LEAST_GAP)
        if point.depth == 0 or (self._has_centre_everywhere and not point.integral):
            cuts = self._cutter.cuts(self._move_centre(values, point.depth))
            violation = np.maximum(cuts.violation(point.x), 0)
            self._hubs_first &= bool(violation.mean() > self._params.hub_cut_violation)
            if violation.max() > _CLEARLY_VIOLATED:
                return cuts
        while True:
            cuts = self._cutter.cuts(np.where(values > 1e-10, values, 0), exact=point.integral)
            # A network that costs more than θ says must be cut off, however unlikely the outcomes that show it.
            refine = self._may_fail and point.integral and self._cutter.gap > _FINEST_GAP
            if not refine or cuts.violation(point.x).max() > 20 * VIOLATION:
                return cuts
            self._cutter.gap /= 30

    def _move_centre(self, values: Floats, depth: int) -> Floats:
        design = self._columns.design
        centre = self._centre = values.copy() if self._centre is None else (self._centre + values) / 2
        if depth and design.spokes is not None:
            # Below the root the last point may be another node's, and its hubs and links of no use here.
            centre[:] = np.where(values > 0, (centre + 2 * values) / 3, 0)
        if self._hubs_first:
            centre[design.link_slice] = centre[design.links].min(axis=1)
        trimmed = np.where(centre > self._trim, centre, 0)
        return trimmed if design.spokes is None else self._cutter.with_slack(trimmed)
