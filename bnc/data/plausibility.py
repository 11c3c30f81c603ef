"""Warnings about data that is legal, but probably in the wrong units."""

from collections.abc import Iterator

import numpy as np

from bnc.arrays import Floats

_TOO_DEAR = 100
_TOO_CHEAP = 1e-6
_LONG_DISTANCE = 1e6
_FEW_CHOICES = 8
# A distance this many times the median is a stand-in for "no way", not a measurement.
_OUTLIER = 100


def unit_warnings(
    distance: Floats, flow: Floats, hub_cost: Floats, link_cost: Floats, unit_cost: float
) -> Iterator[str]:
    """Where flows, distances and costs are too far out of proportion to be in matching units."""
    direct = unit_cost * float((flow * distance).sum())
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
                f"The units look wrong: check the {what} costs, or give --unit-cost or --distance-scale."
            )
    if 0 < hub_cost.max() < _TOO_CHEAP * direct:
        yield (
            "Warning: every hub costs under a millionth of sending all flow directly. The units look wrong: "
            "check the hub costs, or give --unit-cost or --normalize-flows."
        )


def default_hub_cost_warnings(distance: Floats, flow: Floats, unit_cost: float) -> Iterator[str]:
    """Where the default, a tenth of all flow times its distance, would decide the answer."""
    effort = flow * distance
    if not effort.any():
        return
    if not 0.5 <= unit_cost <= 2 and unit_cost > 0:
        yield (
            f"Warning: the default hub cost ignores --unit-cost, so one hub costs {0.1 / unit_cost:,.3g} times as much "
            "as sending all flow directly, and that decides how many open. Give --hub-costs."
        )
    outliers = distance > _OUTLIER * np.median(distance[distance > 0])
    if effort[outliers].sum() > effort.sum() / 2:
        yield (
            f"Warning: a few distances, up to {distance.max():,.6g}, make up most of the default hub cost, and that "
            "decides how many hubs open. Give --hub-costs, or write inf where there is no direct connection."
        )


def unit_hint(hubs: int, choices: int) -> tuple[str, ...]:
    """`hubs` were opened, of as many `choices`."""
    if choices < _FEW_CHOICES or hubs < 0.8 * choices:
        return ()
    return (
        "Nearly every node that may be a hub is one. Are routing and hubs priced in the same money? "
        "--unit-cost says what one unit of flow costs over one unit of distance.",
    )
