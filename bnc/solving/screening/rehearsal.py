"""Valid cuts from a bundle that was found on a sample of the commodities.

The sample's multipliers say in which proportions each group should mix the cuts of the points that it visited.
Each true commodity is cut at one of those points, in these proportions. Whichever it gets, its cut is valid, so one
pass over the commodities proves nearly what many rounds would.
"""

from collections.abc import Sequence

import numpy as np

from bnc.arrays import Floats
from bnc.engine import Rows
from bnc.formulations.routing_columns import RoutingColumns
from bnc.formulations.routing_cutter import RoutingCutter
from bnc.solving.screening.bundle import Bundle

Visit = tuple[Floats, Floats | None, float]
"""A point, and the tolls and the gap with which it was cut."""
_GOLDEN = 0.6180339887498949


def replay(bundle: Bundle, visits: Sequence[Visit], routing: RoutingColumns, cutter: RoutingCutter) -> Rows:
    """One cut for each group of the true commodities. `visits` holds the point of each of the bundle's rounds."""
    demand = routing.demand
    used = bundle.used_cuts
    group = np.repeat(np.arange(demand.groups), np.diff(demand.group_start))
    draw = group + (np.arange(len(group)) * _GOLDEN + 0.3) % 1
    rounds = bundle.round[used][np.searchsorted(np.cumsum(bundle.multipliers[used])[:-1], draw)]
    total = np.zeros((demand.groups, len(routing.all_columns)))
    lower = np.zeros(demand.groups)
    for each in np.flatnonzero(np.bincount(rounds)).tolist():
        chosen = np.flatnonzero(rounds == each)
        (x, tolls, cutter.gap) = visits[each]
        cuts = cutter.cuts(x, demand.taken(chosen), tolls)
        total[np.repeat(np.arange(demand.groups), cuts.lengths()), cuts.columns] += cuts.values
        lower += cuts.lower
    total[:, routing.first :] = np.eye(demand.groups)
    rows, columns = np.nonzero(total)
    starts = np.searchsorted(rows, np.arange(demand.groups + 1))
    return Rows(
        starts.astype(np.int32), columns.astype(np.int32), total[rows, columns], lower, np.full(len(lower), np.inf)
    )
