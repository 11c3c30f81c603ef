"""What the map's script draws. Every figure is worked out and worded here, so the page says what the commands do."""

from collections import Counter, defaultdict
from typing import Any

import numpy as np

from bnc.arrays import Floats
from bnc.data.instance import Instance
from bnc.listing import plural
from bnc.models.flows import Pair
from bnc.models.lanes import Lane
from bnc.report.outage_words import outage_name, outage_sentences
from bnc.report.pages.base_map import short_labels
from bnc.report.units import Units, titled
from bnc.report.words import percent, printable, share, without_flags
from bnc.study.networks.outages import Outage
from bnc.study.networks.routed_network import RoutedNetwork

MOST_LANES = 300
"""More direct lanes than these, the largest, would hide the map."""
THIN = 0.5
"""A lane is thin if its vehicles are less full than this."""
ASKED = "asked"
"""The key of the outage that the user asked about."""

_PARTNERS = 5
_LISTED = 6
# The changes that all outages of one network may draw. Beyond that, each keeps only its largest.
_MOST_CHANGES = 40_000

Table = tuple[str, list[list[str]]]
"""For the panel beside the map: a caption, and rows of a label, a figure and perhaps that cell's id."""


def places_data(instance: Instance, positions: Floats) -> list[dict[str, Any]]:
    """Each one's name, its label on the map, its position, and its `size` from 0 to 1."""
    names = [printable(instance.name_of(node)) for node in range(instance.n)]
    traffic = instance.flow.sum(axis=0) + instance.flow.sum(axis=1)
    sizes = np.sqrt(traffic / (traffic.max() or 1)).round(3).tolist()
    return [
        {"name": name, "label": label, "x": x, "y": y, "size": size}
        for name, label, (x, y), size in zip(
            names, short_labels(names), positions.round(2).tolist(), sizes, strict=True
        )
    ]


def outage_key(outage: Outage) -> str:
    """How the script knows the outage of one hub or link."""
    return _keys(outage)[0]


def _keys(outage: Outage) -> list[str]:
    return [*(f"hub-{hub}" for hub in outage.hubs), *(f"link-{k}-{l}" for k, l in outage.links)]


def extra_cost_text(units: Units, outage: Outage) -> str:
    """Never a bare amount where flow is cut off that has no price."""
    if outage.is_priced:
        return units.price(outage.extra)
    return f"not priced; the rest {units.price(outage.extra)}" if outage.extra else "not priced"


