"""Unit costs where a commodity takes the cheapest chain of links that survives."""

import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from separation.native import Bools, Floats, Ints, Struct, check, lib, pointer
from separation.paths import Accuracy, Demand, GroupPrices, PathCosts

# What counts as an exact price, and as one that is sharp beyond the digits that are printed.
_EXACT_SHARE = 1e-13
_FINAL_SHARE = 1e-9
# A pass starts only if it fits the time limit, taking this many times as long as the last. It may overrun a little, so
# that small instances always get sharp prices.
_GROWTH = 5
_OVERRUN_SECONDS = 0.3
# Fewer do not pay for waking a thread.
_SEARCHES_PER_THREAD = 2e4
# The search comes back to its last few networks.
_REMEMBERED = 24


class Expectation(NamedTuple):
    """Per unit of each commodity: bounds on its mean cost, its cost intact, and its least chance of going outside."""

    lower: Floats
    upper: Floats
    intact: Floats
    lost: Floats
    searches: float
    share: float
    """Of the mean commodity's lost cost: what one unexplored branch may leave uncertain."""
    seconds: float
    cut_short: bool = False
    """The time limit, and not the accuracy or the effort, ended the exploring."""


class ChainCosts(PathCosts):
    """`factor` is each link's probability of failure. No unit pays more than `lost_cost`, or its outside price."""

    with_chains = True

    def __init__(
        self, collect: Floats, deliver: Floats, transfer: Floats, failure: Floats, hub_failure: Floats, lost_cost: float
    ) -> None:
        super().__init__(collect, deliver, transfer, failure)
        self.hub_failure = np.ascontiguousarray(hub_failure, np.float64)
        self.lost_cost = lost_cost
        self.may_fail = bool(failure.any() or hub_failure.any())
        self._hub_failure = self.struct.address.hub_failure = pointer(self.hub_failure)
        self.struct.address.lost_cost = lost_cost
        self._accuracy = Accuracy()
        self._known: dict[int, Expectation] = {}

    @property
    def surcharge(self) -> Floats:
        return np.ones_like(self.factor)

    def restricted(self, hubs: Ints, usable: np.ndarray | None = None) -> "ChainCosts":
        part = super().restricted(hubs, usable)
        return self._like_this(part, self.hub_failure[hubs])

    def with_legs(self, collect: Floats, deliver: Floats) -> "ChainCosts":
        return self._like_this(super().with_legs(collect, deliver), self.hub_failure)

    def over_spokes(self, spokes: Bools) -> "ChainCosts":
        return self._like_this(super().over_spokes(spokes), self.hub_failure)

    def _like_this(self, paths: PathCosts, hub_failure: Floats) -> "ChainCosts":
        chains = ChainCosts(paths.collect, paths.deliver, paths.transfer, paths.factor, hub_failure, self.lost_cost)
        chains.aim(self._accuracy)
        return chains

    def onward(self, poll: Callable[[], None] = lambda: None) -> Floats:
        return _over_chains(self.deliver, self.transfer, poll)

    def inward(self, poll: Callable[[], None] = lambda: None) -> Floats:
        return _over_chains(self.collect, self.reverse, poll)

    def aim(self, accuracy: Accuracy) -> None:
        self._accuracy = accuracy

    def price(self, demand: Demand, links: Ints, enough: float = np.inf, final: bool = False) -> GroupPrices:
        if not demand.groups:
            return GroupPrices(np.zeros(0), np.zeros(0))
        found = self.expectation(demand, links, enough, final)
        firsts = demand.group_start[:-1]
        lower = np.add.reduceat(demand.flow * found.lower, firsts)
        upper = np.add.reduceat(demand.flow * found.upper, firsts)
        return GroupPrices(lower, upper, found.cut_short)

    def expectation(self, demand: Demand, links: Ints, enough: float = np.inf, final: bool = False) -> Expectation:
        """Explores ever further, until the bounds are close enough or the effort or the time is spent."""
        params = self._accuracy.params
        ends = _in_order(links)
        key = hash((ends.tobytes(), demand.key))
        found = self._known.pop(key, None) or self.explore(demand, ends, params.first_share, len(demand.flow))
        most_searches = max(params.most_searches, params.most_per_commodity * len(demand.flow))
        cut_short = False
        while found.share > 1e-100:
            lower = float(demand.flow @ found.lower)
            width = float(demand.flow @ (found.upper - found.lower)) / (lower or 1e-300)
            wanted = self._wanted_width(found.searches, final)
            if lower >= enough or width <= wanted or found.searches > most_searches:
                break
            cut_short = _GROWTH * found.seconds > max(self._accuracy.seconds_left(), 0) + _OVERRUN_SECONDS
            if cut_short:
                break
            # The width falls a little more slowly than the share, so the share aims below it.
            refinement = np.clip(0.4 * wanted / width, 1 / params.steepest_refinement, 1 / 2)
            found = self.explore(demand, ends, found.share * refinement, found.searches)
        self._known[key] = found
        if len(self._known) > _REMEMBERED:
            del self._known[next(iter(self._known))]
        return found._replace(cut_short=cut_short)

    def _wanted_width(self, searches: float, final: bool) -> float:
        """Sharper than the search needs, for as long as that is cheap."""
        params = self._accuracy.params
        if searches <= params.free_searches:
            return _EXACT_SHARE
        if final and searches < params.final_searches:
            return _FINAL_SHARE
        return self._accuracy.share

    def explore(self, demand: Demand, ends: Ints, share: float, least_searches: float = 0) -> Expectation:
        """Once, with `share` as in the result. Each commodity is priced alone, so threads change nothing."""
        count = len(demand.flow)
        started = time.perf_counter()
        lower, upper, intact, lost = np.empty((4, count))
        negligible = share * self.lost_cost * float(demand.flow.sum()) / (count or 1)
        workers = self._accuracy.workers
        threads = min(workers.threads, int(least_searches / _SEARCHES_PER_THREAD) + 1)

        def price_range(first: int, last: int) -> float:
            searches = np.zeros(1)
            result = Struct("bnc_expectation", lower=lower, upper=upper, intact=intact, lost=lost, searches=searches)
            addresses = self.struct.address, demand.struct.address
            check(lib.bnc_price_chains(*addresses, first, last, len(ends), pointer(ends), negligible, result.address))
            return float(searches[0])

        # Several ranges for each thread, since commodities differ in effort.
        searches = price_range(0, count) if threads == 1 else sum(workers.share_out(price_range, count, 4 * threads))
        return Expectation(lower, upper, intact, lost, searches, share, time.perf_counter() - started)


def cheapest_chains(transfer: Floats, poll: Callable[[], None]) -> Floats:
    """Between all hubs, over a link or more. Symmetric costs stay exactly so."""
    cost = np.minimum(transfer, _over_chains(transfer.T, transfer, poll).T)
    return np.minimum(cost, cost.T) if np.array_equal(transfer, transfer.T) else cost


def _in_order(links: Ints) -> Ints:
    ends = np.sort(np.reshape(links, (-1, 2)), axis=1)
    return np.ascontiguousarray(ends[np.lexsort(ends.T[::-1])], np.int32)


def _over_chains(last_leg: Floats, transfer: Floats, poll: Callable[[], None]) -> Floats:
    """Bellman-Ford: the least cost from each hub (column), over a link or more, to each node (row)."""
    while True:
        onward = PathCosts(last_leg, last_leg, transfer, transfer).onward(poll)
        if not (onward < last_leg).any():
            return onward
        last_leg = np.minimum(last_leg, onward)
