"""What a network's cost is made of, and how well it serves."""

import numpy as np

from bnc.arrays import Floats
from bnc.data.network import Costs
from bnc.data.spokes import spoke_lengths
from bnc.models import rates
from bnc.models.flows import DIRECT
from bnc.study.networks.routed_network import RoutedNetwork

PARTS = ("hubs", "links", "transport", "sorting", "time", "direct", "undelivered", "empty_space", "outages", "change")


def cost_parts(routed: RoutedNetwork, costs: Costs) -> dict[str, float]:
    """All of PARTS, which add up to the total. All but `outages` are for the time while nothing fails."""
    instance = routed.instance
    flows = routed.flows
    parts = dict.fromkeys(PARTS, 0.0)
    for name, prices in rates.unit_prices(instance).items():
        paid = flows.flow * flows.per_unit(prices)
        is_direct = (flows.way == DIRECT) & (name == "transport")
        parts[name] = float(paid[~is_direct].sum())
        parts["direct"] += float(paid[is_direct].sum())
    parts["undelivered"] = float(flows.flow[~flows.is_delivered] @ flows.price[~flows.is_delivered])
    if vehicles := routed.routing.rules.tariff.vehicles:
        parts["empty_space"] = vehicles.cost(flows.loads)
    parts["outages"] = _beyond_rounding(costs.routing - sum(parts.values()), costs)
    parts["links"] = costs.links
    parts["change"] = _beyond_rounding(costs.hubs - float(instance.hub_cost[list(routed.network.hubs)].sum()), costs)
    parts["hubs"] = costs.hubs - parts["change"]
    return parts


def _beyond_rounding(difference: float, costs: Costs) -> float:
    return difference if difference > 1e-9 * costs.total else 0.0


def service(routed: RoutedNetwork) -> dict[str, float]:
    """While nothing fails. Shares are of all flow, and means over the flow that is delivered."""
    instance = routed.instance
    flows = routed.flows
    delivered = float(flows.flow[flows.is_delivered].sum()) or 1.0
    figures = {
        "direct": flows.share(flows.way == DIRECT),
        "mean_sorts": float(flows.flow @ flows.per_unit(rates.sorts(instance))) / delivered,
    }
    if instance.value_of("speed"):
        hours = flows.per_unit(rates.hours(instance))
        figures["mean_hours"] = float(flows.flow @ hours) / delivered
        if (promise := instance.value_of("promise")) is not None:
            figures["on_time"] = flows.share(flows.is_delivered & (hours <= promise * (1 + 1e-9)))
    return figures


def fleet(routed: RoutedNetwork) -> dict[str, float]:
    """The `vehicles` on all lanes in a period, the `distance` that they drive, and their `fill` over that distance."""
    lanes = [lane for lane in routed.lanes if lane.size]
    distance = np.array([routed.instance.distance[lane.start, lane.end] for lane in lanes])
    vehicles = np.array([lane.vehicles for lane in lanes], float)
    driven = vehicles * distance
    fill = float(driven @ np.array([lane.fill for lane in lanes], float) / driven.sum()) if driven.any() else 1.0
    return {"vehicles": int(vehicles.sum()), "distance": float(driven.sum()), "fill": fill}


def reach(routed: RoutedNetwork) -> tuple[Floats, Floats]:
    """Distances in rising order, and the share of the hubs' flow whose way to or from its hub is no longer."""
    spokes = routed.flows.loads.spokes
    lengths = spoke_lengths(routed.instance)
    distances, place = np.unique([lengths[spoke] for spoke in spokes], return_inverse=True)
    flows = np.bincount(place.astype(int), list(spokes.values()))
    return distances, np.cumsum(flows) / (flows.sum() or 1)
