"""Where a local search starts from: first hubs, a rounded point, and the links that a network still lacks."""

import numpy as np

from bnc.arrays import Bools, Floats, Ints
from bnc.data.network import Network, link_matrix
from bnc.formulations.design_columns import DesignColumns
from bnc.models.costing import Costing


def first_hubs(costing: Costing) -> tuple[Ints, int]:
    """The candidates, those first that would be the best single hubs, and how many it takes to reach every node."""
    instance = costing.instance
    paths = costing.rules.paths
    kept = list(costing.needs.restrictions.open_hubs)
    access = instance.flow.sum(axis=1) @ paths.collect + instance.flow.sum(axis=0) @ paths.deliver
    access[kept] = -np.inf
    candidates = np.flatnonzero(costing.usable_hubs())
    ranked = candidates[np.argsort(instance.hub_cost[candidates] + access[candidates], kind="stable")]
    if costing.spokes is None:
        return ranked, 0
    possible = costing.spokes.possible
    chosen = kept
    while (gains := possible[costing.spokes.served & ~possible[:, chosen].any(axis=1)][:, ranked].sum(axis=0)).any():
        chosen.append(int(ranked[gains.argmax()]))
    return np.append(np.array(chosen, int), ranked[~np.isin(ranked, chosen)]), len(chosen)


def rounded_places(costing: Costing, hubs: Ints, z: Floats) -> Ints:
    """The places in `hubs` of those with the largest values z, as many as these add up to."""
    settled = 2 * costing.needs.restrictions.hub_mask(costing.instance.n)[hubs]
    count = np.clip(round(z.sum()), *costing.needs.hub_range(costing.instance.n))
    return np.sort(np.argsort(-z - settled, kind="stable")[:count])


def rounded_backbone(costing: Costing, design: DesignColumns, x: Floats) -> tuple[Ints, Bools]:
    """The hubs with the largest values, and a matrix of the links that the point favours among them."""
    z = x[: len(design.hubs)]
    chosen = rounded_places(costing, design.hubs, z)
    columns = design.link_column[np.ix_(chosen, chosen)]
    return design.hubs[chosen], (columns >= 0) & (x[columns] > np.minimum.outer(z[chosen], z[chosen]) / 2)


def with_missing_links(costing: Costing, network: Network) -> Network:
    """Adds the cheapest link for each commodity that has no route, as far as there is one."""
    assert costing.spokes
    hubs, linked = link_matrix(network)
    used = costing.spokes.used(network)
    link_cost = costing.instance.link_cost[np.ix_(hubs, hubs)]
    if costing.spoke_limit == 1 and not costing.spokes.with_chains:
        needed = used.T @ costing.spokes.has_flow @ used
        linked |= (needed | needed.T) & np.isfinite(link_cost)
    while len(unrouted := costing.spokes.unrouted(used, linked)):
        first, last = used[unrouted[0]]
        choices = np.where(first[:, None] & last & ~linked, link_cost, np.inf)
        if np.isinf(choices).all():
            break
        k, l = np.unravel_index(choices.argmin(), choices.shape)
        linked[k, l] = linked[l, k] = True
    return Network(network.hubs, hubs[np.argwhere(np.triu(linked))].tolist(), network.spokes)
