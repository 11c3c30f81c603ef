"""Good networks where each node has only one spoke, or a few."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from bnc.arrays import Floats, Ints
from bnc.data.network import Network, spoke_ends
from bnc.engine import Point
from bnc.formulations.design_columns import DesignColumns
from bnc.models.costing import Costing
from bnc.solving.heuristics.annealing import Annealing
from bnc.solving.heuristics.best_network import MOVES_PER_CALL, Heuristics
from bnc.solving.heuristics.home_search import MOST_HUBS, HomeSearch
from bnc.solving.heuristics.several_spokes import with_best_spokes
from bnc.solving.heuristics.single_allocation import SingleAllocation
from bnc.solving.heuristics.spoke_links import with_all_links, with_needed_links
from bnc.solving.heuristics.starts import first_hubs, rounded_backbone, rounded_places

Linker = Callable[[Costing, Network], Network]
"""Finds links for a network whose hubs and spokes are settled."""

# Moves times pairs of nodes: about a second.
_ANNEALING_WORK = 600_000
_MOST_ANNEALING_MOVES = 200
_WORK_PER_PAIR = 8e4


def _first_backbone(costing: Costing) -> Network:
    ranked, covering = first_hubs(costing)
    fewest, most = costing.needs.hub_range(costing.instance.n)
    return Network(ranked[: min(max(fewest, covering, len(costing.needs.todays_hubs)), most)], [])


class SeveralHubsHeuristics(Heuristics):
    """Spokes and links are chosen in turn. Hubs lie much as they would with no limit, so they come from `unlimited`."""

    def __init__(self, costing: Costing, link: Linker, unlimited: Heuristics) -> None:
        super().__init__(costing)
        self._link = link
        self.unlimited = unlimited

    def construct(self, poll: Callable[[], None] = lambda: None, briefly: bool = False) -> None:
        self.search_from(_first_backbone(self._costing))
        poll()
        self.unlimited.construct(poll)
        self.search_from(self.unlimited.best)

    def search_further(self, poll: Callable[[], None]) -> None:
        self.unlimited.search_further(poll)
        self.search_from(self.unlimited.best)
        if self._costing.paths.with_chains:
            Annealing(self).run(min(_ANNEALING_WORK // self._costing.instance.n**2, _MOST_ANNEALING_MOVES), 0.0, poll)

    def search_from(self, network: Network | None) -> None:
        """Offers these hubs with good spokes, and with links that start from the network's."""
        if network is None or not network.hubs:
            return
        linked = network if network.links else with_all_links(self._costing, network)
        found = self._link(self._costing, with_best_spokes(self._costing, linked))
        self.offer(found)
        if found.links != network.links:
            self.offer(with_best_spokes(self._costing, found))

    def round(self, design: DesignColumns, point: Point) -> None:
        hubs, linked = rounded_backbone(self._costing, design, point.x)
        if self._is_new(hubs.tobytes(), linked.tobytes()):
            self.search_from(Network(hubs, hubs[np.argwhere(linked)].tolist()))


