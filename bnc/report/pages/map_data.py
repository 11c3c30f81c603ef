"""What map.js draws. Every figure is worked out here, so that the page says just what the commands do."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from bnc.arrays import Floats
from bnc.data.instance import Instance
from bnc.models.flows import Pair
from bnc.report.figures.globe import Mercator, visible_outlines
from bnc.report.figures.placement import node_positions
from bnc.report.outage_words import outage_name, outage_sentences
from bnc.report.words import amount, chance, printable
from bnc.study.networks.outages import Outage
from bnc.study.networks.routed_network import RoutedNetwork

# The nodes fill a square of this side, and the coasts reach this far beyond it on every side.
_SIDE = 1000
_SURROUNDINGS = 900
# An outline's points are snapped to this grid, which drops the detail that no zoom would show.
_GRID = 0.5
_PARTNERS = 5
# The changes that all outages of one network may list. Beyond that, each keeps only its largest.
_MOST_CHANGES = 40_000
# More direct lanes than these, the largest, would hide the map.
MOST_LANES = 300


@dataclass(frozen=True, eq=False)
class BaseMap:
    """Each node's position, with y downwards, and SVG paths for what lies behind them."""

    positions: Floats
    shores: list[tuple[bool, str]] = field(default_factory=list)
    borders: str = ""
    is_from_distances: bool = False


def base_map(instance: Instance) -> BaseMap:
    """With coasts and borders, where the nodes are on the globe."""
    globe = instance.coordinates if instance.geographic else None
    projection = None if globe is None else Mercator.around(globe)
    raw = projection.nodes(globe) if projection and globe is not None else node_positions(instance)
    extent = np.ptp(raw, axis=0)
    scale = _SIDE / (extent.max() or 1)
    shift = (_SIDE - scale * extent) / 2 - scale * raw.min(axis=0)
    positions = _downwards(scale * raw + shift)
    size = np.full(2, _SIDE + 2.0 * _SURROUNDINGS)
    outlines = projection and visible_outlines(projection, scale, shift + _SURROUNDINGS, size, fine_below=25)
    if not outlines:
        return BaseMap(positions, is_from_distances=instance.coordinates is None)

    def path(points: Floats) -> str:
        snapped = np.round(_downwards(np.clip(points, 0, size) - _SURROUNDINGS) / _GRID) * _GRID
        moved = snapped[np.append(True, np.diff(snapped, axis=0).any(axis=1))]
        return "M" + " ".join(f"{x:g},{y:g}" for x, y in moved.tolist())

    shores = [(is_land, path(points) + "Z") for is_land, points in outlines.shores]
    return BaseMap(positions, shores, "".join(map(path, outlines.borders)))


def _downwards(points: Floats) -> Floats:
    return np.column_stack([points[:, 0], _SIDE - points[:, 1]])


def places_data(instance: Instance, positions: Floats) -> list[dict[str, Any]]:
    """What all views share."""
    return [_place(instance, node, positions[node]) for node in range(instance.n)]


def outage_key(outage: Outage) -> str:
    """How the script knows the outage of one hub or link."""
    return f"hub-{outage.hubs[0]}" if outage.hubs else "link-{}-{}".format(*outage.links[0])


def _place(instance: Instance, node: int, position: Floats) -> dict[str, Any]:
    both_ways = instance.flow[node] + instance.flow[:, node]
    both_ways[node] = 0
    partners = np.argsort(-both_ways, kind="stable")[:_PARTNERS]
    return {
        "name": printable(instance.name_of(node)),
        "x": round(float(position[0]), 2),
        "y": round(float(position[1]), 2),
        "sends": _rounded(instance.flow[node].sum()),
        "receives": _rounded(instance.flow[:, node].sum()),
        "partners": [[other, _rounded(both_ways[other])] for other in partners.tolist() if both_ways[other]],
    }


def view_data(routed: RoutedNetwork, title: str, cost: float | None) -> dict[str, Any]:
    """One network, with each of its outages. A plan adds the hubs that are `marked`, and its `moves`."""
    instance = routed.instance
    network = routed.network
    loads = routed.flows.loads
    outages = routed.single_outages
    most = max(_MOST_CHANGES // len(outages), 20)
    spokes = sorted({*loads.spokes, *(network.spokes if len(network.spokes) < 4 * instance.n else ())})
    return {
        "title": printable(title),
        "cost": amount(cost),
        "hubs": [[hub, _rounded(loads.hubs.get(hub, 0))] for hub in network.hubs],
        "links": [[k, l, _rounded(flow)] for (k, l), flow in routed.shown_link_flows.items() if k != l],
        "rings": [k for k, l in routed.shown_link_flows if k == l],
        "spokes": [
            [*spoke, _rounded(loads.sent.get(spoke, 0)), _rounded(loads.received.get(spoke, 0))] for spoke in spokes
        ],
        "lanes": _largest(routed.flows.direct_loads, MOST_LANES),
        "marked": [],
        "moves": [],
        "outages": {outage_key(outage): _outage(instance, outage, most) for outage in outages},
    }


def _outage(instance: Instance, outage: Outage, most: int) -> dict[str, Any]:
    links = {(k, l): flow for (k, l), flow in outage.link_gains.items() if k != l}
    spokes = {(node, hub): flow for (node, hub), flow in outage.spoke_gains.items() if node != hub}
    losers = Counter(outage.cut_off_by_node).most_common(most)
    return {
        "name": printable(outage_name(instance, outage)),
        "sentences": list(map(printable, outage_sentences(instance, outage))),
        "routing": amount(outage.routing),
        "extra": extra_cost_text(outage),
        "delivered": chance(outage.delivered),
        "links": _largest(links, most),
        "spokes": _largest(spokes, most),
        "cutOff": [[node, round(share, 3), chance(round(share, 3) or share)] for node, share in losers],
        "counts": {"links": len(links), "spokes": len(spokes), "cutOff": len(outage.cut_off_by_node)},
    }


def extra_cost_text(outage: Outage) -> str:
    """Never a bare amount where flow is cut off that has no price."""
    if outage.is_priced:
        return amount(outage.extra)
    return f"not priced; the rest {amount(outage.extra)}" if outage.extra else "not priced"


def _largest(flows: dict[Pair, float], most: int) -> list[list[float]]:
    return [[*pair, _rounded(flow)] for pair, flow in Counter(flows).most_common(most)]


def _rounded(value: float) -> float:
    """To the digits that are shown."""
    return round(float(value), 2) if abs(value) >= 1 else float(f"{value:.6g}")
