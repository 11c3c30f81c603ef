"""Lanes: each direction of a spoke, of a link or of a direct trip, with its load while nothing fails."""

from typing import NamedTuple

from bnc.data.instance import Instance
from bnc.models.flows import Flows
from bnc.models.rates import transport
from bnc.models.vehicles import empty_space, vehicle_count


class Lane(NamedTuple):
    """From the node `start` to the node `end`."""

    kind: str
    """One of: to hub, link, from hub, direct."""
    start: int
    end: int
    load: float
    rate: float
    """The transport cost of one unit."""
    size: float | None
    """The units that one of its vehicles holds. None where it is paid by the unit."""

    @property
    def vehicles(self) -> int | None:
        """Likewise None."""
        return int(vehicle_count(self.load, self.size)) if self.size else None

    @property
    def paid_for(self) -> float:
        """Its load, and the empty space."""
        return self.load + float(empty_space(self.load, self.size)) if self.size else self.load

    @property
    def fill(self) -> float | None:
        """The share of its vehicles' room that is used."""
        return self.load / self.paid_for if self.size else None

    @property
    def cost(self) -> float:
        """Of its transport, with the empty space."""
        return self.paid_for * self.rate


def lanes_of(instance: Instance, flows: Flows) -> list[Lane]:
    """Those that carry anything. Flow that stays at one place takes no lane, unless that costs something."""
    rates = transport(instance)
    loads = flows.loads
    on_spokes = instance.value_of("vehicle")
    received = {(hub, node): load for (node, hub), load in loads.received.items()}
    kinds = {
        "link": (loads.arcs, rates.transfer, instance.link_vehicle),
        "to hub": (loads.sent, rates.collect, on_spokes),
        "from hub": (received, rates.deliver.T, on_spokes),
        "direct": (flows.direct_loads, rates.direct, instance.direct_load if instance.link_vehicle else None),
    }
    return [
        Lane(kind, start, end, load, float(rate[start, end]), None if kind == "link" and start == end else size)
        for kind, (carried, rate, size) in kinds.items()
        for (start, end), load in sorted(carried.items())
        if start != end or rate[start, end]
    ]
