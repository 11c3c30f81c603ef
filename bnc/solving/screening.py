"""Rules out most hubs before any column for a link between hubs exists.

The relaxation has hubs and loops only. Every other link counts as open whenever its ends are, and
each hub pays half of the cheapest links that its degree calls for.
"""

from dataclasses import dataclass

import numpy as np

from bnc.arrays import Bools, Floats, Ints
from bnc.data.network import Network
from bnc.engine import Columns, Point, Problem, Status, Strategy
from bnc.engine.stages import Run, tighten
from bnc.formulations.design_columns import DesignColumns
from bnc.formulations.design_rows import hub_count_rows
from bnc.formulations.routing_columns import RoutingColumns
from bnc.formulations.routing_separator import routing_separators
from bnc.models.costing import Costing
from bnc.solving.heuristics import Heuristics
from bnc.solving.rescaling import ScaleWatch


@dataclass(frozen=True, eq=False)
class Screened:
    """Every network costs at least `bound`; one with a hub outside `hubs`, at least `removed_bound`."""

    hubs: Ints
    bound: float = 0.0
    removed_bound: float = np.inf

    def combined(self, bound_within: float) -> float:
        """A bound on every network, given one on those within `hubs`."""
        return max(self.bound, min(bound_within, self.removed_bound))


def screen_hubs(
    costing: Costing, heuristics: Heuristics, hubs: Ints, run: Run, strategy: Strategy, debug: Network | None
) -> tuple[Screened, Status | None]:
    """What holds for the networks within `hubs`, and the limit that cut the work short, if one did."""
    budget, watch = heuristics.value, ScaleWatch(heuristics)
    usable = costing.usable_links(budget)
    design = DesignColumns.over(hubs, usable & np.eye(len(usable), dtype=bool))
    usable = usable[np.ix_(hubs, hubs)]
    leading = Columns(_relaxed_costs(costing, design, usable))
    routing = RoutingColumns(costing, design, leading, usable, costing.instance.n, budget, budget)
    problem = Problem(
        routing.all_columns,
        hub_count_rows(design, costing.needs),
        required=routing_separators(routing, costing, heuristics.best),
        implications=design.implications(),
        complete=routing.complete,
    )

    def improve(point: Point) -> float:
        heuristics.round(design, point)
        watch()
        return heuristics.value

    known = debug is not None and np.isin(debug.hubs, hubs).all()
    debug_x = design.vector(debug, len(problem.columns)) if debug and known else None
    tightened = tighten(problem, run, strategy, budget, improve, debug_x)
    survivors = hubs[tightened.upper[: len(hubs)] > 0]
    return Screened(survivors, tightened.bound, tightened.removed_bound), tightened.stopped


def _relaxed_costs(costing: Costing, design: DesignColumns, usable: Bools) -> Floats:
    instance, lam, hubs = costing.instance, costing.needs.lam, design.hubs
    link_cost = np.where(usable, instance.link_cost[np.ix_(hubs, hubs)], np.inf)
    hub_cost, loop_cost = instance.hub_cost[hubs], link_cost.diagonal().copy()
    if lam:
        np.fill_diagonal(link_cost, np.inf)
        halves = np.sort(link_cost, axis=1)[:, :lam] / 2
        # A hub has λ - 1 links to other hubs, and either one more or its loop.
        last = np.minimum(halves[:, -1], loop_cost)
        hub_cost, loop_cost = hub_cost + halves[:, :-1].sum(axis=1) + last, loop_cost - last
    return np.concatenate([hub_cost, loop_cost[design.links[:, 0]]])
