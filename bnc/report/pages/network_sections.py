"""The sections that the pages of `solve` and `plan` share."""

from collections.abc import Callable
from typing import Any

import numpy as np

from bnc.report.outage_words import outage_name
from bnc.report.pages.base_map import BaseMap
from bnc.report.pages.line_charts import reach_chart
from bnc.report.pages.map_data import MOST_LANES, THIN, extra_cost_text, outage_key, places_data
from bnc.report.pages.page import Block, Group, Map, Section, Table, Text
from bnc.report.text_table import TextTable
from bnc.report.units import Units, titled
from bnc.report.words import chance, percent, share
from bnc.study.networks import figures, rows
from bnc.study.networks.routed_network import RoutedNetwork

Columns = dict[str, Callable[[rows.Row], str]]

_REACH_SHARES = (0.5, 0.8, 0.9, 0.95, 1.0)


def network_map(routed: RoutedNetwork, background: BaseMap, views: dict[str, dict[str, Any]], marks: str = "") -> Map:
    """`views` are from `View.data`, that of `routed` under the key "plan". `marks` explains their colours."""
    legend = ["Large discs are hubs, and thin grey lines join places to theirs."]
    legend.append("Blue lines are links between hubs, wider for more flow and dashed for none.")
    if not routed.hides_loops:
        legend.append("A blue ring is a loop, which lets flow pass through that hub alone.")
    legend.append(marks)
    if any(view["lanes"] for view in views.values()):
        is_cut_short = any(len(view["lanes"]) == MOST_LANES for view in views.values())
        legend.append(f"Purple lines are {f'the {MOST_LANES} largest ' if is_cut_short else ''}direct lanes.")
    if routed.instance.link_vehicle:
        legend.append(
            f"The number on a link is its vehicles{Units(routed.instance).each_period}, both ways together. "
            f"Yellow marks a thin lane: in one direction, its vehicles are under {percent(THIN, 0)} full."
        )
    if background.is_from_distances:
        legend.append("The data has no coordinates, so the places are laid out to match their distances.")
    data = {"places": places_data(routed.instance, background.positions), "turn": background.turn, "views": views}
    return Map(background, data, {key: view["title"] for key, view in views.items()}, " ".join(filter(None, legend)))


def vehicles_section(routed: RoutedNetwork) -> Section:
    """The lanes between hubs. Empty without vehicles."""
    units = Units(routed.instance)
    name = routed.instance.name_of
    header = ["Lane", titled("Load", units.flow_unit), f"Vehicles{units.each_period}", "Fill"]
    cells = [
        [
            f"{name(lane.start)} to {name(lane.end)}",
            units.count(lane.load),
            f"{lane.vehicles:,}",
            percent(lane.fill, 0) + (", thin" if lane.fill < THIN else ""),
        ]
        for lane in (routed.lanes if routed.instance.link_vehicle else ())
        if lane.kind == "link" and lane.fill
    ]
    return Section("vehicles", "Vehicles between hubs", [Table(TextTable("", header, cells))] if cells else [])


def loads_section(routed: RoutedNetwork) -> Section:
    """The busiest hub first."""
    units = Units(routed.instance)
    hubs = sorted(rows.hub_rows(routed), key=lambda row: -row["load"])
    columns: Columns = {"Hub": lambda row: row["hub"], "Collects": lambda row: units.count(row["load"])}
    if any(row["capacity"] is not None for row in hubs):
        columns["Capacity"] = lambda row: units.count(row["capacity"])
        columns["Collects, of capacity"] = lambda row: percent(row["share_of_capacity"], 0)
        columns["All that passes, of capacity"] = lambda row: percent(row["all_flow_over_capacity"], 0)
    columns["All that passes"] = lambda row: units.count(row["flow"])
    columns["Places that use it"] = lambda row: f"{row['nodes_using']:,}"
    longest = max(max(row["load"], row["capacity"] or 0) for row in hubs) or 1
    bars = [(round(100 * row["load"] / longest, 1), round(100 * (row["capacity"] or 0) / longest, 1)) for row in hubs]
    note = "A hub collects what its own places send. All that passes it also counts what arrives from other hubs."
    note += " A place counts at every hub that it uses."
    if units.flow_unit:
        note += f" The amounts are {'' if not units.flow_word else 'in '}{units.flow_unit}."
    if "Capacity" in columns:
        note += " Its capacity limits only what it collects."
    table = TextTable("", list(columns), [[cell(row) for cell in columns.values()] for row in hubs])
    return Section("loads", "What each hub handles", [Text(note, "muted"), Table(table, bars=bars)])


def reach_section(routed: RoutedNetwork) -> Section:
    """Empty where no flow takes a hub."""
    distances, shares = figures.reach(routed)
    units = Units(routed.instance)
    blocks: list[Block] = []
    if len(distances):
        within = [distances[np.searchsorted(shares[:-1], part - 1e-12)] for part in _REACH_SHARES]
        cells = [
            [percent(part, 0), units.distance(distance)] for part, distance in zip(_REACH_SHARES, within, strict=True)
        ]
        table = Table(TextTable("", ["Share of the flow", "Within this distance"], cells))
        chart = reach_chart(distances, shares, units.distance_word)
        note = (
            "Flow goes from its place to a hub, and from a hub to its destination. This shows what share of it has "
            "at most a given distance on such a leg. A hub's own flow has none."
        )
        blocks.append(Text(note, "muted"))
        blocks.append(Group([chart, table] if chart else [table]))
    return Section("reach", "How far flow travels to its hub", blocks)


def outages_section(routed: RoutedNetwork) -> Section:
    """Each row shows its outage on the map."""
    instance = routed.instance
    units = Units(instance)
    outages = rows.outage_rows(routed)
    columns: Columns = {
        "Down": lambda row: outage_name(instance, row["outage"]),
        titled("Extra cost", units.cost_unit): lambda row: extra_cost_text(units, row["outage"]),
        "Cut off": _cut_off,
        "Delivered": lambda row: share(row["share_delivered"]),
        titled("Flow rerouted", units.flow_unit): lambda row: units.count(row["flow_rerouted"]),
    }
    if any(row["failure_probability"] for row in outages):
        columns["Share of the time"] = lambda row: chance(row["failure_probability"])
    aside = ", empty space aside" if instance.link_vehicle else ""
    note = (
        f"One at a time, the worst first. The extra cost is on top of the {units.cost(routed.intact_cost)} that "
        f"carrying the flow costs while nothing is down{aside}."
    )
    if any(row["share_cut_off"] and row["outage"].is_priced for row in outages):
        note += f" The extra cost includes {units.money(instance.unit_loss)} for each unit that is not delivered."
    if not all(row["outage"].is_priced for row in outages):
        note += " No price was put on flow that is cut off, so such an outage costs more than any figure here."
    table = TextTable("", list(columns), [[cell(row) for cell in columns.values()] for row in outages])
    shows = [outage_key(row["outage"]) for row in outages]
    return Section("outages", "If a hub or link is down", [Text(note, "muted"), Table(table, shows=shows)])


def _cut_off(row: rows.Row) -> str:
    if row["share_cut_off"]:
        return share(row["share_cut_off"])
    return "no more than usual" if row["share_delivered"] < 1 else "nothing"
