"""Each model by its definition: what it demands of a network, and what its routing costs."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial, reduce

import numpy as np

from bnc.arrays import Floats
from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.data.network import Network
from bnc.errors import InputError
from bnc.verify.prices import UnitCosts, unit_costs

# Commodities priced at a time: few enough for the arrays to stay in the processor's cache.
_BLOCK = 16384
Paths = Iterator[tuple[Floats, float]]
"""For each link, the unit costs over it and its probability of failure."""
Estimate = tuple[float, tuple[float, float] | None]
"""A cost, with an interval unless it is exact."""


@dataclass(frozen=True)
class Definition:
    """How a model prices routing, the links that it needs for that, and its λ, or 0 without cutsets."""

    routing_cost: Callable[[Instance, Network], Estimate]
    least_links: int = 1
    lam: int = 0
    with_chains: bool = False
    """Whether a route may take several links. Flow may then also go direct, or be lost."""


def definition_of(model: Model) -> Definition:
    """Refuses a model that it does not know."""
    match model.kind:
        case "unprotected":
            return Definition(partial(_summed, partial(_cheapest_link, 0)))
        case "lambda":
            return Definition(partial(_summed, partial(_cheapest_link, model.beta)), lam=model.lam)
        case "backup":
            return Definition(partial(_summed, _cheapest_pair), least_links=2)
        case "expected":
            from bnc.verify.outcomes import expected_routing

            return Definition(expected_routing, with_chains=True)
    raise InputError(f"the checker does not know the {model.kind} model, so it cannot vouch for any network under it")


def _summed(choose: Callable[[Paths], Floats], instance: Instance, network: Network) -> Estimate:
    collect, transfer, deliver = unit_costs(instance, network)
    step = max(_BLOCK // instance.n, 1)
    total = 0.0
    for first in range(0, instance.n, step):
        flow = instance.flow[first : first + step]
        costs = choose(_paths(instance, network, UnitCosts(collect[first : first + step], transfer, deliver)))
        total += float((flow * np.where(flow > 0, costs, 0)).sum())
    return total, None


def _paths(instance: Instance, network: Network, costs: UnitCosts) -> Paths:
    collect, transfer, deliver = costs
    for k, l in network.links:
        one_way = (collect[:, k] + transfer[k, l])[:, None] + deliver[l]
        other_way = (collect[:, l] + transfer[l, k])[:, None] + deliver[k]
        yield np.minimum(one_way, other_way), instance.failure[k, l]


def _cheapest_link(beta: float, paths: Paths) -> Floats:
    return np.asarray(reduce(np.minimum, ((1 + beta * p) * path for path, p in paths)))


def _cheapest_pair(paths: Paths) -> Floats:
    """Every ordered pair of links: each primary against the cheapest link before it, then after it."""
    listed = list(paths)
    best = np.full(listed[0][0].shape, np.inf)
    for (cheapest, _), *rest in (listed, listed[::-1]):
        for path, p in rest:
            # A link out of reach is no part of a pair, even one that is never used: 0 times infinity is passed over.
            with np.errstate(invalid="ignore"):
                best = np.fmin(best, (1 - p) * path + p * cheapest)
            cheapest = np.minimum(cheapest, path)
    return best
