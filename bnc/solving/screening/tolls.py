"""Tolls: what a cut charges a closed hub's links per unit of flow, before it charges the hub.

Without them a closed hub seems to come with all its links for free, and every hub near a good one looks better
than it is. Any tolls give valid cuts. The best ones make each link just pay for itself.
"""

import numpy as np

from bnc.arrays import Floats
from bnc.engine import Rows
from bnc.formulations.routing_columns import RoutingColumns

# The tolls aim at this share of a link's cost, so that noise does not open it.
_SPENT = 0.95


class Tolls:
    """At first, each link's cost is spread over the mean flow of one of the `links` in the best network."""

    def __init__(self, routing: RoutingColumns, links: int) -> None:
        self._design = routing.design
        flow = routing.demand.flow.sum()
        self._cost = routing.all_columns.cost[: self._design.link_slice.stop] / routing.unit
        self._highest = routing.ceiling / flow / 4
        self.values: Floats = self._cost * links / flow

    def adapt(self, cuts: Rows, x: Floats) -> None:
        """From cuts that were made at x with the present tolls. Links within x's support are charged in full."""
        design = self._design
        paid = np.bincount(cuts.columns, cuts.values, len(x))[: design.link_slice.stop]
        # Charges grow about as tolls do. The steps are limited, since the point moves too.
        ratio = np.clip(_SPENT * self._cost / np.maximum(paid, 1e-12), 0.25, 2)
        ratio[len(design.hubs) :][(x[design.links] > 0).all(axis=1)] = 1
        self.values = np.minimum(self.values * ratio, self._highest)
