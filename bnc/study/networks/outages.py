"""What becomes of the flow over one network while given hubs and links are down, and nothing else fails."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from bnc.arrays import Bools, Ints
from bnc.data.instance import Instance
from bnc.models.flows import Flows, Pair
from bnc.models.router import Router


@dataclass(frozen=True)
class Outage:
    """These `hubs` and `links` are down. Shares are of all flow."""

    hubs: tuple[int, ...]
    links: tuple[Pair, ...]
    routing: float
    """With undelivered flow at the lost cost or, where that is infinite, left out."""
    extra: float
    """Over what the same flow costs when nothing is down."""
    is_priced: bool
    """False where flow is cut off that has no lost cost, so that `extra` is for the rest alone."""
    delivered: float
    """The share that arrives."""
    cut_off: float
    """The share that usually arrives, and now has no route, or none as cheap as losing it."""
    cut_off_by_node: dict[int, float]
    """That flow, as a share of all that each node sends and receives."""
    rerouted: float
    """The flow that takes another way."""
    link_gains: dict[Pair, float]
    """The links that carry more, with how much."""
    spoke_gains: dict[Pair, float]
    """Likewise by node and hub."""
    still_shipping: tuple[int, ...]
    """The hubs that are down, and whose own flow goes through other hubs."""
    splits_backbone: bool


class Outages:
    """Flow takes the cheapest chain of the links that are left."""

    def __init__(self, instance: Instance, router: Router) -> None:
        self._router = router
        self._network = router.network
        self._intact = router.intact
        self._traffic = instance.flow.sum(axis=0) + instance.flow.sum(axis=1)

    def of(self, hubs: Iterable[int] = (), links: Iterable[Pair] = ()) -> Outage:
        """Only the flow that passed these hubs and links is routed again: nothing else can find a better way."""
        hubs = tuple(hubs)
        links = tuple(links)
        alive = np.array([link not in links and not set(link) & set(hubs) for link in self._network.links], bool)
        hit = self._users_of(alive)
        before = self._intact.taken(hit)
        after = self._router.route(alive, hit)
        priced = np.isfinite(after.price)
        extra = float(after.flow[priced] @ np.maximum(after.price[priced] - before.price[priced], 0))
        lost = after.taken(np.flatnonzero(~after.is_delivered))
        cut_off = min(float(lost.flow.sum()) / self._total_flow, self._delivered)
        is_all_lost = len(lost) == np.count_nonzero(self._intact.is_delivered) > 0
        routing = self._routing + extra - float(before.flow[~priced] @ before.price[~priced])
        return Outage(
            hubs=hubs,
            links=links,
            routing=0.0 if is_all_lost and not priced.any() else routing,
            extra=extra,
            is_priced=bool(priced.all()),
            delivered=0.0 if is_all_lost else self._delivered - cut_off,
            cut_off=self._delivered if is_all_lost else cut_off,
            cut_off_by_node=self._shares_by_node(lost),
            rerouted=float(after.flow[after.is_delivered].sum()),
            link_gains=self._gains(before.loads.links, after.loads.links),
            spoke_gains=self._gains(before.loads.spokes, after.loads.spokes),
            still_shipping=tuple(hub for hub in hubs if self._uses_other_hubs(hub, after, hubs)),
            splits_backbone=self._is_connected(None, ()) and not self._is_connected(alive, hubs),
        )

    def one_at_a_time(self, with_loops: bool) -> list[Outage]:
        """Of each hub and link. Those that cut most off come first, and then the dearest."""
        outages = [self.of(hubs=[hub]) for hub in self._network.hubs]
        outages += [self.of(links=[(k, l)]) for k, l in self._network.links if k != l or with_loops]
        return sorted(outages, key=lambda outage: (-outage.cut_off, -outage.extra))

    @cached_property
    def _total_flow(self) -> float:
        return float(self._intact.flow.sum()) or 1.0

    @cached_property
    def _delivered(self) -> float:
        return self._intact.share(self._intact.is_delivered) if len(self._intact) else 1.0

    @cached_property
    def _routing(self) -> float:
        priced = np.isfinite(self._intact.price)
        return float(self._intact.flow[priced] @ self._intact.price[priced])

    @cached_property
    def _ways_over(self) -> dict[Pair, list[int]]:
        """By link: the numbers of the ways that take it."""
        ways: dict[Pair, list[int]] = {link: [] for link in self._network.links}
        for number, way in enumerate(self._intact.ways):
            for arc in pairwise(way):
                ways[min(arc), max(arc)].append(number)
        return ways

    def _users_of(self, alive: Bools) -> Ints:
        """The commodities whose way has a link that is not alive."""
        is_hit = np.zeros(len(self._intact.ways), bool)
        for link in np.flatnonzero(~alive).tolist():
            is_hit[self._ways_over[self._network.links[link]]] = True
        return np.flatnonzero(self._intact.by_way(is_hit.tolist(), False))

    def _gains(self, before: Mapping[Pair, float], after: Mapping[Pair, float]) -> dict[Pair, float]:
        gains = {pair: flow - before.get(pair, 0.0) for pair, flow in after.items()}
        # What cancels leaves only rounding.
        return {pair: gain for pair, gain in gains.items() if gain > 1e-12 * self._total_flow}

    def _uses_other_hubs(self, node: int, rerouted: Flows, down: tuple[int, ...]) -> bool:
        spokes = (*rerouted.loads.spokes, *self._intact.loads.spokes)
        return any(each == node and hub not in down for each, hub in spokes)

    def _is_connected(self, alive: Bools | None, down: tuple[int, ...]) -> bool:
        backbone = self._router.backbone
        left = np.flatnonzero(~np.isin(backbone.hubs, down))
        joined = np.isfinite(backbone.arcs(alive))[np.ix_(left, left)]
        reached = np.arange(len(left)) == 0
        while ((further := reached | joined[reached].any(axis=0)) != reached).any():
            reached = further
        return bool(len(left) and reached.all())

    def _shares_by_node(self, lost: Flows) -> dict[int, float]:
        flow = np.bincount(np.append(lost.origin, lost.destination), np.tile(lost.flow, 2))
        return {node: min(float(flow[node] / self._traffic[node]), 1.0) for node in np.flatnonzero(flow).tolist()}
