"""What becomes of each commodity when its primary way fails."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bnc.arrays import Floats
from bnc.data.instance import Instance
from bnc.models.flows import Flows, Way
from bnc.models.router import Router


class Fallbacks(NamedTuple):
    """Each has an entry for each commodity."""

    failure: Floats
    """The probability that the primary fails."""
    price: Floats
    """What a unit pays then. Infinite where it has no other way."""
    way: list[Way | None]
    """None also where it depends on what has failed."""


def without_primary_link(router: Router, primary: Flows, one_link: bool) -> Fallbacks:
    """Where a route has one link: the cheapest way without it, over a chain or again over `one_link`."""
    links = router.network.links
    numbers = {link: number for number, link in enumerate(links)}
    link = primary.by_way([numbers[min(way), max(way)] for way in primary.ways])
    price = np.zeros(len(primary))
    ways = np.empty(len(primary), object)
    by_link = np.argsort(link, kind="stable")
    for users in np.split(by_link, np.flatnonzero(np.diff(link[by_link])) + 1) if len(link) else ():
        backup = router.route(np.arange(len(links)) != link[users[0]], users, one_link)
        price[users] = backup.price
        ways[users] = np.fromiter([*backup.ways, None, None], object)[backup.way]
    return Fallbacks(router.backbone.failure[link], price, ways.tolist())


def from_mean_prices(instance: Instance, primary: Flows, mean: Floats) -> Fallbacks:
    """Where any hub or link of a chain may fail, given each unit's `mean` price over all outcomes."""
    hub_failure = np.zeros(instance.n) if instance.hub_failure is None else instance.hub_failure

    def chance_of_failing(way: Way) -> float:
        links = {(min(arc), max(arc)) for arc in pairwise(way)}
        risks = [*hub_failure[list(set(way))], *(instance.failure[link] for link in links)]
        return 1 - float(np.prod(1 - np.array(risks)))

    failure = primary.by_way([chance_of_failing(way) for way in primary.ways])
    extra = np.maximum(mean - primary.price, 0) / np.where(failure > 0, failure, np.inf)
    return Fallbacks(failure, primary.price + extra, [None] * len(primary))
