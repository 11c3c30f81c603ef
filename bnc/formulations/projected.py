"""The projected formulation: routing is left to cuts on one column θ for each group of commodities.

One more binary column, branched on first, says that every hub has its loop. A network is then feasible
with λ - 1 links across each cut, and otherwise needs λ.
"""

from collections.abc import Mapping

import numpy as np

from bnc.arrays import Floats
from bnc.data.network import Network
from bnc.engine import Columns, Heuristic, Problem
from bnc.formulations.design_columns import DesignColumns
from bnc.formulations.design_rows import all_loops_rows, cutset_separators, hub_count_rows, link_rows
from bnc.formulations.routing_columns import RoutingColumns
from bnc.formulations.routing_separator import routing_separators
from bnc.models.costing import Costing

# More groups take fewer rounds, and make each LP slower.
_GROUPS_PER_NODE = 2
_MOST_GROUPS = 300


class ProjectedFormulation:
    """`size` is the cost of the network `best` or, without one, the objective's magnitude."""

    def __init__(self, costing: Costing, design: DesignColumns, size: float, best: Network | None) -> None:
        self._costing, self._design, self._all_loops = costing, design, design.width
        self._best = best if best and design.holds(best) else None
        counts = [len(design.hubs), len(design.links), 1]
        leading = Columns(
            np.append(design.costs(costing.instance), 0),
            upper=np.repeat([1, 1, bool(costing.needs.lam)], counts),
            priority=np.repeat([1, 0, 2], counts),
        )
        groups, budget = min(_GROUPS_PER_NODE * costing.instance.n, _MOST_GROUPS), size if best else np.inf
        self._routing = RoutingColumns(costing, design, leading, design.link_column >= 0, groups, size, budget)

    def problem(self, heuristics: Mapping[str, Heuristic]) -> Problem:
        design, needs, routing = self._design, self._costing.needs, self._routing
        rows = hub_count_rows(design, needs) + link_rows(design, needs)
        if needs.lam:
            rows += all_loops_rows(design, needs.lam, self._all_loops)
        cutsets = cutset_separators(design, needs, self._all_loops)
        return Problem(
            routing.all_columns,
            rows,
            required=cutsets | routing_separators(routing, self._costing, self._best),
            heuristics=heuristics,
            implications=design.implications(),
            complete=routing.complete,
        )

    def vector(self, network: Network) -> Floats:
        x = self._design.vector(network, self._routing.first)
        x[self._all_loops] = self._costing.needs.lam > 0 and network.loops == len(network.hubs)
        return self._routing.complete(x)
