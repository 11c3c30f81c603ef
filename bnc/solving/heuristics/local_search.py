"""Local search over hubs and links that keeps the required connectivity."""

from typing import Any, Protocol, cast

import numpy as np

from bnc.models.costing import Costing
from bnc.models.rules import Needs
from separation.native import Bools, Floats, Ints, Struct, check, ffi, lib, pointer
from separation.paths import Demand, PathCosts

MAX_HUBS: int = lib.BNC_DESIGN_HUBS
# Commodities priced over one link in one call into C: about a tenth of a second.
_WORK_PER_CALL = 2e8
_LANES = 8
# Commodities times nodes, which sets the memory of one search.
_MOST_CELLS = 2_000_000
# Costs are capped here, in a unit that makes a network cost about 1, so that single precision holds their sums.
_DEAREST = 1e6


class LocalSearch:
    """`size` is about what a network costs. The search works in single precision: price its results anew."""

    def __init__(
        self, paths: PathCosts, demand: Demand, hub_cost: Floats, link_cost: Floats, needs: Needs, size: float
    ) -> None:
        fewest, most = needs.hub_range(paths.hubs)
        total = float(demand.flow.sum()) or 1.0
        padding = (0, -len(demand.flow) % _LANES)

        def capped(costs: Floats) -> np.ndarray:
            return np.ascontiguousarray(np.minimum(costs, _DEAREST), np.float32)

        self._landscape = Struct(
            "bnc_landscape",
            hubs=paths.hubs,
            samples=len(demand.flow) + padding[1],
            with_backup=paths.with_backup,
            min_hubs=fewest,
            max_hubs=most,
            min_cut=needs.min_cut,
            kept_hub=needs.restrictions.hub_mask(paths.hubs),
            kept_link=needs.restrictions.open_mask(paths.hubs),
            min_links=needs.min_links,
            flow=np.pad(demand.flow / total, padding).astype(np.float32),
            outside=None if demand.outside is None else capped(np.pad(demand.outside, padding) * (total / size)),
            collect=capped(paths.collect.T * (total / size)).take(np.pad(demand.origin, padding), axis=1),
            deliver=capped(paths.deliver.T * (total / size)).take(np.pad(demand.destination, padding), axis=1),
            transfer=capped(paths.transfer * (total / size)),
            factor=capped(paths.factor),
            hub_cost=hub_cost / size,
            link_cost=np.ascontiguousarray(link_cost / size),
            **{"lambda": needs.lam},
        )

    def improve(self, hubs: Ints, linked: Bools, candidates: Ints, moves: int, seed: int) -> tuple[Ints, Bools]:
        """Repairs the links, then tries `moves` changes that may open any of `candidates`.

        `linked` is a symmetric matrix over `hubs`. The result is feasible unless no repair was found.
        """
        design = Struct("bnc_design", size=len(hubs)).address
        size = len(hubs)
        matrix = np.frombuffer(cast("Any", ffi.buffer(design.linked)), bool).reshape(MAX_HUBS, MAX_HUBS)
        matrix[:size, :size] = linked
        design.hub = hubs.tolist()
        design.degree = (linked.sum(axis=1) - linked.diagonal()).tolist()
        choices = pointer(np.ascontiguousarray(candidates, np.int32))
        check(
            lib.bnc_local_search(self._landscape.address, len(candidates), choices, moves, _WORK_PER_CALL, seed, design)
        )
        return np.array(list(design.hub[0 : design.size])), matrix[: design.size, : design.size].copy()


class Search(Protocol):
    """Any local search over hubs and links."""

    def improve(self, hubs: Ints, linked: Bools, candidates: Ints, moves: int, seed: int) -> tuple[Ints, Bools]:
        """As `LocalSearch.improve`."""


class OneLinkSearch:
    """`LocalSearch` on a sample that grows with the hubs, or it would fit their many links to chance."""

    def __init__(self, costing: Costing) -> None:
        self._costing = costing
        self._searches: dict[int, LocalSearch] = {}

    def improve(self, hubs: Ints, linked: Bools, candidates: Ints, moves: int, seed: int) -> tuple[Ints, Bools]:
        """As `LocalSearch.improve`."""
        costing = self._costing
        params = costing.tuning.heuristics
        nodes = costing.instance.n
        samples = sample_size(costing)
        while samples < min(params.sample_per_pair * len(hubs) ** 2, len(costing.commodities), _MOST_CELLS // nodes):
            samples *= 2
        if samples not in self._searches:
            self._searches[samples] = search_over(costing, costing.paths, sample_for(costing, samples), costing.needs)
        return self._searches[samples].improve(hubs, linked, candidates, moves, seed)


def sample_size(costing: Costing) -> int:
    """Commodities enough to rank networks that differ by a hub."""
    return max(costing.tuning.heuristics.sample, costing.tuning.screening.sample_per_node * costing.instance.n)


def sample_for(costing: Costing, size: int) -> Demand:
    """Where spokes have a limited reach, it has every node."""
    return costing.commodities.sampled(size, with_every_node=costing.spokes is not None)


def search_over(costing: Costing, paths: PathCosts, demand: Demand, needs: Needs) -> LocalSearch:
    """With the costing's hubs and links. A hub that saves more by staying than it costs counts as free."""
    hub_cost = np.maximum(costing.net_hub_cost, 0)
    size = costing.instance.direct_cost or 1.0
    return LocalSearch(costing.within_reach(paths), demand, hub_cost, costing.tariff.link_cost, needs, size)
