"""Lanes: each direction of a spoke, of a link or of a direct trip, with its load while nothing fails."""

from typing import NamedTuple

from bnc.data.instance import Instance
from bnc.models.flows import Flows
from bnc.models.rates import transport


class Lane(NamedTuple):
    """From the node `start` to the node `end`."""

    kind: str
    """One of: to hub, link, from hub, direct."""
    start: int
    end: int
    load: float
    rate: float
    """The transport cost of one unit."""

    @property
    def cost(self) -> float:
        """Of its transport."""
        return self.load * self.rate


def lanes_of(instance: Instance, flows: Flows) -> list[Lane]:
    """Those that carry anything. Flow that stays at one place takes no lane, unless that costs something."""
    rates = transport(instance)
    loads = flows.loads
    kinds = {
        "link": (loads.arcs, rates.transfer),
        "to hub": (loads.sent, rates.collect),
        "from hub": ({(hub, node): load for (node, hub), load in loads.received.items()}, rates.deliver.T),
        "direct": (flows.direct_loads, rates.direct),
    }
    return [
        Lane(kind, start, end, load, float(rate[start, end]))
        for kind, (carried, rate) in kinds.items()
        for (start, end), load in sorted(carried.items())
        if start != end or rate[start, end]
    ]
