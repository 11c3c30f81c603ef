"""Rules out most hubs and spokes under single allocation, without an LP.

One routing cut for all commodities makes their transfer linear in the spokes. What is left is facility location, whose
Lagrangian bound is quick and rules spokes out by their reduced costs. Its solution is cut in turn, and the new cut is
mixed into the old one. A mix of valid cuts is valid, so every round proves its own bound, and a limit may strike
between any two.

Links count as free, and a route as taking one. `ModelRules.relaxed` vouches that no routing is cheaper than that.
"""

from typing import Any, NamedTuple

import numpy as np

from bnc.arrays import Bools, Floats, Ints
from bnc.data.network import Network, spoke_ends
from bnc.data.spokes import spoke_mask
from bnc.engine import DebugSolutionError
from bnc.engine.stages import Run, Stopped, cutoff_below
from bnc.formulations.routing_cutter import spoke_layout
from bnc.formulations.spoke_cut import SpokeCut
from bnc.models.catalogue import rules_for
from bnc.models.commodities import Commodities
from bnc.models.costing import Costing
from bnc.models.spoke_rules import separated
from bnc.solving.heuristics.spoke_networks import OneHubHeuristics
from bnc.solving.rescaling import ScaleWatch
from bnc.solving.screening.findings import Screened
from separation.assignment import Assignment, AssignmentBound
from separation.paths import PathCosts
from separation.routing import RoutingOracle

# The cut is made in this many parts, for the threads to share.
_PARTS = 16


class _Relaxation(NamedTuple):
    spoke_cost: Floats
    paths: PathCosts
    commodities: Commodities


def _relaxation(costing: Costing, run: Run) -> _Relaxation:
    """Legs go on the spokes, unless a unit may take its outside price and so not pay them."""
    instance = costing.instance
    tariff, model = costing.rules.relaxed(run.poll)
    paths = rules_for(instance, model, tariff).paths
    spoke_cost = np.zeros_like(tariff.flow) if tariff.spoke_cost is None else tariff.spoke_cost
    if tariff.has_outside_prices:
        return _Relaxation(spoke_cost, paths, Commodities(instance, tariff))
    legs, paths = separated(tariff.flow, paths)
    return _Relaxation(spoke_cost + legs, paths, Commodities(instance, tariff, without_legs=True))


