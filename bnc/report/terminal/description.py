"""What was read from an instance file."""

from typing import Any

import numpy as np

from bnc.arrays import Floats
from bnc.data.instance import Instance
from bnc.listing import plural
from bnc.report.terminal.summary import Section, notice_section
from bnc.report.words import amount, labelled, printable, wrapped


def instance_facts(instance: Instance) -> dict[str, Any]:
    """What `info --json` prints."""
    apart = ~np.eye(instance.n, dtype=bool)
    is_site = instance.restrictions.candidate_mask(instance.n) & np.isfinite(instance.hub_cost)
    links = np.triu_indices(instance.n)
    return {
        "name": instance.name,
        "nodes": instance.n,
        "names": instance.names,
        "has_coordinates": instance.coordinates is not None,
        "commodities": int(np.count_nonzero(instance.flow)),
        "total_flow": float(instance.flow.sum()),
        "direct_cost": instance.direct_cost,
        "symmetric_distances": bool(np.array_equal(instance.distance, instance.distance.T)),
        "distance": _spread(instance.distance[apart]),
        "hub_cost": _spread(instance.hub_cost),
        "link_cost": _spread(instance.link_cost[links]),
        "failure": _spread(instance.failure[links]),
        "capacity": None if instance.capacity is None else _capacities(instance.capacity),
        "required_hubs": [hub + 1 for hub in instance.restrictions.open_hubs],
        "excluded_hubs": (np.flatnonzero(~is_site) + 1).tolist(),
        "notices": instance.notices,
    }


def instance_summary(instance: Instance) -> str:
    """What `info` prints."""
    facts = instance_facts(instance)
    shown = [instance.label(node) for node in range(instance.n)]
    sections: list[Section] = [
        ("Names", wrapped(shown) if instance.names else ["none"]),
        (
            "Positions",
            ["longitude and latitude" if instance.geographic else "given" if facts["has_coordinates"] else "none"],
        ),
        ("Flows", [f"{plural(facts['commodities'], 'pair')}, {amount(facts['total_flow'])} in all"]),
        ("Distances", [f"{_range(facts['distance'])}, {'' if facts['symmetric_distances'] else 'not '}symmetric"]),
        ("Direct cost", [f"{amount(facts['direct_cost'])}, if all flow went straight to its destination"]),
        ("Hub costs", [_range(facts["hub_cost"])]),
        ("Link costs", [_range(facts["link_cost"])]),
        ("Failure", [_range(facts["failure"])]),
        ("Capacities", _capacity_lines(facts["capacity"])),
        ("Required", wrapped([instance.name_of(hub - 1) for hub in facts["required_hubs"]])),
        ("Excluded", wrapped([instance.name_of(hub - 1) for hub in facts["excluded_hubs"]])),
        notice_section(instance.notices),
    ]
    return f"{printable(instance.name)}: {plural(instance.n, 'node')}\n\n{labelled(sections)}"


def _spread(values: Floats) -> dict[str, Any]:
    finite = values[np.isfinite(values)]
    least, most = (float(finite.min()), float(finite.max())) if finite.size else (None, None)
    return {"least": least, "most": most, "forbidden": values.size - finite.size}


def _capacities(capacity: Floats) -> dict[str, Any]:
    spread = _spread(capacity)
    return {"least": spread["least"], "most": spread["most"], "unlimited": spread["forbidden"]}


def _capacity_lines(spread: dict[str, Any] | None) -> list[str]:
    if spread is None:
        return []
    unlimited = f", {spread['unlimited']:,} without a limit" if spread["unlimited"] else ""
    return [f"{_range(spread | {'forbidden': 0})}{unlimited}; they count only with --allocation single"]


def _range(spread: dict[str, Any]) -> str:
    least = amount(spread["least"])
    most = amount(spread["most"])
    forbidden = f", {spread['forbidden']:,} forbidden" if spread["forbidden"] else ""
    return (least if least == most else f"{least} to {most}") + forbidden
