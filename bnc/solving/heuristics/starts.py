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
    if costing.needs.max_changes is not None:
        access[list(costing.needs.todays_hubs)] -= access.max() + np.ptp(costing.net_hub_cost[costing.usable_hubs()])
    access[kept] = -np.inf
    candidates = np.flatnonzero(costing.usable_hubs())
    ranked = candidates[np.argsort(costing.net_hub_cost[candidates] + access[candidates], kind="stable")]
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
    chosen = np.isin(np.arange(len(hubs)), np.argsort(-z - settled, kind="stable")[:count])
    if (most := costing.needs.max_changes) is not None:
        # The changes that the point favours least are taken back.
        is_hub_today = np.isin(hubs, costing.needs.todays_hubs)
        changed = np.flatnonzero(chosen != is_hub_today)
        changed = changed[np.argsort(-np.abs(z - is_hub_today)[changed], kind="stable")]
        left = max(most - (len(costing.needs.todays_hubs) - int(is_hub_today.sum())), 0)
        chosen[changed[left:]] = is_hub_today[changed[left:]]
    return np.flatnonzero(chosen) if chosen.any() else np.array([z.argmax()])


def rounded_backbone(costing: Costing, design: DesignColumns, x: Floats) -> tuple[Ints, Bools]:
    """The hubs with the largest values, and a matrix of the links that the point favours among them."""
    z = x[: len(design.hubs)]
    chosen = rounded_places(costing, design.hubs, z)
    columns = design.link_column[np.ix_(chosen, chosen)]
    return design.hubs[chosen], (columns >= 0) & (x[columns] > np.minimum.outer(z[chosen], z[chosen]) / 2)


def with_missing_links(costing: Costing, network: Network) -> Network:
    """Adds the cheapest link for each commodity that has no route, as far as there is one."""
    rules = costing.spokes
    assert rules
    if not rules.routes_needed:
        return network
    hubs, linked = link_matrix(network)
    used = rules.used(network)
    link_cost = costing.tariff.link_cost[np.ix_(hubs, hubs)]
    linked |= rules.needed_links(used) & np.isfinite(link_cost)
    # Nodes that use the same hubs fare alike, so one stands for them all.
    kinds, kind = np.unique(used, axis=0, return_inverse=True)
    lacking = kind.ravel()[rules.unrouted(used, linked)]
    pairs = np.flatnonzero(np.bincount(lacking[:, 0] * len(kinds) + lacking[:, 1]))
    first, last = np.divmod(pairs, len(kinds))
    while len(first) and not costing.should_stop():
        tails, heads = kinds[first[0]], kinds[last[0]]
        choices = np.where(tails[:, None] & heads & ~linked, link_cost, np.inf)
        if np.isinf(choices).all():
            break
        k, l = np.unravel_index(choices.argmin(), choices.shape)
        linked[k, l] = linked[l, k] = True
        still = rules.routes(kinds, linked)[first, last] < rules.routes_needed
        first, last = first[still], last[still]
    if len(first):
        linked |= np.isfinite(link_cost)
    return Network(network.hubs, hubs[np.argwhere(np.triu(linked))].tolist(), network.spokes)
