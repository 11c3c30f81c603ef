"""A few numbers that tell one instance from another.

They are weighted sums rather than a hash, so that rounding in the last bit, which differs between
machines, does not make an instance a stranger. Stored files depend on them: never change the formula.
"""

from collections.abc import Mapping

import numpy as np

from bnc.arrays import Floats
from bnc.data.attributes import ATTRIBUTES
from bnc.data.instance import Instance

_GOLDEN = 0.6180339887498949
_TODAY = "hubs and spokes of today"
_PROBES = ("/a", "/b")
# The parts that only some instances have, each with the first format version that knows it.
_OPTIONAL_PARTS = {"restrictions": 2, _TODAY: 4} | {each.part: each.since for each in ATTRIBUTES.values() if each.part}


def fingerprint(instance: Instance) -> dict[str, float]:
    """For each part, the sum that release 1.0 knows it by, and two sums with unrelated weights."""
    parts = {
        "distances": instance.distance,
        "flows": instance.flow,
        "cost factors": np.append(instance.transfer, [instance.collection, instance.distribution]),
        "hub costs": instance.hub_cost,
        "link costs": instance.link_cost,
        "failure probabilities": instance.failure,
    }
    parts |= _later_parts(instance)
    count = max(array.size for array in parts.values())
    steps = np.arange(count) * _GOLDEN
    even = 1 + steps - np.floor(steps)
    scattered = _scattered_weights(count)
    sums: dict[str, float] = {"nodes": instance.n}
    for part, array in parts.items():
        # Logarithms keep a huge entry from hiding the others.
        logs = np.log(np.clip(array.ravel(), 1e-300, 1e70))
        sums[part] = float(((np.maximum(logs, np.log(1e-30)) + 70) * even[: array.size]).sum())
        for probe, weights in zip(_PROBES, scattered, strict=True):
            sums[part + probe] = float((logs * weights[: array.size]).sum())
    return sums


def differing_parts(recorded: Mapping[str, float], current: Mapping[str, float]) -> list[str]:
    """The parts that differ, as far as `recorded` can tell."""

    def differs(name: str) -> bool:
        noise = 2e-12 * current["nodes"] if name.endswith(_PROBES) else 1e-9 + 1e-13 * abs(current[name])
        return name in recorded and not abs(recorded[name] - current[name]) <= noise

    parts = list(dict.fromkeys(name.partition("/")[0] for name in current if differs(name)))
    if "distances" in recorded:
        parts += [part for part in _OPTIONAL_PARTS if (part in recorded) != (part in current)]
    return ["nodes"] if "nodes" in parts else parts


def is_weak(recorded: Mapping[str, float]) -> bool:
    """Release 1.0's weights are evenly spaced, so two edits can cancel in its sums."""
    return not any(name.endswith(_PROBES) for name in recorded)


def version_of_parts(sums: Mapping[str, float]) -> int:
    """The lowest format version whose readers know all these parts."""
    return max((since for part, since in _OPTIONAL_PARTS.items() if part in sums), default=1)


def _later_parts(instance: Instance) -> dict[str, Floats]:
    n = instance.n
    restrictions = instance.restrictions
    parts = {}
    if restrictions:
        masks = restrictions.candidate_mask(n), restrictions.hub_mask(n), restrictions.open_mask(n)
        parts["restrictions"] = 1.0 + np.concatenate([mask.ravel() for mask in masks])
    for attribute in ATTRIBUTES.values():
        if attribute.part and (value := instance.value_of(attribute.role or attribute.name)) is not None:
            parts[attribute.part] = np.atleast_1d(np.asarray(value, float))
    if instance.options.get("today"):
        today = instance.terms["today"]
        parts[_TODAY] = 1.0 + np.append(today.hubs, today.spokes)
    return parts


def _scattered_weights(count: int) -> Floats:
    """Two rows of weights from ±1 to ±2, by SplitMix64."""
    bits = np.arange(1, count + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
        bits = (bits ^ (bits >> np.uint64(shift))) * np.uint64(factor)
    centred = np.array([bits >> np.uint64(32), bits & np.uint64(2**32 - 1)]) / 2**31 - 1
    return np.asarray(centred + np.copysign(1, centred))