class View:
    """One network, with each of its outages."""

    def __init__(self, routed: RoutedNetwork) -> None:
        self._routed = routed
        self._instance = routed.instance
        self._units = Units(routed.instance)
        self._loads = routed.flows.loads
        self._busiest = max(routed.shown_link_flows.values(), default=0) or 1.0
        self._traffic = np.maximum(self._instance.flow.sum(axis=0) + self._instance.flow.sum(axis=1), 1e-300)
        self._lanes = defaultdict[tuple[bool, int, int], list[Lane]](list)
        for lane in routed.lanes if self._instance.link_vehicle else ():
            if lane.size and lane.kind != "direct":
                self._lanes[lane.kind == "link", min(lane.start, lane.end), max(lane.start, lane.end)].append(lane)

    def data(self, title: str, cost: float | None, asked: Outage | None = None) -> dict[str, Any]:
        """A plan adds the hubs that it `opens` and `closes`, and its `moves`."""
        routed = self._routed
        network = routed.network
        outages = {outage_key(outage): outage for outage in routed.single_outages} | ({ASKED: asked} if asked else {})
        most = max(_MOST_CHANGES // len(outages), 20)
        listed = network.spokes if len(network.spokes) < 4 * self._instance.n else ()
        spokes = sorted({*self._loads.spokes, *listed})
        direct = Counter(routed.flows.direct_loads).most_common(MOST_LANES)
        return {
            "title": printable(title),
            "cost": "It cannot be priced." if cost is None else printable(f"Total cost {self._units.cost(cost)}."),
            "hubs": network.hubs,
            "links": [self._link(k, l, flow) for (k, l), flow in routed.shown_link_flows.items() if k != l],
            "rings": [k for k, l in routed.shown_link_flows if k == l],
            "spokes": [self._spoke(node, hub) for node, hub in spokes if node != hub],
            "lanes": [[*pair, round(flow / direct[0][1], 3)] for pair, flow in direct],
            "facts": self._facts(spokes),
            "opens": [],
            "closes": [],
            "moves": [],
            "outages": {key: self._outage(outage, most) for key, outage in outages.items()},
        }

    def _name(self, *nodes: int, between: str = "") -> str:
        return printable(between.join(map(self._instance.name_of, nodes)))

    def _lanes_between(self, is_link: bool, first: int, second: int) -> list[Lane]:
        return self._lanes.get((is_link, min(first, second), max(first, second)), [])

    def _vehicle_table(self, lanes: list[Lane]) -> Table:
        rows = [
            [self._name(lane.start, lane.end, between=" to "), f"{lane.vehicles:,}, {percent(lane.fill, 0)} full"]
            for lane in lanes
        ]
        return printable(f"Vehicles{self._units.each_period}, while nothing is down"), rows

    def _link(self, k: int, l: int, flow: float) -> dict[str, Any]:
        lanes = self._lanes_between(True, k, l)
        vehicles = sum(lane.vehicles or 0 for lane in lanes)
        carried = self._units.flow(flow) + (f" in {plural(vehicles, 'vehicle')}" if lanes else "")
        return {
            "ends": [k, l],
            "load": float(f"{flow / self._busiest:.3g}"),
            "tip": printable(f"{self._name(k, l, between=' – ')}: {carried}"),
            "vehicles": f"{vehicles:,}" if lanes else "",
            "thin": _has_thin(lanes),
        }

    def _spoke(self, node: int, hub: int) -> list[Any]:
        part = self._loads.spokes.get((node, hub), 0) / self._traffic[node]
        return [node, hub, round(float(part), 3), _has_thin(self._lanes_between(False, node, hub))]

    def _facts(self, spokes: list[Pair]) -> list[tuple[str, list[Table]]]:
        """For each place: a sentence, and tables."""
        units = self._units
        flows = self._instance.flow
        hubs = defaultdict[int, list[int]](list)
        for node, hub in sorted(spokes, key=lambda spoke: -self._loads.spokes.get(spoke, 0)):
            hubs[node].append(hub)
        facts = []
        for node in range(self._instance.n):
            both_ways = flows[node] + flows[:, node]
            both_ways[node] = 0
            partners = [
                other for other in np.argsort(-both_ways, kind="stable")[:_PARTNERS].tolist() if both_ways[other]
            ]
            by_hub = [[self._name(hub), units.count(self._loads.spokes.get((node, hub), 0))] for hub in hubs[node]]
            tables = [
                ("Its hubs, with the flow both ways", by_hub),
                self._vehicle_table([lane for hub in hubs[node] for lane in self._lanes_between(False, node, hub)]),
                (
                    "Its largest flows, both ways",
                    [[self._name(other), units.count(both_ways[other])] for other in partners],
                ),
            ]
            sentence = f"It sends {units.flow(flows[node].sum())}, and receives {units.count(flows[:, node].sum())}."
            facts.append((printable(sentence), [table for table in tables if table[1]]))
        return facts

    def _outage(self, outage: Outage, most: int) -> dict[str, Any]:
        units = self._units
        links = Counter({(k, l): flow for (k, l), flow in outage.link_gains.items() if k != l})
        spokes = Counter({(node, hub): flow for (node, hub), flow in outage.spoke_gains.items() if node != hub})
        losers = Counter(outage.cut_off_by_node)
        figures = [
            [titled("Carrying the flow", units.cost_unit), units.price(outage.routing), "outage-routing"],
            [titled("Extra cost", units.cost_unit), extra_cost_text(units, outage), "outage-extra"],
            ["Delivered", share(outage.delivered), "outage-delivered"],
        ]
        lost = [[self._name(node), share(part)] for node, part in losers.most_common(_LISTED)]
        tables = [
            ("While it is down", figures),
            self._vehicle_table([lane for k, l in outage.links for lane in self._lanes_between(True, k, l)]),
            (titled("Links that take more flow", units.flow_unit), self._gains(links, " – ")),
            (titled("Places that turn to another hub", units.flow_unit), self._gains(spokes, " to ")),
            ("Places that lose flow, and how much of theirs", _with_count(lost, len(losers))),
        ]
        return {
            "name": printable(outage_name(self._instance, outage)),
            "verb": "are" if len(_keys(outage)) > 1 else "is",
            "down": _keys(outage),
            "text": printable(without_flags(" ".join(outage_sentences(self._instance, outage)))),
            "tables": [table for table in tables if table[1]],
            "links": [[*pair, round(gain / self._busiest, 3)] for pair, gain in links.most_common(most)],
            "spokes": [[*pair, round(gain / self._traffic[pair[0]], 3)] for pair, gain in spokes.most_common(most)],
            "cutOff": [[node, round(part, 3)] for node, part in losers.most_common(most)],
        }

    def _gains(self, gains: Counter[Pair], between: str) -> list[list[str]]:
        largest = gains.most_common(_LISTED)
        rows = [[self._name(*pair, between=between), f"+{self._units.count(gain)}"] for pair, gain in largest]
        return _with_count(rows, len(gains))


def _with_count(rows: list[list[str]], count: int) -> list[list[str]]:
    return rows + ([[f"and {count - len(rows):,} more", ""]] if count > len(rows) else [])


def _has_thin(lanes: list[Lane]) -> bool:
    return any((lane.fill or 1) < THIN for lane in lanes)
