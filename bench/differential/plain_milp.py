"""The models by their definitions: a four-index MILP in HiGHS, and costs and feasibility by brute force."""

import time
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations_with_replacement, permutations

import networkx as nx
import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

import bnc
from bench.differential.plain_outcomes import networks_by_cost, routing_by_open_links
from bnc.arrays import Floats

Link = tuple[int, int]
AddRouting = Callable[["Program", bnc.Instance, bnc.Model, list[int], dict[Link, int]], dict[Link, int] | None]


def path_costs(instance: bnc.Instance, links: Sequence[Link]) -> Floats:
    """Commodities × links."""
    (origin, destination) = np.nonzero(instance.flow)
    (k, l) = np.array(links).reshape(-1, 2).T
    collect = instance.collection * instance.distance[origin]
    deliver = instance.distribution * instance.distance.T[destination]
    one_way = [collect[:, a] + instance.transfer[a, b] + deliver[:, b] for a, b in ((k, l), (l, k))]
    return np.asarray(instance.flow[origin, destination][:, None] * np.minimum(*one_way))


def is_allowed(instance: bnc.Instance, model: bnc.Model, network: bnc.Network) -> bool:
    hubs = network.hubs
    links = network.links
    rules = instance.restrictions
    if model.hubs not in (None, len(hubs)) or len(links) < model.min_links:
        return False
    if not (model.hubs_from or 0) <= len(hubs) <= (model.max_hubs or instance.n):
        return False
    allowed = range(instance.n) if rules.candidates is None else rules.candidates
    needed = {*rules.open_hubs, *(end for link in links for end in link)}
    if not needed <= set(hubs) <= set(allowed) or not set(rules.open_links) <= set(links):
        return False
    return len(hubs) > _connectivity(instance, model) and not any(_thin_cuts(instance, model, network))


def plain_cost(instance: bnc.Instance, model: bnc.Model, network: bnc.Network) -> float:
    """Infinite where the model does not allow the network."""
    if not is_allowed(instance, model, network):
        return np.inf
    hubs = network.hubs
    links = network.links
    setup = instance.hub_cost[list(hubs)].sum() + sum(instance.link_cost[link] for link in links)
    if model.kind == "expected":
        return float(setup + routing_by_open_links(instance, list(links)).flat[-1])
    cost = path_costs(instance, links)
    p = np.array([instance.failure[link] for link in links])
    if model.kind == "backup":
        pairs = permutations(range(len(links)), 2)
        cost = np.column_stack([(1 - p[e]) * cost[:, e] + p[e] * cost[:, f] for e, f in pairs])
    elif model.kind == "lambda":
        cost = cost * (1 + model.beta * p)
    return float(setup + cost.min(axis=1).sum())


def plain_network(
    instance: bnc.Instance, model: bnc.Model, size: float, seconds: float = 20, add_routing: "AddRouting | None" = None
) -> bnc.Network | None:
    """A network that HiGHS holds best, with costs capped at some times `size`. Price it before believing it.

    `add_routing` replaces the rows for routing, and returns the columns of the spokes.
    """
    if model.kind == "expected" and not add_routing:
        return next(
            (network for _, network in networks_by_cost(instance) if is_allowed(instance, model, network)), None
        )
    links = [e for e in combinations_with_replacement(range(instance.n), 2) if np.isfinite(instance.link_cost[e])]
    if not links:
        return None
    program = Program(size)
    z = program.columns(instance.hub_cost, integer=True)
    y = dict(zip(links, program.columns([instance.link_cost[e] for e in links], integer=True), strict=True))
    program.row(z, 1, model.hubs or model.hubs_from or 1, model.hubs or model.max_hubs or np.inf)
    program.row(list(y.values()), 1, model.min_links)
    for link, column in y.items():
        for end in set(link):
            program.row([column, z[end]], [1, -1], upper=0)
    for k in range(instance.n) if model.kind == "lambda" else ():
        at_hub = [y[e] for e in links if k in e]
        program.row([*at_hub, z[k]], [1] * len(at_hub) + [-model.lam], 0)
    rules = instance.restrictions
    if not set(rules.open_links) <= y.keys():
        return None
    for column in [*(z[hub] for hub in rules.open_hubs), *(y[link] for link in rules.open_links)]:
        program.row([column], 1, 1)
    for hub in set(range(instance.n)) - set(range(instance.n) if rules.candidates is None else rules.candidates):
        program.row([z[hub]], 1, upper=0)
    program.row(z, 1, (connectivity := _connectivity(instance, model)) + 1)
    for k in range(instance.n) if connectivity else ():
        at_hub = [y[e] for e in links if k in e and e != (k, k)]
        program.row([*at_hub, z[k]], [1] * len(at_hub) + [-connectivity], 0)
    spokes = (add_routing or _add_routing)(program, instance, model, z, y) or {}
    deadline = time.monotonic() + seconds
    while (left := deadline - time.monotonic()) > 0:
        if (x := program.solve(left)) is None:
            return None
        network = bnc.Network(
            np.flatnonzero(x[z] > 0.5),
            [e for e in links if x[y[e]] > 0.5],
            [pair for pair in spokes if x[spokes[pair]] > 0.5],
        )
        if not (cuts := list(_thin_cuts(instance, model, network))):
            return network
        for side, inner, outer, needed, with_loop in cuts:
            crossing = [y[e] for e in links if (e[0] in side) != (e[1] in side) or (with_loop and e == (inner, inner))]
            program.row([*crossing, z[inner], z[outer]], [1] * len(crossing) + [-needed] * 2, -needed)
    return None


