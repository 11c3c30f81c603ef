"""Local search that moves hubs, links and homes together, and prices failures and vehicles between pairs of hubs."""

from functools import partial

import numpy as np

from bnc.arrays import Floats
from bnc.data.network import Network, link_ends, spoke_ends
from bnc.models.costing import Costing
from bnc.models.flows import Flows
from bnc.models.router import Router
from separation.chains import ChainCosts
from separation.native import Struct, check, lib, pointer

MOST_HUBS: int = lib.BNC_HOME_HUBS
# What is forbidden costs this much, in a unit that makes a network cost about 1.
_FORBIDDEN = 1e3
# A call cannot be interrupted, and this takes under a second.
_MOST_WORK = 8e8


class HomeSearch:
    """For chains under single allocation. It works with estimates: price its results anew.

    Flow that goes direct or is lost in the network that it starts from is taken to stay so.
    """

    def __init__(self, costing: Costing) -> None:
        self._costing = costing
        self._problem: Struct | None = None
        self._size = np.inf
        self._seed = 0

    def improve(self, network: Network, size: float, work: float, tolerance: float, tries: int = 1) -> list[Network]:
        """The results of so many `tries`, side by side on the threads. Each has its own seed, and does `work` sums.

        The network costs about `size`. At first a change may cost the share `tolerance` of that more.
        """
        costing = self._costing
        if len(network.hubs) > MOST_HUBS or not 0 < size < np.inf:
            return []
        if self._problem is None or size < self._size / 2 or costing.tariff.has_outside_prices:
            self._problem = self._described(network, size)
            self._size = size
        search = partial(self._search, network, min(work, _MOST_WORK), tolerance)
        self._seed += tries
        if tries == 1:
            return [search(self._seed)]
        return costing.workers.share_out(lambda number, _: search(self._seed - number), tries, tries)

    def _search(self, network: Network, work: float, tolerance: float, seed: int) -> Network:
        costing = self._costing
        assert costing.spokes and self._problem
        nodes = costing.instance.n
        home = np.full(nodes, network.hubs[0], np.int32)
        node, hub = spoke_ends(network).T
        home[node] = hub
        linked = np.zeros((nodes, nodes), bool)
        k, l = link_ends(network).T
        linked[k, l] = linked[l, k] = True
        check(lib.bnc_improve_homes(self._problem.address, work, tolerance, seed, pointer(home), pointer(linked)))
        hubs = np.flatnonzero(home == np.arange(nodes))
        links = linked[np.ix_(hubs, hubs)] | np.diag(np.isfinite(costing.tariff.link_cost[hubs, hubs]))
        served = np.flatnonzero(costing.spokes.served | (home == np.arange(nodes)))
        return Network(
            hubs, hubs[np.argwhere(np.triu(links))].tolist(), np.column_stack([served, home[served]]).tolist()
        )

    def _described(self, network: Network, size: float) -> Struct:
        costing = self._costing
        tariff = costing.tariff
        needs = costing.needs
        paths = costing.paths
        rules = costing.spokes
        assert rules and isinstance(paths, ChainCosts)
        nodes = costing.instance.n
        flow = (
            _by_hubs(Router(costing.instance, network, tariff).intact, nodes)
            if tariff.has_outside_prices
            else tariff.flow
        )
        total = float(flow.sum()) or 1.0
        legs = flow.sum(axis=1)[:, None] * tariff.collect + flow.sum(axis=0)[:, None] * tariff.deliver
        lost_cost = max(paths.lost_cost - float(legs[tuple(spoke_ends(network).T)].sum()) / total, 0)
        if rules.routes_needed:
            lost_cost = max(lost_cost, _FORBIDDEN * size / total)
        at_home = tariff.transfer.diagonal() + paths.hub_failure * lost_cost
        access = legs + flow.diagonal()[:, None] * at_home + (0 if tariff.spoke_cost is None else tariff.spoke_cost)
        vehicles = tariff.vehicles
        if vehicles:
            access += np.sum(vehicles.spoke_costs(flow), axis=0)
        access = np.where(rules.possible | ~rules.served[:, None], np.minimum(access / size, _FORBIDDEN), _FORBIDDEN)
        apart = np.where(np.eye(nodes, dtype=bool), 0, flow / total)
        loops = tariff.link_cost.diagonal()
        fewest, most = needs.hub_range(nodes)
        return Struct(
            "bnc_homes",
            nodes=nodes,
            min_hubs=fewest,
            max_hubs=most,
            max_changes=nodes if needs.max_changes is None else needs.max_changes,
            min_cut=needs.min_cut,
            flow=apart,
            reverse_flow=np.ascontiguousarray(apart.T),
            access=np.ascontiguousarray(access.T),
            transfer=np.ascontiguousarray(tariff.transfer * (total / size)),
            hub_cost=(costing.net_hub_cost + np.where(np.isfinite(loops), loops, 0)) / size,
            link_cost=np.ascontiguousarray(tariff.link_cost / size),
            hub_failure=paths.hub_failure,
            link_failure=paths.factor,
            lost_cost=lost_cost * total / size,
            vehicle=vehicles.on_links / total if vehicles else 0.0,
            empty_rate=np.ascontiguousarray((vehicles.rates if vehicles else tariff).transfer * (total / size)),
            load=rules.load / total,
            capacity=rules.capacity / total * (1 - 1e-11),
            kept_hub=needs.restrictions.hub_mask(nodes),
            kept_link=needs.restrictions.open_mask(nodes),
            hub_today=np.isin(np.arange(nodes), needs.todays_hubs),
        )


def _by_hubs(flows: Flows, nodes: int) -> Floats:
    """By origin and destination: the flow that takes the hubs."""
    pair = flows.origin * nodes + flows.destination
    return np.bincount(pair, flows.flow * (flows.way >= 0), nodes * nodes).reshape(nodes, nodes).astype(float)
