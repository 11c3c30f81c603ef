"""Whole vehicles, which cost the same half empty."""

from dataclasses import dataclass

import numpy as np

from bnc.arrays import Floats
from bnc.models.flows import Loads, Pair
from bnc.models.rates import Rates

# A load may exceed a whole number of vehicles by this share of one, which is the rounding of its sum.
_ROUNDING = 1e-9


def vehicle_count(load: Floats | float, size: float) -> Floats:
    """How many of this size a load needs."""
    return np.asarray(np.ceil(np.divide(load, size) - _ROUNDING))


def empty_space(load: Floats | float, size: float) -> Floats:
    """The units that would still fit into those."""
    return np.asarray(np.maximum(size * vehicle_count(load, size) - load, 0))


@dataclass(frozen=True, eq=False)
class Vehicles:
    """The units that one holds `on_links`, and perhaps `on_spokes`. Empty space pays the transport's `rates`."""

    on_links: float
    on_spokes: float | None
    rates: Rates

    def cost(self, loads: Loads) -> float:
        """Of all empty space. Nothing drives over a loop."""
        arcs = {(k, l): load for (k, l), load in loads.arcs.items() if k != l}
        cost = _paid(arcs, self.on_links, self.rates.transfer)
        if self.on_spokes:
            cost += _paid(loads.sent, self.on_spokes, self.rates.collect)
            cost += _paid(loads.received, self.on_spokes, self.rates.deliver)
        return cost

    def spoke_costs(self, flow: Floats) -> tuple[Floats, Floats]:
        """By node and hub, if all this flow takes that one spoke: its empty space on the way there, and back."""
        if not self.on_spokes:
            return np.zeros_like(flow), np.zeros_like(flow)
        return (
            empty_space(flow.sum(axis=1), self.on_spokes)[:, None] * self.rates.collect,
            empty_space(flow.sum(axis=0), self.on_spokes)[:, None] * self.rates.deliver,
        )


def _paid(loads: dict[Pair, float], size: float, rates: Floats) -> float:
    lanes = np.array(list(loads), int).reshape(-1, 2)
    return float(empty_space(np.array(list(loads.values())), size) @ rates[lanes[:, 0], lanes[:, 1]])
