"""Local search over hubs and spokes, where each node has one hub. Links are only estimated here."""

import numpy as np

from bnc.arrays import Floats, Ints
from bnc.data.network import Network, link_ends, link_matrix
from bnc.models.chains import Backbone, Chains
from bnc.models.costing import Costing
from separation.chains import ChainCosts
from separation.native import Struct, check, lib, pointer

# What is forbidden costs this much, in a unit that makes a network cost about 1: far more than any overload.
_FORBIDDEN = 1e6
# Until a network shows otherwise, chains are taken to need this share of all links, and to be this much longer.
_FIRST_DENSITY = 0.4
_DETOUR = 1.05


class SingleAllocation:
    """A `home` gives each node's hub. A hub is its own, and -1 stands for none yet."""

    def __init__(self, costing: Costing) -> None:
        assert costing.spokes
        instance = costing.instance
        paths = costing.rules.paths
        self._costing = costing
        self._rules = costing.spokes
        self._total = float(instance.flow.sum()) or 1.0
        self._size = instance.direct_cost or float(costing.hub_cost[np.isfinite(costing.hub_cost)].sum()) or 1.0
        self._flow = np.where(np.eye(instance.n, dtype=bool), 0, instance.flow / self._total)
        self._reverse_flow = np.ascontiguousarray(self._flow.T)
        sent = instance.flow.sum(axis=1)[:, None]
        received = instance.flow.sum(axis=0)[:, None]
        self._legs = sent * paths.collect + received * paths.deliver
        self._between = paths.transfer * (_DETOUR if paths.with_chains else paths.factor)
        if isinstance(paths, ChainCosts):
            # A node whose hub is down loses its flow, and so does not pay its legs.
            self._legs += paths.hub_failure * ((sent + received) * paths.lost_cost - 2 * self._legs)
        else:
            self._legs *= paths.factor.mean()

    def search(self, home: Ints, moves: int, seed: int, like: Network | None, count: int | None = None) -> Ints:
        """Changes hubs too, or keeps their `count`. Links are taken to be as dense as in the network `like`."""
        link_cost = self._costing.instance.link_cost
        if self._costing.paths.with_chains:
            finite = np.where(np.isfinite(link_cost), link_cost, link_cost[np.isfinite(link_cost)].max(initial=0))
            link_cost = np.where(np.eye(len(finite), dtype=bool), finite, _density(finite, like) * finite)
        return self._improve(home, self._between, link_cost, moves, seed, count)

    def reassign(self, home: Ints, network: Network) -> Ints:
        """Keeps the network's hubs, and routes over its own links."""
        paths = self._costing.rules.paths
        backbone = Backbone(self._costing.instance, Network(network.hubs, network.links))
        arcs = backbone.arcs(np.ones(len(network.links), bool))
        among = np.ix_(backbone.hubs, backbone.hubs)
        between = self._between.copy()
        if isinstance(paths, ChainCosts):
            between[among] = np.minimum(Chains(arcs).cost, paths.lost_cost)
        else:
            between[among] = paths.factor[among] * arcs
        return self._improve(home, between, np.zeros_like(between), 0, 0, None)

    def _improve(
        self, home: Ints, between: Floats, link_cost: Floats, moves: int, seed: int, count: int | None
    ) -> Ints:
        costing = self._costing
        nodes = costing.instance.n
        rules = self._rules
        between = np.minimum(between * (self._total / self._size), _FORBIDDEN)
        own_flow = costing.instance.flow.diagonal()[:, None] / self._total * between.diagonal()
        access = np.minimum(self._legs / self._size + own_flow, _FORBIDDEN / 10)
        access[~rules.possible & rules.served[:, None]] = _FORBIDDEN
        fewest, most = costing.needs.hub_range(nodes)
        problem = Struct(
            "bnc_allocation",
            nodes=nodes,
            min_hubs=count or fewest,
            max_hubs=count or most,
            flow=self._flow,
            reverse_flow=self._reverse_flow,
            access=np.ascontiguousarray(access.T),
            between=between,
            pair_cost=np.minimum(link_cost / self._size, _FORBIDDEN / 1000),
            hub_cost=costing.hub_cost / self._size,
            load=rules.load / self._total,
            capacity=rules.capacity / self._total * (1 - 1e-11),
            kept_hub=costing.needs.restrictions.hub_mask(nodes),
        )
        improved = np.array(home, np.int32)
        check(lib.bnc_allocate(problem.address, moves, costing.tuning.spokes.work_per_call, seed, pointer(improved)))
        return improved


def _density(link_cost: Floats, network: Network | None) -> float:
    """The cost of the network's links between hubs, as a share of all that it could have."""
    if network is None or len(network.hubs) < 3:
        return _FIRST_DENSITY
    k, l = link_ends(network).T
    hubs, _ = link_matrix(network)
    possible = float(np.triu(link_cost[np.ix_(hubs, hubs)], 1).sum())
    return float(link_cost[k, l][k != l].sum()) / possible if possible else _FIRST_DENSITY
