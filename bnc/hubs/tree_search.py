"""Our own tree on the projected formulation: screen the hubs, then search over the survivors."""

from dataclasses import dataclass

import numpy as np

from bnc.engine import Point, Status, Strategy
from bnc.engine.run import Run
from bnc.engine.search import Search
from bnc.hubs.heuristics import Heuristics
from bnc.hubs.layout import Layout
from bnc.hubs.network import Network
from bnc.hubs.pricing import Pricing
from bnc.hubs.projected import projected_problem
from bnc.hubs.screening import Screened, screen_hubs

SCREENING_FROM_HUBS = 30
# The LP is scaled to the first network's cost. One this much cheaper is below its resolution.
_RESCALE_RATIO = 20


@dataclass(frozen=True)
class Outcome:
    status: Status
    network: Network | None
    bound: float


class _Rescale(Exception):
    """The search must start again, scaled to a far cheaper network."""


class TreeSearch:
    def __init__(
        self, pricing: Pricing, heuristics: Heuristics, run: Run, strategy: Strategy, debug: Network | None
    ) -> None:
        self._pricing, self._heuristics, self._run = pricing, heuristics, run
        self._strategy, self._debug = strategy, debug

    def solve(self) -> Outcome:
        while self._heuristics.value > 0:
            try:
                screened = self._screen()
                if screened.stopped:
                    return Outcome(screened.stopped, self._heuristics.best, screened.bound)
                return self._search(screened)
            except _Rescale:
                continue
        return Outcome(Status.OPTIMAL, self._heuristics.best, 0.0)

    def _screen(self) -> Screened:
        hubs = np.flatnonzero(self._pricing.usable_hubs(self._heuristics.value))
        if self._heuristics.best is None or len(hubs) < SCREENING_FROM_HUBS:
            return Screened(hubs)
        return screen_hubs(self._pricing, self._heuristics, self._run, self._strategy.lp, self._debug)

    def _search(self, screened: Screened) -> Outcome:
        pricing, heuristics, debug = self._pricing, self._heuristics, self._debug
        best, budget = heuristics.best, heuristics.value
        hubs = np.array(sorted({*screened.hubs.tolist(), *(best.hubs if best else ())}))
        layout = Layout.over(hubs, pricing.usable_links(budget))
        size = budget if best else _dearest_part(pricing, layout)

        def watch_scale(point: Point) -> None:
            value = search.state.incumbent.value
            if value < size / _RESCALE_RATIO or (best is None and value < np.inf):
                assert search.state.incumbent.x is not None
                heuristics.offer(layout.network(search.state.incumbent.x))
                raise _Rescale

        plug_ins = {"heuristic": heuristics.plug_in(layout), "scale": watch_scale}
        problem = projected_problem(pricing, layout, size, budget, plug_ins)
        width = len(problem.columns)
        debug_x = layout.vector(debug, width) if debug and layout.holds(debug) else None
        search = Search(problem, self._run, self._strategy, size, debug_x)
        if best:
            search.state.incumbent.install(layout.vector(best, width), budget)
        result = search.solve()
        if result.x is not None:
            heuristics.offer(layout.network(result.x))
        return Outcome(result.status, heuristics.best, max(screened.bound, min(result.bound, screened.removed_bound)))


def _dearest_part(pricing: Pricing, layout: Layout) -> float:
    """A scale for when no network is known yet."""
    k, l = layout.hubs[layout.links].T
    parts = (
        pricing.instance.hub_cost[layout.hubs],
        pricing.instance.link_cost[k, l],
        [pricing.routing_ceiling()],
    )
    return float(np.concatenate(parts).max()) or 1.0
