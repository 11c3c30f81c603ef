"""All costs of an instance, added up. The solver and the router see no others.

The checker works from the raw data instead, so that a wrong sum here is caught.
"""

from dataclasses import dataclass, replace
from functools import cached_property, reduce
from operator import add
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from bnc.arrays import Bools, Floats
from bnc.data.change import moving, todays_hubs
from bnc.data.instance import Instance
from bnc.data.network import Network, link_ends, spoke_ends
from bnc.models.rates import transport, unit_prices

if TYPE_CHECKING:
    from bnc.models.vehicles import Vehicles


class Stream(NamedTuple):
    """Part of each pair's `flow`, and what a unit of it pays on a direct lane: infinity where it has none."""

    flow: Floats
    direct: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Tariff:
    """Matrices are nodes × nodes, and the first three are as in `Rates`. No cost is negative.

    A unit pays the least of its way through the hubs and its *outside price*: its direct lane or the lost cost.
    """

    collect: Floats
    transfer: Floats
    deliver: Floats
    flow: Floats
    lanes: Stream | None = None
    """The part of the flow that may take direct lanes."""
    lost_cost: float = np.inf
    hub_cost: Floats
    closed_cost: Floats
    """By node: what is paid unless it is a hub."""
    link_cost: Floats
    spoke_cost: Floats | None = None
    """By node and hub, where each node has one."""
    vehicles: "Vehicles | None" = None
    """No formulation has their empty space. Only `Costing.price` adds it."""

    @property
    def streams(self) -> list[Stream]:
        """All flow: that which has no direct lane, and then any that has."""
        no_lane = np.broadcast_to(np.inf, self.flow.shape)
        if self.lanes is None:
            return [Stream(self.flow, no_lane)]
        return [Stream(self.flow - self.lanes.flow, no_lane), self.lanes]

    @property
    def needs_hubs(self) -> Bools:
        """Marks the pairs with flow that has no outside price."""
        return np.asarray((self.streams[0].flow > 0) & np.isinf(self.lost_cost))

    @cached_property
    def dearest_route(self) -> float:
        """No unit costs more over one link."""
        return float(self.collect.max() + self.transfer.max() + self.deliver.max())

    @property
    def has_outside_prices(self) -> bool:
        """Whether any unit may prefer its outside price to a way over one link."""
        return self.lanes is not None or self.lost_cost < self.dearest_route * (1 - 1e-12)

    def through_hubs_only(self) -> "Tariff":
        """For the models in which no flow is ever lost or sent direct."""
        return replace(self, lanes=None, lost_cost=np.inf)

    def routing_at(self, unit_cost: Floats) -> float:
        """What all flow pays, if each pair's way through the hubs has this cost."""
        capped = np.minimum(unit_cost, self.lost_cost)
        return sum(float((flow * np.minimum(capped, direct)).sum()) for flow, direct in self.streams)

    def sites_cost(self, network: Network) -> float:
        """The fixed costs of its hubs and spokes, and of the nodes that are no hubs."""
        hubs = list(network.hubs)
        spokes = 0.0 if self.spoke_cost is None else self.spoke_cost[tuple(spoke_ends(network).T)].sum()
        return float(self.hub_cost[hubs].sum() + np.delete(self.closed_cost, hubs).sum() + spokes)

    def links_cost(self, network: Network) -> float:
        """The fixed costs of its links."""
        return float(self.link_cost[tuple(link_ends(network).T)].sum())


def tariff_of(instance: Instance) -> Tariff:
    """Under all the terms that the instance has."""
    rates = reduce(add, unit_prices(instance).values())
    tariff = Tariff(
        collect=rates.collect,
        transfer=rates.transfer,
        deliver=rates.deliver,
        flow=instance.flow,
        lanes=_direct_lanes(instance, rates.direct),
        lost_cost=instance.unit_loss,
        hub_cost=instance.hub_cost,
        closed_cost=np.zeros(instance.n),
        link_cost=instance.link_cost,
        vehicles=vehicles_of(instance),
    )
    return _with_change(tariff, instance) if instance.value_of("horizon") else tariff


def vehicles_of(instance: Instance) -> "Vehicles | None":
    """None where transport is paid by the unit."""
    if not instance.link_vehicle:
        return None
    from bnc.models.vehicles import Vehicles

    return Vehicles(instance.link_vehicle, instance.value_of("vehicle"), transport(instance))


def _direct_lanes(instance: Instance, price: Floats) -> Stream | None:
    if instance.value_of("direct") is None:
        return None
    flow = np.where(np.eye(instance.n, dtype=bool), 0, instance.flow)
    if load := instance.direct_load:
        whole = load * np.floor(flow / load + 1e-9)
        # What rounding leaves of a full load is no commodity.
        flow = np.where(flow - whole > 1e-9 * load, whole, flow) * (whole > 0)
    return Stream(flow, price) if flow.any() else None


def _with_change(tariff: Tariff, instance: Instance) -> Tariff:
    """The one-off costs, spread over the horizon."""

    def spread(name: str) -> Floats:
        one_off = instance.value_of(name)
        return np.asarray((0.0 if one_off is None else one_off) / instance.value_of("horizon"))

    is_hub_today = todays_hubs(instance)
    return replace(
        tariff,
        hub_cost=tariff.hub_cost + ~is_hub_today * spread("one_off_opening"),
        closed_cost=is_hub_today * spread("one_off_closing"),
        spoke_cost=moving(instance) * spread("move_cost") if spread("move_cost") else None,
    )
