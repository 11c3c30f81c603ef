"""The rows of a network's tables, with nodes by name. `solve` and `plan` each choose their columns from them."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from bnc.data.instance import Instance
from bnc.data.spokes import hub_loads, spoke_lengths
from bnc.io.results.workbook_file import Share, Sheet
from bnc.study.networks.outages import Outage
from bnc.study.networks.routed_network import RoutedNetwork

Row = dict[str, Any]

LOAD_MEANING = (
    "A hub's load is what its own places send, and only that counts against its capacity (share_of_capacity). "
    "Its flow is all that passes it, also from other hubs (all_flow_over_capacity)."
)
LANE_COLUMNS = ("kind", "from", "to", "load", "distance", "cost", "vehicles", "vehicle_size", "fill")


def sheet(header: Sequence[str], rows: Iterable[Row]) -> Sheet:
    """The rows under these columns."""
    return header, ([row[column] for column in header] for row in rows)


def hub_rows(routed: RoutedNetwork) -> list[Row]:
    """A node counts as served by the hub that has most of its flow, and as using each that has any."""
    instance = routed.instance
    network = routed.network
    loads = routed.flows.loads
    collected = defaultdict[int, float](float)
    delivered = defaultdict[int, float](float)
    for spoke in loads.spokes:
        collected[spoke[1]] += loads.sent.get(spoke, 0.0)
        delivered[spoke[1]] += loads.received.get(spoke, 0.0)
    # In this order each node's main hub is written last.
    main_hub = dict(sorted(loads.spokes, key=loads.spokes.__getitem__))
    served = Counter(main_hub.values())
    using = Counter(hub for _, hub in loads.spokes)
    limits = hub_loads(instance, network, routed.model)
    rows = []
    for hub in network.hubs:
        load, capacity = limits.get(hub, (collected[hub], math.inf))
        flow = loads.hubs.get(hub, 0.0)
        has_room = 0 < capacity < math.inf
        rows.append(
            {
                "hub": instance.name_of(hub),
                "node_number": hub + 1,
                "cost": float(instance.hub_cost[hub]),
                "flow": flow,
                "collected": collected[hub],
                "delivered": delivered[hub],
                "nodes_served": served[hub],
                "nodes_using": using[hub],
                "links": sum(hub in link and link[0] != link[1] for link in network.links),
                "loop": (hub, hub) in network.links,
                "existing": hub in instance.existing_hubs,
                "required": hub in instance.restrictions.open_hubs,
                "load": load,
                "capacity": capacity if math.isfinite(capacity) else None,
                "share_of_capacity": load / capacity if has_room else None,
                "all_flow_over_capacity": flow / capacity if has_room else None,
            }
        )
    return rows


def link_rows(routed: RoutedNetwork) -> list[Row]:
    """Loops too."""
    instance = routed.instance
    return [
        {
            "ends": (k, l),
            "from": instance.name_of(k),
            "to": instance.name_of(l),
            "loop": k == l,
            "distance": float(instance.distance[k, l] + instance.distance[l, k]) / 2,
            "cost": float(instance.link_cost[k, l]),
            "flow": routed.flows.loads.links.get((k, l), 0.0),
            "failure_probability": float(instance.failure[k, l]),
            "existing": (k, l) in instance.restrictions.open_links,
        }
        for k, l in routed.network.links
    ]


def allocation_rows(routed: RoutedNetwork) -> list[Row]:
    """Each node with each hub that carries any of its flow, the main one first."""
    instance = routed.instance
    loads = routed.flows.loads
    lengths = spoke_lengths(instance)
    traffic = instance.flow.sum(axis=0) + instance.flow.sum(axis=1)
    return [
        {
            "node": instance.name_of(node),
            "hub": instance.name_of(hub),
            "flow_out": loads.sent.get((node, hub), 0.0),
            "flow_in": loads.received.get((node, hub), 0.0),
            "share": flow / float(traffic[node]),
            "distance": float(lengths[node, hub]),
        }
        for (node, hub), flow in sorted(loads.spokes.items(), key=lambda item: (item[0][0], -item[1]))
    ]


def spoke_rows(routed: RoutedNetwork) -> list[Row]:
    """Also those that carry nothing while nothing fails."""
    name = routed.instance.name_of
    lengths = spoke_lengths(routed.instance)
    return [
        {"node": name(node), "hub": name(hub), "length": float(lengths[node, hub])}
        for node, hub in routed.network.spokes
    ]


def lane_rows(routed: RoutedNetwork) -> Iterable[Row]:
    """Each direction of each spoke, link and direct lane that carries anything. A cost includes empty space."""
    instance = routed.instance
    for lane in routed.lanes:
        yield {
            "kind": lane.kind,
            "from": instance.name_of(lane.start),
            "to": instance.name_of(lane.end),
            "load": lane.load,
            "distance": float(instance.distance[lane.start, lane.end]),
            "cost": lane.cost,
            "vehicles": lane.vehicles,
            "vehicle_size": lane.size,
            "fill": lane.fill and Share(lane.fill),
        }


def outage_rows(routed: RoutedNetwork) -> list[Row]:
    """The worst first. An outage that cuts off flow without a lost cost has no extra cost, except for the rest."""
    instance = routed.instance
    loads = routed.flows.loads
    return [
        {
            "outage": outage,
            "kind": "hub" if outage.hubs else "link",
            "name": " – ".join(map(instance.name_of, outage.hubs or outage.links[0])),
            "failure_probability": _failure_probability(instance, outage),
            "flow": loads.hubs.get(outage.hubs[0], 0.0) if outage.hubs else loads.links.get(outage.links[0], 0.0),
            "extra_cost": outage.extra if outage.is_priced else None,
            "extra_cost_of_the_rest": None if outage.is_priced or not outage.delivered else outage.extra,
            "routable": not outage.cut_off,
            "splits_backbone": outage.splits_backbone,
            "share_delivered": outage.delivered,
            "share_cut_off": outage.cut_off,
            "flow_rerouted": outage.rerouted,
        }
        for outage in routed.single_outages
    ]


def _failure_probability(instance: Instance, outage: Outage) -> float:
    if outage.links:
        return float(instance.failure[outage.links[0]])
    return 0.0 if instance.hub_failure is None else float(instance.hub_failure[outage.hubs[0]])
