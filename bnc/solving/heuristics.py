"""Good networks: LP points rounded and repaired, and local search from the best so far."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from bnc.arrays import Bools, Ints
from bnc.data.network import Network
from bnc.engine import Point
from bnc.formulations.design_columns import DesignColumns
from bnc.models.costing import Costing
from bnc.solving.local_search import MAX_HUBS, LocalSearch, link_matrix

if TYPE_CHECKING:
    from bnc.solving.chain_search import ChainSearch

_FIRST_MOVES_PER_NODE = 3
_FURTHER_MOVES_PER_NODE = 7
_MOVES_PER_POINT = 10
_MOVES_PER_CALL = 1000
# Links times pairs of nodes.
_PRICING_WORK = 200_000_000
# Only a hard instance gets this far, and has local search again at each doubling.
_FIRST_SEARCH_AT_POINT = 16


class Heuristics:
    """Keeps the best network that it has found or been shown. Effort is counted, never timed, so runs repeat."""

    def __init__(self, costing: Costing) -> None:
        self.best: Network | None = None
        self.value = np.inf
        self._costing = costing
        self._usable = costing.usable_links()
        self._seen: set[int] = set()
        self._points = self._calls = 0
        self._next_search = _FIRST_SEARCH_AT_POINT

    def offer(self, network: Network) -> None:
        """Takes the network if it is protected and cheaper."""
        if self._costing.needs.met_by(network) and (value := self._costing.costs(network).total) < self.value:
            self.best, self.value = network, value
            self._costing.to_beat = value

    def construct(self, poll: Callable[[], None] = lambda: None) -> None:
        """A first network, grown from the nodes that would be the best single hubs."""
        instance, paths, needs = self._costing.instance, self._costing.paths, self._costing.needs
        access = instance.flow.sum(axis=1) @ paths.collect + instance.flow.sum(axis=0) @ paths.deliver
        candidates = np.flatnonzero(self._costing.usable_hubs())
        access[list(needs.restrictions.open_hubs)] = -np.inf
        ranked = candidates[np.argsort(instance.hub_cost[candidates] + access[candidates], kind="stable")]
        for count in [needs.hubs] if needs.hubs else [needs.fewest_hubs + 1, needs.fewest_hubs]:
            hubs = ranked[:count]
            self._offer_backbone(hubs)
        poll()
        if self.best is None:
            self._descend(hubs, np.zeros((len(hubs),) * 2, bool), candidates, _FIRST_MOVES_PER_NODE * len(candidates))
        self._search(candidates, _FIRST_MOVES_PER_NODE * len(candidates), poll)

    def search_further(self, poll: Callable[[], None]) -> None:
        """Worth its time where screening is slow, as that is quickest around the optimum."""
        candidates = np.flatnonzero(self._costing.usable_hubs())
        self._search(candidates, _FURTHER_MOVES_PER_NODE * len(candidates), poll)

    def search_from(self, network: Network) -> None:
        """From another model's network, which need not be feasible."""
        candidates = np.flatnonzero(self._costing.usable_hubs())
        self._descend(*link_matrix(network), candidates, _FIRST_MOVES_PER_NODE * len(candidates))

    def round(self, design: DesignColumns, point: Point) -> None:
        """Opens the hubs with the largest values, and the links that the LP favours among them."""
        z, needs = point.x[: len(design.hubs)], self._costing.needs
        settled = 2 * needs.restrictions.hub_mask(self._costing.instance.n)[design.hubs]
        chosen = np.sort(
            np.argsort(-z - settled, kind="stable")[: needs.hubs or max(needs.fewest_hubs, round(z.sum()))]
        )
        hubs, columns = design.hubs[chosen], design.link_column[np.ix_(chosen, chosen)]
        linked = (columns >= 0) & (point.x[columns] > np.minimum.outer(z[chosen], z[chosen]) / 2)
        if len(hubs) > MAX_HUBS:
            self._offer_backbone(hubs)
        elif self._is_new(hubs.tobytes(), linked.tobytes()):
            self._descend(hubs, linked, hubs, moves=0)
        self._points += 1
        if self._points >= self._next_search:
            self._next_search *= 2
            self._search(design.hubs[point.upper[: len(z)] > 0], _MOVES_PER_POINT * self._points, point.poll)

    @cached_property
    def _local_search(self) -> "LocalSearch | ChainSearch":
        costing = self._costing
        instance = costing.instance
        size = instance.direct_cost or 1.0
        demand = costing.commodities.sampled(max(1500, 8 * instance.n))
        if costing.paths.with_chains:
            from bnc.solving.chain_search import ChainSearch

            return ChainSearch(costing, demand, size)
        return LocalSearch(costing.paths, demand, costing.hub_cost, instance.link_cost, costing.needs, size)

    def _search(self, candidates: Ints, moves: int, poll: Callable[[], None]) -> None:
        for done in range(0, moves, _MOVES_PER_CALL):
            if self.best is None:
                return
            poll()
            self._descend(*link_matrix(self.best), candidates, min(moves - done, _MOVES_PER_CALL))

    def _descend(self, hubs: Ints, linked: Bools, candidates: Ints, moves: int) -> None:
        if len(hubs) <= MAX_HUBS and len(candidates):
            self._calls += 1
            self._offer_links(*self._local_search.improve(hubs, linked, candidates, moves, seed=self._calls))

    def _offer_backbone(self, hubs: Ints) -> None:
        """All links among the hubs or, where that would take long to price, a ring with chords to near neighbours."""
        needs = self._costing.needs
        hubs = hubs[np.argsort(self._costing.commodities.region[hubs])]
        reach = max(
            _PRICING_WORK // (len(hubs) * self._costing.instance.n**2), (max(needs.lam, needs.min_cut) + 1) // 2
        )
        apart = np.abs(np.subtract.outer(np.arange(len(hubs)), np.arange(len(hubs))))
        self._offer_links(hubs, self._usable[np.ix_(hubs, hubs)] & (np.minimum(apart, len(hubs) - apart) <= reach))

    def _offer_links(self, hubs: Ints, linked: Bools) -> None:
        settled = self._costing.needs.restrictions
        network = Network(
            [*hubs, *settled.open_hubs], [*hubs[np.argwhere(np.triu(linked))].tolist(), *settled.open_links]
        )
        if self._is_new(network):
            self.offer(network)

    def _is_new(self, *key: object) -> bool:
        known = len(self._seen)
        self._seen.add(hash(key))
        return len(self._seen) > known
