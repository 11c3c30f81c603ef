"""Our own tree: screen the hubs, then search over the survivors."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from bnc.data.method import Method
from bnc.data.network import Network
from bnc.data.solution import SearchEnd
from bnc.engine import Point, Status, Strategy
from bnc.engine.stages import Frontier, Run, Search, Stopped, cutoff_below
from bnc.formulations.design_columns import DesignColumns
from bnc.models.costing import Costing
from bnc.solving.encoding import candidate_columns, encode
from bnc.solving.heuristics import Heuristics
from bnc.solving.rescaling import Rescale, ScaleWatch
from bnc.solving.saved_search import SavedSearch
from bnc.solving.screening import Screened, screen_hubs

SCREENING_FROM_HUBS = 30


class TreeSearch:
    def __init__(
        self, costing: Costing, heuristics: Heuristics, run: Run, method: Method, debug: Network | None
    ) -> None:
        self._costing, self._heuristics, self._run, self._method, self._debug = costing, heuristics, run, method, debug
        self._strategy = Strategy(lp=method.lp)
        self._screened = Screened(np.flatnonzero(costing.usable_hubs(heuristics.value)))
        self._design: DesignColumns | None = None
        self._frontier: Frontier | None = None
        self._search: Search | None = None

    def resume(self, saved: SavedSearch) -> None:
        """A search that gave up more than today's gap allows keeps only its network."""
        if saved.screened.removed_bound >= cutoff_below(self._heuristics.value, self._run.limits.gap):
            self._screened, self._design, self._frontier = saved.screened, saved.design, saved.frontier

    def snapshot(self) -> SavedSearch:
        self._adopt_incumbent()
        frontier = self._search.frontier() if self._search else self._frontier
        design = self._design if frontier else None
        return SavedSearch(self._heuristics.best, self._screened, design, frontier, self._run.finish())

    def solve(self) -> SearchEnd:
        while self._heuristics.value > 0:
            self._run.bound_elsewhere = self._screened.removed_bound
            try:
                if self._design is None and (stopped := self._screen()):
                    return SearchEnd(stopped, self._heuristics.best, self._screened.bound)
                return self._branch_and_cut()
            except Rescale:
                self._design = self._frontier = self._search = None
        return SearchEnd(Status.OPTIMAL, self._heuristics.best, 0.0)

    def _screen(self) -> Status | None:
        before, heuristics = self._screened, self._heuristics
        hubs = before.hubs[self._costing.usable_hubs(heuristics.value)[before.hubs]]
        self._screened = replace(before, hubs=hubs)
        suited = self._costing.rules.may_screen and self._method.formulation != "paper"
        if heuristics.best is None or len(hubs) < SCREENING_FROM_HUBS or not suited:
            return None
        with suppress(Stopped):
            # On a large instance, the first rounds of cuts take long to do better.
            before = self._screened = replace(
                self._screened, bound=max(before.bound, self._costing.simple_bound(self._run.poll))
            )
            self._run.emit(heuristics.value, before.bound, 1)
        design = candidate_columns(self._costing, heuristics, hubs)
        after, stopped = screen_hubs(self._costing, heuristics, design.hubs, self._run, self._strategy, self._debug)
        self._screened = Screened(
            after.hubs, before.combined(after.bound), min(before.removed_bound, after.removed_bound)
        )
        return stopped

    def _branch_and_cut(self) -> SearchEnd:
        heuristics = self._heuristics
        watch = ScaleWatch(heuristics)
        self._run.bound_elsewhere = self._screened.removed_bound

        def watch_scale(_: Point) -> None:
            self._adopt_incumbent()
            watch()

        design = self._design = self._design or candidate_columns(self._costing, heuristics, self._screened.hubs)
        encoding = encode(self._costing, heuristics, design, self._method, {"scale": watch_scale})
        search = Search(encoding.problem, self._run, self._strategy, encoding.size, encoding.vector(self._debug))
        search.assume(watch.size, encoding.vector(heuristics.best))
        if self._frontier:
            search.resume(self._frontier)
        self._search = search
        result = search.solve()
        self._adopt_incumbent()
        if result.status in (Status.OPTIMAL, Status.UNPROVEN):
            watch()
        return SearchEnd(result.status, heuristics.best, self._screened.combined(result.bound))

    def _adopt_incumbent(self) -> None:
        x, value = self._search.best if self._search else (None, np.inf)
        if self._design and x is not None and value < self._heuristics.value * (1 - 1e-12):
            self._heuristics.offer(self._design.network(x))
