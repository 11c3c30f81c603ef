"""One cut on the routing of all commodities under single allocation, as screening leaves it for the tree."""

from dataclasses import dataclass

import numpy as np

from bnc.arrays import Floats
from bnc.engine import Row
from bnc.formulations.design_columns import DesignColumns
from bnc.formulations.routing_columns import RoutingColumns


@dataclass(frozen=True, eq=False)
class SpokeCut:
    """Without its legs, routing costs at least `constant`, plus `cost[i, k]` for each node i at its hub k.

    It holds among the spokes that survived. `centre` gives each spoke its value in the relaxation.
    """

    constant: float
    cost: Floats
    centre: Floats

    def row_for(self, target: RoutingColumns) -> Row:
        """Over the columns of `target`."""
        spokes = _by_column(self.cost, target.design) / target.unit
        columns = np.append(np.arange(len(spokes)), target.first + np.arange(target.demand.groups))
        return Row(columns, np.append(-spokes, np.ones(target.demand.groups)), lower=self.constant / target.unit)

    def centre_for(self, design: DesignColumns) -> Floats:
        """As values of the design's columns, with each link as open as its ends."""
        centre = _by_column(self.centre, design)
        centre[design.link_slice] = centre[design.links].min(axis=1)
        return centre


def _by_column(matrix: Floats, design: DesignColumns) -> Floats:
    columns = design.spoke_column(len(matrix))
    values = np.zeros(design.width)
    values[columns[columns >= 0]] = matrix[:, design.hubs][columns >= 0]
    return values
