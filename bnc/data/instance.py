"""A problem with every cost settled."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from bnc.arrays import Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance:
    """A problem with every cost settled, made by `make_instance` or `read_instance`.

    Arrays are read-only and index nodes from 0. A unit of `flow[o, d]` over the arc (k, l) costs
    `collection * distance[o, k] + transfer[k, l] + distribution * distance[l, d]`.

    `hub_cost` and the symmetric `link_cost`, with loops on its diagonal, are infinite where forbidden. `failure`
    is each link's probability of failure. `name`, `names` and `coordinates` serve only to show it. `notices` says
    what was assumed and what looks wrong, and `options` what it was made with.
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
    failure: Floats = field(repr=False)
    notices: tuple[str, ...] = field(repr=False)
    options: Mapping[str, Any] = field(repr=False)

    @property
    def n(self) -> int:
        """The number of nodes."""
        return len(self.flow)

    def label(self, node: int) -> str:
        """The node as people see it: its number from 1, with its name if it has one."""
        return f"{node + 1} {self.names[node]}" if self.names else str(node + 1)
