"""The projected formulation: routing is left to cuts on one column θ for each group of commodities.

One more binary column, branched on first, says that every hub has its loop. A network is then feasible
with λ - 1 links across each cut, and otherwise needs λ.
"""

from collections.abc import Mapping

import numpy as np

from bnc.arrays import Floats
from bnc.data.network import Network
from bnc.engine import Columns, Heuristic, Problem, Row, Separator
from bnc.formulations.design_columns import DesignColumns
from bnc.formulations.design_rows import all_loops_rows, cutset_separators, hub_count_rows, link_rows
from bnc.formulations.routing_columns import KnownCuts, RoutingColumns
from bnc.formulations.routing_separator import RoutingSeparator
from bnc.formulations.spoke_cut import SpokeCut
from bnc.models.costing import Costing


class ProjectedFormulation:
    """`size` is the cost of the network `best` or, without one, the objective's magnitude."""

    def __init__(
        self,
        costing: Costing,
        design: DesignColumns,
        size: float,
        best: Network | None,
        known: KnownCuts | SpokeCut | None = None,
    ) -> None:
        self._costing = costing
        self._design = design
        self._all_loops = design.width
        self._best = best if best and design.holds(best) else None
        self._known = known
        self._has_all_loops_column = costing.needs.lam > 0 and not design.links_are_implied
        counts = [len(design.hubs), len(design.links), design.width - design.link_slice.stop, 1]
        leading = Columns(
            np.append(design.costs(costing), 0),
            lower=np.append(design.least(costing.needs.restrictions), 0),
            upper=np.repeat([1, 1, 1, int(self._has_all_loops_column)], counts),
            priority=np.repeat([1, 0, -1, 2], counts),
        )
        budget = size if best else np.inf
        groups = known.source.demand.groups if isinstance(known, KnownCuts) else None
        self.routing = RoutingColumns(costing, design, leading, design.usable_links, size, budget, groups)

    def design_rows(self) -> list[Row]:
        """The rows that mention no routing, and hold from the start."""
        design = self._design
        needs = self._costing.needs
        rows = hub_count_rows(design, needs)
        if self._costing.spokes:
            from bnc.formulations.spoke_rows import spoke_rows

            rows += spoke_rows(design, self._costing.spokes)
        if not design.links_are_implied:
            rows += link_rows(design, needs)
        if self._has_all_loops_column:
            rows += all_loops_rows(design, needs.lam, self._all_loops)
        if isinstance(self._known, SpokeCut):
            rows.append(self._known.row_for(self.routing))
        return rows

    def cutsets(self) -> dict[str, Separator]:
        """The separators for those that are too many to list."""
        return cutset_separators(self._design, self._costing.needs, self._all_loops)

    def problem(self, heuristics: Mapping[str, Heuristic]) -> Problem:
        """For any engine."""
        routing = self.routing
        required = self.cutsets()
        if self._costing.spokes:
            from bnc.formulations.spoke_rows import spoke_separators

            required |= spoke_separators(self._design, self._costing.spokes)
        if routing.demand.groups:
            required["routing"] = RoutingSeparator(routing, self._costing, self._best, self._known)
        return Problem(
            routing.all_columns,
            self.design_rows(),
            required=required,
            heuristics=heuristics,
            implications=self._design.implications(),
            complete=routing.complete,
            price_floor=routing.price_floor if self._costing.paths.may_fail else None,
        )

    def vector(self, network: Network) -> Floats:
        """The network, with its routing costs."""
        return self.routing.complete(self.design_vector(network))

    def design_vector(self, network: Network) -> Floats:
        """The network, without the columns θ."""
        x = self.routing.design_vector(network)
        x[self._all_loops] = self._has_all_loops_column and network.loops == len(network.hubs)
        return x
