"""The best cost for each number of hubs."""

import re
from collections.abc import Iterable
from numbers import Integral
from typing import Any

import numpy as np

from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.data.solution import Solution
from bnc.errors import InputError

_NEIGHBOURS = 2


def hub_counts(curve: object, nodes: int) -> list[int]:
    """From "A:B", a pair (A, B), a range or a list. Both ends of the first two count."""
    counts: list[Any] = []
    if isinstance(curve, str) and (ends := re.fullmatch(r"\s*(\d{1,9})\s*:\s*(\d{1,9})\s*", curve)):
        curve = int(ends[1]), int(ends[2])
    if isinstance(curve, tuple) and len(curve) == 2 and all(isinstance(end, Integral) for end in curve):
        counts = list(range(curve[0], min(curve[1], nodes + 1) + 1))
    elif isinstance(curve, Iterable) and not isinstance(curve, str):
        counts = list(curve)
    if not counts or not all(isinstance(count, Integral) and 1 <= int(count) <= nodes for count in counts):
        raise InputError(f"--curve is {curve!r}; give the fewest and the most hubs, from 1 to {nodes}, as in 2:6")
    return sorted(set(map(int, counts)))


def counts_around(instance: Instance, best: Solution) -> list[int]:
    """The best number of hubs and two to each side, as far as the restrictions allow such a number at all."""
    settled = instance.restrictions
    fewest = max(1, len(settled.open_hubs), best.model.min_cut + 1)
    most = np.count_nonzero(settled.candidate_mask(instance.n) & np.isfinite(instance.hub_cost))
    count = len(best.hubs)
    return list(range(max(count - _NEIGHBOURS, fewest), min(count + _NEIGHBOURS, int(most)) + 1))


def allows(model: Model, count: int) -> bool:
    """Whether the plan itself could have so many hubs."""
    return model.hubs in (None, count) and (model.hubs_from or 1) <= count <= (model.max_hubs or count)


def curve_document(points: dict[int, Solution]) -> list[dict[str, Any]]:
    """What --json prints under `curve`."""
    return [
        {"hubs": count, "objective": point.objective, "bound": point.bound, "status": point.status.value}
        for count, point in points.items()
    ]
