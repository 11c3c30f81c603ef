"""Routing costs over the links that survive, for many outcomes at once."""

from typing import NamedTuple

import numpy as np

from separation.native import Bools, Floats, Ints, Struct, check, lib, pointer

# Operations per call into C, so that Ctrl-C is heard between calls.
_WORK_PER_CALL = 3e8


class Rerouted(NamedTuple):
    """An entry, or a row, for each outcome."""

    cost: Floats
    """Infinite if any flow has no route."""
    routed: Floats
    """The cost of the flow that has one."""
    cut_off: Floats
    """The flow that has none."""
    cut_off_direct: Floats
    """What that flow costs straight to its destination."""
    component: Ints
    """For each hub, the first that it is connected to."""


class Rerouter:
    """`collect` and `deliver` are nodes × hubs, `transfer` is hubs × hubs, and `ends` lists the links' hubs.

    `direct` is nodes × nodes: what a unit costs without any hub. `lanes` holds two such matrices: more flow, which
    has a direct lane, and what a unit pays there.
    """

    def __init__(
        self,
        flow: Floats,
        collect: Floats,
        transfer: Floats,
        deliver: Floats,
        ends: Ints,
        lost_cost: float = np.inf,
        direct: Floats | None = None,
        lanes: tuple[Floats, Floats] | None = None,
    ) -> None:
        nodes, self._hubs = collect.shape
        self._batch = int(_WORK_PER_CALL / (self._hubs * (nodes + self._hubs) ** 2)) + 1
        self._backbone = Struct(
            "bnc_backbone",
            nodes=nodes,
            hubs=self._hubs,
            lost_cost=lost_cost,
            direct=None if direct is None else np.ascontiguousarray(direct),
            lane_flow=lanes and np.ascontiguousarray(lanes[0]),
            lane_cost=lanes and np.ascontiguousarray(lanes[1]),
            links=len(ends),
            ends=np.ascontiguousarray(ends, np.int32),
            flow=np.ascontiguousarray(flow),
            collect=np.ascontiguousarray(collect),
            transfer=np.ascontiguousarray(transfer),
            deliver=np.ascontiguousarray(deliver.T),
        )

    def __call__(self, alive: Bools) -> Rerouted:
        """For each row of surviving links."""
        alive = np.ascontiguousarray(alive)
        cost = np.empty((len(alive), 4))
        component = np.empty((len(alive), self._hubs), np.int32)
        for first in range(0, len(alive), self._batch):
            part = slice(first, first + self._batch)
            results = pointer(cost[part]), pointer(component[part])
            check(lib.bnc_reroute(self._backbone.address, len(cost[part]), pointer(alive[part]), *results))
        return Rerouted(cost[:, 0], cost[:, 1], cost[:, 2], cost[:, 3], component)
