"""Warnings about data that is legal, but probably in the wrong units."""

from collections.abc import Iterator

import numpy as np

from bnc.arrays import Floats

_TOO_DEAR = 100
_TOO_CHEAP = 1e-6
_LONG_DISTANCE = 1e6


def unit_warnings(distance: Floats, flow: Floats, hub_cost: Floats, link_cost: Floats) -> Iterator[str]:
    direct = float((flow * distance).sum())
    if not flow.any():
        yield "Warning: every flow is 0, so there is nothing to route."
    if distance.diagonal().any():
        yield "Warning: some nodes have a distance to themselves. It is used as given."
    if np.count_nonzero(distance > _LONG_DISTANCE) > distance.size / 2:
        yield "Warning: most distances exceed a million. If the file stores them scaled up, give --distance-scale."
    if not direct:
        return
    for what, costs in (("hub", hub_cost), ("link", link_cost[~np.eye(len(flow), dtype=bool)])):
        if costs.size and _TOO_DEAR < (ratio := costs.min() / direct) < np.inf:
            yield (
                f"Warning: the cheapest {what} costs {ratio:,.0f} times as much as sending all flow directly. "
                f"The units look wrong: check the {what} costs, or give --distance-scale."
            )
    if 0 < hub_cost.max() < _TOO_CHEAP * direct:
        yield (
            "Warning: every hub costs under a millionth of sending all flow directly. The units look wrong: "
            "check the hub costs, or give --normalize-flows."
        )
