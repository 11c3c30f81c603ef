"""Annealing under `Costing.price` itself. It is slow, and sees every term under any allocation."""

import math
import random
from collections.abc import Callable, Sequence
from functools import cache, partial

import numpy as np

from bnc.data.network import Network
from bnc.data.spokes import with_own_loops
from bnc.solving.heuristics.best_network import Heuristics
from bnc.solving.heuristics.several_spokes import with_best_spokes


class Annealing:
    """Random changes of hubs, links and spokes, starting from the best network of `keeper`, which gets better ones."""

    def __init__(self, keeper: Heuristics) -> None:
        self._keeper = keeper
        self._costing = keeper.costing
        self._random = random.Random(0)
        self._sites = np.flatnonzero(self._costing.usable_hubs()).tolist()
        self._has_link = np.isfinite(self._costing.tariff.link_cost)
        self._with_spokes = cache(partial(with_best_spokes, self._costing))
        self._prices: dict[Network, float] = {}

    def run(self, moves: int, tolerance: float, poll: Callable[[], None], start: Network | None = None) -> None:
        """At first a change may cost about the share `tolerance` more. That falls to nothing."""
        network = start or self._keeper.best
        if network is None:
            return
        cost = self._price(network)
        for left in range(moves, 0, -1):
            poll()
            trial = self._changed(network)
            while self._random.random() < 1 / 3:
                trial = self._changed(trial)
            if trial.hubs != network.hubs and self._costing.spoke_limit:
                trial = self._with_spokes(Network(trial.hubs, trial.links))
            tried = self._price(trial)
            if tried < cost * (1 - tolerance * left / moves * math.log(1 - self._random.random())):
                network, cost = trial, tried

    def _price(self, network: Network) -> float:
        """Infinite where the network is not allowed."""
        if network not in self._prices:
            costing = self._costing
            whole = with_own_loops(costing.instance, network)
            self._prices[network] = costing.price(whole).costs.total if costing.allows(whole) else math.inf
            if self._prices[network] < self._keeper.value:
                self._keeper.offer(whole)
        return self._prices[network]

    def _changed(self, network: Network) -> Network:
        kinds = [self._toggle_link, self._toggle_link, self._shift_hub, self._shift_hub, self._add_hub, self._drop_hub]
        if network.spokes:
            kinds += [self._move_spoke, self._move_spoke]
        changed = self._random.choice(kinds)(network)
        return Network(changed.hubs, [link for link in changed.links if self._has_link[link]], changed.spokes)

    def _near(self, node: int, among: Sequence[int]) -> int:
        """The nearest of a few that are drawn at random."""
        drawn = self._random.choices(among, k=self._random.randint(1, min(len(among), 20)))
        return min(drawn, key=lambda other: self._costing.instance.distance[node, other])

    def _free_sites(self, network: Network) -> list[int]:
        return [site for site in self._sites if site not in network.hubs]

    def _toggle_link(self, network: Network) -> Network:
        k, l = sorted(self._random.choices(network.hubs, k=2))
        return Network(network.hubs, {*network.links} ^ {(k, l)}, network.spokes)

    def _shift_hub(self, network: Network) -> Network:
        """Its links go with it."""
        old = self._random.choice(network.hubs)
        sites = self._free_sites(network)
        return _replaced(network, old, self._near(old, sites)) if sites else network

    def _add_hub(self, network: Network) -> Network:
        if not (sites := self._free_sites(network)):
            return network
        new = self._random.choice(sites)
        ends = [new, *(self._near(new, network.hubs) for _ in range(self._random.randint(1, 3)))]
        return Network([*network.hubs, new], [*network.links, *((new, end) for end in ends)], network.spokes)

    def _drop_hub(self, network: Network) -> Network:
        """A hub nearby inherits its links."""
        old = self._random.choice(network.hubs)
        others = [hub for hub in network.hubs if hub != old]
        return _replaced(network, old, self._near(old, others)) if others else network

    def _move_spoke(self, network: Network) -> Network:
        node, old = self._random.choice(network.spokes)
        spokes = {*network.spokes} - {(node, old)} | {(node, self._near(node, network.hubs))}
        return network if node == old else Network(network.hubs, network.links, spokes)


def _replaced(network: Network, old: int, new: int) -> Network:
    def renamed(hub: int) -> int:
        return new if hub == old else hub

    links = [(renamed(k), renamed(l)) for k, l in network.links]
    return Network(map(renamed, network.hubs), links, [(node, renamed(hub)) for node, hub in network.spokes])
