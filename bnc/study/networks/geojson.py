"""A network as GeoJSON (RFC 7946), for a GIS."""

import math
from collections.abc import Mapping
from typing import Any

from bnc.data.instance import Instance
from bnc.errors import InputError
from bnc.study.networks.routed_network import RoutedNetwork

Position = list[float]


def require_geographic(instance: Instance) -> None:
    """Refuses an instance that has no place on the globe."""
    if not instance.geographic:
        raise InputError(
            f"{instance.name}: GeoJSON needs longitudes and latitudes, and the nodes have none; "
            "give them in a node table (--node-table)"
        )


def geojson_document(routed: RoutedNetwork) -> dict[str, Any]:
    """A point for each node, and a line for each link, allocation and direct lane.

    A line of no length is invalid, so a hub's loop and its own allocation are points too. They have a `kind`.
    """
    instance = routed.instance
    require_geographic(instance)
    assert instance.coordinates is not None
    points = [[x - 360 if x > 180 else x, y] for x, y in instance.coordinates.tolist()]
    lines = {
        "link": routed.shown_link_flows,
        "allocation": routed.flows.loads.spokes,
        "direct": routed.flows.direct_loads,
    }

    features = []
    for node, point in enumerate(points):
        properties = {"name": instance.name_of(node), "number": node + 1, "hub": node in routed.network.hubs}
        if node in routed.network.hubs:
            properties["existing"] = node in instance.existing_hubs

        features.append(_feature({"type": "Point", "coordinates": point}, properties))
    for kind, flows in lines.items():
        for (k, l), flow in flows.items():
            properties = {"kind": kind, "from": instance.name_of(k), "to": instance.name_of(l), "flow": flow}
            features.append(_feature(_line(points[k], points[l]), properties))
    return {"type": "FeatureCollection", "features": features}


def _feature(geometry: dict[str, Any], properties: Mapping[str, object]) -> dict[str, Any]:
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _line(start: Position, end: Position) -> dict[str, Any]:
    """The shorter way round, cut in two where that crosses the antimeridian (section 3.1.9)."""
    parts = [[start, end]]
    if abs(end[0] - start[0]) > 180:
        edge = math.copysign(180, start[0])
        span = end[0] + 2 * edge - start[0]
        share = (edge - start[0]) / span if span else 0.0
        latitude = start[1] + share * (end[1] - start[1])
        parts = [[start, [edge, latitude]], [[-edge, latitude], end]]
    parts = [part for part in parts if part[0] != part[1]]
    if not parts:
        return {"type": "Point", "coordinates": start}
    if len(parts) == 1:
        return {"type": "LineString", "coordinates": parts[0]}
    return {"type": "MultiLineString", "coordinates": parts}
