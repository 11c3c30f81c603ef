"""Rules out most hubs and links before the tree is built, by a bundle method around the best network.

The bundle only proposes multipliers. `Narrowing` proves the bound and the fixings from them.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bnc.arrays import Bools, Floats, Ints
from bnc.data.network import Network, link_ends
from bnc.engine import Point, Problem, Rows, Status
from bnc.engine.stages import Narrowing, Run, Stopped, implication_rows
from bnc.formulations.design_columns import DesignColumns
from bnc.formulations.hubs_only import HubsOnlyFormulation
from bnc.formulations.projected import ProjectedFormulation
from bnc.formulations.routing_columns import KnownCuts
from bnc.formulations.routing_cutter import RoutingCutter
from bnc.models.commodities import sample_of
from bnc.models.costing import Costing
from bnc.solving.bundle import Bundle
from bnc.solving.heuristics import Heuristics
from bnc.solving.rehearsal import Visit, replay
from bnc.solving.rescaling import ScaleWatch
from bnc.solving.tolls import Tolls
from separation.paths import Demand

# The rounds end when this many have left this much of the gap, or when so few columns are left.
_PATIENCE, _STALLED, _FEW_COLUMNS = 8, 0.8, 40
_SAMPLE, _SAMPLE_PER_NODE, _REHEARSED_GAP = 2500, 8, 0.003
_TOLL_ROUNDS, _TOLL_SAMPLE = 4, 800
# With fewer commodities for each link of the best network, tolls and multipliers are fitted to chance.
_SAMPLE_PER_LINK, _TOLL_SAMPLE_PER_LINK = 20, 4


@dataclass(frozen=True, eq=False)
class Screened:
    """Every network costs at least `bound`; one outside `hubs` and `links`, at least `removed_bound`."""

    hubs: Ints
    bound: float = 0.0
    removed_bound: float = np.inf
    links: Bools | None = None
    """A matrix over the nodes; None stands for all links."""
    cuts: KnownCuts | None = None

    def combined(self, bound_within: float) -> float:
        """A bound on every network, given one on those within `hubs` and `links`."""
        return max(self.bound, min(bound_within, self.removed_bound))


class Screening:
    """`design` must hold the best network. Without `with_links`, only hubs and loops have columns."""

    def __init__(
        self,
        costing: Costing,
        heuristics: Heuristics,
        design: DesignColumns,
        with_links: bool,
        run: Run,
        debug: Network | None,
    ) -> None:
        best, budget = heuristics.best, heuristics.value
        assert best is not None
        self._costing, self._heuristics, self._run, self._watch = costing, heuristics, run, ScaleWatch(heuristics)
        self._full, self._with_links = design, with_links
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
        self._cutter = RoutingCutter(routing, costing, costing.rules.quick_paths if with_links else costing.paths)
        self._tolls = Tolls(routing, len(best.links)) if with_links else None
        self._cost = routing.all_columns.cost / routing.unit
        self._bundle = self._new_bundle(best)
        self._visits: list[Visit] = []
        self._pass_seconds = 0.0
        # Without link columns, a gap as small as the links' cost may be beyond closing.
        self._blind_gap = 0.0 if with_links else 1.5 * costing.link_share(best)

    def run(self) -> tuple[Screened, Status | None]:
        """What holds for the networks within the design, and the limit that cut the work short, if one did."""
        routing, root, proved, stopped = self._routing, self._root, False, None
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
        cuts = KnownCuts(routing, *self._bundle.mixed_cuts()) if proved else None
        return Screened(design.hubs[alive[: len(design.hubs)]], root.bound, root.removed_bound, links, cuts), stopped

    def _new_bundle(self, best: Network) -> Bundle:
        """A column moves by about 1 when its reduced cost is as large as its cost, or its part of a network's."""
        routing, hubs = self._routing, len(self._routing.design.hubs)
        floor = np.full(len(self._cost), 0.1 * routing.demand.groups / len(best.hubs))
        floor[hubs : routing.design.width] = 0.02 * routing.demand.groups / len(best.links)
        ease = np.where(np.arange(len(floor)) < routing.first, 1 / (self._cost + floor), 0)
        return Bundle(self._cost, ease, routing.demand.groups, self._rows, self._design_of(best))

    def _design_of(self, network: Network) -> Floats:
        return np.pad(self._formulation.design_vector(network), (0, self._routing.demand.groups))

    def _first_cuts(self) -> Rows:
        demand, centre = self._routing.demand, self._bundle.centre
        assert self._heuristics.best is not None
        links = len(self._heuristics.best.links) * self._with_links
        if self._tolls:
            few = sample_of(demand, max(_TOLL_SAMPLE, _TOLL_SAMPLE_PER_LINK * links))
            for _ in range(_TOLL_ROUNDS):
                self._cuts(centre, Demand(few.origin, few.destination, few.flow, few.group_start[[0, -1]]))
        size = max(_SAMPLE, _SAMPLE_PER_NODE * self._costing.instance.n, _SAMPLE_PER_LINK * links)
        size //= 3 if self._costing.paths.may_fail else 1
        if len(demand.flow) < 3 * size:
            return self._cuts(centre, demand)
        sample, self._visits = sample_of(demand, size), []
        self._converge(sample, self._cuts(centre, sample), self._estimate)
        cuts = replay(self._bundle, self._visits, self._routing, self._cutter)
        centre, self._bundle = self._bundle.centre, self._new_bundle(self._heuristics.best)
        self._bundle.centre = centre
        return cuts

    def _cuts(self, x: Floats, demand: Demand) -> Rows:
        tolls = self._tolls.values if self._tolls else None
        self._visits.append((x, tolls, self._cutter.gap))
        started = self._run.elapsed()
        cuts = self._cutter.cuts(x, demand, tolls)
        self._pass_seconds = (self._run.elapsed() - started) * len(self._routing.demand.flow) / len(demand.flow)
        if self._tolls:
            self._tolls.adapt(cuts, x)
        return cuts

    def _converge(self, demand: Demand, cuts: Rows, judge: Callable[[], float]) -> None:
        """`cuts` are for the centre. `judge` returns the gap that is left, or 0 once that is enough."""
        bundle, root, x = self._bundle, self._root, self._bundle.centre
        anchor, gaps = None, [np.inf] * _PATIENCE
        while True:
            self._run.count_cuts("routing", len(cuts))
            if bundle.add_cuts(cuts, x) and anchor:
                self._round(x)
            if anchor is not self._heuristics.best:
                self._anchor_at(anchor := self._heuristics.best, demand)
            x = self._trimmed(bundle.step(root.lower, root.upper))
            self._round(bundle.centre + (x - bundle.centre) / (np.abs(x - bundle.centre).max() or 1))
            gaps.append(min(judge(), gaps[-1]))

            if not 0 < gaps[-1] <= _STALLED * gaps[-1 - (_PATIENCE if gaps[-1] > self._blind_gap else 2)]:
                return
            self._run.poll()
            self._cutter.gap = min(gaps[-1], 1)
            self._add_cutsets(x)
            self._cutter.keep(root.upper, self._run.poll)
            x = self._trimmed(np.clip(x, root.lower, root.upper))
            cuts = self._cuts(x, demand)

    def _prove(self) -> float:
        root, self._visits = self._root, []
        root.apply(self._bundle.rows, self._bundle.multipliers * self._routing.unit)
        hubs, columns = (
            np.count_nonzero(root.upper[:end]) for end in (len(self._routing.design.hubs), self._routing.first)
        )
        done = root.closed or not hubs or columns < _FEW_COLUMNS
        return 0.0 if done else 1 - root.bound / self._heuristics.value

    def _estimate(self) -> float:
        """A sample proves nothing, so under a time limit it leaves time to the true commodities."""
        gap = 1 - self._bundle.estimate(self._root.upper) / (self._bundle.centre_value or 1)
        # Trees of outcomes grow as the gap shrinks, and so would the pass over the true commodities.
        enough = _REHEARSED_GAP * (10 if self._costing.paths.may_fail else 1)
        # The first quarter of the time is always its own: far from the end, a pass is slow and proves little.
        needed = min(1.5 * self._pass_seconds + 0.3 * self._run.elapsed(), 3 * self._run.elapsed())
        return 0.0 if gap < enough or self._run.remaining() < needed else gap

    def _anchor_at(self, network: Network | None, demand: Demand) -> None:
        if network and self._full.holds(network) and ((x := self._design_of(network)) <= self._root.upper).all():
            routed = self._costing.paths.price(demand, link_ends(network)).lower.sum()
            self._bundle.offer_centre(x, float(self._cost @ x + routed))

    def _trimmed(self, x: Floats) -> Floats:
        """With no link above its ends, and without the least values: the kernels' time grows with the support."""
        design, least = self._routing.design, 0.1 if self._cutter.is_slow else 0.01
        links = slice(len(design.hubs), design.width)
        x = np.where(x < least * min(np.abs(x - self._bundle.centre).max(), 0.1), 0, x)
        # Short of hubs, a point has no routing, and its cuts would say only that.
        z = x[: len(design.hubs)]
        room, missing = z * (1 - z), self._costing.needs.fewest_hubs + 1e-6 - z.sum()
        z += room * np.clip(missing / (room.sum() or 1), 0, 1)
        x[links] = np.minimum(x[links], x[design.links].min(axis=1))
        return x

    def _round(self, x: Floats) -> None:
        self._heuristics.round(self._routing.design, self._point(np.clip(x, 0, 1)))
        self._watch()
        self._root.assume(self._heuristics.value, "heuristic")

    def _add_cutsets(self, x: Floats) -> None:
        for family, separator in self._formulation.cutsets().items():
            rows = Rows.of(separator(self._point(x)))
            self._bundle.add_rows(violated := rows.take(rows.violation(x) > 1e-3))
            self._run.count_cuts(family, len(violated))

    def _point(self, x: Floats) -> Point:
        return Point(x, False, 0, self._root.lower, self._root.upper, poll=self._run.poll)
