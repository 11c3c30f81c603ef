"""Local search over hubs and spokes, where each node has one hub. Links are only estimated here."""

import numpy as np

from bnc.arrays import Floats, Ints
from bnc.data.network import Network
from bnc.models.chains import Backbone
from bnc.models.costing import Costing
from separation.chains import ChainCosts
from separation.native import Struct, check, lib, pointer

# What is forbidden costs this much, in a unit that makes a network cost about 1: far more than any overload.
_FORBIDDEN = 1e6
# Sums between two polls of the clock: about a tenth of a second.
_WORK_PER_CALL = 6e8


class SingleAllocation:
    """A `home` gives each node's hub. A hub is its own, and -1 stands for none yet."""

    def __init__(self, costing: Costing) -> None:
        assert costing.spokes
        instance = costing.instance
        paths = costing.rules.paths
        self._costing = costing
        self._rules = costing.spokes
        flow = self._hub_flow = _through_hubs(costing)
        self._total = float(instance.flow.sum()) or 1.0
        self._size = instance.direct_cost or float(costing.hub_cost[np.isfinite(costing.hub_cost)].sum()) or 1.0
        self._flow = np.where(np.eye(instance.n, dtype=bool), 0, flow / self._total)
        self._reverse_flow = np.ascontiguousarray(self._flow.T)
        sent = flow.sum(axis=1)[:, None]
        received = flow.sum(axis=0)[:, None]
        self._legs = costing.rules.estimate(None).leg_factor * (sent * paths.collect + received * paths.deliver)
        if isinstance(paths, ChainCosts):
            # A node whose hub is down loses its flow, and so does not pay its legs.
            self._legs += paths.hub_failure * ((sent + received) * paths.lost_cost - 2 * self._legs)
        if costing.tariff.spoke_cost is not None:
            self._legs += costing.tariff.spoke_cost

    def search(self, home: Ints, moves: int, seed: int, like: Network | None, count: int | None = None) -> Ints:
        """Changes hubs too, or keeps their `count`. Links are taken to be as dense as in the network `like`."""
        estimate = self._costing.rules.estimate(like)
        return self._improve(home, estimate.between, estimate.links, moves, seed, count)

    def reassign(self, home: Ints, network: Network) -> Ints:
        """Keeps the network's hubs, and routes over its own links."""
        costing = self._costing
        backbone = Backbone(costing.instance, Network(network.hubs, network.links), costing.tariff)
        among = np.ix_(backbone.hubs, backbone.hubs)
        between = costing.rules.estimate(None).between
        by_links = costing.rules.paths.surcharge[among] * costing.rules.between(backbone.arcs())
        between[among] = np.minimum(by_links, costing.tariff.lost_cost)
        return self._improve(home, between, np.zeros_like(between), 0, 0, None)

    def _improve(
        self, home: Ints, between: Floats, link_cost: Floats, moves: int, seed: int, count: int | None
    ) -> Ints:
        costing = self._costing
        nodes = costing.instance.n
        rules = self._rules
        between = np.minimum(between * (self._total / self._size), _FORBIDDEN)
        own_flow = self._hub_flow.diagonal()[:, None] / self._total * between.diagonal()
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
            hub_cost=np.maximum(costing.net_hub_cost, 0) / self._size,
            load=rules.load / self._total,
            capacity=rules.capacity / self._total * (1 - 1e-11),
            kept_hub=costing.needs.restrictions.hub_mask(nodes),
        )
        improved = np.array(home, np.int32)
        check(lib.bnc_allocate(problem.address, moves, _WORK_PER_CALL, seed, pointer(improved)))
        return improved


def _through_hubs(costing: Costing) -> Floats:
    """All flow but that whose direct lane beats even hubs at its own two ends."""
    tariff = costing.tariff
    if tariff.lanes is None:
        return tariff.flow
    shortest = tariff.collect.diagonal()[:, None] + tariff.transfer + tariff.deliver.diagonal()
    return np.asarray(tariff.flow - tariff.lanes.flow * (tariff.lanes.direct <= shortest))
