"""The spokes of a point, in the form that the cut kernels read. csrc/routing_cuts/spokes.h has the mathematics."""

from copy import copy

import numpy as np

from separation.native import Floats, Ints, Struct
from separation.paths import PathCosts

# A node counts as standing this far towards its own place, so that two nodes at one hub still give a direction.
_OWN_PLACE = 0.05


class SpokeLayout:
    """`column` is nodes × hubs, with -1 where a spoke cannot open. `hub_nodes` says which node each hub is.

    `transfer` is between all nodes. `dearest` is about what a unit costs at most over one link.
    """

    def __init__(self, column: Ints, hub_nodes: Ints, single: bool, transfer: Floats, dearest: float) -> None:
        self.column = np.ascontiguousarray(column, np.int32)
        self.single = single
        self.hub_nodes = hub_nodes
        self._dearest = dearest
        capped = np.minimum(transfer, dearest)
        handling = capped.diagonal() / 2
        self._squares = np.maximum((capped + capped.T) / 2 - handling[:, None] - handling, 0) ** 2
        self._from_hubs = self._squares[hub_nodes]
        self._to_hubs = self._squares[:, hub_nodes]
        self._between_hubs = self._from_hubs[:, hub_nodes]

    def for_nodes(self, nodes: Ints, column: Ints) -> "SpokeLayout":
        """For stand-ins that lie where these `nodes` do, with spokes of their own."""
        part = copy(self)
        part.column = np.ascontiguousarray(column, np.int32)
        part._squares = self._squares[np.ix_(nodes, nodes)]
        part._from_hubs = self._from_hubs[:, nodes]
        part._to_hubs = self._to_hubs[nodes]
        return part

    def values(self, x: Floats) -> tuple[Floats, float]:
        """Each spoke's value at x, and the largest factor by which any was raised.

        A node that falls short of one spoke, as after trimming, is made up to it.
        """
        value = np.where(self.column >= 0, np.maximum(x[self.column], 0), 0)
        total = value.sum(axis=1, keepdims=True)
        divisor = np.where(total > 0, total if self.single else np.minimum(total, 1), 1)
        return value / divisor, 1 / float(divisor.min(initial=1))

    def struct(self, value: Floats, costs: PathCosts, link_column: Ints) -> Struct:
        """For the kernel, with these `values`."""
        has_legs = any((legs[self.column >= 0]).any() for legs in (costs.collect, costs.deliver))
        is_plain = (
            not has_legs and type(costs) is PathCosts and bool((costs.factor == 1).all() and (link_column < 0).all())
        )
        spread, slope, highest = self._guess(value)
        return Struct(
            "bnc_spokes",
            single=self.single,
            bare=self.single and is_plain,
            column=self.column,
            value=value,
            dearest=self._dearest,
            spread=spread,
            slope=slope,
            highest=highest,
        )

    def _guess(self, value: Floats) -> tuple[Floats, Floats, Floats]:
        """Projects each hub on the line from the origin's mean hub to the destination's (Meier and Clausen, 2018).

        In the plane, the difference of a point's mean squared distances from two sets grows evenly along the line
        between their centres. That needs no coordinates, and is still a fair guess for other distances.
        """
        total = value.sum(axis=1, keepdims=True)
        weight = (1 - _OWN_PLACE) * value / np.where(total > 0, total, 1)
        spread = weight @ self._from_hubs + _OWN_PLACE * self._squares
        at_hubs = weight @ self._between_hubs + _OWN_PLACE * self._to_hubs
        mutual = weight @ at_hubs.T + _OWN_PLACE * spread.T
        own = mutual.diagonal() / 2
        apart = np.sqrt(np.maximum(mutual - own[:, None] - own, 0))
        is_clear = apart > 1e-6 * np.sqrt(np.abs(mutual))
        slope = np.ascontiguousarray(np.where(is_clear, 0.5 / np.where(is_clear, apart, 1), 0))
        # A hub far behind the origin is never used, so charging more for it gains nothing. Where distances are not
        # metric it even does harm: one short link from there would pull down the potential of a hub that matters.
        spoke = np.sqrt(np.maximum(spread.diagonal(), 0))
        radius = spoke + np.median(spoke)
        return at_hubs, slope, np.ascontiguousarray(slope * (mutual - 2 * own[:, None]) + radius[:, None])
