"""Good networks early: complete backbones on promising hubs, thinned greedily."""

from collections.abc import Callable

import numpy as np

from bnc.arrays import Ints
from bnc.engine import Point
from bnc.hubs.connectivity import is_protected
from bnc.hubs.layout import Layout
from bnc.hubs.network import Network
from bnc.hubs.pricing import Pricing


class Heuristics:
    """Keeps the best network that it has found or been shown."""

    def __init__(self, pricing: Pricing) -> None:
        self.best: Network | None = None
        self.value = np.inf
        self._pricing = pricing
        self._usable = pricing.usable_links()
        self._tried: set[tuple[int, ...]] = set()

    def offer(self, network: Network) -> float:
        """The network's cost; infinite if it lacks the model's protection."""
        value = self._pricing.costs(network).total if is_protected(network, self._pricing.model) else np.inf
        if value < self.value:
            self.best, self.value = network, value
        return value

    def construct(self) -> None:
        """A first network, from the nodes that would be the best single hubs."""
        instance, paths, model = self._pricing.instance, self._pricing.paths, self._pricing.model
        access = instance.flow.sum(axis=1) @ paths.collect + instance.flow.sum(axis=0) @ paths.deliver
        hubs = np.flatnonzero(self._pricing.usable_hubs())
        ranked = hubs[np.argsort((instance.hub_cost + access)[hubs], kind="stable")]
        for count in [model.hubs] if model.hubs else [model.min_hubs, model.min_hubs + 1]:
            self._try_hubs(ranked[:count], lambda: None, thin=False)

    def round(self, layout: Layout, point: Point) -> None:
        """Opens the hubs with the largest values."""
        z, model = point.x[: len(layout.hubs)], self._pricing.model
        count = model.hubs or max(model.min_hubs, round(z.sum()))
        self._try_hubs(layout.hubs[np.argsort(-z, kind="stable")[:count]], point.poll, thin=True)

    def _try_hubs(self, chosen: Ints, poll: Callable[[], None], thin: bool) -> None:
        hubs = np.sort(chosen)
        if (key := (thin, *hubs.tolist())) in self._tried:
            return
        self._tried.add(key)
        links = hubs[np.argwhere(np.triu(self._usable[np.ix_(hubs, hubs)]))].tolist()
        value = self.offer(Network(hubs, links))
        cost = self._pricing.instance.link_cost
        if not thin or value - sum(cost[k, l] for k, l in links) >= self.value:
            return
        for link in sorted(links, key=lambda link: -cost[link[0], link[1]]):
            poll()
            fewer = [other for other in links if other != link]
            if (thinner := self.offer(Network(hubs, fewer))) < value:
                links, value = fewer, thinner
