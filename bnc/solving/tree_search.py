"""Our own tree: screen the hubs, then search over the survivors."""

from dataclasses import replace

import numpy as np

from bnc.data.method import Method
from bnc.data.network import Network
from bnc.data.solution import SearchEnd
from bnc.engine import Candidates, Heaviest, Point, Reliability, Status, Strategy
from bnc.engine.stages import Frontier, Run, Search, Stopped, cutoff_below
from bnc.formulations.design_columns import DesignColumns
from bnc.solving.accounts import Accounts
from bnc.solving.choice import fewest_to_screen, stages_for, tree_params
from bnc.solving.encoding import candidate_columns, encode
from bnc.solving.heuristics.best_network import Heuristics
from bnc.solving.rescaling import Rescale, ScaleWatch
from bnc.solving.saved_search import SavedSearch
from bnc.solving.screening.findings import Screened
from bnc.solving.screening.stages import STAGES, Context


class TreeSearch:
    """Runs the model's screening stages and then one branch-and-cut tree. It can be saved and resumed at any event."""

    def __init__(
        self, heuristics: Heuristics, run: Run, accounts: Accounts, method: Method, debug: Network | None
    ) -> None:
        costing = heuristics.costing
        self._accounts = accounts
        self._costing = costing
        self._heuristics = heuristics
        self._run = run
        self._method = method
        self._debug = debug
        self._screened = Screened(np.flatnonzero(costing.usable_hubs(heuristics.value)))
        # These three exist once screening is over: the tree's columns, a saved tree to go on with, and the live one.
        self._design: DesignColumns | None = None
        self._frontier: Frontier | None = None
        self._search: Search | None = None

    def resume(self, saved: SavedSearch) -> None:
        """A search that gave up more than today's gap allows keeps only its network."""
        if saved.screened.removed_bound >= cutoff_below(self._heuristics.value, self._run.limits.gap):
            self._screened = saved.screened
            self._design = saved.design
            self._frontier = saved.frontier

    def snapshot(self) -> SavedSearch:
        """What a checkpoint holds."""
        self._adopt_incumbent()
        frontier = self._search.frontier() if self._search else self._frontier
        design = self._design if frontier else None
        return SavedSearch(self._heuristics.best, self._screened, design, frontier, self._run.finish())

    def solve(self) -> SearchEnd:
        """Starts again, at a new scale, whenever a far cheaper network turns up."""
        while self._heuristics.value > 0:
            try:
                if self._design is None:
                    self._screen()
                if self._screened.stopped:
                    return SearchEnd(self._screened.stopped, self._heuristics.best, self._screened.bound)
                end = self._branch_and_cut()
                self._accounts.close("tree", end.bound, self._design.width if self._design else 0)
                return end
            except Rescale:
                self._design = self._frontier = self._search = None
        # No cost is negative, so a network that costs nothing is optimal.
        return SearchEnd(Status.OPTIMAL, self._heuristics.best, 0.0)

    def _screen(self) -> None:
        """Runs the stages in order, until one is stopped by a limit."""
        costing = self._costing
        heuristics = self._heuristics
        context = Context(costing, heuristics, self._run, self._debug)
        self._screened = replace(self._screened, links=None, cuts=None, spokes=None)
        if heuristics.best is None or not len(costing.commodities) or self._method.formulation == "paper":
            return
        if len(context.columns(self._screened).hubs) < fewest_to_screen(costing):
            return
        for name in stages_for(costing):
            before = heuristics.value
            self._run.bound_elsewhere = self._screened.removed_bound
            try:
                found = STAGES[name](context, self._screened)
            except Stopped as stop:
                found = replace(self._screened, stopped=stop.status)
            if found is None:
                continue
            self._screened = found
            if self._screened.network:
                self._run.emit(heuristics.value, self._screened.bound, 1)
                heuristics.search_from(self._screened.network)
                self._screened = replace(self._screened, network=None)
            self._run.emit(
                heuristics.value, self._screened.bound, 1, "heuristic" if heuristics.value < before else None
            )
            self._accounts.close(name, found.bound, found.columns(costing))
            if heuristics.value == 0:
                raise Rescale
            if self._screened.stopped or not len(self._screened.hubs):
                return

    def _branch_and_cut(self) -> SearchEnd:
        costing = self._costing
        heuristics = self._heuristics
        screened = self._screened
        heuristics.sharpen()
        watch = ScaleWatch(heuristics)
        self._run.bound_elsewhere = screened.removed_bound

        def watch_scale(_: Point) -> None:
            self._adopt_incumbent()
            watch()

        design = self._design = self._design or candidate_columns(
            costing, heuristics, screened.hubs, screened.links, screened.spokes
        )
        settled = costing.needs.restrictions
        if not (design.usable_links.any() and design.holds(Network(settled.open_hubs, settled.open_links))):
            # Screening has left no network, which proves the best one.
            return SearchEnd(Status.OPTIMAL, heuristics.best, min(screened.combined(np.inf), heuristics.value))
        encoding = encode(costing, heuristics, design, self._method, {"scale": watch_scale}, screened.cuts)
        strategy = self._strategy(design, len(encoding.problem.columns))
        debug = encoding.vector(self._debug)
        params = tree_params(costing, was_screened=screened.cuts is not None)
        search = Search(encoding.problem, self._run, strategy, encoding.size, debug, params)
        search.assume(watch.size, encoding.vector(heuristics.best))
        if self._frontier:
            search.resume(self._frontier)
        self._search = search
        result = search.solve()
        self._adopt_incumbent()
        if result.status in (Status.OPTIMAL, Status.UNPROVEN):
            watch()
        return SearchEnd(result.status, heuristics.best, screened.combined(result.bound))

    def _strategy(self, design: DesignColumns, width: int) -> Strategy:
        spokes = self._costing.spokes
        if spokes is None or design.spokes is None:
            return Strategy(lp=self._method.lp)
        # The heavy nodes decide how the hubs are packed, and the light ones then fall into place.
        weights = np.ones(width)
        weights[design.spoke_slice] = spokes.load[design.spokes[:, 0]]
        if design.links_are_implied:
            return Strategy(branching=Heaviest(weights), lp=self._method.lp)

        def branching(candidates: Candidates) -> int:
            are_spokes = design.link_slice.stop <= candidates.columns[0] < design.width
            return Heaviest(weights)(candidates) if are_spokes else Reliability()(candidates)

        return Strategy(branching=branching, lp=self._method.lp)

    def _adopt_incumbent(self) -> None:
        """Hands a network that the tree itself has found to the heuristics, which hold the best one."""
        if self._search is None or self._design is None:
            return
        x, value = self._search.best
        if x is not None and value < self._heuristics.value * (1 - 1e-12):
            self._heuristics.offer(self._design.network(x))
