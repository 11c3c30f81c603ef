"""Our own tree: screen the hubs, then search over the survivors."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from bnc.engine import Point, Status, Strategy
from bnc.engine.frontier import Frontier
from bnc.engine.incumbent import cutoff_below
from bnc.engine.run import Run, Stopped
from bnc.engine.search import Search
from bnc.hubs.formulation import candidate_layout, formulate
from bnc.hubs.heuristics import Heuristics
from bnc.hubs.layout import Layout
from bnc.hubs.method import Method
from bnc.hubs.network import Network
from bnc.hubs.pricing import Pricing
from bnc.hubs.rescaling import Rescale, ScaleWatch
from bnc.hubs.saved_search import SavedSearch
from bnc.hubs.screening import Screened, screen_hubs
from bnc.hubs.solution import Outcome

SCREENING_FROM_HUBS = 30


class TreeSearch:
    def __init__(
        self, pricing: Pricing, heuristics: Heuristics, run: Run, method: Method, debug: Network | None
    ) -> None:
        self._pricing, self._heuristics, self._run, self._method, self._debug = pricing, heuristics, run, method, debug
        self._strategy = Strategy(lp=method.lp)
        self._screened = Screened(np.flatnonzero(pricing.usable_hubs(heuristics.value)))
        self._layout: Layout | None = None
        self._frontier: Frontier | None = None
        self._search: Search | None = None

    def resume(self, saved: SavedSearch) -> None:
        """A search that gave up more than today's gap allows keeps only its network."""
        if saved.screened.removed_bound >= cutoff_below(self._heuristics.value, self._run.limits.gap):
            self._screened, self._layout, self._frontier = saved.screened, saved.layout, saved.frontier

    def snapshot(self) -> SavedSearch:
        self._adopt_incumbent()
        frontier = Frontier.of(self._search.state) if self._search else self._frontier
        layout = self._layout if frontier else None
        return SavedSearch(self._heuristics.best, self._screened, layout, frontier, self._run.finish())

    def solve(self) -> Outcome:
        while self._heuristics.value > 0:
            self._run.bound_elsewhere = self._screened.removed_bound
            try:
                if self._layout is None and (stopped := self._screen()):
                    return Outcome(stopped, self._heuristics.best, self._screened.bound)
                return self._branch_and_cut()
            except Rescale:
                self._layout = self._frontier = self._search = None
        return Outcome(Status.OPTIMAL, self._heuristics.best, 0.0)

    def _screen(self) -> Status | None:
        before, heuristics = self._screened, self._heuristics
        hubs = before.hubs[self._pricing.usable_hubs(heuristics.value)[before.hubs]]
        self._screened = replace(before, hubs=hubs)
        if heuristics.best is None or len(hubs) < SCREENING_FROM_HUBS or self._method.formulation == "paper":
            return None
        with suppress(Stopped):
            # On a large instance, the first rounds of cuts take long to do better.
            before = self._screened = replace(
                self._screened, bound=max(before.bound, self._pricing.simple_bound(self._run.poll))
            )
            self._run.emit(heuristics.value, before.bound, 1)
        layout = candidate_layout(self._pricing, heuristics, hubs)
        after, stopped = screen_hubs(self._pricing, heuristics, layout.hubs, self._run, self._strategy, self._debug)
        self._screened = Screened(
            after.hubs, before.combined(after.bound), min(before.removed_bound, after.removed_bound)
        )
        return stopped

    def _branch_and_cut(self) -> Outcome:
        heuristics = self._heuristics
        watch = ScaleWatch(heuristics)
        self._run.bound_elsewhere = self._screened.removed_bound

        def watch_scale(_: Point) -> None:
            self._adopt_incumbent()
            watch()

        layout = self._layout = self._layout or candidate_layout(self._pricing, heuristics, self._screened.hubs)
        formulated = formulate(self._pricing, heuristics, layout, self._method, {"scale": watch_scale})
        search = Search(formulated.problem, self._run, self._strategy, formulated.size, formulated.vector(self._debug))
        search.state.incumbent.install(formulated.vector(heuristics.best), watch.size)
        if self._frontier:
            self._frontier.restore(search.state)
        self._search = search
        result = search.solve()
        self._adopt_incumbent()
        if result.status in (Status.OPTIMAL, Status.UNPROVEN):
            watch()
        return Outcome(result.status, heuristics.best, self._screened.combined(result.bound))

    def _adopt_incumbent(self) -> None:
        incumbent = self._search and self._search.state.incumbent
        if (
            incumbent
            and self._layout
            and incumbent.x is not None
            and incumbent.value < self._heuristics.value * (1 - 1e-12)
        ):
            self._heuristics.offer(self._layout.network(incumbent.x))
