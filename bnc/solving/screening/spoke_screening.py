"""Rules out most hubs and spokes under single allocation, without an LP.

One routing cut for all commodities makes their transfer linear in the spokes. What is left is facility location, whose
Lagrangian bound is quick and rules spokes out by their reduced costs. Its solution is cut in turn, and the new cut is
mixed into the old one. A mix of valid cuts is valid, so every round proves its own bound, and a limit may strike
between any two.

Links count as free, and a route as taking one. `ModelRules.relaxed` vouches that no routing is cheaper than that.
"""

import numpy as np

from bnc.arrays import Bools, Floats, Ints
from bnc.data.network import Network, spoke_ends
from bnc.data.spokes import spoke_mask
from bnc.engine import DebugSolutionError
from bnc.engine.stages import Run, Stopped, cutoff_below
from bnc.formulations.routing_cutter import spoke_layout
from bnc.formulations.spoke_cut import SpokeCut
from bnc.models.commodities import Commodities
from bnc.models.costing import Costing
from bnc.models.spoke_rules import Separated
from bnc.solving.heuristics.spoke_networks import SpokeHeuristics
from bnc.solving.rescaling import ScaleWatch
from bnc.solving.screening.findings import Screened
from separation.assignment import Assignment, AssignmentBound
from separation.routing import RoutingOracle

# The cut is made in this many parts, for the threads to share.
_PARTS = 16


class SpokeScreening:
    """Works in a unit that makes the best network cost 1. Its matrices are nodes × nodes: a node, and its hub."""

    def __init__(
        self,
        costing: Costing,
        heuristics: SpokeHeuristics,
        relaxed: Separated,
        commodities: Commodities,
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
        self._paths = relaxed.paths
        self._demand = commodities.grouped(_PARTS, self._unit)
        self._fixed_cost = (relaxed.spoke_cost + np.diag(costing.hub_cost)) / self._unit
        # A spoke that alone costs more than the best network is in no better one.
        self._alive: Bools = self._rules.possible & (self._fixed_cost <= 1 + 1e-9)
        self._point = spoke_mask(heuristics.best, costing.instance.n).astype(float)
        self._price = np.where(self._rules.served, (np.where(self._point > 0, self._fixed_cost, 0)).sum(axis=1), 0)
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
        is_exact = self._costing.spoke_cost is not None
        cut = SpokeCut(self._constant * self._unit, self._cut * self._unit, self._point) if is_exact else None
        hubs = np.flatnonzero(self._alive.diagonal())
        return Screened(hubs, self._bound, self._removed_bound, cuts=cut, stopped=stopped, spokes=self._alive)

    def _converge(self) -> None:
        params = self._params
        counts: list[int] = []
        while self._alive[self._rules.served].any(axis=1).all():
            fading = 1 + params.fading * len(counts)
            hubs = np.flatnonzero(self._alive.diagonal())
            self._mix_in_cut(hubs, params.newest_cut / fading if counts else 1.0)
            found = self._relax(hubs, params.steps if counts else params.first_steps)
            self._point *= 1 - params.newest_point / fading
            self._point[:, hubs] += params.newest_point / fading * found.mean
            before = self._heuristics.value
            self._heuristics.round_spokes(hubs, found.mean, self._run.poll)
            self._watch()
            self._rule_out(hubs, found)
            found_by = "heuristic" if self._heuristics.value < before else None
            self._run.emit(self._heuristics.value, self._bound, 1, found_by)
            counts.append(int(np.count_nonzero(self._alive)))
            is_stalled = len(counts) > params.patience and counts[-1] > params.stalled * counts[-1 - params.patience]
            if is_stalled or counts[-1] <= params.few_per_node * len(self._alive):
                return
            self._run.poll()
        # Some node has no spoke left, so every network has been ruled out.
        self._alive[:] = False
        self._bound = max(self._bound, min(self._removed_bound, self._heuristics.value))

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
        point[point < self._params.trim * point.max(axis=1, keepdims=True)] = 0
        batches = oracle.cuts(point.ravel(), self._demand)
        sums = sum(np.bincount(batch.columns, batch.values, alive.size + _PARTS) for batch in batches)
        change = weight * (-np.asarray(sums)[: alive.size].reshape(alive.shape) - self._cut[:, hubs])
        self._cut[:, hubs] += change
        self._constant += weight * (sum(float(batch.lower.sum()) for batch in batches) - self._constant)
        # A node's price follows the cost of the spokes that it uses.
        self._price += (point * change).sum(axis=1) / np.maximum(point.sum(axis=1), 1e-300)
        self._run.count_cuts("routing", 1)

    def _relax(self, hubs: Ints, steps: int) -> AssignmentBound:
        costing = self._costing
        flow = costing.instance.flow
        total = float(flow.sum())
        fewest, most = costing.needs.hub_range(costing.instance.n)
        assignment = Assignment(
            hub_nodes=hubs,
            traffic=(flow.sum(axis=0) + flow.sum(axis=1)) / total,
            load=self._rules.load / total,
            capacity=self._rules.capacity[hubs] / total,
            kept=costing.needs.restrictions.hub_mask(costing.instance.n)[hubs],
            min_hubs=fewest,
            max_hubs=most,
        )
        cost: Floats = np.where(self._alive, self._fixed_cost + self._cut, np.inf)[:, hubs]
        return assignment.improve(cost, self._price, steps, self._heuristics.value / self._unit - self._constant)

    def _rule_out(self, hubs: Ints, found: AssignmentBound) -> None:
        with_spoke = np.full(self._alive.shape, np.inf)
        with_spoke[:, hubs] = (found.with_spoke + self._constant) * self._unit
        self._check_debug_solution(with_spoke)
        self._bound = max(self._bound, min((found.bound + self._constant) * self._unit, self._removed_bound))
        too_dear = self._alive & (with_spoke >= cutoff_below(self._heuristics.value, self._run.limits.gap))
        self._removed_bound = min(self._removed_bound, float(with_spoke[too_dear].min(initial=np.inf)))
        self._alive &= ~too_dear

    def _check_debug_solution(self, with_spoke: Floats) -> None:
        if self._debug is None:
            return
        spokes = tuple(spoke_ends(self._debug).T)
        cost = self._costing.price(self._debug).costs.total
        if self._alive[spokes].all() and (claimed := with_spoke[spokes].max()) > cost * (1 + 1e-9):
            raise DebugSolutionError(
                f"the screening of spokes claims {claimed!r} where the debug solution costs {cost!r}"
            )
