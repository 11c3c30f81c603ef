"""Why there is no network, where that can be seen without a search."""

import numpy as np

from bnc.arrays import Bools
from bnc.data.spokes import spoke_lengths, within_reach
from bnc.listing import first_few, plural
from bnc.models.costing import Costing


def evident_infeasibility(costing: Costing) -> str | None:
    """The first reason that is found, in the user's terms."""
    tests = (
        _forbidden_yet_open,
        _out_of_reach,
        _too_large,
        _too_many_changes,
        _short_of_capacity,
        _too_few_hubs,
        _open_yet_unlinked,
    )
    return next(filter(None, (test(costing) for test in tests)), None)


def proven_infeasibility(costing: Costing) -> str:
    """What to relax, where only the search could tell that there is no network."""
    instance = costing.instance
    changes = costing.needs.max_changes
    if costing.spokes is None and changes is not None:
        return f"no network meets the restrictions within --max-changes {changes}; allow more changes"
    if costing.spokes is None:
        return "the forbidden hubs and links leave no network with this protection"
    limits = {
        f"--max-spoke {instance.max_spoke or 0:g}": instance.max_spoke is not None,
        "the capacities, into which each node must fit whole": costing.spokes.has_capacities,
        f"--allocation {costing.model.allocation}": costing.spokes.limit and not costing.spokes.has_capacities,
        f"--hubs {costing.needs.hubs}": costing.needs.hubs,
        f"--max-hubs {costing.needs.max_hubs}": costing.needs.max_hubs and not costing.needs.hubs,
        f"--max-changes {changes}": changes is not None,
        "the sites that may be hubs": np.isinf(costing.hub_cost).any(),
        "the links that may be built": np.isinf(instance.link_cost).any(),
    }
    return (
        f"no network serves all flow within {' and '.join(name for name, binds in limits.items() if binds)}; relax one"
    )


def _sites(costing: Costing) -> Bools:
    """The nodes that the user allows as hubs, whatever they can hold."""
    instance = costing.instance
    return instance.restrictions.candidate_mask(instance.n) & np.isfinite(instance.hub_cost)


def _names(costing: Costing, nodes: Bools) -> str:
    instance = costing.instance
    prefix = "" if instance.names else "node "
    return first_few([prefix + instance.name_of(node) for node in np.flatnonzero(nodes).tolist()], 6)


def _out_of_reach(costing: Costing) -> str | None:
    instance = costing.instance
    sites = _sites(costing)
    if costing.spokes is None or instance.max_spoke is None or not sites.any():
        return None
    nearest = np.where(costing.spokes.served, spoke_lengths(instance)[:, sites].min(axis=1), 0)
    if nearest.max() <= instance.max_spoke:
        return None
    stranded = _names(costing, nearest > instance.max_spoke)
    return (
        f"no possible hub is within --max-spoke {instance.max_spoke:g} of {stranded}; "
        f"the least that reaches every node is --max-spoke {_rounded_up(nearest.max())}"
    )


def _rounded_up(value: float) -> str:
    """Six digits, and never less than the value, so that it can be typed in."""
    text = f"{value:.6g}"
    return text if float(text) >= value else f"{float(text) + 10 ** (np.floor(np.log10(value)) - 5):.6g}"


def _too_large(costing: Costing) -> str | None:
    spokes = costing.spokes
    capacity = costing.instance.capacity
    if spokes is None or capacity is None or not _sites(costing).any():
        return None
    homeless = spokes.served & ~spokes.possible[:, np.isfinite(costing.hub_cost)].any(axis=1)
    if not homeless.any():
        return None
    node = int(np.where(homeless, spokes.load, -1).argmax())
    others = homeless & (np.arange(len(homeless)) != node)
    near = _sites(costing) & within_reach(costing.instance)[node]
    room = np.where(np.arange(len(near)) == node, capacity, capacity - spokes.load)[near].max()
    within = "" if costing.instance.max_spoke is None else " within reach"
    return (
        f"{_names(costing, homeless & ~others)} sends {spokes.load[node]:,.6g}, which is larger than any hub{within} "
        f"can take: the largest capacity is {capacity[near].max():,.6g}, and the most room beside a hub's own "
        f"flow {max(room, 0):,.6g}" + (f". Nor is there room for {_names(costing, others)}" if others.any() else "")
    )


def _short_of_capacity(costing: Costing) -> str | None:
    capacity = costing.instance.capacity
    if costing.spokes is None or capacity is None:
        return None
    _, most = costing.needs.hub_range(costing.instance.n)
    usable = np.isfinite(costing.hub_cost)
    if costing.spokes.fewest_hubs(usable) <= min(most, usable.sum()) or not usable.any():
        return None
    held = float(np.sort(capacity[usable])[-most:].sum())
    total = float(costing.spokes.load.sum())
    hubs = (
        f"the {plural(most, 'largest hub')}"
        if most < usable.sum()
        else f"all {plural(int(usable.sum()), 'possible hub')}"
    )
    return (
        f"the capacities fall short by {total - held:,.6g}: the flow is {total:,.6g}, and {hubs} can take {held:,.6g}"
    )


def _forbidden_yet_open(costing: Costing) -> str | None:
    instance = costing.instance
    settled = costing.needs.restrictions
    for hub in settled.open_hubs:
        if not _sites(costing)[hub]:
            why = "its cost is infinite" if np.isinf(instance.hub_cost[hub]) else "it is not among the candidates"
            return f"hub {instance.label(hub)} must be open, but {why}"
    for hub in settled.open_hubs if costing.spokes else ():
        if np.isinf(costing.hub_cost[hub]):
            return f"hub {instance.label(hub)} must be open, but its own flow is larger than its capacity"
    for k, l in settled.open_links:
        if np.isinf(instance.link_cost[k, l]):
            return f"link {instance.name_of(k)} – {instance.name_of(l)} must be open, but its cost is infinite"
    return None


def _too_many_changes(costing: Costing) -> str | None:
    needs = costing.needs
    if needs.max_changes is None:
        return None
    today = set(needs.todays_hubs)
    nearest = {hub for hub in today if np.isfinite(costing.hub_cost[hub])} | set(needs.restrictions.open_hubs)
    fewest = needs.hubs or needs.fewest_hubs
    most = needs.hubs or needs.max_hubs or len(nearest)
    changes = len(nearest ^ today) + max(fewest - len(nearest), len(nearest) - most, 0)
    if changes <= needs.max_changes:
        return None
    return f"the restrictions open or close at least {plural(changes, 'hub')}, but --max-changes is {needs.max_changes}"


def _too_few_hubs(costing: Costing) -> str | None:
    needs = costing.needs
    count = costing.needs.fewest_hubs
    opened = len(costing.needs.restrictions.open_hubs)
    asker = costing.model.label if count == needs.min_hubs else f"--connectivity {needs.min_cut}"
    demand = f"{asker} needs at least {plural(count, 'hub')}"
    if count > max(needs.min_hubs, needs.min_cut + 1):
        asker = "--min-hubs" if count == costing.model.hubs_from else "the capacity"
        demand = f"{asker} calls for {plural(count, 'hub')}"
    if opened == count > max(needs.min_hubs, needs.min_cut + 1):
        demand = f"{opened} hubs must be open"
    if needs.max_hubs is not None and needs.max_hubs < count:
        return f"{demand}, but --max-hubs is {needs.max_hubs}"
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