def _add_routing(
    program: "Program", instance: bnc.Instance, model: bnc.Model, z: list[int], y: dict[Link, int]
) -> None:
    links = list(y)
    p = np.array([instance.failure[link] for link in links])
    at_hub = [[e for e, link in enumerate(links) if k in link] for k in range(instance.n)]
    for cost in path_costs(instance, links):
        backups: list[list[int]] = []
        if model.kind != "backup":
            primary = program.columns(cost * (1 + model.surcharge * p))
        else:
            # One set of backups for each probability that the primary may have.
            primary = program.columns((1 - p) * cost, integer=True)
            for level in np.unique(p):
                backups.append(backup := program.columns(level * cost))
                served = [primary[e] for e in np.flatnonzero(p == level)]
                program.row([*backup, *served], [1] * len(backup) + [-1] * len(served), 0, 0)
        program.row(primary, 1, 1, 1)
        for users in zip(primary, *backups, y.values(), strict=True):
            program.row(users, [1] * (len(users) - 1) + [-1], upper=0)
        for hub, touching in zip(z, at_hub, strict=True):
            program.row([*(primary[e] for e in touching), hub], [1] * len(touching) + [-1], upper=0)


def _connectivity(instance: bnc.Instance, model: bnc.Model) -> int:
    return max(model.min_cut, int(instance.options.get("connectivity", 0)))


def _thin_cuts(
    instance: bnc.Instance, model: bnc.Model, network: bnc.Network
) -> Iterator[tuple[set[int], int, int, int, bool]]:
    """Each as a side, a hub inside, one outside, the links needed, and whether the inner hub's loop counts."""
    lam = model.lam if model.kind == "lambda" else 0
    connectivity = _connectivity(instance, model)
    if not lam + connectivity:
        return
    graph: nx.Graph[int] = nx.empty_graph(network.hubs)
    graph.add_edges_from(((k, l) for k, l in network.links if k != l), capacity=1)
    if len(network.hubs) == 1 and lam:
        yield set(network.hubs), network.hubs[0], network.hubs[0], model.lam, True
    for inner, outer in permutations(network.hubs, 2):
        value, (side, _) = nx.minimum_cut(graph, inner, outer)
        if value + network.links.count((inner, inner)) < lam:
            yield set(side), inner, outer, lam, True
        if value < connectivity:
            yield set(side), inner, outer, connectivity, False


class Program:
    """Columns from 0 to 1."""

    def __init__(self, size: float) -> None:
        self._unit = size / 1e4
        self._cost: list[float] = []
        self._integer: list[bool] = []
        self._entries: list[tuple[float, int, int]] = []
        self._sides: list[tuple[float, float]] = []

    def columns(self, cost: Floats | Sequence[float], integer: bool = False) -> list[int]:
        self._cost += list(cost)
        self._integer += [integer] * len(cost)
        return list(range(len(self._cost) - len(cost), len(self._cost)))

    def row(
        self, columns: Sequence[int], values: Sequence[float] | int, lower: float = -np.inf, upper: float = np.inf
    ) -> None:
        listed = [values] * len(columns) if isinstance(values, int) else values
        self._entries += [(value, len(self._sides), column) for column, value in zip(columns, listed, strict=True)]
        self._sides.append((lower, upper))

    def solve(self, seconds: float) -> Floats | None:
        cost = np.array(self._cost)
        (values, rows, columns) = zip(*self._entries, strict=True)
        matrix = coo_array((values, (rows, columns)), (len(self._sides), len(cost)), dtype=float)
        found: Floats | None = milp(
            np.minimum(cost / self._unit, 1e5),
            integrality=self._integer,
            bounds=Bounds(0, np.isfinite(cost) * 1.0),
            constraints=LinearConstraint(matrix.tocsr(), *np.transpose(self._sides)),
            options={"mip_rel_gap": 1e-7, "time_limit": seconds},
        ).x
        return found
