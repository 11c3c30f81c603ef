"""A problem with every cost settled."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from bnc.arrays import Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance:
    """Made by `make_instance` or `read_instance`. Arrays are read-only and index nodes from 0.

    A unit of flow from o to d over the arc (k, l) costs
    collection * distance[o, k] + transfer[k, l] + distribution * distance[l, d].
    """

    name: str
    names: tuple[str, ...] | None
    coordinates: Floats | None = field(repr=False)
    distance: Floats = field(repr=False)
    flow: Floats = field(repr=False)
    collection: float
    distribution: float
    transfer: Floats = field(repr=False)
    hub_cost: Floats = field(repr=False)
    link_cost: Floats = field(repr=False)
    """Symmetric, with loops on the diagonal; infinite where a link is forbidden."""
    failure: Floats = field(repr=False)
    """Symmetric."""
    notices: tuple[str, ...] = field(repr=False)
    """What was assumed, and what looks wrong."""
    options: Mapping[str, Any] = field(repr=False)
    """The options that made it, as far as JSON can hold them."""

    @property
    def n(self) -> int:
        return len(self.flow)

    def label(self, node: int) -> str:
        """The node as people see it: its number from 1, with its name if it has one."""
        return f"{node + 1} {self.names[node]}" if self.names else str(node + 1)
