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
        self._needs = costing.needs
        self._spokes = costing.spokes
        usable = full.link_column >= 0
        design = DesignColumns(full.hubs, full.links[full.links[:, 0] == full.links[:, 1]])
        leading = Columns(_costs(costing, design, usable), lower=design.least(costing.needs.restrictions))
        self.routing = RoutingColumns(costing, design, leading, usable, budget, budget)

    def design_rows(self) -> list[Row]:
        """The rows that mention no routing."""
        rows = hub_count_rows(self.routing.design, self._needs)
        if self._spokes:
            from bnc.formulations.spoke_rows import spoke_rows

            rows += spoke_rows(self.routing.design, self._spokes)
        return rows

    def cutsets(self) -> dict[str, Separator]:
        """There are none without columns for links."""
        return {}

    def vector(self, network: Network) -> Floats:
        """The network, with its routing costs."""
        return self.routing.complete(self.design_vector(network))

    def design_vector(self, network: Network) -> Floats:
        """The network, without the columns θ."""
        return self.routing.design_vector(network)


def _costs(costing: Costing, design: DesignColumns, usable: Bools) -> Floats:
    instance = costing.instance
    needs = costing.needs
    among = np.ix_(design.hubs, design.hubs)
    link_cost = np.where(usable, costing.tariff.link_cost[among], np.inf)
    hub_cost = costing.net_hub_cost[design.hubs]
    loop_cost = link_cost.diagonal().copy()
    np.fill_diagonal(link_cost, np.inf)
    # An open link is paid for by its ends, which are open too, and then serves their degrees for nothing.
    opened = needs.restrictions.open_mask(instance.n)[among] & ~np.eye(len(hub_cost), dtype=bool)
    hub_cost = hub_cost + np.where(opened, link_cost, 0).sum(axis=1) / 2
    halves = np.sort(np.where(opened, 0, link_cost), axis=1) / 2
    # A hub has λ - 1 links to other hubs, and either one more or its loop.
    hub_cost = hub_cost + halves[:, : max(needs.lam - 1, needs.min_cut)].sum(axis=1)
    if needs.lam > needs.min_cut:
        last = np.minimum(halves[:, needs.lam - 1], loop_cost)
        hub_cost = hub_cost + last
        loop_cost = loop_cost - last
    return np.concatenate([hub_cost, loop_cost[design.links[:, 0]]])
