"""The best few spokes of each node on a given backbone, one node at a time."""

import numpy as np

from bnc.arrays import Bools, Floats
from bnc.data.network import Network
from bnc.models.chains import Backbone
from bnc.models.costing import Costing
from separation.chains import ChainCosts

_SWEEPS = 3


def with_best_spokes(costing: Costing, network: Network) -> Network:
    """Each node in turn takes the hubs that suit it best, given the others'. At first those may use all hubs."""
    assert costing.spokes and costing.spokes.limit
    instance = costing.instance
    paths = costing.paths
    if not network.links:
        return network
    backbone = Backbone(instance, Network(network.hubs, network.links), costing.tariff)
    hubs = backbone.hubs
    between = costing.rules.between(backbone.arcs())
    # What a unit is taken to cost where it has no route, and how often it loses its best one.
    worst = 3 * costing.rules.ceiling() / (float(instance.flow.sum()) or 1)
    risk = 0.0
    if isinstance(paths, ChainCosts):
        worst = paths.lost_cost
        risk = float(paths.hub_failure[hubs].mean() + backbone.failure.mean() / 2)
    possible = costing.spokes.possible[:, hubs]
    used = possible.copy()
    streams = costing.tariff.streams
    for _ in range(_SWEEPS):
        before = used.copy()
        # From leaving each hub to each destination, and from each origin to arriving at each hub.
        onward = (between + np.where(used, backbone.deliver, np.inf)[:, None]).min(axis=2)
        inward = (between.T + np.where(used, backbone.collect, np.inf)[:, None]).min(axis=2)
        for node in np.flatnonzero(costing.spokes.served).tolist():
            by_hubs = np.minimum(np.vstack([backbone.collect[node] + onward, backbone.deliver[node] + inward]), worst)
            costs = np.vstack([np.minimum(by_hubs, _both_ways(direct, node)[:, None]) for _, direct in streams])
            flow = np.concatenate([_both_ways(flow, node) for flow, _ in streams])
            used[node] = _best_few(costs, flow, possible[node], hubs == node, costing.spokes.limit, risk, worst)
            onward[node] = (between + np.where(used[node], backbone.deliver[node], np.inf)).min(axis=1)
            inward[node] = (between.T + np.where(used[node], backbone.collect[node], np.inf)).min(axis=1)
        if (used == before).all():
            break
    nodes, places = np.nonzero(used)
    return Network(network.hubs, network.links, np.column_stack([nodes, hubs[places]]).tolist())


def _both_ways(matrix: Floats, node: int) -> Floats:
    return np.append(matrix[node], matrix[:, node])


def _best_few(costs: Floats, flow: Floats, possible: Bools, own: Bools, limit: int, risk: float, worst: float) -> Bools:
    """Greedily, and then choosing the first again. With the chance `risk`, a flow has to take its second-best hub."""

    def best_addition(chosen: Bools) -> int:
        padded = np.column_stack([costs[:, chosen], np.full((len(costs), 2), worst)])
        first, second = np.sort(padded, axis=1)[:, :2].T[:, :, None]
        totals = flow @ ((1 - risk) * np.minimum(first, costs) + risk * np.clip(costs, first, second))
        return int(np.where(possible & ~chosen, totals, np.inf).argmin())

    if possible.sum() <= limit:
        return possible
    chosen = own.copy()
    added = []
    while chosen.sum() < limit:
        added.append(best_addition(chosen))
        chosen[added[-1]] = True
    if len(added) > 1:
        chosen[added[0]] = False
        chosen[best_addition(chosen)] = True
    return chosen
