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
from bnc.solving.screening import Screened, Screening

SCREENING_FROM_HUBS = 30
_NOTABLE_LINK_SHARE = 0.004
_MANY_COMMODITIES = 2500
# Beyond this, cuts with an entry for every link take too much memory.
_MOST_HUBS_WITH_LINKS = 500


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
            try:
                if self._design is None and (stopped := self._screen()):
                    return SearchEnd(stopped, self._heuristics.best, self._screened.bound)
                return self._branch_and_cut()
            except Rescale:
                self._design = self._frontier = self._search = None
        return SearchEnd(Status.OPTIMAL, self._heuristics.best, 0.0)

    def _screen(self) -> Status | None:
        """By hubs alone where links cost little or are too many, and with the links where they matter."""
        costing, best = self._costing, self._heuristics.best
        self._screened = replace(self._screened, links=None, cuts=None)
        if best is None or not (costing.rules.may_screen and len(costing.commodities)):
            return None
        hubs = len(self._screening_design().hubs)
        enough = SCREENING_FROM_HUBS * (2 / 3 if costing.paths.with_chains else 1)
        if hubs < enough or self._method.formulation == "paper":
            return None
        links_matter = costing.link_share(best) > _NOTABLE_LINK_SHARE
        with suppress(Stopped):
            # On a large instance, the first rounds of cuts take long to do better.
            bound = max(self._screened.bound, costing.simple_bound(self._run.poll))
            self._screened, before = replace(self._screened, bound=bound), self._heuristics.value
            if costing.paths.may_fail and len(costing.commodities) > _MANY_COMMODITIES:
                bound = self._bound_without_failures()
            if links_matter or self._heuristics.has_many_hubs:
                self._heuristics.search_further(self._run.poll)
                links_matter = costing.link_share(self._heuristics.best or best) > _NOTABLE_LINK_SHARE
            self._run.emit(self._heuristics.value, bound, 1, "heuristic" if self._heuristics.value < before else None)
        if self._heuristics.value == 0:
            raise Rescale
        if hubs > _MOST_HUBS_WITH_LINKS or not links_matter:
            if stopped := self._screen_once(with_links=False):
                return stopped
            hubs = len(self._screened.hubs)
        if links_matter and enough <= hubs <= _MOST_HUBS_WITH_LINKS:
            return self._screen_once(with_links=True)
        return None

    def _bound_without_failures(self) -> float:
        from bnc.solving.intact_bound import intact_bound

        bound, network = intact_bound(self._costing, self._run)
        self._screened = replace(self._screened, bound=max(self._screened.bound, bound))
        if network:
            self._heuristics.search_from(network)
        return self._screened.bound

    def _screening_design(self) -> DesignColumns:
        best = self._heuristics.best
        return candidate_columns(
            self._costing, self._heuristics, np.append(self._screened.hubs, best.hubs if best else [])
        )

    def _screen_once(self, with_links: bool) -> Status | None:
        before, run = self._screened, self._run
        run.bound_elsewhere = before.removed_bound
        after, stopped = Screening(
            self._costing, self._heuristics, self._screening_design(), with_links, run, self._debug
        ).run()
        removed_bound = min(before.removed_bound, after.removed_bound)
        self._screened = replace(after, bound=before.combined(after.bound), removed_bound=removed_bound)
        return stopped

    def _branch_and_cut(self) -> SearchEnd:
        heuristics = self._heuristics
        watch = ScaleWatch(heuristics)
        self._run.bound_elsewhere = self._screened.removed_bound

        def watch_scale(_: Point) -> None:
            self._adopt_incumbent()
            watch()

        design = self._design = self._design or candidate_columns(
            self._costing, heuristics, self._screened.hubs, self._screened.links
        )
        settled = self._costing.needs.restrictions
        if not (len(design.links) and design.holds(Network(settled.open_hubs, settled.open_links))):
            # Screening has left no network, which proves the best one.
            return SearchEnd(Status.OPTIMAL, heuristics.best, min(self._screened.combined(np.inf), heuristics.value))
        encoding = encode(self._costing, heuristics, design, self._method, {"scale": watch_scale}, self._screened.cuts)
        # The LP evades cuts over chains more easily, so a node needs more of them.
        debug, rounds = encoding.vector(self._debug), 1 + self._costing.paths.with_chains
        search = Search(encoding.problem, self._run, self._strategy, encoding.size, debug, rounds)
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
