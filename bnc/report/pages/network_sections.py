"""The sections that the pages of `solve` and `plan` share."""

from collections.abc import Callable
from typing import Any

import numpy as np

from bnc.report.outage_words import outage_name
from bnc.report.pages.line_charts import reach_chart
from bnc.report.pages.map_data import MOST_LANES, base_map, extra_cost_text, outage_key, places_data
from bnc.report.pages.page import Block, Group, Map, Section, Table, Text
from bnc.report.text_table import TextTable
from bnc.report.words import amount, chance, percent
from bnc.study.networks import figures, rows
from bnc.study.networks.routed_network import RoutedNetwork

Columns = dict[str, Callable[[rows.Row], str]]

_REACH_SHARES = (0.5, 0.8, 0.9, 0.95, 1.0)


def network_map(routed: RoutedNetwork, views: dict[str, dict[str, Any]], marks: str = "") -> Map:
    """`views` are from `view_data`, that of `routed` under the key "plan". `marks` explains their colours."""
    background = base_map(routed.instance)
    legend = [
        "Large discs are hubs. Thick lines are links, wider for more flow and dashed for none.",
        "Thin lines join places to their hubs.",
        "" if routed.hides_loops else "A blue ring is a loop, which lets flow pass through that hub alone.",
        marks,
    ]
    if lanes := len(routed.flows.direct_loads):
        legend.append(
            f"Purple lines are {'direct lanes' if lanes <= MOST_LANES else f'the {MOST_LANES} largest direct lanes'}."
        )
    legend.append("After an outage, orange lines take more flow, and red rings mark the places that lose some.")
    if background.is_from_distances:
        legend.append("The data has no coordinates, so the places are laid out to match their distances.")
    data = {"places": places_data(routed.instance, background.positions), "views": views}
    return Map(background, data, {key: view["title"] for key, view in views.items()}, " ".join(filter(None, legend)))


def loads_section(routed: RoutedNetwork) -> Section:
    """The busiest hub first."""
    hubs = sorted(rows.hub_rows(routed), key=lambda row: -row["load"])
    columns: Columns = {"Hub": lambda row: row["hub"], "Collects": lambda row: amount(row["load"])}
    if any(row["capacity"] is not None for row in hubs):
        columns["Capacity"] = lambda row: amount(row["capacity"])
        columns["Collects, of capacity"] = lambda row: percent(row["share_of_capacity"], 0)
        columns["All that passes, of capacity"] = lambda row: percent(row["all_flow_over_capacity"], 0)
    columns["All that passes"] = lambda row: amount(row["flow"])
    columns["Places that use it"] = lambda row: f"{row['nodes_using']:,}"
    longest = max(max(row["load"], row["capacity"] or 0) for row in hubs) or 1
    bars = [(round(100 * row["load"] / longest, 1), round(100 * (row["capacity"] or 0) / longest, 1)) for row in hubs]
    note = "A hub collects what its own places send. All that passes it also counts what arrives from other hubs."
    if "Capacity" in columns:
        note += " Its capacity limits only what it collects."
    table = TextTable("", list(columns), [[cell(row) for cell in columns.values()] for row in hubs])
    return Section("loads", "What each hub handles", [Text(note, "muted"), Table(table, bars=bars)])


def reach_section(routed: RoutedNetwork) -> Section:
    """Empty where no flow takes a hub."""
    distances, shares = figures.reach(routed)
    blocks: list[Block] = []
    if len(distances):
        within = [distances[np.searchsorted(shares[:-1], share - 1e-12)] for share in _REACH_SHARES]
        cells = [[percent(share, 0), amount(distance)] for share, distance in zip(_REACH_SHARES, within, strict=True)]
        table = Table(TextTable("", ["Share of the flow", "Within this distance"], cells))
        chart = reach_chart(distances, shares)
        blocks.append(Group([chart, table] if chart else [table]))
    return Section("reach", "How far flow travels to its hub", blocks)


def outages_section(routed: RoutedNetwork) -> Section:
    """Each row shows its outage on the map."""
    instance = routed.instance
    outages = rows.outage_rows(routed)
    columns: Columns = {
        "Down": lambda row: outage_name(instance, row["outage"]),
        "Extra cost": lambda row: extra_cost_text(row["outage"]),
        "Cut off": _cut_off,
        "Delivered": lambda row: chance(row["share_delivered"]),
        "Flow rerouted": lambda row: amount(row["flow_rerouted"]),
    }
    if any(row["failure_probability"] for row in outages):
        columns["How often"] = lambda row: chance(row["failure_probability"])
    note = "One at a time, the worst first, for as long a period as the data covers."
    if any(row["share_cut_off"] and row["outage"].is_priced for row in outages):
        note += f" The extra cost includes {amount(instance.unit_loss)} for each unit that is not delivered."
    if not all(row["outage"].is_priced for row in outages):
        note += " No price was put on flow that is cut off, so such an outage costs more than any figure here."
    table = TextTable("", list(columns), [[cell(row) for cell in columns.values()] for row in outages])
    shows = [outage_key(row["outage"]) for row in outages]
    return Section("outages", "If a hub or link is down", [Text(note, "muted"), Table(table, shows=shows)])


def _cut_off(row: rows.Row) -> str:
    if row["share_cut_off"]:
        return chance(row["share_cut_off"])
    return "no more than usual" if row["share_delivered"] < 1 else "nothing"
