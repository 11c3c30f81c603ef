"""What one unit of flow takes up on each leg of its way: money, hours or sorts."""

from dataclasses import dataclass

import numpy as np

from bnc.arrays import Floats
from bnc.data.instance import Instance


@dataclass(frozen=True, eq=False)
class Rates:
    """Each is nodes × nodes. A unit's way adds up its `collect`, each `transfer` and its `deliver`, or is `direct`."""

    collect: Floats
    """By origin and first hub."""
    transfer: Floats
    """By the hub that it leaves and the one that it reaches. The diagonal is for a way through one hub."""
    deliver: Floats
    """By destination and last hub."""
    direct: Floats
    """By origin and destination."""

    def __add__(self, other: "Rates") -> "Rates":
        return Rates(*(ours + theirs for ours, theirs in zip(vars(self).values(), vars(other).values(), strict=True)))

    def __mul__(self, factor: float) -> "Rates":
        return Rates(*(factor * rate for rate in vars(self).values()))


def unit_prices(instance: Instance) -> dict[str, Rates]:
    """All that a unit pays on its way, by the name of each part. The tariff is their sum."""
    prices = {"transport": transport(instance)}
    if (sort_cost := instance.value_of("sort_cost")) is not None:
        prices["sorting"] = at_hubs(sort_cost)
    if hour_cost := instance.value_of("hour_cost"):
        prices["time"] = hours(instance) * hour_cost
    return prices


def transport(instance: Instance) -> Rates:
    """The money for distance."""
    distance = instance.distance
    direct = (instance.value_of("direct") or 0) * instance.unit_cost
    return Rates(
        instance.collection * distance, instance.transfer, instance.distribution * distance.T, direct * distance
    )


def lengths(instance: Instance) -> Rates:
    """A way through one hub has only its two legs."""
    distance = instance.distance
    return Rates(distance, np.where(np.eye(instance.n, dtype=bool), 0, distance), distance.T, distance)


def hours(instance: Instance) -> Rates:
    """On the road and at the hubs. The instance must have a speed."""
    driving: Rates = lengths(instance) * (1 / instance.value_of("speed"))
    sorting = instance.value_of("sort_hours")
    return driving if sorting is None else driving + at_hubs(sorting)


def sorts(instance: Instance) -> Rates:
    """The number of hubs that a unit passes."""
    return at_hubs(np.ones(instance.n))


def at_hubs(charge: Floats) -> Rates:
    """A `charge` each time that a unit passes a hub: half on arriving, and half on leaving."""
    half = np.broadcast_to(charge / 2, (len(charge),) * 2)
    transfer = half + half.T
    np.fill_diagonal(transfer, 0)
    return Rates(half, transfer, half, np.zeros_like(transfer))
