"""Routing cuts for the engine, stabilised at the root."""

from collections.abc import Callable

import numpy as np

from bnc.arrays import Bools, Floats
from bnc.data.network import Network
from bnc.engine import Point, Rows, Separator
from bnc.engine.stages import VIOLATION
from bnc.formulations.routing_columns import RoutingColumns
from bnc.models.costing import Costing
from separation.routing import RoutingOracle

# Smaller values are left out of the centre, to keep its support small.
_NEGLIGIBLE = 1e-3
# Cuts on hubs alone go on while their mean violation exceeds this, each θ being about 1.
_HUB_CUT_VIOLATION = 0.01


def routing_separators(columns: RoutingColumns, costing: Costing, best: Network | None) -> dict[str, Separator]:
    return {"routing": RoutingSeparator(columns, costing, best)} if columns.demand.groups else {}


class RoutingSeparator:
    """At the root it separates at a centre: a running average of the LP's points that starts at the best network.

    Cuts at the points themselves converge far more slowly. In the first rounds the centre's links are as
    open as their ends, so that the cuts settle the hubs before the LP can evade them through cheap links.
    """

    def __init__(self, columns: RoutingColumns, costing: Costing, best: Network | None) -> None:
        design = columns.design
        self._columns, self._threads = columns, costing.threads
        self._by_region = np.argsort(costing.commodities.region[design.hubs])
        self._centre = design.vector(best, design.width) if best else None
        self._hubs_first = bool((design.links[:, 0] != design.links[:, 1]).any())
        self._onward: Floats | None = None
        self._oracle: RoutingOracle | None = None
        self._alive: Bools = np.zeros(design.width, bool)

    def __call__(self, point: Point) -> Rows:
        if point.integral and (self._columns.complete(point.x) <= point.x + VIOLATION).all():
            return Rows.of([])
        values = point.x[: len(self._alive)]
        if point.depth == 0:
            cuts = self._cuts(self._move_centre(values), point)
            violation = np.maximum(cuts.violation(point.x), 0)
            self._hubs_first &= bool(violation.mean() > _HUB_CUT_VIOLATION)
            if violation.max() > 100 * VIOLATION:
                return cuts
        return self._cuts(np.where(values > 1e-10, values, 0), point)

    def _move_centre(self, values: Floats) -> Floats:
        design = self._columns.design
        centre = self._centre = values.copy() if self._centre is None else (self._centre + values) / 2
        if self._hubs_first:
            centre[len(design.hubs) :] = centre[design.links].min(axis=1)
        return np.where(centre > _NEGLIGIBLE, centre, 0)

    def _cuts(self, values: Floats, point: Point) -> Rows:
        batches = self._oracle_within(point.upper[: len(values)] > 0, point.poll).cuts(values, point.poll)
        return Rows.stack([Rows(*batch, np.full(len(batch.lower), np.inf)) for batch in batches])

    def _oracle_within(self, alive: Bools, poll: Callable[[], None]) -> RoutingOracle:
        """Hubs and links that are closed in the whole tree need no lifting."""
        if self._oracle is None or not np.array_equal(alive, self._alive):
            routing = self._columns
            if self._onward is None:
                self._onward = routing.paths.onward(poll)
            hubs = self._by_region[alive[self._by_region]]
            columns = routing.design.link_column[np.ix_(hubs, hubs)]
            self._oracle = RoutingOracle(
                routing.paths.restricted(hubs, (columns < 0) | alive[columns]),
                routing.demand,
                np.ascontiguousarray(self._onward[:, hubs]),
                hubs,
                columns,
                routing.first,
                routing.ceiling,
                self._threads,
            )
            self._alive = alive
        return self._oracle
