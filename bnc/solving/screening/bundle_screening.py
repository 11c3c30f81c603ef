"""Rules out most hubs and links before the tree is built, by a bundle method around the best network.

The bundle only proposes multipliers. `Narrowing` proves the bound and the fixings from them.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bnc.arrays import Floats
from bnc.data.network import Network
from bnc.engine import Point, Problem, Rows
from bnc.engine.stages import Narrowing, Run, Stopped, implication_rows
from bnc.formulations.design_columns import DesignColumns
from bnc.formulations.hubs_only import HubsOnlyFormulation
from bnc.formulations.projected import ProjectedFormulation
from bnc.formulations.routing_columns import KnownCuts
from bnc.formulations.routing_cutter import RoutingCutter
from bnc.models.commodities import sample_of
from bnc.models.costing import Costing
from bnc.solving.heuristics.best_network import Heuristics
from bnc.solving.rescaling import ScaleWatch
from bnc.solving.screening.bundle import Bundle
from bnc.solving.screening.findings import Screened
from bnc.solving.screening.rehearsal import Visit, replay
from bnc.solving.screening.tolls import Tolls
from separation.paths import Demand

# A cutset that is violated by less would only clutter the bundle.
_CUTSET_VIOLATION = 1e-3
# Spokes are so many, and so cheap, that they must move more slowly than hubs and links.
_SPOKE_INERTIA = 5
# Cuts at a network say little, so with spokes the centre must get away from it. In each round it may move to a point
# that is dearer by a further share of the gap.
_LENIENCE = 0.05


@dataclass(frozen=True, eq=False)
class Task:
    """What one run of the bundle method works on."""

    design: DesignColumns
    """It must hold the best network."""
    with_links: bool
    """Otherwise only hubs and loops have columns."""
    true_cost: float | None = None
    """Where the model is a relaxation: the best cost in the true one. Only that may rule anything out."""


class BundleScreening:
    """One run of the bundle method."""

    def __init__(self, costing: Costing, heuristics: Heuristics, task: Task, run: Run, debug: Network | None) -> None:
        design = task.design
        with_links = task.with_links
        self._true_cost = task.true_cost
        best = heuristics.best
        budget = heuristics.value if task.true_cost is None else task.true_cost
        assert best is not None
        self._costing = costing
        self._heuristics = heuristics
        self._run = run
        self._watch = ScaleWatch(heuristics)
        paths = costing.rules.quick_paths if with_links and design.spokes is None else costing.paths
        spokes = 0 if design.spokes is None else len(design.spokes)
        self._params = costing.tuning.bundle_params(with_links, spokes, is_slow=paths.with_backup or paths.may_fail)
        self._full = design
        self._has_spokes = design.spokes is not None
        self._with_links = with_links
        self._formulation = formulation = (
            ProjectedFormulation(costing, design, budget, best)
            if with_links
            else HubsOnlyFormulation(costing, design, budget)
        )
        routing = self._routing = formulation.routing
        problem = Problem(routing.all_columns, formulation.design_rows(), implications=routing.design.implications())
        self._rows = Rows.stack([problem.rows, implication_rows(problem.implications)])
        self._root = Narrowing(problem, run, formulation.vector(debug) if debug and design.holds(debug) else None)
        self._root.assume(budget)
        self._cutter = RoutingCutter(routing, costing, paths)
        self._tolls = Tolls(routing, len(best.links)) if with_links else None
        self._cost = routing.all_columns.cost / routing.unit
        self._bundle = self._new_bundle(best)
        self._visits: list[Visit] = []
        self._pass_seconds = 0.0
        # Without link columns, a gap as small as the links' cost may be beyond closing.
        self._blind_gap = 0.0 if with_links else self._params.blind_gap_per_link_share * costing.link_share(best)

    def screen(self) -> Screened:
        """What holds for the networks within the design. It holds too if a limit cuts the work short."""
        routing = self._routing
        root = self._root
        proved = False
        stopped = None
        try:
            self._run.poll_before_node()
            self._cutter.keep(root.upper, self._run.poll)
            self._converge(routing.demand, self._first_cuts(), self._prove)
            proved = True
        except Stopped as stop:
            stopped = stop.status
        design = routing.design
        alive = (root.upper > 0) & (not root.closed)
        # The cuts hold only while the closed columns stay closed, and loops have columns even without the other links.
        links = np.zeros((self._costing.instance.n,) * 2, bool)
        links[np.ix_(design.hubs, design.hubs)] = (design.link_column < 0) | alive[design.link_column]
        cuts = KnownCuts(routing, self._bundle.rows.take(self._bundle.used_cuts)) if proved else None
        spokes = None
        if design.spokes is not None:
            spokes = np.zeros_like(links)
            columns = design.spoke_column(routing.nodes)
            spokes[:, design.hubs] = (columns >= 0) & alive[columns]
        hubs = design.hubs[alive[: len(design.hubs)]]
        return Screened(hubs, root.bound, root.removed_bound, links, cuts, stopped=stopped, spokes=spokes)

    def _new_bundle(self, best: Network) -> Bundle:
        """A column moves by about 1 when its reduced cost is as large as its cost, or its part of a network's."""
        routing = self._routing
        inertia = self._params.inertia * routing.demand.groups
        floor = np.full(len(self._cost), inertia / len(best.hubs))
        floor[routing.design.link_slice] = inertia / len(best.links)
        floor[routing.design.spoke_slice] = _SPOKE_INERTIA * inertia / routing.nodes
        ease = np.where(np.arange(len(floor)) < routing.first, 1 / (np.abs(self._cost) + floor), 0)
        growth = self._costing.tuning.spokes.bundle_growth if self._has_spokes else np.inf
        return Bundle(self._cost, ease, routing.demand.groups, self._rows, self._design_of(best), self._params, growth)

    def _design_of(self, network: Network) -> Floats:
        return np.pad(self._formulation.design_vector(network), (0, self._routing.demand.groups))

    def _first_cuts(self) -> Rows:
        """At the best network or, with many commodities, replayed from a rehearsal on a sample of them."""
        params = self._params
        demand = self._routing.demand
        centre = self._bundle.centre
        assert self._heuristics.best is not None
        links = len(self._heuristics.best.links) if self._with_links else 0
        if self._tolls:
            few = sample_of(demand, min(params.toll_sample_per_link * links, params.sample))
            for _ in range(params.toll_rounds):
                self._cuts(centre, few.as_one_group())
        size = max(params.sample, params.sample_per_node * self._costing.instance.n, params.sample_per_link * links)
        # A sample has too few commodities at each node to say what its spokes are worth.
        if len(demand.flow) < params.rehearse_from * size or self._has_spokes:
            return self._cuts(centre, demand)
        sample = sample_of(demand, size)
        self._visits = []
        self._converge(sample, self._cuts(centre, sample), self._estimate)
        cuts = replay(self._bundle, self._visits, self._routing, self._cutter)
        centre = self._bundle.centre
        self._bundle = self._new_bundle(self._heuristics.best)
        self._bundle.centre = centre
        return cuts

    def _cuts(self, x: Floats, demand: Demand) -> Rows:
        """One pass at x. It notes the point for a replay, and lets the tolls learn from the cuts."""
        tolls = self._tolls.values if self._tolls else None
        self._visits.append((x, tolls, self._cutter.gap))
        started = self._run.elapsed()
        cuts = self._cutter.cuts(self._cutter.with_slack(x) if self._has_spokes else x, demand, tolls)
        self._pass_seconds = (self._run.elapsed() - started) * len(self._routing.demand.flow) / len(demand.flow)
        if self._tolls:
            self._tolls.adapt(cuts, x)
        return cuts

    def _converge(self, demand: Demand, cuts: Rows, judge: Callable[[], float]) -> None:
        """`cuts` are for the centre. `judge` returns the gap that is left, or 0 once that is enough."""
        bundle = self._bundle
        root = self._root
        x = self._bundle.centre
        anchor = None
        rounds_since_refining = 0
        gaps = [np.inf] * self._params.patience
        while True:
            self._run.count_cuts("routing", len(cuts))
            if self._has_spokes:
                bundle.revalue_centre(cuts)
                bundle.centre_value *= 1 + _LENIENCE * min(gaps[-1], 0.1)
            if bundle.add_cuts(cuts, x, are_rough=self._cutter.uses_regions) and anchor:
                self._round(x)
            if anchor is not self._heuristics.best:
                anchor = self._heuristics.best
                self._anchor_at(anchor, demand)
            x = self._trimmed(bundle.step(root.lower, root.upper))
            # The step is short, so it is followed to its end before it is rounded to a network.
            self._round(bundle.centre + (x - bundle.centre) / (np.abs(x - bundle.centre).max() or 1))
            gaps.append(min(judge(), gaps[-1]))

            patience = self._params.patience if gaps[-1] > self._blind_gap else self._params.patience // 4
            stalled = self._stalled(is_rehearsal=judge != self._prove)
            rounds_since_refining += 1
            if self._cutter.can_refine and gaps[-1]:
                # Coarse cuts stall early, and that says nothing about the finer ones.
                if rounds_since_refining > patience // 2 and gaps[-1] > stalled * gaps[-1 - patience // 2]:
                    self._cutter.refine()
                    rounds_since_refining = 0
                    gaps = [np.inf] * patience + gaps[-1:]
            elif not 0 < gaps[-1] <= stalled * gaps[-1 - patience]:
                return
            self._run.poll()
            self._cutter.gap = min(gaps[-1], 1)
            own_gap = 1 - root.bound / (bundle.centre_value * self._routing.unit or 1)
            self._cutter.narrow_slack(own_gap)
            self._add_cutsets(x)
            self._cutter.keep(root.upper, self._run.poll)
            x = self._trimmed(np.clip(x, root.lower, root.upper))
            cuts = self._cuts(x, demand)

    def _stalled(self, is_rehearsal: bool) -> float:
        """The pace below which the LP does better."""
        is_large = np.count_nonzero(self._root.upper) > self._params.many_columns
        if is_large and not is_rehearsal:
            return max(self._params.stalled, self._params.stalled_when_large)
        return self._params.stalled

    def _prove(self) -> float:
        """Turns the multipliers into a bound and fixings. Returns the gap, or 0 once the tree should take over."""
        root = self._root
        self._visits = []
        root.apply(self._bundle.rows, self._bundle.multipliers * self._routing.unit)
        if self._true_cost is None:
            self._heuristics.sharpen(1 - root.bound / self._heuristics.value)
            root.assume(self._heuristics.value)
        alive = root.upper[: self._routing.first] > 0
        has_hubs = alive[: len(self._routing.design.hubs)].any()
        done = bool(root.closed or not has_hubs or alive.sum() < self._params.few_columns)
        if self._true_cost is not None:
            # What the relaxation still has to prove is little beside what it leaves out.
            left_out = self._true_cost - self._heuristics.value
            done = done or self._heuristics.value - root.bound <= self._params.relaxation_share * left_out
        return 0.0 if done else max(1 - root.bound / self._heuristics.value, 0.0)

    def _estimate(self) -> float:
        """A sample proves nothing, so under a time limit it leaves time to the true commodities."""
        gap = 1 - self._bundle.estimate(self._root.lower, self._root.upper) / (self._bundle.centre_value or 1)
        may_fail = self._costing.paths.may_fail
        enough = self._params.rehearsed_gap_with_failures if may_fail else self._params.rehearsed_gap
        # The first quarter of the time is always its own: far from the end, a pass is slow and proves little.
        needed = min(1.5 * self._pass_seconds + 0.3 * self._run.elapsed(), 3 * self._run.elapsed())
        return 0.0 if gap < enough or self._run.remaining() < needed else gap

    def _anchor_at(self, network: Network | None, demand: Demand) -> None:
        """Moves the centre to a better network, if its columns are still alive."""
        if network and self._full.holds(network) and ((x := self._design_of(network)) <= self._root.upper).all():
            routed = self._costing.route(demand, network).lower.sum()
            self._bundle.offer_centre(x, float(self._cost @ x + routed))

    def _trimmed(self, x: Floats) -> Floats:
        """With no link above its ends, and without the least values: the kernels' time grows with the support."""
        design = self._routing.design
        links = design.link_slice
        x = np.where(x < self._params.trim * min(np.abs(x - self._bundle.centre).max(), 0.1), 0, x)
        # Short of hubs, a point has no routing, and its cuts would say only that.
        z = x[: len(design.hubs)]
        room = z * (1 - z)
        missing = self._costing.needs.fewest_hubs + 1e-6 - z.sum()
        z += room * np.clip(missing / (room.sum() or 1), 0, 1)
        x[links] = np.minimum(x[links], x[design.links].min(axis=1))
        if design.spokes is not None:
            x[design.spoke_slice] = np.minimum(x[design.spoke_slice], z[design.spokes[:, 1]])
        return x

    def _round(self, x: Floats) -> None:
        self._heuristics.round(self._routing.design, self._point(np.clip(x, 0, 1)))
        self._watch()
        if self._true_cost is None:
            self._root.assume(self._heuristics.value, "heuristic")

    def _add_cutsets(self, x: Floats) -> None:
        for family, separator in self._formulation.cutsets().items():
            rows = Rows.of(separator(self._point(x)))
            violated = rows.take(rows.violation(x) > _CUTSET_VIOLATION)
            self._bundle.add_rows(violated)
            self._run.count_cuts(family, len(violated))

    def _point(self, x: Floats) -> Point:
        return Point(x, False, 0, self._root.lower, self._root.upper, poll=self._run.poll)
