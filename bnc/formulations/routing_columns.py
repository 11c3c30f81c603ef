"""The columns θ: one for each group of commodities, holding its routing cost."""

import numpy as np

from bnc.arrays import Bools, Floats
from bnc.engine import Columns
from bnc.formulations.design_columns import DesignColumns
from bnc.models.costing import Costing


class RoutingColumns:
    """They follow the `leading` columns, in a unit that makes each about 1 at a network that costs `size`.

    `usable` marks links between the design's hubs; one without a column is open whenever its ends are.
    `budget` is the cost of a known network, or infinite. Networks that cost twice that are cut off.
    """

    def __init__(
        self,
        costing: Costing,
        design: DesignColumns,
        leading: Columns,
        usable: Bools,
        groups: int,
        size: float,
        budget: float,
    ) -> None:
        unit = size / max(min(groups, len(costing.commodities)), 1)
        self.design, self.first = design, len(leading)
        self.demand = costing.commodities.grouped(groups, unit)
        self.paths = costing.paths.restricted(design.hubs, usable)
        self.ceiling = 2 * min(budget, costing.rules.ceiling()) / unit
        after = (0, self.demand.groups)
        self.all_columns = Columns(
            np.pad(leading.cost, after, constant_values=unit),
            lower=np.pad(leading.lower, after),
            upper=np.pad(leading.upper, after, constant_values=self.ceiling),
            integer=np.pad(leading.integer, after),
            priority=np.pad(leading.priority, after),
        )

    def complete(self, x: Floats) -> Floats:
        """The design columns of x, followed by the true routing costs."""
        design = self.design
        hubs = x[: len(design.hubs)] > 0.5
        implied = np.triu((design.link_column < 0) & hubs & hubs[:, None])
        links = np.vstack([design.open_links(x), np.argwhere(implied)])
        return np.concatenate([x[: self.first], self.paths.price(self.demand, links)])
