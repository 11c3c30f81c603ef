"""What a solve returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from bnc.engine import Statistics, Status
from bnc.engine.tolerances import relative_gap
from bnc.hubs.connectivity import edge_connectivity
from bnc.hubs.model import Model
from bnc.hubs.network import Costs, Network


@dataclass(frozen=True)
class Outcome:
    """What a search hands back, before it is priced and checked."""

    status: Status
    network: Network | None
    bound: float
    reason: str | None = None


@dataclass(frozen=True, kw_only=True)
class Solution:
    """The best network found and what is proved about it. A value that does not exist is None."""

    status: Status
    model: Model
    network: Network | None = None
    costs: Costs | None = None
    bound: float | None = None
    """No network costs less."""
    reason: str | None = None
    """Why there is no network at all, or what went wrong on the way."""
    stats: Statistics = field(default_factory=Statistics)
    options: Mapping[str, Any] = field(default_factory=dict, repr=False)
    fingerprint: Mapping[str, float] = field(default_factory=dict, repr=False)
    """Identifies the instance."""
    notices: tuple[str, ...] = field(default=(), repr=False)
    """What the search had to assume."""

    @property
    def objective(self) -> float | None:
        return self.costs.total if self.costs else None

    @property
    def gap(self) -> float | None:
        return relative_gap(self.costs.total, self.bound) if self.costs and self.bound is not None else None

    @property
    def hubs(self) -> tuple[int, ...]:
        return self.network.hubs if self.network else ()

    @property
    def links(self) -> tuple[tuple[int, int], ...]:
        return self.network.links if self.network else ()

    @property
    def edge_connectivity(self) -> int | None:
        """The fewest links whose loss disconnects the hubs. Loops count towards λ, so it can be λ - 1."""
        return edge_connectivity(self.network) if self.network else None
