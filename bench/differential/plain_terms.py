"""Sorting, direct lanes, time and change in the `expected` model: by its definition, by enumeration and as a MILP."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations, combinations_with_replacement, product

import numpy as np

import bnc
from bench.differential.plain_milp import Program, is_allowed
from bench.differential.plain_vehicles import empty_space_cost
from bnc.arrays import Floats

MOST_ENUMERATED_NODES = 4
Link = tuple[int, int]


class Prices:
    """What one unit pays. It pays for a hub when it leaves it."""

    def __init__(self, instance: bnc.Instance) -> None:
        terms = instance.terms
        distance = instance.distance
        hour = terms.get("hour_cost", 0)
        driving = hour * distance / terms.get("speed", 1)
        leaving = (np.zeros(instance.n) + terms.get("sort_cost", 0) + hour * terms.get("sort_hours", 0))[:, None]
        self.to_hub = instance.collection * distance + driving
        self.between = instance.transfer + (driving + leaving) * (1 - np.eye(instance.n))
        self.from_hub = instance.distribution * distance + driving + leaving
        self.commodities: list[tuple[int, int, float, float]] = []
        """Origin, destination, flow, and the price of doing without the hubs."""
        for origin, destination in np.argwhere(instance.flow).tolist():
            flow = float(instance.flow[origin, destination])
            if "direct" in terms and origin != destination:
                load = terms.get("direct_load", terms.get("vehicle"))
                whole = flow if load is None else min(load * math.floor(flow / load + 1e-9), flow)
                lane = (
                    terms["direct"] * instance.unit_cost * distance[origin, destination] + driving[origin, destination]
                )
                self.commodities.append((origin, destination, whole, min(lane, instance.unit_loss)))
                flow = flow - whole if flow - whole > 1e-9 * (load or 0) or not whole else 0
            self.commodities.append((origin, destination, flow, instance.unit_loss))
        self.commodities = [each for each in self.commodities if each[2] > 0]


def cost_with_terms(instance: bnc.Instance, model: bnc.Model, network: bnc.Network) -> float:
    """Infinite where the network is not allowed."""
    if not (is_allowed(instance, model, network) and _has_allowed_sites(instance, model, network)):
        return math.inf
    links = sum(instance.link_cost[link] for link in network.links)
    prices = Prices(instance)
    if not (instance.failure.any() or np.any(instance.hub_failure)):
        routing = _routing(prices, network, network.links, np.ones((1, len(network.links)), bool))[0]
    else:
        routing = _expected_routing(instance, prices, network, network.links)[-1]
    empty = empty_space_cost(instance, prices.commodities, (prices.to_hub, prices.between, prices.from_hub), network)
    return float(_site_costs(instance, network) + links + routing + empty)


def best_with_terms(instance: bnc.Instance, model: bnc.Model, size: float, seconds: float) -> bnc.Network | None:
    """Small instances are enumerated. On the others nothing may fail."""
    if instance.link_vehicle:
        return _best_with_vehicles(instance, model)
    if instance.n <= MOST_ENUMERATED_NODES:
        return next((network for _, network in networks_in_order(instance, model)), None)
    return _by_milp(instance, model, size, seconds)


def _best_with_vehicles(instance: bnc.Instance, model: bnc.Model) -> bnc.Network | None:
    least, best = math.inf, None
    for without_empty_space, network in networks_in_order(instance, model):
        if without_empty_space >= least:
            break
        if (cost := cost_with_terms(instance, model, network)) < least:
            least, best = cost, network
    return best


def networks_in_order(instance: bnc.Instance, model: bnc.Model) -> Iterator[tuple[float, bnc.Network]]:
    """Every allowed network with its cost but for empty space, the cheapest first."""
    prices = Prices(instance)
    found = []
    for sites in _all_sites(instance, model):
        links = list(combinations_with_replacement(sites.hubs, 2))
        fixed = np.where(_subsets(len(links)), [instance.link_cost[link] for link in links], 0).sum(axis=1)
        costs = _site_costs(instance, sites) + fixed + _expected_routing(instance, prices, sites, links)
        found += [
            (cost, subset, links, sites) for subset, cost in enumerate(costs.tolist()) if subset and cost < math.inf
        ]
    for cost, subset, links, sites in sorted(found, key=lambda each: each[0]):
        network = bnc.Network(sites.hubs, [link for at, link in enumerate(links) if subset >> at & 1], sites.spokes)
        if is_allowed(instance, model, network):
            yield cost, network


def _limit(model: bnc.Model) -> int | None:
    return model.allocation if isinstance(model.allocation, int) else {"single": 1}.get(model.allocation)


def _busy(instance: bnc.Instance) -> list[int]:
    return [node for node in range(instance.n) if instance.flow[node].any() or instance.flow[:, node].any()]


def _all_sites(instance: bnc.Instance, model: bnc.Model) -> Iterator[bnc.Network]:
    """Hubs and spokes, without links."""
    limit = _limit(model)
    for hubs in (hubs for count in range(instance.n) for hubs in combinations(range(instance.n), count + 1)):
        nodes = sorted({*_busy(instance), *hubs}) if limit else []
        choices = [
            [own for own in combinations(hubs, min(limit or 0, len(hubs))) if node in own or node not in hubs]
            for node in nodes
        ]
        for chosen in product(*choices):
            sites = bnc.Network(hubs, [], [(node, hub) for node, own in zip(nodes, chosen, strict=True) for hub in own])
            if _has_allowed_sites(instance, model, sites):
                yield sites


def _has_allowed_sites(instance: bnc.Instance, model: bnc.Model, network: bnc.Network) -> bool:
    most = instance.terms.get("max_changes")
    if most is not None and len(set(network.hubs) ^ set(instance.terms["today"].hubs)) > most:
        return False
    lengths = [
        max(instance.distance[spoke], instance.distance[spoke[::-1]]) for spoke in network.spokes if len({*spoke}) > 1
    ]
    if instance.max_spoke is not None and max(lengths, default=0) > instance.max_spoke:
        return False
    if _limit(model) != 1 or instance.capacity is None:
        return True
    loads = {
        hub: sum(instance.flow[node].sum() for node, home in network.spokes if home == hub) for hub in network.hubs
    }
    return all(load <= instance.capacity[hub] * (1 + 1e-9) for hub, load in loads.items())


def _change_costs(instance: bnc.Instance) -> tuple[Floats, Floats, Floats]:
    """For each period: of being a hub, of being none, and by node and hub of having that home."""
    terms = instance.terms
    opening, closing, moving = np.zeros(instance.n), np.zeros(instance.n), np.zeros((instance.n,) * 2)
    if "horizon" in terms:
        today = terms["today"]
        was_hub = np.isin(range(instance.n), today.hubs)
        opening += ~was_hub * terms.get("one_off_opening", 0) / terms["horizon"]
        closing += was_hub * terms.get("one_off_closing", 0) / terms["horizon"]
        for node in _busy(instance):
            moving[node] = terms.get("move_cost", 0) / terms["horizon"]
            moving[node, dict(today.spokes)[node]] = 0
    return opening, closing, moving


def _site_costs(instance: bnc.Instance, network: bnc.Network) -> float:
    opening, closing, moving = _change_costs(instance)
    hubs = np.where(np.isin(range(instance.n), network.hubs), instance.hub_cost + opening, closing)
    return float(hubs.sum() + sum(moving[spoke] for spoke in network.spokes))


def _subsets(count: int) -> np.ndarray:
    return np.asarray((np.arange(2**count)[:, None] >> np.arange(count)) % 2 == 1)


def _routing(prices: Prices, sites: bnc.Network, links: Sequence[Link], alive: np.ndarray) -> Floats:
    """For each row of links that are alive."""
    n = len(prices.between)
    chain = np.full((len(alive), n, n), np.inf)
    for at, (k, l) in enumerate(links):
        chain[alive[:, at], k, l] = prices.between[k, l]
        chain[alive[:, at], l, k] = prices.between[l, k]
    for via in sites.hubs:
        chain = np.minimum(chain, chain[:, :, [via]] + chain[:, [via]])
    total = np.zeros(len(alive))
    for origin, destination, flow, outside in prices.commodities:
        ends = (
            [hub for hub in sites.hubs if not sites.spokes or (node, hub) in sites.spokes]
            for node in (origin, destination)
        )
        ways = [prices.to_hub[origin, k] + chain[:, k, l] + prices.from_hub[l, destination] for k, l in product(*ends)]
        total += flow * np.min([np.full(len(alive), outside), *ways], axis=0)
    return total


def _expected_routing(instance: bnc.Instance, prices: Prices, sites: bnc.Network, links: Sequence[Link]) -> Floats:
    """For each subset of the links, by its bits."""
    subsets = np.arange(2 ** len(links))
    by_survivors = _routing(prices, sites, links, _subsets(len(links)))
    mean = np.zeros(len(subsets))
    risk = np.zeros(instance.n) if instance.hub_failure is None else instance.hub_failure
    for down in _subsets(len(sites.hubs)):
        if chance := np.where(down, risk[list(sites.hubs)], 1 - risk[list(sites.hubs)]).prod():
            dead = set(np.array(sites.hubs)[down].tolist())
            mean += (
                chance * by_survivors[subsets & sum(1 << at for at, link in enumerate(links) if not dead & set(link))]
            )
    for at, link in enumerate(links):
        if (p := instance.failure[link]) and np.isfinite(instance.unit_loss):
            mean = (1 - p) * mean + p * mean[subsets & ~(1 << at)]
    return mean


def _by_milp(instance: bnc.Instance, model: bnc.Model, size: float, seconds: float) -> bnc.Network | None:
    """Each commodity is a flow over arcs. Every hub must have its free loop."""
    n = instance.n
    prices = Prices(instance)
    opening, closing, moving = _change_costs(instance)
    program = Program(size)
    z = program.columns(instance.hub_cost + opening - closing, integer=True)
    pairs = list(combinations(range(n), 2))
    y = dict(zip(pairs, program.columns([instance.link_cost[pair] for pair in pairs], integer=True), strict=True))
    x = np.reshape(program.columns(moving.ravel(), integer=True), (n, n))
    program.row(z, 1, model.hubs or 1, model.hubs or n)
    for (k, l), column in y.items():
        program.row([column, z[k]], [1, -1], upper=0)
        program.row([column, z[l]], [1, -1], upper=0)
    for node, hub in product(range(n), repeat=2):
        program.row([x[node, hub], z[hub]], [1, -1], lower=0 if node == hub else -np.inf, upper=0)
    for node in _busy(instance):
        program.row(x[node].tolist(), 1, 1, _limit(model) or n)
    for hub in range(n) if _limit(model) == 1 and instance.capacity is not None else ():
        program.row(x[:, hub].tolist(), instance.flow.sum(axis=1).tolist(), upper=instance.value_of("capacity")[hub])
    if (most := instance.terms.get("max_changes")) is not None:
        today = instance.terms["today"].hubs
        program.row(z, [-1 if hub in today else 1 for hub in range(n)], upper=most - len(today))
    for origin, destination, flow, outside in prices.commodities:
        first = program.columns(flow * prices.to_hub[origin])
        last = program.columns(flow * prices.from_hub[:, destination])
        arcs = np.reshape(program.columns(flow * prices.between.ravel()), (n, n))
        program.row([*first, *program.columns([flow * outside])], 1, 1, 1)
        for hub in range(n):
            others = [other for other in range(n) if other != hub]
            signs = [1] * n + [-1] * n
            program.row([first[hub], *arcs[others, hub], last[hub], *arcs[hub, others]], signs, 0, 0)
            program.row([first[hub], x[origin, hub]], [1, -1], upper=0)
            program.row([last[hub], x[destination, hub]], [1, -1], upper=0)
        for (k, l), column in y.items():
            program.row([arcs[k, l], arcs[l, k], column], [1, 1, -1], upper=0)
    if (found := program.solve(seconds)) is None:
        return None
    hubs = [hub for hub in range(n) if found[z[hub]] > 0.5]
    links = [*(pair for pair, column in y.items() if found[column] > 0.5), *zip(hubs, hubs, strict=True)]
    spokes = [(node, hub) for node in {*_busy(instance)} for hub in hubs if found[x[node, hub]] > 0.5]
    return bnc.Network(hubs, links, spokes if _limit(model) else ())
