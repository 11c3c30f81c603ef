"""A route, and what the routes of all models have in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bnc.arrays import Floats, Ints
from bnc.data.instance import Instance
from bnc.data.network import Network
from bnc.models.chains import Backbone


@dataclass(frozen=True)
class Route:
    """How the `flow` from `origin` to `destination` travels.

    `primary` and `backup` list their hubs in order, (k, k) being a loop; `primary_cost` and `backup_cost` are for
    the whole flow. `failure` is the probability that the primary link fails. There is no backup where that link is
    the only one.

    In the expected model, `failure` is the probability that any part of the primary chain fails, and `backup_cost`
    the mean cost then, over many paths: `backup` is None. `primary` is empty for flow that is cheaper to lose.
    """

    origin: int
    destination: int
    flow: float
    primary: tuple[int, ...]
    primary_cost: float
    failure: float
    backup: tuple[int, ...] | None
    backup_cost: float | None

    @property
    def expected_cost(self) -> float | None:
        """The primary's cost and the backup's, weighted by `failure`."""
        if self.backup_cost is None:
            return None
        return (1 - self.failure) * self.primary_cost + self.failure * self.backup_cost


class Routing(ABC):
    """How one kind of model routes every commodity over a network. `Routes` is its public face."""

    def __init__(self, instance: Instance, network: Network) -> None:
        self._instance = instance
        self._network = network
        self._backbone = Backbone(instance, network)
        self._origin, self._destination = np.nonzero(instance.flow)
        self._flow = instance.flow[self._origin, self._destination]

    def __len__(self) -> int:
        return len(self._flow)

    @abstractmethod
    def __iter__(self) -> Iterator[Route]: ...

    @property
    @abstractmethod
    def link_flows(self) -> dict[tuple[int, int], float]:
        """As in `Routes`."""

    @property
    @abstractmethod
    def hub_flows(self) -> dict[int, float]:
        """As in `Routes`."""

    @property
    @abstractmethod
    def expected_cost(self) -> float | None:
        """As in `Routes`."""

    def split(self, routing: float) -> tuple[float, float, float] | None:
        """As in `Routes`."""
        return None

    @cached_property
    def allocation(self) -> dict[tuple[int, int], tuple[float, float]]:
        """For each node and hub that serves it, the flow that the node sends to that hub, and gets from it."""
        hubs = self._backbone.hubs
        nodes = len(self._backbone.collect)
        sent, received = (
            np.bincount(node * len(hubs) + hub, self._carried, nodes * len(hubs)).astype(float)
            for node, hub in zip((self._origin, self._destination), self._primary_ends, strict=True)
        )
        cells = np.flatnonzero(sent + received).tolist()
        return {(at // len(hubs), int(hubs[at % len(hubs)])): (float(sent[at]), float(received[at])) for at in cells}

    @property
    def _carried(self) -> Floats:
        """The flow of each commodity that is routed while nothing fails."""
        return self._flow

    @property
    @abstractmethod
    def _primary_ends(self) -> Ints:
        """Each commodity's first hub, and below it its last."""
