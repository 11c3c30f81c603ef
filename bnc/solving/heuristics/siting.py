"""Where many hubs belong, judged as if all links were open. Random moves are slow to find that."""

import numpy as np

from bnc.arrays import Bools, Floats, Ints
from bnc.data.network import Network, link_ends, link_matrix
from bnc.models.costing import Costing
from bnc.solving.heuristics.local_search import MAX_HUBS
from separation.native import Struct, check, lib, pointer

# Commodities priced over one hub in one call into C: about a tenth of a second.
_WORK_PER_CALL = 6e8
_LANES = 16
# As in the local search, costs are capped in a unit that makes a network cost about 1.
_DEAREST = 1e3


def resited(costing: Costing, start: Network, size: float, candidates: Ints) -> tuple[Ints, Bools]:
    """Hubs and a matrix of links, reached from `start`, which costs `size`. The links may need repair.

    Hubs that stay keep theirs, and each new one gets its cheapest few.
    """
    hubs = _sited_hubs(costing, start, size, candidates)
    link_cost = costing.tariff.link_cost
    linked = np.zeros(link_cost.shape, bool)
    linked[np.ix_(start.hubs, start.hubs)] = link_matrix(start)[1]
    new = np.setdiff1d(hubs, start.hubs, assume_unique=True)
    cheapest = np.argsort(link_cost[np.ix_(new, hubs)], axis=1, kind="stable")[:, : costing.needs.lam + 1]
    linked[new[:, None], hubs[cheapest]] = True
    return hubs, ((linked | linked.T) & np.isfinite(link_cost))[np.ix_(hubs, hubs)]


def _sited_hubs(costing: Costing, start: Network, size: float, candidates: Ints) -> Ints:
    instance = costing.instance
    paths = costing.within_reach(costing.paths)
    needs = costing.needs
    k, l = link_ends(start).T
    factor = float(paths.surcharge[k, l].mean())
    total = float(instance.flow.sum()) or 1.0
    padding = ((0, 0), (0, -instance.n % _LANES))

    def capped(costs: Floats) -> np.ndarray:
        with np.errstate(invalid="ignore"):
            return np.ascontiguousarray(np.fmin(costs * (factor * total / size), _DEAREST), np.float32)

    is_open = np.zeros(instance.n, bool)
    hub_cost = np.full(instance.n, np.inf)
    is_open[list(start.hubs)] = True
    hub_cost[candidates] = np.maximum(costing.net_hub_cost, 0)[candidates]
    hub_cost[is_open] = np.maximum(costing.net_hub_cost, 0)[is_open]
    siting = Struct(
        "bnc_siting",
        nodes=instance.n,
        width=instance.n + padding[1][1],
        min_hubs=needs.hubs or needs.fewest_hubs,
        max_hubs=needs.hubs or min(needs.max_hubs or MAX_HUBS, MAX_HUBS),
        flow=np.ascontiguousarray(np.pad(instance.flow / total, padding), np.float32),
        outside=capped(np.pad(_usual_outside(costing), padding)) if costing.tariff.has_outside_prices else None,
        collect=capped(np.pad(paths.collect.T, padding)),
        deliver=capped(np.pad(paths.deliver.T, padding)),
        transfer=capped(np.where(np.isfinite(costing.tariff.link_cost), paths.transfer, np.inf)),
        hub_cost=(hub_cost + costing.tariff.link_cost[k, l].sum() / len(start.hubs)) / size,
        kept_hub=needs.restrictions.hub_mask(instance.n),
    )
    check(
        lib.bnc_site_hubs(siting.address, instance.n // 12, _WORK_PER_CALL, hash(start.hubs) % 2**32, pointer(is_open))
    )
    return np.flatnonzero(is_open)


def _usual_outside(costing: Costing) -> Floats:
    """The outside price of most of each pair's flow."""
    tariff = costing.tariff
    flow, direct = tariff.streams[-1]
    return np.minimum(np.where(2 * flow >= tariff.flow, direct, np.inf), tariff.lost_cost)