class SpokeScreening:
    """Works in a unit that makes the best network cost 1. Its matrices are nodes × nodes: a node, and its hub."""

    def __init__(
        self,
        costing: Costing,
        heuristics: OneHubHeuristics,
        run: Run,
        debug: Network | None,
    ) -> None:
        assert costing.spokes and heuristics.best
        self._costing = costing
        self._rules = costing.spokes
        self._heuristics = heuristics
        self._run = run
        self._debug = debug
        self._params = costing.tuning.spokes
        self._watch = ScaleWatch(heuristics)
        self._unit = heuristics.value
        relaxed = _relaxation(costing, run)
        self._paths = relaxed.paths
        self._demand = relaxed.commodities.grouped(_PARTS, self._unit)
        self._fixed_cost = (relaxed.spoke_cost + np.diag(costing.net_hub_cost)) / self._unit
        self._closed_cost = float(costing.tariff.closed_cost.sum()) / self._unit
        # A spoke that alone costs more than the best network is in no better one.
        alone = (relaxed.spoke_cost + np.diag(costing.hub_cost)) / self._unit
        self._alive: Bools = self._rules.possible & (alone <= 1 + 1e-9)
        self._point = spoke_mask(heuristics.best, costing.instance.n).astype(float)
        flow = costing.instance.flow
        self._traffic = (flow.sum(axis=0) + flow.sum(axis=1)) / (2 * flow.sum())
        # At first each node is priced at its legs in the best network, and its share of that network's hubs.
        legs = np.where(self._point > 0, relaxed.spoke_cost, 0).sum(axis=1)
        self._price = (legs + self._traffic * costing.hub_cost[list(heuristics.best.hubs)].sum()) / self._unit
        self._constant = 0.0
        self._cut = np.zeros_like(self._point)
        self._bound = 0.0
        self._removed_bound = np.inf

    def screen(self, hubs: Ints) -> Screened:
        """What holds for the networks among `hubs`. It holds too if a limit cuts the work short."""
        is_hub = np.isin(np.arange(len(self._alive)), hubs)
        self._alive &= is_hub & self._alive.diagonal()
        stopped = None
        try:
            self._run.poll_before_node()
            self._converge()
        except Stopped as stop:
            stopped = stop.status
        is_exact = self._costing.leg_cost is not None
        cut = SpokeCut(self._constant * self._unit, self._cut * self._unit, self._point) if is_exact else None
        hubs = np.flatnonzero(self._alive.diagonal())
        return Screened(hubs, self._bound, self._removed_bound, cuts=cut, stopped=stopped, spokes=self._alive)

    def _converge(self) -> None:
        """Mixes cuts while that pays, then probes, and again for as long as probing pays."""
        rounds = 0
        while True:
            counts = [self._count]
            gaps = [self._gap]
            while self._rounds_pay(counts, gaps):
                if self._is_done():
                    return
                self._cut_round(rounds)
                rounds += 1
                counts.append(self._count)
                gaps.append(self._gap)
            self._probe_hubs()
            if self._is_done() or self._count > self._costing.tuning.screening.stalled * counts[-1]:
                return

    def _rounds_pay(self, counts: list[int], gaps: list[float]) -> bool:
        """Given the spokes and the gap that each round has left. A wide gap rules nothing out, yet may be closing."""
        params = self._params
        screening = self._costing.tuning.screening
        if len(counts) <= params.patience or counts[-1] <= screening.stalled * counts[-1 - params.patience]:
            return True
        is_too_large_for_lp = counts[-1] > params.many_spokes
        earlier = gaps[max(len(gaps) - 1 - screening.patience, 0)]
        return is_too_large_for_lp and gaps[-1] < screening.stalled_when_large * earlier

    @property
    def _gap(self) -> float:
        return 1 - self._bound / self._heuristics.value

    @property
    def _count(self) -> int:
        return int(np.count_nonzero(self._alive))

    @property
    def _hubs(self) -> Ints:
        return np.flatnonzero(self._alive.diagonal())

    def _is_done(self) -> bool:
        """Whether no spoke is left."""
        self._run.poll()
        if not self._alive[self._rules.served].any(axis=1).all():
            # Some node has no spoke left, so every network has been ruled out.
            self._alive[:] = False
            self._bound = max(self._bound, min(self._removed_bound, self._heuristics.value))
        return not self._count

    def _cut_round(self, rounds: int) -> None:
        params = self._params
        hubs = self._hubs
        self._mix_in_cut(hubs, params.newest if rounds else 1.0)
        found = self._relax(hubs, self._kept(hubs), self._price, params.steps * (1 if rounds else 2))
        self._point *= 1 - params.newest
        self._point[:, hubs] += params.newest * found.mean
        self._round(hubs, found, is_main=True)
        self._bound = max(self._bound, min(self._as_cost(found.bound), self._removed_bound))
        self._rule_out(hubs, self._as_cost(found.with_spoke))

    def _probe_hubs(self) -> None:
        """Bounds the networks with each hub in turn, and those without it, under prices that suit just them.

        A spoke needs its hub, so the first bound holds for the hub's spokes. The second holds for all other spokes of
        the hub's own node.
        """
        before = self._count
        hubs_before = len(self._hubs)
        for done, hub in enumerate(self._hubs[np.argsort(self._point.diagonal()[self._hubs], kind="stable")].tolist()):
            # The least likely hubs come first. If those hardly yield, the gap is too wide for probing.
            is_in_vain = (
                done == self._params.trial_probes
                and self._count > (1 - self._params.least_yield * done / hubs_before) * before
            )
            if self._is_done() or is_in_vain:
                return
            hubs = self._hubs
            is_probed = hubs == hub
            kept = self._kept(hubs)
            if not is_probed.any() or kept[is_probed].any():
                continue
            with_hub = self._relax(hubs, kept | is_probed, self._price.copy(), self._params.probe_steps)
            self._round(hubs, with_hub)
            with_spoke = np.where(is_probed, with_hub.with_spoke, -np.inf)
            if self._point[hub, hub] > self._params.likely_hub and len(hubs) > 1:
                without = self._relax(hubs[~is_probed], kept[~is_probed], self._price.copy(), self._params.probe_steps)
                self._round(hubs[~is_probed], without)
                # Every network either has the hub or lacks it.
                with_spoke[:, ~is_probed] = np.minimum(with_hub.with_spoke[:, ~is_probed], without.with_spoke)
                with_spoke[hub, ~is_probed] = without.with_spoke[hub]
            self._rule_out(hubs, self._as_cost(with_spoke))

    def _kept(self, hubs: Ints) -> Bools:
        """The hubs that must be open: by the user's wish, or because their node has no other spoke left."""
        has_no_other = self._rules.served & (self._alive.sum(axis=1) == 1)
        return np.asarray(self._costing.needs.restrictions.hub_mask(len(self._alive)) | has_no_other)[hubs]

    def _as_cost(self, relaxed: Any) -> Any:
        return (relaxed + self._constant + self._closed_cost) * self._unit

    def _round(self, hubs: Ints, found: AssignmentBound, is_main: bool = False) -> None:
        """Hands the relaxation's solution to the heuristics, unless its bound shows that to be in vain.

        Finding links is slow, so that is done only for the main relaxation, and not for probes.
        """
        before = self._heuristics.value
        if self._as_cost(found.bound) < before and (is_main or self._costing.links_are_free):
            self._heuristics.round_spokes(hubs, found.mean, self._run.poll)
            self._watch()
        if self._heuristics.value < before:
            self._run.emit(self._heuristics.value, self._bound, 1, "heuristic")

    def _mix_in_cut(self, hubs: Ints, weight: float) -> None:
        """Cuts the transfer of all commodities at the present point."""
        alive = self._alive[:, hubs]
        columns = np.where(alive, np.arange(alive.size).reshape(alive.shape), -1)
        oracle = RoutingOracle(
            self._paths.restricted(hubs),
            hub_column=columns[hubs, np.arange(len(hubs))],
            link_column=np.full((len(hubs),) * 2, -1),
            first_group_column=alive.size,
            ceiling=2.0,
            workers=self._costing.workers,
            poll=self._run.poll,
            spokes=spoke_layout(self._costing, columns, hubs, self._paths),
        )
        point = np.where(alive, self._point[:, hubs] + 1e-12, 0)
        point[point < np.minimum(self._params.trim * point.sum(axis=1), point.max(axis=1))[:, None]] = 0
        batches = oracle.cuts(point.ravel(), self._demand)
        sums = sum(np.bincount(batch.columns, batch.values, alive.size + _PARTS) for batch in batches)
        change = weight * (-np.asarray(sums)[: alive.size].reshape(alive.shape) - self._cut[:, hubs])
        self._cut[:, hubs] += change
        self._constant += weight * (sum(float(batch.lower.sum()) for batch in batches) - self._constant)
        # A node's price follows the cost of the spokes that it uses.
        self._price += (point * change).sum(axis=1) / np.maximum(point.sum(axis=1), 1e-300)
        self._run.count_cuts("routing", 1)

    def _relax(self, hubs: Ints, kept: Bools, price: Floats, steps: int) -> AssignmentBound:
        """Bounds the networks among `hubs` that have the `kept` ones. It improves `price` in place."""
        costing = self._costing
        total = float(self._rules.load.sum())
        fewest, most = costing.needs.hub_range(costing.instance.n)
        assignment = Assignment(
            hub_nodes=hubs,
            traffic=self._traffic,
            load=self._rules.load / total,
            capacity=self._rules.capacity[hubs] / total,
            kept=kept,
            min_hubs=fewest,
            max_hubs=most,
        )
        cost = np.where(self._alive[:, hubs], self._fixed_cost[:, hubs] + self._cut[:, hubs], np.inf)
        target = self._heuristics.value / self._unit * (1 + self._params.overshoot) - self._constant - self._closed_cost
        return assignment.improve(cost, price, steps, target)

    def _rule_out(self, hubs: Ints, bounds: Floats) -> None:
        """`bounds` are on the networks with each spoke to these hubs."""
        with_spoke = np.full(self._alive.shape, np.inf)
        with_spoke[:, hubs] = bounds
        self._check_debug_solution(with_spoke)
        too_dear = self._alive & (with_spoke >= cutoff_below(self._heuristics.value, self._run.limits.gap))
        self._removed_bound = min(self._removed_bound, float(with_spoke[too_dear].min(initial=np.inf)))
        self._alive &= ~too_dear
        # A hub's spokes go with it.
        self._alive &= self._alive.diagonal()
        self._run.emit(self._heuristics.value, self._bound, 1)

    def _check_debug_solution(self, with_spoke: Floats) -> None:
        if self._debug is None:
            return
        spokes = tuple(spoke_ends(self._debug).T)
        cost = self._costing.price(self._debug).costs.total
        if self._alive[spokes].all() and (claimed := with_spoke[spokes].max()) > cost * (1 + 1e-9):
            raise DebugSolutionError(
                f"the screening of spokes claims {claimed!r} where the debug solution costs {cost!r}"
            )
