"""The projected formulation: routing is left to cuts on one column θ for each group of commodities."""

from collections.abc import Mapping

import numpy as np

from bnc.arrays import Bools, Floats
from bnc.engine import Columns, Heuristic, Problem, Separator
from bnc.hubs.design_rows import cutset_separators, hub_count_rows, link_rows
from bnc.hubs.layout import Layout
from bnc.hubs.network import Network
from bnc.hubs.pricing import Pricing
from bnc.hubs.routing_separator import RoutingSeparator

GROUPS_PER_NODE = 2


class RoutingColumns:
    """The θ columns, in a unit that makes each about 1 at a network that costs `size`.

    `budget` is the cost of a known network, or infinite. Networks that cost twice that are cut off.
    """

    def __init__(self, pricing: Pricing, layout: Layout, usable: Bools, size: float, budget: float) -> None:
        groups = GROUPS_PER_NODE * pricing.instance.n
        unit = size / max(min(groups, len(pricing.commodities)), 1)
        self._layout = layout
        self._demand = pricing.commodities.grouped(groups, unit)
        self._paths = pricing.paths.restricted(layout.hubs, usable)
        self._ceiling = 2 * min(budget, pricing.routing_ceiling()) / unit
        self._cost = np.full(self._demand.groups, unit)

    def after(self, design_cost: Floats) -> Columns:
        """The layout's columns at these costs, followed by θ."""
        counts = [len(self._layout.hubs), len(self._layout.links), len(self._cost)]
        return Columns(
            np.concatenate([design_cost, self._cost]),
            upper=np.repeat([1, 1, self._ceiling], counts),
            integer=np.repeat([True, True, False], counts),
            priority=np.repeat([1, 0, 0], counts),
        )

    def separators(self) -> dict[str, Separator]:
        if not self._demand.groups:
            return {}
        return {"routing": RoutingSeparator(self._layout, self._paths, self._demand, self._ceiling, self.complete)}

    def complete(self, x: Floats) -> Floats:
        """x with θ set to the true routing costs."""
        layout = self._layout
        hubs = x[: len(layout.hubs)] > 0.5
        implied = np.triu((layout.link_column < 0) & hubs & hubs[:, None])
        links = np.vstack([layout.open_links(x), np.argwhere(implied)])
        return np.concatenate([x[: layout.width], self._paths.price(self._demand, links)])


class ProjectedFormulation:
    def __init__(self, pricing: Pricing, layout: Layout, size: float, budget: float) -> None:
        self._pricing, self._layout = pricing, layout
        self._routing = RoutingColumns(pricing, layout, layout.link_column >= 0, size, budget)

    def problem(self, heuristics: Mapping[str, Heuristic]) -> Problem:
        layout, model, routing = self._layout, self._pricing.model, self._routing
        return Problem(
            routing.after(self._pricing.design_costs(layout)),
            hub_count_rows(layout, model) + link_rows(layout, model),
            required=cutset_separators(layout, model) | routing.separators(),
            heuristics=heuristics,
            implications=layout.implications(),
            complete=routing.complete,
        )

    def vector(self, network: Network) -> Floats:
        return self._routing.complete(self._layout.vector(network, self._layout.width))
