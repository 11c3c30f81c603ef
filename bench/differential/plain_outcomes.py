"""The `expected` model by its definition, for small networks."""

from collections.abc import Iterator
from itertools import combinations_with_replacement, compress, product

import numpy as np

import bnc
from bnc.arrays import Bools, Floats

Link = tuple[int, int]


def routing_by_open_links(instance: bnc.Instance, links: list[Link], spokes: Bools | None = None) -> Floats:
    """The expected routing cost of every set of the links: an array with one axis for each, closed or open.

    Each set of living links is priced once. Then come the expectations, one link and one hub at a time.
    `spokes` marks the hubs that each node may use.
    """
    hubs = sorted({end for link in links for end in link})
    alive = np.array(list(product((False, True), repeat=len(links)))).reshape(-1, len(links))
    chain = np.full((len(alive), len(hubs), len(hubs)), np.inf)
    for e, link in enumerate(links):
        for k, l in (link, link[::-1]):
            chain[alive[:, e], hubs.index(k), hubs.index(l)] = instance.transfer[k, l]
    for via in range(len(hubs)):
        chain = np.minimum(chain, chain[:, :, [via]] + chain[:, [via]])
    factors = instance.collection + instance.distribution
    distance = instance.distance
    lost = factors * distance.max() + instance.transfer.max() if instance.lost_cost is None else instance.lost_cost
    cost = np.zeros(len(alive))
    for o, d in np.argwhere(instance.flow):
        legs = instance.collection * distance[o, hubs][:, None] + instance.distribution * distance[hubs, d]
        if spokes is not None:
            legs = np.where(spokes[o, hubs][:, None] & spokes[d, hubs], legs, np.inf)
        cost += instance.flow[o, d] * np.minimum((chain + legs).min(axis=(1, 2)), lost)
    table = cost.reshape((2,) * len(links))
    if np.isinf(lost):
        # Nothing can fail then, and 0 times infinity would spoil the sums below.
        return table
    for e, link in enumerate(links):
        without, with_it = np.split(table, 2, axis=e)
        table = np.concatenate([without, instance.failure[link] * without + (1 - instance.failure[link]) * with_it], e)
    for hub in hubs if instance.hub_failure is not None else ():
        assert instance.hub_failure is not None
        without = table[tuple(slice(1) if hub in link else slice(2) for link in links)]
        table = instance.hub_failure[hub] * without + (1 - instance.hub_failure[hub]) * table
    return table


def networks_by_cost(instance: bnc.Instance) -> Iterator[tuple[float, bnc.Network]]:
    """Every network with a link and a finite cost, the cheapest first, whatever the model and the restrictions ask."""
    links = [
        link for link in combinations_with_replacement(range(instance.n), 2) if np.isfinite(instance.link_cost[link])
    ]
    if not links:
        return
    opened = np.array(list(product((False, True), repeat=len(links))))
    cost = routing_by_open_links(instance, links).ravel() + opened @ [instance.link_cost[link] for link in links]
    hub_sets = list(product((False, True), repeat=instance.n))
    totals = np.full((len(hub_sets), len(opened)), np.inf)
    for row, hubs in enumerate(hub_sets):
        fits = ~opened[:, [not (hubs[k] and hubs[l]) for k, l in links]].any(axis=1) & opened.any(axis=1)
        totals[row, fits] = cost[fits] + instance.hub_cost[list(hubs)].sum()
    finite = np.flatnonzero(np.isfinite(totals))
    for at in finite[np.argsort(totals.flat[finite])]:
        row, column = divmod(int(at), len(opened))
        yield (
            float(totals.flat[at]),
            bnc.Network(compress(range(instance.n), hub_sets[row]), compress(links, opened[column])),
        )
