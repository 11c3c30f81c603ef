"""The search with whole vehicles: the exact model gives a bound and first networks, and local search the rest."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bnc.data.network import Network
from bnc.data.solution import SearchEnd
from bnc.engine import Limits, Progress, Status
from bnc.engine.stages import Run, Stopped, cutoff_below
from bnc.models.costing import Costing
from bnc.models.tariff import Tariff
from bnc.solving.accounts import Accounts
from bnc.solving.heuristics.annealing import Annealing
from bnc.solving.heuristics.best_network import Heuristics
from bnc.solving.heuristics.home_search import MOST_HUBS, HomeSearch
from bnc.solving.saved_search import SavedSearch
from bnc.solving.screening.findings import Screened
from bnc.solving.vehicle_tariffs import (
    bounding_tariffs,
    guiding_tariff,
    loads_between_regions,
    sure_lanes,
    with_first_vehicles,
)

ExactSearch = Callable[[Tariff, Run, Network | None], SearchEnd]
"""Solves the instance under a tariff without vehicles, from a first network."""

# The shares of the time left that the bound, a tighter one, and a guided solve may each take.
_BOUND_TIME = 0.5
_TIGHTER_TIME = 0.25
_GUIDED_TIME = 0.1
# A bound is good enough once its own gap is this share of what it leaves out.
_SETTLED = 0.05
_GUIDED_GAP = 0.02
# The bound is tightened at most so often, and only while its links lack this share of a vehicle on average.
_TIGHTENINGS = 4
_NOTABLY_THIN = 0.15
# The search ends after so many rounds that gain less than this share.
_PATIENCE = 16
_NOTABLE_GAIN = 1e-4
# After so many of them, the next starts from the exact model, solved with the best network's loads.
_GUIDED_AFTER = (4, 12)
# The rounds take turns at letting a change cost these shares more.
_TOLERANCES = (0.003, 0.008, 0.001)
# The sums of one search in C, for each pair of nodes.
_WORK_PER_PAIR = 4e5
# The moves of one annealing: times the pairs of nodes, for each of those, and at most.
_ANNEALING_WORK = 2e6
_MOVES_PER_PAIR = 5
_MOST_MOVES = 400


class VehicleSearch:
    """`keeper` holds the best network under the true price. A checkpoint holds that and the bound."""

    def __init__(self, keeper: Heuristics, run: Run, accounts: Accounts, exact: ExactSearch) -> None:
        self._keeper = keeper
        self._costing = keeper.costing
        self._run = run
        self._accounts = accounts
        self._exact = exact
        self._bound = 0.0
        self._shown = keeper.value
        self._rounds = 0
        self._annealing = Annealing(keeper)
        self._home_search = HomeSearch(self._costing)

    def resume(self, saved: SavedSearch) -> None:
        """Its bound still holds."""
        self._bound = saved.screened.bound

    def snapshot(self) -> SavedSearch:
        """What a checkpoint holds."""
        screened = Screened(np.arange(self._costing.instance.n), min(self._bound, self._keeper.value))
        return SavedSearch(self._keeper.best, screened, stats=self._run.finish())

    def solve(self) -> SearchEnd:
        """Ends as unproven once nothing more is being gained."""
        status = Status.UNPROVEN
        try:
            self._search()
        except Stopped as stop:
            status = stop.status
        self._accounts.close("vehicles", self._bound, 0)
        if self._is_closed:
            status = Status.OPTIMAL if self._keeper.best else Status.INFEASIBLE
        return SearchEnd(status, self._keeper.best, min(self._bound, self._keeper.value))

    @property
    def _is_closed(self) -> bool:
        if self._keeper.best is None:
            return bool(np.isinf(self._bound))
        return self._bound >= cutoff_below(self._keeper.value, self._run.limits.gap)

    def _search(self) -> None:
        self._solve_roughly(next(bounding_tariffs(self._costing)), nodes=0)
        self._improve()
        tariff = max(bounding_tariffs(self._costing), key=self._cost_of_the_best)
        end = self._solve_bound(tariff, _BOUND_TIME)
        self._accounts.close("bound without link vehicles", self._bound, 0)
        self._run.poll_before_node()
        if self._is_closed or self._keeper.best is None:
            self._run.poll()
            return
        self._improve(end.network)
        self._tighten(tariff, end.network)
        idle_rounds = 0
        while idle_rounds < _PATIENCE and not self._is_closed:
            before = self._keeper.value
            start: Network | None = self._keeper.best
            if start and idle_rounds in _GUIDED_AFTER:
                start = self._solve_roughly(guiding_tariff(self._costing, start), nodes=1)
            self._improve(start)
            idle_rounds = 0 if self._keeper.value < before * (1 - _NOTABLE_GAIN) else idle_rounds + 1

    def _cost_of_the_best(self, tariff: Tariff) -> float:
        """No bound from this tariff can be higher."""
        self._run.poll()
        costing = self._costing
        if self._keeper.best is None:
            return 0.0
        other = Costing(costing.instance, costing.model, costing.threads, tariff)
        other.aim(costing.accuracy, gap=1.0)
        return other.price(self._keeper.best).costs.total

    def _solve_bound(self, tariff: Tariff, time_share: float) -> SearchEnd:
        """A bound that a limit cuts short holds too."""

        def is_settled(progress: Progress) -> bool:
            self._bound = max(self._bound, progress.bound)
            left_out = self._keeper.value - progress.objective
            return self._is_closed or progress.objective - progress.bound <= _SETTLED * left_out < np.inf

        seconds = self._run.remaining() * (time_share if self._keeper.best else 1)
        end = self._solve_exactly(tariff, replace(self._run.limits, seconds=max(seconds, 0)), is_settled)
        self._bound = max(self._bound, end.bound)
        return end

    def _tighten(self, tariff: Tariff, relaxed_best: Network | None) -> None:
        """Where the bound's own network has links with less than a vehicle, their like pay for part of one.

        That makes their flow cheaper, which the next network exploits. So the steps are as small as the links are full.
        """
        vehicles = self._costing.tariff.vehicles
        if not (vehicles and relaxed_best and sure_lanes(self._costing).any()):
            return
        shares = np.zeros_like(tariff.transfer)
        for _ in range(_TIGHTENINGS):
            room = np.maximum(1 - loads_between_regions(self._costing, relaxed_best) / vehicles.on_links, -1)
            thinness = float(np.mean([max(room[k, l], 0) for k, l in relaxed_best.links if k != l] or [0]))
            if self._is_closed or thinness < _NOTABLY_THIN:
                break
            before = self._bound
            shares = np.clip(shares + thinness * room, 0, 1)
            end = self._solve_bound(with_first_vehicles(self._costing, tariff, shares), _TIGHTER_TIME)
            self._improve(end.network)
            if end.network is None or self._bound <= before:
                break
            relaxed_best = end.network
        self._accounts.close("bound with first vehicles", self._bound, 0)

    def _solve_roughly(self, tariff: Tariff, nodes: int) -> Network | None:
        limits = Limits(seconds=max(_GUIDED_TIME * self._run.remaining(), 0), nodes=nodes, gap=_GUIDED_GAP)
        return self._solve_exactly(tariff, limits, lambda _: False).network

    def _solve_exactly(self, tariff: Tariff, limits: Limits, is_settled: Callable[[Progress], bool]) -> SearchEnd:
        """Observers go on seeing the true cost and the true bound."""

        def watch(progress: Progress) -> None:
            self._run.stats = part.stats
            if is_settled(progress):
                part.end()
            self._run.emit(self._keeper.value, self._bound, progress.open_nodes)

        part = Run(limits, [watch])
        part.continue_from(self._run.stats)
        with part.catching_signals():
            end = self._exact(tariff, part, self._keeper.best)
        self._run.stats = part.stats
        self._offer(end.network)
        return end

    def _improve(self, start: Network | None = None) -> None:
        """One round of local search, from this network or else the best."""
        start = start or self._keeper.best
        if start is None or self._is_closed:
            return
        self._run.poll()
        costing = self._costing
        pairs = costing.instance.n**2
        tolerance = _TOLERANCES[self._rounds % len(_TOLERANCES)]
        self._rounds += 1
        moves = int(min(_ANNEALING_WORK / pairs, _MOVES_PER_PAIR * pairs, _MOST_MOVES))
        if costing.spoke_limit == 1 and len(start.hubs) <= MOST_HUBS:
            for found in self._home_search.improve(start, self._keeper.value, _WORK_PER_PAIR * pairs, tolerance, 2):
                self._offer(found)
            if not costing.tariff.has_outside_prices:
                return
            # That search keeps the direct and lost flow as it was, so a short one under the true price follows.
            moves //= 3
        self._annealing.run(moves, 2 * tolerance, self._poll, None if costing.spoke_limit == 1 else start)

    def _poll(self) -> None:
        self._run.poll()
        self._offer(None)

    def _offer(self, network: Network | None) -> None:
        if network:
            self._keeper.offer(network)
        if self._keeper.value < self._shown:
            self._shown = self._keeper.value
            self._run.emit(self._shown, self._bound, 1, "heuristic")
