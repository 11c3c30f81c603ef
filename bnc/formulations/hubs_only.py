"""A relaxation with columns for hubs and loops alone. It is close where links cost little.

Every other link counts as open whenever its ends are, which can only make routing cheaper. Each hub pays half of
the cheapest links that its degree calls for, which its true links cost at least.
"""

import numpy as np

from bnc.arrays import Bools, Floats
from bnc.data.network import Network
from bnc.engine import Columns, Row, Separator
from bnc.formulations.design_columns import DesignColumns
from bnc.formulations.design_rows import hub_count_rows
from bnc.formulations.routing_columns import RoutingColumns
from bnc.models.costing import Costing


class HubsOnlyFormulation:
    """`budget` is the cost of a known network."""

    def __init__(self, costing: Costing, full: DesignColumns, budget: float) -> None:
        self._needs, usable = costing.needs, full.link_column >= 0
        design = DesignColumns(full.hubs, full.links[full.links[:, 0] == full.links[:, 1]])
        self.routing = RoutingColumns(costing, design, Columns(_costs(costing, design, usable)), usable, budget, budget)

    def design_rows(self) -> list[Row]:
        return hub_count_rows(self.routing.design, self._needs)

    def cutsets(self) -> dict[str, Separator]:
        return {}

    def vector(self, network: Network) -> Floats:
        return self.routing.complete(self.routing.design.vector(network, self.routing.first))


def _costs(costing: Costing, design: DesignColumns, usable: Bools) -> Floats:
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
