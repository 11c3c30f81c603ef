"""Routing cuts that mention hubs alone, and so carry over from a relaxation to the true model."""

from dataclasses import dataclass

import numpy as np

from bnc.arrays import Floats, Ints
from bnc.engine import Rows
from bnc.formulations.routing_columns import KnownCuts, RoutingColumns


@dataclass(frozen=True, eq=False)
class HubCuts:
    """Row i says: the routing of `group[i]` costs at least `lower[i]`, less `savings[i, k]` for each open hub k.

    They hold for the networks among `hubs`. The `multipliers` of each group's rows add up to 1.
    """

    hubs: Ints
    savings: Floats
    lower: Floats
    group: Ints
    multipliers: Floats
    groups: int

    @staticmethod
    def with_loops_open(known: KnownCuts, surviving: Ints) -> "HubCuts":
        """From cuts over hubs and loops, for a relaxation in which every open hub has its loop."""
        source = known.source
        design = source.design
        dense = np.zeros((len(known.rows), len(source.all_columns)))
        dense[np.repeat(np.arange(len(known.rows)), known.rows.lengths()), known.rows.columns] = known.rows.values
        savings = dense[:, : len(design.hubs)].copy()
        savings[:, design.links[:, 0]] += dense[:, len(design.hubs) : design.width]
        return HubCuts(
            surviving,
            source.unit * savings[:, np.searchsorted(design.hubs, surviving)],
            source.unit * known.rows.lower,
            known.group,
            known.multipliers,
            source.demand.groups,
        )

    def covers(self, hubs: Ints) -> bool:
        """Whether the cuts hold for every network among these hubs."""
        return bool(np.isin(hubs, self.hubs).all())

    def rows_for(self, target: RoutingColumns) -> Rows:
        """Over the columns of `target`, whose hubs they must cover, and which must have the same groups."""
        hubs = target.design.hubs
        count = len(self.lower)
        columns = np.column_stack([np.tile(np.arange(len(hubs)), (count, 1)), target.first + self.group])
        values = np.column_stack([self.savings[:, np.searchsorted(self.hubs, hubs)] / target.unit, np.ones(count)])
        starts = np.append(0, np.cumsum(np.count_nonzero(values, axis=1))).astype(np.int32)
        present = values != 0
        lower = self.lower / target.unit
        return Rows(starts, columns[present].astype(np.int32), values[present], lower, np.full(count, np.inf))
