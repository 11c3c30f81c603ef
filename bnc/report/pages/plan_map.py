"""What plan.js draws. Every figure is worked out here, so that the page says just what the commands do."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from bnc.arrays import Floats
from bnc.data.instance import Instance
from bnc.data.network import Network
from bnc.report import plan_words
from bnc.report.figures.globe import Mercator, visible_outlines
from bnc.report.figures.placement import node_positions
from bnc.report.words import amount, chance, printable
from bnc.study.planning.answer import Answer
from bnc.study.planning.traffic import Link, Loads, Outage, Traffic

# The nodes fill a square of this side, and the coasts reach this far beyond it on every side.
_SIDE = 1000
_SURROUNDINGS = 900
# An outline's points are snapped to this grid, which drops the detail that no zoom would show.
_GRID = 0.5
_PARTNERS = 5
# The changes that all outages of one network may list. Beyond that, each keeps only its largest.
_MOST_CHANGES = 40_000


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


def map_data(answer: Answer, positions: Floats) -> dict[str, Any]:
    """The places, and a view of the plan and of today's network."""
    instance = answer.instance
    views = {"plan": _view(instance, answer.network, answer.traffic, answer.outages)}
    views["plan"] |= {"marked": answer.changes.opened, "cost": amount(answer.costs.total)}
    if today := answer.today:
        traffic = Traffic(instance, today.network)
        views["today"] = _view(instance, today.network, traffic, traffic.single_outages())
        views["today"] |= {"marked": answer.changes.closed, "cost": amount(today.costs.total if today.costs else None)}
    return {"places": [_place(instance, node, positions[node]) for node in range(instance.n)], "views": views}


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


def _view(instance: Instance, network: Network, traffic: Traffic, outages: list[Outage]) -> dict[str, Any]:
    loads = traffic.loads
    most = max(_MOST_CHANGES // len(outages), 20)
    spokes = sorted({*loads.sent, *loads.received, *(network.spokes if len(network.spokes) < 4 * instance.n else ())})
    return {
        "hubs": [[hub, _rounded(loads.hubs.get(hub, 0))] for hub in network.hubs],
        "links": [[k, l, _rounded(loads.links.get((k, l), 0))] for k, l in network.links if k != l],
        "spokes": [
            [*spoke, _rounded(loads.sent.get(spoke, 0)), _rounded(loads.received.get(spoke, 0))] for spoke in spokes
        ],
        "outages": {outage_key(outage): _outage(instance, outage, most) for outage in outages},
    }


def _outage(instance: Instance, outage: Outage, most: int) -> dict[str, Any]:
    change = outage.change
    return {
        "name": printable(plan_words.outage_name(instance, outage)),
        "sentences": list(map(printable, plan_words.outage_sentences(instance, outage))),
        "routing": amount(outage.routing),
        "extra": amount(outage.extra),
        "delivered": chance(outage.delivered),
        "links": _gains({(k, l): flow for (k, l), flow in change.links.items() if k != l}, most),
        "spokes": _gains(_both_ways(change), most),
        "cutOff": [[node, round(share, 3)] for node, share in Counter(outage.cut_off).most_common(most)],
    }


def _both_ways(loads: Loads) -> dict[Link, float]:
    return {spoke: loads.sent.get(spoke, 0) + loads.received.get(spoke, 0) for spoke in (*loads.sent, *loads.received)}


def _gains(changes: dict[Link, float], most: int) -> list[list[float]]:
    """The pairs that carry more, the largest gain first."""
    return [[*pair, _rounded(gain)] for pair, gain in Counter(changes).most_common(most) if gain > 0]


def _rounded(value: float) -> float:
    """To the digits that are shown."""
    return round(float(value), 2) if abs(value) >= 1 else float(f"{value:.6g}")
