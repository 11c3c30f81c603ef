"""The columns θ: one for each group of commodities, holding its routing cost."""

import numpy as np

from bnc.arrays import Bools, Floats
from bnc.engine import Columns
from bnc.hubs.layout import Layout
from bnc.hubs.pricing import Pricing


class RoutingColumns:
    """They follow the `design` columns, in a unit that makes each about 1 at a network that costs `size`.

    `usable` marks links between the layout's hubs; one without a column is open whenever its ends are.
    `budget` is the cost of a known network, or infinite. Networks that cost twice that are cut off.
    """

    def __init__(
        self, pricing: Pricing, layout: Layout, design: Columns, usable: Bools, groups: int, size: float, budget: float
    ) -> None:
        unit = size / max(min(groups, len(pricing.commodities)), 1)
        self.layout, self.first = layout, len(design)
        self.demand = pricing.commodities.grouped(groups, unit)
        self.paths = pricing.paths.restricted(layout.hubs, usable)
        self.ceiling = 2 * min(budget, pricing.routing_ceiling()) / unit
        after = (0, self.demand.groups)
        self.all_columns = Columns(
            np.pad(design.cost, after, constant_values=unit),
            lower=np.pad(design.lower, after),
            upper=np.pad(design.upper, after, constant_values=self.ceiling),
            integer=np.pad(design.integer, after),
            priority=np.pad(design.priority, after),
        )

    def complete(self, x: Floats) -> Floats:
        """The design columns of x, followed by the true routing costs."""
        layout = self.layout
        hubs = x[: len(layout.hubs)] > 0.5
        implied = np.triu((layout.link_column < 0) & hubs & hubs[:, None])
        links = np.vstack([layout.open_links(x), np.argwhere(implied)])
        return np.concatenate([x[: self.first], self.paths.price(self.demand, links)])
