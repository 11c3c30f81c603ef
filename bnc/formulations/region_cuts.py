"""Routing cuts under single allocation from one LP for each pair of regions, in place of one for each commodity.

Nodes that lie close together and use the same hubs form a region. Any regions give valid cuts:
csrc/routing_cuts/regions.c says why.
"""

from collections.abc import Callable

import numpy as np

from bnc.arrays import Floats, Ints
from bnc.engine import Rows
from bnc.models.costing import Costing
from separation.chains import ChainCosts
from separation.native import Struct, check, lib
from separation.paths import Demand
from separation.routing import Layering, RoutingOracle
from separation.spokes import SpokeLayout

# A node's place is its distance from so many others.
_LANDMARKS = 8
# Where a node lies counts this much beside where its hubs do.
_OWN_PLACE = 0.5
_REFINEMENTS = 3


class RegionCutter:
    """`paths` and the columns are over the hubs that are alive. `spokes` has the true nodes' layout."""

    def __init__(
        self,
        costing: Costing,
        paths: ChainCosts,
        spokes: SpokeLayout,
        hub_column: Ints,
        link_column: Ints,
        shared: int,
        poll: Callable[[], None],
    ) -> None:
        """The columns of the hubs and links are all below `shared`."""
        self._costing = costing
        self._paths = paths
        self._spokes = spokes
        self._hub_column = hub_column
        self._link_column = link_column
        self._shared = shared
        self._poll = poll
        instance = costing.instance
        landmarks = np.argsort(costing.commodities.region)[np.linspace(0, instance.n - 1, _LANDMARKS).astype(int)]
        self._places = instance.distance[:, landmarks]
        self._traffic = instance.flow.sum(axis=0) + instance.flow.sum(axis=1)

    def cuts(
        self,
        x: Floats,
        demand: Demand,
        count: int,
        first_group_column: int,
        ceiling: float,
        tolls: Floats | None,
        negligible: float,
        layering: Layering,
    ) -> Rows:
        """With at most `count` regions. The other arguments are those of `RoutingOracle`."""
        value, growth = self._spokes.values(x)
        region, centres = self._regions(value, count)
        member = (region == np.arange(len(centres))[:, None]) * np.maximum(self._traffic, 1e-300)
        mean = member @ value / member.sum(axis=1, keepdims=True)
        mean[mean < self._costing.tuning.cuts.region_trim * mean.max(axis=1, keepdims=True)] = 0
        # A leg that costs more than being lost is never paid.
        own_legs = [np.minimum(leg, self._paths.lost_cost) for leg in (self._paths.collect, self._paths.deliver)]
        legs = [self._dearest_legs(region, len(centres), leg) for leg in own_legs]

        # Each region stands twice, as an origin and as a destination, so that their spokes' duals stay apart.
        column = self._shared + np.arange(2 * mean.size).reshape(2 * len(centres), -1)
        column[np.tile(np.isinf(legs[0]), (2, 1))] = -1
        oracle = RoutingOracle(
            self._paths.with_legs(np.tile(legs[0], (2, 1)), np.tile(legs[1], (2, 1))),
            self._hub_column,
            self._link_column,
            self._shared + column.size,
            ceiling,
            self._costing.workers,
            self._poll,
            self._spokes.for_nodes(np.tile(centres, 2), column),
        )
        pairs, pair, flow = _between_regions(demand, region, len(centres))
        mean /= np.maximum(mean.sum(axis=1, keepdims=True), 1e-300)
        point = np.concatenate([np.minimum(growth * x[: self._shared], 1), np.tile(mean.ravel(), 2)])
        batches = oracle.cuts(
            point, pairs, tolls, negligible * len(demand.flow) / len(flow), layering._replace(with_end_hubs=False)
        )
        rows = Rows.stack([Rows(*batch, np.full(len(batch.lower), np.inf)) for batch in batches])
        per_unit = rows.values / np.repeat(flow, rows.lengths())
        has_spoke = self._spokes.column >= 0
        below = [np.where(has_spoke, leg[region] - own, 0) for leg, own in zip(legs, own_legs, strict=True)]
        packed = Struct("bnc_rows", count=len(rows), start=rows.starts, column=rows.columns, value=per_unit)
        regions = Struct(
            "bnc_regions",
            nodes=len(value),
            hubs=value.shape[1],
            regions=len(centres),
            shared=self._shared,
            first_group_column=first_group_column,
            cuts=packed.address[0],
            lower=rows.lower / flow,
            pair=pair,
            column=self._spokes.column,
            value=value,
            collect=own_legs[0],
            deliver=own_legs[1],
            collect_below=below[0],
            deliver_below=below[1],
            end_risk=layering.end_risk,
            lost_cost=self._paths.lost_cost,
            ceiling=ceiling,
        )
        return self._shared_out(regions, demand)

    def _regions(self, value: Floats, count: int) -> tuple[Ints, Ints]:
        """Each node's region by k-means, and the node nearest the middle of each."""
        traffic = self._traffic / self._traffic.sum() + 1e-12
        features = np.hstack([_OWN_PLACE * self._places, value @ self._places[self._spokes.hub_nodes]])
        seeds = [int(traffic.argmax())]
        apart = ((features - features[seeds[0]]) ** 2).sum(axis=1)
        while len(seeds) < count and apart.max() > 0:
            seeds.append(int((apart * traffic).argmax()))
            apart = np.minimum(apart, ((features - features[seeds[-1]]) ** 2).sum(axis=1))
        middles = features[seeds]
        for _ in range(_REFINEMENTS):
            region = np.unique(_squared_distances(features, middles).argmin(axis=1), return_inverse=True)[1]
            member = (region == np.arange(region.max() + 1)[:, None]) * traffic
            middles = member @ features / member.sum(axis=1, keepdims=True)
        return region, np.where(member.T > 0, _squared_distances(features, middles), np.inf).argmin(axis=0)

    def _dearest_legs(self, region: Ints, count: int, legs: Floats) -> Floats:
        """Infinite where no node of the region has the spoke."""
        order = np.argsort(region, kind="stable")
        usable = np.where(self._spokes.column >= 0, legs, -np.inf)[order]
        return np.asarray(np.abs(np.maximum.reduceat(usable, np.searchsorted(region[order], np.arange(count)))))

    def _shared_out(self, regions: Struct, demand: Demand) -> Rows:
        nodes, hubs = self._spokes.column.shape
        longest = self._shared + 1 + hubs * min(nodes, 2 * int(np.diff(demand.group_start).max()))

        def share_out(first: int, last: int) -> Rows:
            starts = np.empty(last - first + 1, np.int32)
            lower = np.empty(last - first)
            columns = np.empty((last - first) * longest, np.int32)
            values = np.empty((last - first) * longest)
            cuts = Struct("bnc_cuts", start=starts, column=columns, value=values, lower=lower)
            check(lib.bnc_share_out_cuts(regions.address, demand.struct.address, first, last, cuts.address))
            return Rows(starts, columns[: starts[-1]], values[: starts[-1]], lower, np.full(len(lower), np.inf))

        workers = self._costing.workers
        return Rows.stack(workers.share_out(share_out, demand.groups, min(workers.threads, demand.groups)))


def _squared_distances(points: Floats, middles: Floats) -> Floats:
    return np.asarray((points**2).sum(axis=1)[:, None] - 2 * points @ middles.T + (middles**2).sum(axis=1))


def _between_regions(demand: Demand, region: Ints, count: int) -> tuple[Demand, Ints, Floats]:
    """The pairs that have flow, each as a group of its own, with each commodity's pair and each pair's flow."""
    code = region[demand.origin] * count + region[demand.destination]
    flow = np.bincount(code, demand.flow).astype(float)
    used = np.flatnonzero(flow)
    pair = (np.cumsum(flow > 0) - 1).astype(np.int32)[code]
    outside = None
    if demand.outside is not None:
        outside = np.full(len(used), np.inf)
        np.minimum.at(outside, pair, demand.outside)
    pairs = Demand(used // count, count + used % count, flow[used], np.arange(len(used) + 1), outside)
    return pairs, pair, flow[used]
