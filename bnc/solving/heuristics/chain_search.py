"""Local search for networks whose routes are chains of links."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import combinations_with_replacement

import numpy as np

from bnc.arrays import Bools, Ints
from bnc.data.network import Network, link_matrix
from bnc.data.spokes import spoke_mask
from bnc.models.costing import Costing
from bnc.models.rules import Needs
from bnc.solving.heuristics.local_search import MAX_HUBS, LocalSearch, sample_for, sample_size, search_over
from bnc.solving.heuristics.spoke_links import with_all_links, with_needed_links
from separation.chains import ChainCosts
from separation.paths import Demand, PathCosts

Links = frozenset[tuple[int, int]]
Design = tuple[frozenset[int], Links]

# What the call from Python costs, in searches for a chain.
_SEARCHES_PER_CALL = 400


class ChainSearch:
    """Descends by single changes, priced on a sample of the commodities and of their outcomes.

    It starts from what the search for one-link routes finds, which is quick at placing hubs and repairs cutsets.
    """

    def __init__(self, costing: Costing, demand: Demand | None = None, spokes: Network | None = None) -> None:
        """`spokes` is a network whose spokes stay as they are. Only `relink` may then be used."""
        instance = costing.instance
        paths = costing.paths.over_spokes(spoke_mask(spokes, instance.n)) if spokes else costing.paths
        assert isinstance(paths, ChainCosts)
        self._costing = costing
        self._paths = paths
        self._demand = demand or sample_for(costing, sample_size(costing))
        self._spokes = spokes.spokes if spokes else ()
        self._params = costing.tuning.heuristics
        self._hub_cost = costing.net_hub_cost
        self._usable = costing.usable_links()
        self._apart = instance.distance + instance.distance.T
        self._values: dict[Design, float] = {}
        self._work = 0.0
        self._least = np.inf
        self._placed = False

    @cached_property
    def _one_link(self) -> LocalSearch:
        return self._one_link_search(self._costing.needs)

    @cached_property
    def _same_count(self) -> LocalSearch:
        """Its range of hubs is empty, so it neither adds nor drops one."""
        return self._one_link_search(replace(self._costing.needs, hubs=None, hubs_from=MAX_HUBS, max_hubs=1))

    @cached_property
    def _with_backups(self) -> LocalSearch:
        """Stands a second link in for every detour. A link then fails with either of its hubs too."""
        costing = self._costing
        paths = self._paths
        survives = 1 - paths.hub_failure
        failure = np.minimum(1 - (1 - paths.factor) * survives * survives[:, None], 0.5)
        pairs = PathCosts(paths.collect, paths.deliver, paths.transfer, failure, with_backup=True)
        # So many links would be fitted to chance on the usual sample.
        demand = sample_for(costing, 4 * self._params.sample)
        return search_over(costing, pairs, demand, replace(costing.needs, min_links=2))

    def _one_link_search(self, needs: Needs) -> LocalSearch:
        paths = self._paths
        one_link = PathCosts(paths.collect, paths.deliver, paths.transfer, 1 + paths.factor / 4)
        return search_over(self._costing, one_link, self._demand, needs)

    def relink(self, starts: Iterable[Network]) -> Network | None:
        """The best links that a descent finds from any of the `starts` that is feasible."""
        found = []
        for start in starts:
            design = _design(*link_matrix(start))
            self._work = self._params.chain_work
            if self._allows(design):
                found.append(self._descend(design, np.zeros(0, int)))
        return Network(*min(found, key=self._value), self._spokes) if found else None

    def improve(self, hubs: Ints, linked: Bools, candidates: Ints, moves: int, seed: int) -> tuple[Ints, Bools]:
        """As `LocalSearch.improve`. With no `moves`, only links change."""
        # A descent over chains takes about as long as 25 random moves, and one over links alone a quarter of that.
        descents = min(1 + moves / 25, self._params.most_chain_descents) if moves else 0.25
        self._work = self._params.chain_work * descents
        starts = [_design(hubs, linked)]
        if self._paths.may_fail and len(hubs) > self._params.many_failing_hubs:
            # So many links are beyond a descent over chains. The search for pairs of links can still try them all.
            starts.append(_design(*self._with_backups.improve(hubs, linked, candidates, moves, seed)))
        elif not self._allows(starts[0]) or (moves and not self._placed):
            starts.append(_design(*self._one_link.improve(hubs, linked, candidates, moves, seed)))
            self._placed |= moves > 0
        best = min(filter(self._allows, starts), key=self._value, default=starts[-1])
        if self._allows(best) and (moves or self._value(best) < self._params.promising * self._least):
            work = self._work
            best = self._descend(best, candidates if moves else candidates[:0])
            if moves and len(hubs) <= self._params.many_failing_hubs:
                # Failures call for more hubs than that search opens, but it knows best where so many belong.
                moved = _design(*self._same_count.improve(*link_matrix(Network(*best)), candidates, moves, seed))
                if moved[0] != best[0] and self._allows(moved):
                    self._work = work / 2
                    best = min(best, self._descend(moved, candidates), key=self._value)
            self._least = min(self._least, self._value(best))
        return link_matrix(Network(*best))

    def _may_go_on(self) -> bool:
        """Work is counted in searches, and those take far longer among many hubs. So the limits are heeded too."""
        return self._work > 0 and not self._costing.should_stop()

    def _descend(self, best: Design, candidates: Ints) -> Design:
        """Tries the cheap kinds of change first, and the others only when those find nothing."""
        while self._may_go_on():
            before = best
            for link in combinations_with_replacement(sorted(best[0]), 2):
                best = self._first_better(best, self._flipped(best, link))
            for hub in sorted(best[0]) if len(candidates) else ():
                best = self._first_better(best, self._without(best, hub, candidates))
            for link in sorted(best[1]) if best is before else ():
                best = self._first_better(best, self._relinked(best, link))
            for hub in candidates.tolist() if best is before else ():
                best = self._first_better(best, self._with(best, hub))
            if best is before:
                break
        return best

    def _first_better(self, best: Design, designs: Iterator[Design]) -> Design:
        for design in designs if self._may_go_on() else ():
            if self._value(design) < self._value(best) * (1 - 1e-9) and self._allows(design):
                return design
        return best

    def _nearest(self, hub: int, among: list[int], count: int) -> list[int]:
        return sorted(among, key=self._apart[hub].__getitem__)[:count]

    def _flipped(self, design: Design, link: tuple[int, int]) -> Iterator[Design]:
        yield design[0], design[1] ^ {link}

    def _without(self, design: Design, hub: int, candidates: Ints) -> Iterator[Design]:
        """Its links go to a hub nearby, open or new, or nowhere."""
        hubs, links = design
        closed = [other for other in candidates.tolist() if other not in hubs]
        for heir in (
            *self._nearest(hub, sorted(hubs - {hub}), 2),
            *self._nearest(hub, closed, self._params.near_sites),
        ):
            moved = (_link(*(heir if end == hub else end for end in link)) for link in links)
            yield hubs - {hub} | {heir}, frozenset(moved)
        yield hubs - {hub}, frozenset(link for link in links if hub not in link)

    def _with(self, design: Design, hub: int) -> Iterator[Design]:
        """Joined to its nearest hubs or to all, or set into a link."""
        hubs, links = design
        if hub in hubs or self._costing.needs.hubs:
            return
        near = [hub, *self._nearest(hub, sorted(hubs), len(hubs))]
        for count in sorted({2, 3, len(near)}):
            yield hubs | {hub}, links | {_link(hub, other) for other in near[:count]}
        if between := [(k, l) for k, l in sorted(links) if k != l]:
            k, l = min(between, key=lambda link: self._apart[hub, link].sum() - self._apart[link])
            yield hubs | {hub}, links - {(k, l)} | {(hub, hub), _link(hub, k), _link(hub, l)}

    def _relinked(self, design: Design, link: tuple[int, int]) -> Iterator[Design]:
        """One end moves to a hub nearby."""
        hubs, links = design
        for kept, left in (link, link[::-1]) if link in links and link[0] != link[1] else ():
            for other in self._nearest(left, sorted(hubs - {kept, left}), 2):
                yield hubs, links - {link} | {_link(kept, other)}

    def _allows(self, design: Design) -> bool:
        return all(self._usable[link] for link in design[1]) and self._costing.allows(Network(*design, self._spokes))

    def _value(self, design: Design) -> float:
        if design not in self._values:
            costing = self._costing
            ends = np.array(sorted(design[1]), np.int32).reshape(-1, 2)
            value = self._hub_cost[list(design[0])].sum() + costing.tariff.link_cost[ends[:, 0], ends[:, 1]].sum()
            value += costing.tariff.closed_cost.sum()
            if np.isfinite(value):
                found = self._paths.explore(self._demand, ends, self._params.chain_share)
                self._work -= found.searches + _SEARCHES_PER_CALL
                value += self._demand.flow @ found.lower
            self._values[design] = float(value)
        return self._values[design]


def relinked(costing: Costing, network: Network) -> Network:
    """Good links for these hubs and spokes, starting from the network's own."""
    repaired = with_needed_links(costing, network)
    if costing.links_are_free or len(network.hubs) > MAX_HUBS:
        return repaired
    search = ChainSearch(costing, _seen_by_links(costing, network), network)
    if network.links and (found := search.relink([repaired])):
        return found
    return search.relink([with_all_links(costing, network)]) or repaired


def _seen_by_links(costing: Costing, network: Network) -> Demand:
    """A sample or, where that is all that the links see, the flow between the hubs."""
    assert costing.spokes
    if costing.spokes.limit != 1 or costing.tariff.has_outside_prices:
        return costing.commodities.sampled(costing.tuning.heuristics.sample)
    used = costing.spokes.used(network)
    flow = used.T @ costing.tariff.flow @ used
    first, last = np.nonzero(flow)
    hubs = np.array(network.hubs)
    return Demand(hubs[first], hubs[last], flow[first, last], np.array([0, len(first)]))


def _link(k: int, l: int) -> tuple[int, int]:
    return (k, l) if k <= l else (l, k)


def _design(hubs: Ints, linked: Bools) -> Design:
    return frozenset(hubs.tolist()), frozenset(_link(*link) for link in hubs[np.argwhere(linked)].tolist())
