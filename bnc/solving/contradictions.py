"""Why there is no network, where that can be seen without a search."""

import numpy as np

from bnc.listing import plural
from bnc.models.costing import Costing


def evident_infeasibility(costing: Costing) -> str | None:
    """The first reason that is found, in the user's terms."""
    return _forbidden_yet_open(costing) or _too_few_hubs(costing) or _open_yet_unlinked(costing)


def _forbidden_yet_open(costing: Costing) -> str | None:
    instance = costing.instance
    settled = costing.needs.restrictions
    for hub in settled.open_hubs:
        if np.isinf(costing.hub_cost[hub]):
            why = "its cost is infinite" if np.isinf(instance.hub_cost[hub]) else "it is not among the candidates"
            return f"hub {instance.label(hub)} must be open, but {why}"
    for k, l in settled.open_links:
        if np.isinf(instance.link_cost[k, l]):
            return f"link {instance.name_of(k)} – {instance.name_of(l)} must be open, but its cost is infinite"
    return None


def _too_few_hubs(costing: Costing) -> str | None:
    needs = costing.needs
    count = costing.needs.fewest_hubs
    opened = len(costing.needs.restrictions.open_hubs)
    asker = costing.model.label if count == needs.min_hubs else f"--connectivity {needs.min_cut}"
    demand = f"{asker} needs at least {plural(count, 'hub')}"
    if opened > max(needs.min_hubs, needs.min_cut + 1):
        demand = f"{opened} hubs must be open"
    if needs.hubs is not None:
        if needs.hubs < count:
            return f"{demand}, but --hubs asks for {needs.hubs}"
        demand = f"--hubs asks for {needs.hubs} hubs"
        count = needs.hubs
    if (allowed := int(np.isfinite(costing.hub_cost).sum())) < count:
        return f"{demand}, but only {allowed} of the {costing.instance.n} nodes may be hubs"
    if (usable := int(costing.usable_hubs().sum())) < count:
        return f"{demand}, but the forbidden links leave only {usable} with {max(needs.lam, needs.min_cut)} links each"
    return None


def _open_yet_unlinked(costing: Costing) -> str | None:
    usable = costing.usable_hubs()
    for hub in costing.needs.restrictions.open_hubs:
        if not usable[hub]:
            return f"hub {costing.instance.label(hub)} must be open, but too few of its links are allowed"
    return None
