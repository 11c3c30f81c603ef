"""Unit costs where a commodity takes the cheapest chain of links that survives."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from separation.native import Floats, Ints, Struct, check, lib, pointer
from separation.paths import Accuracy, Demand, GroupPrices, PathCosts

_FIRST_SHARE, _FINAL_SHARE, _EXACT_SHARE = 1e-2, 1e-9, 1e-13
# Searches for a chain, each of which takes a fraction of a microsecond.
_FREE_SEARCHES, _SEARCHES_PER_THREAD, _FINAL_SEARCHES = 3e3, 2e4, 3e5
_MOST_SEARCHES, _MOST_PER_COMMODITY = 2e7, 2e3
_REMEMBERED = 24


class Expectation(NamedTuple):
    """Per unit of each commodity: bounds on its expected cost, its cost intact, and its least chance of being lost."""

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


@dataclass
class _Memory:
    accuracy: Accuracy = field(default_factory=Accuracy)
    known: dict[int, Expectation] = field(default_factory=dict)


class ChainCosts(PathCosts):
    """`factor` is each link's probability of failure. A unit that no chain carries for less costs `lost_cost`."""

    with_chains = True

    def __init__(
        self, collect: Floats, deliver: Floats, transfer: Floats, failure: Floats, hub_failure: Floats, lost_cost: float
    ) -> None:
        super().__init__(collect, deliver, transfer, failure)
        self.hub_failure, self.lost_cost = np.ascontiguousarray(hub_failure, np.float64), lost_cost
        self.may_fail = bool(failure.any() or hub_failure.any())
        self._hub_failure = self.struct.address.hub_failure = pointer(self.hub_failure)
        self.struct.address.lost_cost = lost_cost
        self._memory = _Memory()

    def restricted(self, hubs: Ints, usable: np.ndarray | None = None) -> "ChainCosts":
        part = super().restricted(hubs, usable)
        return ChainCosts(
            part.collect, part.deliver, part.transfer, part.factor, self.hub_failure[hubs], self.lost_cost
        )

    def onward(self, poll: Callable[[], None] = lambda: None) -> Floats:
        return _over_chains(self.deliver, self.transfer, poll)

    def inward(self, poll: Callable[[], None] = lambda: None) -> Floats:
        return _over_chains(self.collect, self.reverse, poll)

    def aim(self, accuracy: Accuracy) -> None:
        self._memory.accuracy = accuracy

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
        accuracy, known, ends = self._memory.accuracy, self._memory.known, _in_order(links)
        key = hash((ends.tobytes(), demand.origin.tobytes(), demand.destination.tobytes()))
        found = known.pop(key, None) or self.explore(demand, ends, _FIRST_SHARE, len(demand.flow))
        most = max(_MOST_SEARCHES, _MOST_PER_COMMODITY * len(demand.flow))
        cut_short = False
        while (lower := float(demand.flow @ found.lower)) < enough and found.share > 1e-100:
            width = float(demand.flow @ (found.upper - found.lower)) / (lower or 1e-300)
            cheap = found.searches < (_FINAL_SEARCHES if final else _FREE_SEARCHES)
            wanted = accuracy.share if not cheap else _FINAL_SHARE if found.searches > _FREE_SEARCHES else _EXACT_SHARE
            if width <= wanted or found.searches > most:
                break
            cut_short = 5 * found.seconds > max(accuracy.seconds_left(), 0) + 0.3
            if cut_short:
                break
            found = self.explore(
                demand, ends, found.share * np.clip(0.4 * wanted / width, 1 / 30, 1 / 2), found.searches
            )
        known[key] = found
        if len(known) > _REMEMBERED:
            del known[next(iter(known))]
        return found._replace(cut_short=cut_short)

    def explore(self, demand: Demand, ends: Ints, share: float, least_searches: float = 0) -> Expectation:
        """Once, with `share` as in the result. Each commodity is priced alone, so threads change nothing."""
        count, started = len(demand.flow), time.perf_counter()
        lower, upper, intact, lost = np.empty((4, count))
        negligible = share * self.lost_cost * float(demand.flow.sum()) / (count or 1)
        threads = min(self._memory.accuracy.threads, int(least_searches / _SEARCHES_PER_THREAD) + 1)

        def price_range(part: tuple[int, int]) -> float:
            searches = np.zeros(1)
            result = Struct("bnc_expectation", lower=lower, upper=upper, intact=intact, lost=lost, searches=searches)
            addresses = self.struct.address, demand.struct.address
            check(lib.bnc_price_chains(*addresses, *part, len(ends), pointer(ends), negligible, result.address))
            return float(searches[0])

        if threads == 1:
            searches = price_range((0, count))
        else:
            with ThreadPoolExecutor(threads) as pool:
                searches = sum(
                    pool.map(price_range, pairwise(np.linspace(0, count, 4 * threads + 1).astype(int).tolist()))
                )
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
