"""A few numbers that tell one instance from another.

They are weighted sums rather than a hash, so that rounding in the last bit, which differs between
machines, does not make an instance a stranger. Stored files depend on them: never change the formula.
"""

from collections.abc import Mapping

import numpy as np

from bnc.arrays import Floats
from bnc.hubs.instance import Instance

_GOLDEN = 0.6180339887498949


def fingerprint(instance: Instance) -> dict[str, float]:
    return {
        "nodes": instance.n,
        "distances": _digest(instance.distance),
        "flows": _digest(instance.flow),
        "cost factors": _digest(np.append(instance.transfer, [instance.collection, instance.distribution])),
        "hub costs": _digest(instance.hub_cost),
        "link costs": _digest(instance.link_cost),
        "failure probabilities": _digest(instance.failure),
    }


def differing_parts(recorded: Mapping[str, float], current: Mapping[str, float]) -> list[str]:
    parts = [
        part
        for part, value in current.items()
        if part in recorded and not abs(recorded[part] - value) <= 1e-9 + 1e-13 * abs(value)
    ]
    return ["nodes"] if "nodes" in parts else parts


def _digest(array: Floats) -> float:
    """Logarithms keep a huge entry from hiding the others."""
    logs = np.log(np.clip(array.ravel(), 1e-30, 1e70)) + 70
    weights = np.arange(array.size) * _GOLDEN
    return float((logs * (1 + weights - np.floor(weights))).sum())
