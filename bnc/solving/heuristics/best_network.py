"""Good networks: LP points rounded and repaired, and local search from the best so far."""

from collections.abc import Callable

import numpy as np

from bnc.arrays import Bools, Ints
from bnc.data.network import Network, link_matrix
from bnc.data.spokes import with_own_loops
from bnc.engine import Point
from bnc.formulations.design_columns import DesignColumns
from bnc.models.costing import Costing, Price
from bnc.solving.heuristics.local_search import MAX_HUBS, OneLinkSearch, Search
from bnc.solving.heuristics.starts import first_hubs, rounded_backbone, with_missing_links

MOVES_PER_CALL = 1000
"""Between two polls of the clock."""
# Links times pairs of nodes. A backbone that would take more to price is offered with fewer links.
_PRICING_WORK = 200_000_000


class Heuristics:
    """Keeps the best network that it has found or been shown. Effort is counted, never timed, so runs repeat."""

    def __init__(self, costing: Costing, search: Search | None = None) -> None:
        self.best: Network | None = None
        self.price: Price | None = None
        self.value = np.inf
        """The best network costs no more than this, so whatever costs more can be ruled out."""
        self._costing = costing
        self._params = costing.tuning.heuristics
        self._usable = costing.usable_links()
        self._most_hubs = self._params.most_failing_hubs if costing.paths.may_fail else MAX_HUBS
        self._seen: set[int] = set()
        self._local_search = search or OneLinkSearch(costing)
        self._points = self._calls = 0
        self._next_search = self._params.first_search_at_point

    @property
    def costing(self) -> Costing:
        """What its networks are priced by."""
        return self._costing

    @property
    def has_many_hubs(self) -> bool:
        """Whether the best network has more hubs than random moves can place."""
        many = self._params.many_hubs / 2 if self._costing.needs.hubs else self._params.many_hubs
        return self.best is not None and len(self.best.hubs) > many

    def offer(self, network: Network) -> None:
        """Takes the network if it is protected and cheaper."""
        network = with_own_loops(self._costing.instance, network)
        if not self._costing.allows(network):
            return
        price = self._costing.price(network)
        is_better = self.price is None or price.beats(self.price)
        if price.costs.total < self.value and (is_better or network == self.best):
            self.best = network
            self.price = price
            self.value = self._costing.to_beat = price.costs.total

    def sharpen(self, gap: float = 0.0) -> None:
        """Prices the best network anew, if this `gap` calls for a far sharper price than it has."""
        costing = self._costing
        if costing.paths.may_fail and gap < costing.rough_share * costing.tuning.pricing.gap_per_share / 3:
            costing.aim(costing.accuracy, gap)
            if self.best:
                costing.to_beat = np.inf
                self.offer(self.best)
                costing.to_beat = self.value

    def construct(self, poll: Callable[[], None] = lambda: None, briefly: bool = False) -> None:
        """A first network, grown from the nodes that would be the best single hubs. `briefly`, it is not improved."""
        candidates = np.flatnonzero(self._costing.usable_hubs())
        ranked, covering = first_hubs(self._costing)
        fewest, most = self._costing.needs.hub_range(self._costing.instance.n)
        for count in (fewest + 1, fewest):
            hubs = ranked[: min(max(count, covering), most)]
            self._offer_backbone(hubs)
        poll()
        if self.best is None:
            self._descend(
                hubs, np.zeros((len(hubs),) * 2, bool), candidates, self._params.moves_per_node * len(candidates)
            )
        if not briefly:
            self._search(candidates, self._params.moves_per_node * len(candidates), poll)

    def search_further(self, poll: Callable[[], None]) -> None:
        """Worth its time where screening is slow, as that is quickest around the optimum."""
        candidates = np.flatnonzero(self._costing.usable_hubs())
        self._resite(candidates, poll)
        self._search(candidates, self._params.moves_per_node * len(candidates), poll)
        self._resite(candidates, poll)

    def search_from(self, network: Network) -> None:
        """From another model's network, which need not be feasible."""
        candidates = np.flatnonzero(self._costing.usable_hubs())
        self._descend(*link_matrix(network), candidates, self._params.moves_per_node * len(candidates))

    def round(self, design: DesignColumns, point: Point) -> None:
        """Opens the hubs with the largest values, and the links that the LP favours among them."""
        z = point.x[: len(design.hubs)]
        hubs, linked = rounded_backbone(self._costing, design, point.x)
        if len(hubs) > self._most_hubs:
            self._offer_backbone(hubs)
        elif self._is_new(hubs.tobytes(), linked.tobytes()):
            self._descend(hubs, linked, hubs, moves=0)
        self._points += 1
        if self._points >= self._next_search:
            self._next_search *= 2
            candidates = design.hubs[point.upper[: len(z)] > 0]
            self._search(candidates, self._params.moves_per_point * self._points, point.poll)
            self._resite(candidates, point.poll)

    def _resite(self, candidates: Ints, poll: Callable[[], None]) -> None:
        """Again after each gain, since what links will cost is judged from the network before."""
        while (best := self.best) and self.has_many_hubs and self.value > 0 and self._is_new(best.hubs, "sited"):
            from bnc.solving.heuristics.siting import resited

            poll()
            hubs, linked = resited(self._costing, best, self.value, candidates)
            self._descend(hubs, linked, hubs, moves=0)

    def _search(self, candidates: Ints, moves: int, poll: Callable[[], None]) -> None:
        """Random moves from the best network, in calls that are short enough for the limits to be heeded."""
        for done in range(0, moves, MOVES_PER_CALL):
            if self.best is None:
                return
            poll()
            if len(self.best.hubs) <= self._params.most_hubs_for_moves or self._costing.paths.may_fail:
                self._descend(*link_matrix(self.best), candidates, min(moves - done, MOVES_PER_CALL))

    def _descend(self, hubs: Ints, linked: Bools, candidates: Ints, moves: int) -> None:
        """Offers what the local search makes of these hubs and links."""
        if len(hubs) <= self._most_hubs and len(candidates):
            self._calls += 1
            hubs, linked = self._local_search.improve(hubs, linked, candidates, moves, seed=self._calls)
            if self._costing.needs.allows_change_to(hubs.tolist()):
                self._offer_links(hubs, linked)

    def _offer_backbone(self, hubs: Ints) -> None:
        """All links among the hubs or, where that would take long to price, a ring with chords to near neighbours."""
        needs = self._costing.needs
        hubs = hubs[np.argsort(self._costing.commodities.region[hubs])]
        reach = max(
            _PRICING_WORK // (len(hubs) * self._costing.instance.n**2),
            (max(needs.lam, needs.min_cut) + 1) // 2,
        )
        apart = np.abs(np.subtract.outer(np.arange(len(hubs)), np.arange(len(hubs))))
        self._offer_links(hubs, self._usable[np.ix_(hubs, hubs)] & (np.minimum(apart, len(hubs) - apart) <= reach))

    def _offer_links(self, hubs: Ints, linked: Bools) -> None:
        settled = self._costing.needs.restrictions
        network = Network(
            [*hubs, *settled.open_hubs], [*hubs[np.argwhere(np.triu(linked))].tolist(), *settled.open_links]
        )
        if self._costing.spokes:
            network = with_missing_links(self._costing, network)
        if self._is_new(network):
            self.offer(network)

    def _is_new(self, *key: object) -> bool:
        """True only the first time that it is asked about this key."""
        known = len(self._seen)
        self._seen.add(hash(key))
        return len(self._seen) > known
