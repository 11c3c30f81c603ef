"""The columns θ: one for each group of commodities, holding its routing cost."""

from dataclasses import dataclass, replace

import numpy as np

from bnc.arrays import Bools, Floats
from bnc.data.network import Network
from bnc.engine import Columns, Rows
from bnc.formulations.design_columns import DesignColumns
from bnc.models.costing import Costing
from separation.paths import GroupPrices


def group_count(costing: Costing, design: DesignColumns) -> int:
    """How many groups to split the commodities into, for cuts over these columns."""
    params = costing.tuning.cuts
    if design.links_are_implied:
        return params.fewest_groups
    fitting = max(params.most_entries // design.width, params.fewest_groups)
    if design.spokes is not None:
        return min(
            params.most_groups, max(fitting, params.most_groups // 2), 2 * params.groups_per_node * costing.instance.n
        )
    return min(params.groups_per_node * costing.instance.n, params.most_groups, fitting)


def _with_constant(columns: Columns, constant: float) -> Columns:
    """The engines' objectives have no constant, so one that is needed is the cost of a column that is fixed at 1."""
    if not constant:
        return columns
    return Columns(
        np.append(columns.cost, constant),
        lower=np.append(columns.lower, 1),
        upper=np.append(columns.upper, 1),
        priority=np.append(columns.priority, 0),
    )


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
        size: float,
        budget: float,
        groups: int | None = None,
    ) -> None:
        groups = groups or group_count(costing, design)
        unit = size / max(min(groups, len(costing.commodities)), 1)
        leading = _with_constant(leading, float(costing.tariff.closed_cost.sum()))
        self.design = design
        self.first = len(leading)
        self.usable = usable
        self.nodes = costing.instance.n
        self.unit = unit
        self.demand = costing.commodities.grouped(groups, unit)
        self._costing = costing
        self.ceiling = 2 * min(budget, costing.rules.ceiling()) / unit
        after = (0, self.demand.groups)
        self.all_columns = Columns(
            np.pad(leading.cost, after, constant_values=unit),
            lower=np.pad(leading.lower, after),
            upper=np.pad(leading.upper, after, constant_values=self.ceiling),
            integer=np.pad(leading.integer, after),
            priority=np.pad(leading.priority, after),
        )

    def design_vector(self, network: Network) -> Floats:
        """The network, without the columns θ."""
        x = self.design.vector(network, self.first)
        x[self.design.width :] = self.all_columns.lower[self.design.width : self.first]
        return x

    def complete(self, x: Floats) -> Floats:
        """The design columns of x, followed by routing costs that are never below the true ones."""
        return np.concatenate([x[: self.first], self.prices(x).upper])

    def price_floor(self, x: Floats) -> float:
        """What the network in the design columns of x is sure to cost."""
        return float(self.all_columns.cost @ np.concatenate([x[: self.first], self.prices(x).lower]))

    def prices(self, x: Floats) -> GroupPrices:
        """Of the network in the design columns of x, in the unit of θ."""
        design = self.design
        enough = (self._costing.to_beat - float(self.all_columns.cost[: self.first] @ x[: self.first])) / self.unit
        if design.spokes is not None:
            return self._costing.route(self.demand, design.network(x), enough)
        hubs = x[: len(design.hubs)] > 0.5
        implied = np.triu((design.link_column < 0) & hubs & hubs[:, None] & self.usable)
        links = design.hubs[np.vstack([design.open_links(x), np.argwhere(implied)])]
        return self._costing.paths.price(self.demand, links, enough)

    def gap_at(self, x: Floats) -> float:
        """How far below the best network's cost the point lies, as a share of it."""
        return max(1 - float(self.all_columns.cost @ x) / self._costing.to_beat, 0)


@dataclass(frozen=True, eq=False)
class KnownCuts:
    """Routing cuts over the columns `source`, for a later problem with the same groups and fewer networks."""

    source: RoutingColumns
    rows: Rows

    def rows_for(self, target: RoutingColumns) -> Rows:
        """The cuts over the columns of `target`. Leaving out a column is valid, since it is 0 in every network
        there.
        """
        old = self.source.design
        new = target.design
        position = np.full(len(self.source.all_columns), -1, np.int32)
        places = np.searchsorted(old.hubs, new.hubs)
        links = old.link_column[places[new.links[:, 0]], places[new.links[:, 1]]]
        position[places] = np.arange(len(places))
        position[links[links >= 0]] = len(places) + np.flatnonzero(links >= 0)
        if new.spokes is not None:
            spokes = old.spoke_column(self.source.nodes)[new.spokes[:, 0], places[new.spokes[:, 1]]]
            position[spokes] = np.arange(new.link_slice.stop, new.width)
        position[self.source.first :] = target.first + np.arange(target.demand.groups)
        rows = self.rows.renumbered(position)
        ratio = self.source.unit / target.unit
        values = np.where(rows.columns < target.first, ratio * rows.values, rows.values)
        return replace(rows, values=values, lower=ratio * rows.lower)
