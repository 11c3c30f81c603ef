"""Routing cuts for the engine, stabilised at the root."""

from collections.abc import Callable

import numpy as np

from bnc.arrays import Bools, Floats, Ints
from bnc.engine import Point, Rows
from bnc.engine.rows import NO_ROWS
from bnc.engine.tolerances import VIOLATION
from bnc.hubs.layout import Layout
from separation.paths import Demand, PathCosts
from separation.routing import RoutingOracle

# The weight of the running average in the point at which the root is separated.
_STABILITY = 0.5
_NEGLIGIBLE = 1e-3


class RoutingSeparator:
    """`paths` covers the layout's hubs. A link with a finite cost and no column is open whenever its ends are."""

    def __init__(
        self, layout: Layout, paths: PathCosts, demand: Demand, ceiling: float, complete: Callable[[Floats], Floats]
    ) -> None:
        self._complete = complete
        self._layout, self._paths, self._demand, self._ceiling = layout, paths, demand, ceiling
        self._onward: Floats | None = None
        self._oracle: RoutingOracle | None = None
        self._alive: Bools = np.zeros(layout.width, bool)
        self._centre: Floats | None = None

    def __call__(self, point: Point) -> Rows:
        if point.integral and (self._complete(point.x) <= point.x + VIOLATION).all():
            return NO_ROWS
        oracle = self._oracle_within(point.upper[: self._layout.width] > 0, point.poll)
        if point.depth == 0 and (centre := self._move_centre(point)) is not None:
            cuts = self._cuts(oracle, centre, point)
            if cuts.violation(point.x).max() > 100 * VIOLATION:
                return cuts
        return self._cuts(oracle, point.x, point)

    def _move_centre(self, point: Point) -> Floats | None:
        """Cuts at a running average of the LP's points converge much faster than at the points themselves."""
        previous = self._centre
        self._centre = point.x if previous is None else _STABILITY * previous + (1 - _STABILITY) * point.x
        return None if previous is None else np.where(self._centre > _NEGLIGIBLE, self._centre, 0)

    @staticmethod
    def _cuts(oracle: RoutingOracle, x: Floats, point: Point) -> Rows:
        batches = oracle.cuts(np.where(x > 1e-10, x, 0), point.poll)
        return Rows.stack([Rows(*batch, np.full(len(batch.lower), np.inf)) for batch in batches])

    def _oracle_within(self, alive: Bools, poll: Callable[[], None]) -> RoutingOracle:
        """Hubs and links that are closed in the whole tree need no lifting."""
        if self._oracle is None or not np.array_equal(alive, self._alive):
            if self._onward is None:
                self._onward = self._paths.onward(poll)
            hubs: Ints = np.flatnonzero(alive[: len(self._layout.hubs)])
            columns = self._layout.link_column[np.ix_(hubs, hubs)]
            self._oracle = RoutingOracle(
                self._paths.restricted(hubs, (columns < 0) | alive[columns]),
                self._demand,
                np.ascontiguousarray(self._onward[:, hubs]),
                hubs,
                columns,
                self._layout.width,
                self._ceiling,
            )
            self._alive = alive
        return self._oracle
