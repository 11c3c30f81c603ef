"""What becomes of the flow in each outcome of the failures."""

from typing import NamedTuple

import numpy as np

from bnc.arrays import Bools, Floats
from bnc.study.failures.scenarios import Scenario
from separation.rerouting import Rerouted, Rerouter


class Outcomes(NamedTuple):
    """An entry for each outcome. The first three are as in `Rerouted`."""

    cost: Floats
    routed: Floats
    cut_off_direct: Floats
    delivered: Floats
    """The share of the flow that has a route."""
    connected: Bools
    """Whether the surviving hubs are connected to each other."""


class OutcomePrices:
    """Prices each distinct set of surviving links once, whichever scenario meets it."""

    def __init__(self, reroute: Rerouter, total_flow: float) -> None:
        self._reroute = reroute
        self._total_flow = total_flow
        self._known: dict[bytes, int] = {}
        self._batches: list[Rerouted] = []

    def assess(self, scenario: Scenario, failed: Bools) -> Outcomes:
        """For each row of failed events."""
        links, hubs = scenario.survivors(failed)
        known = self._known
        before = len(known)
        index = np.array([known.setdefault(row.tobytes(), len(known)) for row in np.packbits(links, axis=1)])
        distinct, first = np.unique(index, return_index=True)
        self._batches.append(self._reroute(links[first[distinct >= before]]))
        found = Rerouted(*(np.concatenate(parts)[index] for parts in zip(*self._batches, strict=True)))
        lowest = np.where(hubs, found.component, hubs.shape[1]).min(axis=1)
        connected = lowest == np.where(hubs, found.component, -1).max(axis=1)
        # The two sums of all flow differ by their rounding.
        share = 1 - found.cut_off / self._total_flow if self._total_flow else 0 * found.cut_off
        delivered = np.where(np.isfinite(found.cost), 1, np.where(share > 1e-12, share, 0))
        return Outcomes(found.cost, found.routed, found.cut_off_direct, delivered, connected)
