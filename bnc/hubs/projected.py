"""The projected formulation: routing is left to cuts on one column θ for each group of commodities.

One more binary column, branched on first, says that every hub has its loop. A network is then feasible
with λ - 1 links across each cut, and otherwise needs λ.
"""

from collections.abc import Mapping

import numpy as np

from bnc.arrays import Floats
from bnc.engine import Columns, Heuristic, Problem
from bnc.hubs.design_rows import all_loops_rows, cutset_separators, hub_count_rows, link_rows
from bnc.hubs.layout import Layout
from bnc.hubs.network import Network
from bnc.hubs.pricing import Pricing
from bnc.hubs.routing_columns import RoutingColumns
from bnc.hubs.routing_separator import routing_separators

# More groups take fewer rounds, and make each LP slower.
_GROUPS_PER_NODE = 2
_MOST_GROUPS = 300


class ProjectedFormulation:
    """`size` is the cost of the network `best` or, without one, the objective's magnitude."""

    def __init__(self, pricing: Pricing, layout: Layout, size: float, best: Network | None) -> None:
        self._pricing, self._layout, self._all_loops = pricing, layout, layout.width
        self._best = best if best and layout.holds(best) else None
        counts = [len(layout.hubs), len(layout.links), 1]
        design = Columns(
            np.append(pricing.design_costs(layout), 0),
            upper=np.repeat([1, 1, bool(pricing.model.connectivity)], counts),
            priority=np.repeat([1, 0, 2], counts),
        )
        groups, budget = min(_GROUPS_PER_NODE * pricing.instance.n, _MOST_GROUPS), size if best else np.inf
        self._routing = RoutingColumns(pricing, layout, design, layout.link_column >= 0, groups, size, budget)

    def problem(self, heuristics: Mapping[str, Heuristic]) -> Problem:
        layout, model, routing = self._layout, self._pricing.model, self._routing
        rows = hub_count_rows(layout, model) + link_rows(layout, model)
        if model.connectivity:
            rows += all_loops_rows(layout, model.lam, self._all_loops)
        cutsets = cutset_separators(layout, model, self._all_loops)
        return Problem(
            routing.all_columns,
            rows,
            required=cutsets | routing_separators(routing, self._pricing, self._best),
            heuristics=heuristics,
            implications=layout.implications(),
            complete=routing.complete,
        )

    def vector(self, network: Network) -> Floats:
        x = self._layout.vector(network, self._routing.first)
        x[self._all_loops] = self._pricing.model.kind == "lambda" and network.loops == len(network.hubs)
        return self._routing.complete(x)
