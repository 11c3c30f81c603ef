"""Routing cuts for the engine, stabilised at the root."""

from collections.abc import Callable

import numpy as np

from bnc.arrays import Bools, Floats
from bnc.engine import Point, Rows, Separator
from bnc.engine.rows import NO_ROWS
from bnc.engine.tolerances import VIOLATION
from bnc.hubs.network import Network
from bnc.hubs.pricing import Pricing
from bnc.hubs.routing_columns import RoutingColumns
from separation.routing import RoutingOracle

# Smaller values are left out of the centre, to keep its support small.
_NEGLIGIBLE = 1e-3
# Cuts on hubs alone go on while their mean violation exceeds this, each θ being about 1.
_HUB_CUT_VIOLATION = 0.01


def routing_separators(columns: RoutingColumns, pricing: Pricing, best: Network | None) -> dict[str, Separator]:
    return {"routing": RoutingSeparator(columns, pricing, best)} if columns.demand.groups else {}


class RoutingSeparator:
    """At the root it separates at a centre: a running average of the LP's points that starts at the best network.

    Cuts at the points themselves converge far more slowly. In the first rounds the centre's links are as
    open as their ends, so that the cuts settle the hubs before the LP can evade them through cheap links.
    """

    def __init__(self, columns: RoutingColumns, pricing: Pricing, best: Network | None) -> None:
        layout = columns.layout
        self._columns, self._threads = columns, pricing.threads
        self._by_region = np.argsort(pricing.commodities.region[layout.hubs])
        self._centre = layout.vector(best, layout.width) if best else None
        self._hubs_first = bool((layout.links[:, 0] != layout.links[:, 1]).any())
        self._onward: Floats | None = None
        self._oracle: RoutingOracle | None = None
        self._alive: Bools = np.zeros(layout.width, bool)

    def __call__(self, point: Point) -> Rows:
        if point.integral and (self._columns.complete(point.x) <= point.x + VIOLATION).all():
            return NO_ROWS
        design = point.x[: len(self._alive)]
        if point.depth == 0:
            cuts = self._cuts(self._move_centre(design), point)
            violation = np.maximum(cuts.violation(point.x), 0)
            self._hubs_first &= bool(violation.mean() > _HUB_CUT_VIOLATION)
            if violation.max() > 100 * VIOLATION:
                return cuts
        return self._cuts(np.where(design > 1e-10, design, 0), point)

    def _move_centre(self, design: Floats) -> Floats:
        layout = self._columns.layout
        centre = self._centre = design.copy() if self._centre is None else (self._centre + design) / 2
        if self._hubs_first:
            centre[len(layout.hubs) :] = centre[layout.links].min(axis=1)
        return np.where(centre > _NEGLIGIBLE, centre, 0)

    def _cuts(self, design: Floats, point: Point) -> Rows:
        batches = self._oracle_within(point.upper[: len(design)] > 0, point.poll).cuts(design, point.poll)
        return Rows.stack([Rows(*batch, np.full(len(batch.lower), np.inf)) for batch in batches])

    def _oracle_within(self, alive: Bools, poll: Callable[[], None]) -> RoutingOracle:
        """Hubs and links that are closed in the whole tree need no lifting."""
        if self._oracle is None or not np.array_equal(alive, self._alive):
            routing = self._columns
            if self._onward is None:
                self._onward = routing.paths.onward(poll)
            hubs = self._by_region[alive[self._by_region]]
            columns = routing.layout.link_column[np.ix_(hubs, hubs)]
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