class OneHubHeuristics(Heuristics):
    """Under single allocation the hubs move with the spokes. Those and the links are chosen in turn."""

    def __init__(self, costing: Costing, link: Linker) -> None:
        super().__init__(costing)
        self._link = link

    @cached_property
    def _allocation(self) -> SingleAllocation:
        return SingleAllocation(self._costing)

    @property
    def has_many_hubs(self) -> bool:
        return super().has_many_hubs or bool(self._costing.spokes and self._costing.spokes.has_capacities)

    def construct(self, poll: Callable[[], None] = lambda: None, briefly: bool = False) -> None:
        first = _first_backbone(self._costing)
        self.search_from(first)
        poll()
        self._search_hubs(self._homes(self.best or first), self._moves, poll)

    def search_further(self, poll: Callable[[], None]) -> None:
        if self.best is None:
            return
        self._search_hubs(self._homes(self.best), 2 * self._moves, poll)
        fewest, most = self._costing.needs.hub_range(self._costing.instance.n)
        if self._costing.links_are_free or fewest == most:
            return
        # Links are only estimated while hubs move, so the neighbouring numbers of hubs get a search of their own.
        for step in (1, -1, 0):
            count = int(np.clip(len(self.best.hubs) + step, fewest, most))
            self._search_hubs(self._with_count(self._homes(self.best), count), self._moves, poll, count)

    def search_from(self, network: Network) -> None:
        if network.hubs:
            self._complete(self._allocation.search(self._homes(network), 0, 0, self.best), network.links)

    def round(self, design: DesignColumns, point: Point) -> None:
        hubs, linked = rounded_backbone(self._costing, design, point.x)
        columns = design.spoke_column(self._costing.instance.n)
        values = np.where(columns >= 0, point.x[columns], 0)
        self._round_homes(design.hubs, values, hubs[np.argwhere(linked)].tolist(), point.poll)

    def round_spokes(self, hubs: Ints, values: Floats, poll: Callable[[], None]) -> None:
        """From the `values` of the spokes, nodes × `hubs`, under single allocation."""
        self._round_homes(hubs, values, [], poll)

    @property
    def _moves(self) -> int:
        return self._costing.tuning.spokes.moves_per_node * self._costing.instance.n

    def _round_homes(self, hubs: Ints, values: Floats, links: list[list[int]], poll: Callable[[], None]) -> None:
        chosen = rounded_places(self._costing, hubs, values[hubs, np.arange(len(hubs))])
        values = values[:, chosen]
        home = np.where(values.max(axis=1) > 0, hubs[chosen][values.argmax(axis=1)], -1)
        home[hubs[chosen]] = hubs[chosen]
        if self._is_new(home.tobytes(), str(links)):
            self._complete(self._allocation.search(home, 0, 0, self.best), links)
        self._points += 1
        if self._points >= self._next_search:
            self._next_search *= 2
            self._search_again(home, poll)

    def _search_again(self, home: Ints, poll: Callable[[], None]) -> None:
        self._search_hubs(home, self._params.moves_per_point * self._points, poll)

    def _search_hubs(self, home: Ints, moves: int, poll: Callable[[], None], count: int | None = None) -> None:
        """In calls that are short enough for the limits to be heeded."""
        for done in range(0, moves, MOVES_PER_CALL):
            poll()
            self._calls += 1
            home = self._allocation.search(home, min(moves - done, MOVES_PER_CALL), self._calls, self.best, count)
            self._complete(home, [])

    def _complete(self, home: Ints, links: Sequence[Sequence[int]]) -> None:
        """Finds links for these homes, then better homes for those links."""
        if not self._is_new(home.tobytes(), str(links), "linked"):
            return
        network = self._link(self._costing, self._network(home, links))
        self.offer(network)
        if not self._costing.links_are_free and ((better := self._allocation.reassign(home, network)) != home).any():
            self.offer(self._link(self._costing, self._network(better, network.links)))

    def _network(self, home: Ints, links: Sequence[Sequence[int]]) -> Network:
        assert self._costing.spokes
        is_hub = home == np.arange(len(home))
        nodes = np.flatnonzero(self._costing.spokes.served | is_hub)
        return Network(np.flatnonzero(is_hub).tolist(), links, np.column_stack([nodes, home[nodes]]).tolist())

    def _homes(self, network: Network) -> Ints:
        home = np.full(self._costing.instance.n, -1)
        node, hub = spoke_ends(network).T
        home[node] = hub
        home[list(network.hubs)] = network.hubs
        return home

    def _with_count(self, home: Ints, count: int) -> Ints:
        """Opens or closes any one hub if the count calls for it. The search then finds a better one."""
        is_hub = home == np.arange(len(home))
        is_kept = self._costing.needs.restrictions.hub_mask(len(home))
        if count > is_hub.sum():
            sites = np.flatnonzero(~is_hub & np.isfinite(self._costing.hub_cost))[:1]
            home[sites] = sites
        elif count < is_hub.sum():
            home[np.flatnonzero(is_hub & ~is_kept)[:1]] = -1
        return home


class HomeHubHeuristics(OneHubHeuristics):
    """With chains, `HomeSearch` finds the links and polishes each network."""

    def __init__(self, costing: Costing, link: Linker) -> None:
        super().__init__(costing, link)
        self._home_search = HomeSearch(costing)
        # Pricing failures takes as long as settling the homes of a hundred nodes.
        self._work = costing.tuning.spokes.home_work * (costing.instance.n + (100 if costing.paths.may_fail else 0))

    def construct(self, poll: Callable[[], None] = lambda: None, briefly: bool = False) -> None:
        super().construct(poll)
        self._polish_best(self._work / 2, poll)

    def search_further(self, poll: Callable[[], None]) -> None:
        if self._costing.links_are_free:
            super().search_further(poll)
        self._polish_best(self._work, poll)

    def _search_again(self, home: Ints, poll: Callable[[], None]) -> None:
        """In step with the cuts, whose time grows with the pairs of nodes."""
        self._polish_best(_WORK_PER_PAIR * self._costing.instance.n**2 * (1 + self._costing.paths.may_fail), poll)

    def _polish_best(self, work: float, poll: Callable[[], None]) -> None:
        poll()
        if self.best:
            self._polish(self.best, work, self._costing.tuning.spokes.home_tolerance, tries=2)

    def _polish(self, network: Network, work: float, tolerance: float, tries: int = 1) -> None:
        for found in self._home_search.improve(network, self.value, work, tolerance, tries):
            if self._is_new(found):
                self.offer(found)

    def _complete(self, home: Ints, links: Sequence[Sequence[int]]) -> None:
        network = self._network(home, links or with_all_links(self._costing, self._network(home, [])).links)
        if self.best is None or len(network.hubs) > MOST_HUBS or self._costing.links_are_free:
            super()._complete(home, links)
        elif self._is_new(home.tobytes(), str(links), "linked"):
            network = with_needed_links(self._costing, network)
            self._polish(network, self._work / 100, 0.0)
