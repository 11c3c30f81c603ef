"""Rules out most hubs before any column for a link between hubs exists.

The relaxation has hubs and loops only. Every other link counts as open whenever its ends are, and
each hub pays half of the cheapest links that its degree calls for.
"""

from dataclasses import dataclass

import numpy as np

from bnc.arrays import Bools, Floats, Ints
from bnc.engine import Columns, Point, Problem, Status
from bnc.engine.run import Run
from bnc.engine.search import Strategy, lp_factory
from bnc.engine.tightening import tighten
from bnc.hubs.design_rows import hub_count_rows
from bnc.hubs.heuristics import Heuristics
from bnc.hubs.layout import Layout
from bnc.hubs.network import Network
from bnc.hubs.pricing import Pricing
from bnc.hubs.rescaling import ScaleWatch
from bnc.hubs.routing_columns import RoutingColumns
from bnc.hubs.routing_separator import routing_separators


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
    pricing: Pricing, heuristics: Heuristics, hubs: Ints, run: Run, strategy: Strategy, debug: Network | None
) -> tuple[Screened, Status | None]:
    """What holds for the networks within `hubs`, and the limit that cut the work short, if one did."""
    budget, watch = heuristics.value, ScaleWatch(heuristics)
    usable = pricing.usable_links(budget)
    layout = Layout.over(hubs, usable & np.eye(len(usable), dtype=bool))
    usable = usable[np.ix_(hubs, hubs)]
    design = Columns(_relaxed_costs(pricing, layout, usable))
    routing = RoutingColumns(pricing, layout, design, usable, pricing.instance.n, budget, budget)
    problem = Problem(
        routing.all_columns,
        hub_count_rows(layout, pricing.model),
        required=routing_separators(routing, pricing, heuristics.best),
        implications=layout.implications(),
        complete=routing.complete,
    )

    def improve(point: Point) -> float:
        heuristics.round(layout, point)
        watch()
        return heuristics.value

    known = debug is not None and np.isin(debug.hubs, hubs).all()
    debug_x = layout.vector(debug, len(problem.columns)) if debug and known else None
    tightened = tighten(problem, run, lp_factory(strategy.lp), budget, improve, debug_x)
    survivors = hubs[tightened.upper[: len(hubs)] > 0]
    return Screened(survivors, tightened.bound, tightened.removed_bound), tightened.stopped


def _relaxed_costs(pricing: Pricing, layout: Layout, usable: Bools) -> Floats:
    instance, lam, hubs = pricing.instance, pricing.model.connectivity, layout.hubs
    link_cost = np.where(usable, instance.link_cost[np.ix_(hubs, hubs)], np.inf)
    hub_cost, loop_cost = instance.hub_cost[hubs], link_cost.diagonal().copy()
    if lam:
        np.fill_diagonal(link_cost, np.inf)
        halves = np.sort(link_cost, axis=1)[:, :lam] / 2
        # A hub has λ - 1 links to other hubs, and either one more or its loop.
        last = np.minimum(halves[:, -1], loop_cost)
        hub_cost, loop_cost = hub_cost + halves[:, :-1].sum(axis=1) + last, loop_cost - last
    return np.concatenate([hub_cost, loop_cost[layout.links[:, 0]]])
