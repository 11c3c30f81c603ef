"""Seeded instances that no benchmark resembles."""

from typing import Any

import numpy as np

import bnc
from bnc.arrays import Floats


def odd_instance(random: np.random.Generator, n: int, **more: Any) -> bnc.Instance:
    """Asymmetric, non-metric, with ties, zeros, forbidden parts and costs over 20 orders of magnitude."""

    def roughened(values: Floats, may_forbid: bool = False) -> Floats:
        unit = float(values.mean()) or 1.0
        draw = random.random(values.shape)
        match random.choice(["plain", "plain", "plain", "ties", "zeros", "huge", "spread"]):
            case "ties":
                values = np.round(values / unit * 2) * unit / 2
            case "zeros":
                values = values * (draw > random.choice([0.2, 0.7, 1]))
            case "huge":
                values = np.where(draw < random.choice([0.1, 0.6]), 10.0 ** random.choice([9, 12, 18]), values)
            case "spread":
                values = values * 10.0 ** np.round(20 * draw - 10)
        forbidden = may_forbid and random.random() < 0.3
        return np.where(random.random(values.shape) < forbidden * random.choice([0.1, 0.5]), np.inf, values)

    points = random.uniform(0, 100, (n, 2))
    straight = np.linalg.norm(points[:, None] - points, axis=2)
    distance = roughened(straight if random.random() < 0.5 else random.uniform(1, 100, (n, n)))
    if random.random() < 0.5:
        distance = _symmetric(distance)
    if random.random() < 0.9:
        np.fill_diagonal(distance, 0)
    # The plain MILP grows with commodities times links.
    commodities = random.integers(1, min(n * n, 30 if n < 20 else 8) + 1)
    flow = np.zeros((n, n))
    flow.flat[random.choice(n * n, commodities, replace=False)] = roughened(random.uniform(1, 20, commodities))
    size = 500.0 * commodities
    lengths = random.choice([straight + 10, random.uniform(0, 100, (n, n))]) / 100
    levels = random.choice([0, 0.05, 0.1, 0.3, 0.5, 0.8, 1], random.integers(1, 4))
    options = {
        "alpha": random.choice([0, 0.2, 0.5, 1, 1.5]),
        "collection": random.choice([1, 1, 1, 3, 0]),
        "no_handling": bool(random.random() < 0.3),
        "hub_costs": roughened(random.uniform(0, size * random.choice([0.01, 0.1, 1]), n), True),
        "link_costs": _symmetric(roughened(lengths * size * random.choice([0.001, 0.03, 0.3]), True)),
        "failure": _symmetric(random.choice(levels, (n, n))),
    }
    return bnc.make_instance(distance, flow, **(options | more))


def odd_restrictions(random: np.random.Generator, n: int) -> dict[str, Any]:
    """Options for `odd_instance`, which may well contradict each other."""
    options: dict[str, Any] = {"unit_cost": random.choice([1, 1e-3, 7])}
    sites = random.permutation(n)[: max(1, n - random.integers(n // 3 + 1))].tolist()
    if random.random() < 0.5:
        options["candidates"] = [site + 1 for site in sites]
    if random.random() < 0.5:
        options["open_hubs"] = [site + 1 for site in sites[: random.integers(1, 3)]]
    if random.random() < 0.4:
        links = {tuple(sorted(pair)) for pair in random.choice(sites[:3], (random.integers(1, 4), 2)).tolist()}
        options["open"] = bnc.Network({end for link in links for end in link}, links)
    if random.random() < 0.5:
        options["connectivity"] = int(random.choice([1, 1, 2, 2, 3]))
    return options


def odd_failures(random: np.random.Generator, n: int) -> dict[str, Any]:
    """Options for the `expected` model."""
    levels = random.choice([0, 0, 0.01, 0.1, 0.5, 1], random.integers(1, 4))
    return {"hub_failure": random.choice(levels, n), "lost_cost": [None, None, 60, 150, 1e4][random.integers(5)]}


def odd_spokes(random: np.random.Generator, n: int, kind: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """Options for the instance, and for the model. At least one of them limits the spokes."""
    allocation = (
        "multiple" if kind == "backup" else ["single", "single", "single", 2, 3, "multiple"][random.integers(6)]
    )
    options: dict[str, Any] = {}
    if allocation == "multiple" or random.random() < 0.3:
        options["max_spoke"] = random.uniform(30, 100)
    if allocation == "single" and random.random() < 0.5:
        # `odd_instance` has up to 30 commodities of about 10 each.
        capacity = random.uniform(0.5, 1.5, n) * random.choice([25, 60, 120])
        options["capacity"] = np.where(random.random(n) < 0.1, np.inf, np.round(capacity, random.integers(3)))
    if random.random() < 0.3:
        options["link_costs"] = 0
    if kind == "backup":
        options["failure"] = _symmetric(random.choice([0, 0.1, 0.5, 0.9], (n, n)))
    counts = {}
    if random.random() < 0.3:
        fewest = int(random.integers(1, 4))
        counts = {"hubs": None, "min_hubs": fewest, "max_hubs": fewest + int(random.integers(3))}
    return options, {"kind": kind, "allocation": allocation, **counts}


def odd_model(random: np.random.Generator, n: int) -> bnc.Model:
    kind = str(random.choice(["lambda", "lambda", "backup", "unprotected"]))
    hubs = int(random.integers(1, min(n, 5) + 1)) if random.random() < 0.25 else None
    return bnc.Model(kind, lam=int(random.choice([2, 2, 3, 4])), beta=float(random.choice([0, 1, 3])), hubs=hubs)


def _symmetric(matrix: Floats) -> Floats:
    return np.asarray(np.triu(matrix) + np.triu(matrix, 1).T)


def odd_terms(random: np.random.Generator, n: int, is_single: bool) -> dict[str, Any]:
    """Options for `odd_instance`: some of the prices of sorting, direct lanes, time and change."""

    def by_node(most: float) -> Any:
        return random.uniform(0, most, n) * (random.random(n) < 0.8) if random.random() < 0.7 else most / 2

    options: dict[str, Any] = {"sort_cost": by_node(random.choice([0, 5, 60]))}
    if random.random() < 0.6:
        options |= {"direct": random.choice([0, 0.8, 1, 1.5, 40]), "direct_load": [None, 3, 7.5][random.integers(3)]}
    if random.random() < 0.4:
        options |= {"speed": 30, "sort_hours": by_node(3), "hour_cost": random.choice([0, 1, 20]), "promise": 5}
    if random.random() < 0.6:
        hubs = random.permutation(n)[: random.integers(1, n + 1)].tolist()
        spokes = [(node, node if node in hubs else int(random.choice(hubs))) for node in range(n)]
        options |= {"today": bnc.Network(hubs, [(hubs[0], hubs[-1])], spokes), "horizon": 10}
        options |= {"opening_cost": by_node(4000), "closing_cost": by_node(random.choice([500, 40000]))}
        options |= {"max_changes": [None, None, 0, 1, 2][random.integers(5)]}
        options |= {"move_cost": random.choice([100, 3000])} if is_single else {}
    return options
