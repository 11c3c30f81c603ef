"""What a user should know about an answer: options that had no effect, odd units, and a model that would do better."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.data.network import Costs, Network
from bnc.data.plausibility import unit_hint
from bnc.data.spokes import with_spokes
from bnc.models.chains import Backbone
from bnc.models.costing import Costing

# A smaller saving is not worth a change of model.
_NOTABLE_SAVING = 0.005
# Links times hubs times pairs of nodes: some hundredths of a second.
_MOST_WORK = 2e8


def advice(costing: Costing, network: Network | None, costs: Costs | None) -> Iterator[str]:
    """Notices for a solution."""
    instance = costing.instance
    has_one_link = not costing.model.prices_failures
    if has_one_link and (instance.hub_failure is not None or instance.lost_cost is not None):
        yield "Hub failures and the lost cost count in simulations and in --model expected, not in this model."
    if network is None or costs is None:
        return
    if not (costing.needs.hubs or costing.needs.max_hubs):
        settled = len(costing.needs.restrictions.open_hubs)
        yield from unit_hint(len(network.hubs) - settled, int(np.isfinite(costing.hub_cost).sum()) - settled)
    if has_one_link:
        yield from _chain_advice(instance, costing.model, network, costs.total)


def _chain_advice(instance: Instance, model: Model, network: Network, total: float) -> Iterator[str]:
    """Compares one link to a route with chains of links, on the same network and with nothing failing."""
    links = len(network.links)
    if len(network.hubs) < 3 or links * len(network.hubs) * instance.n**2 > _MOST_WORK:
        return
    reroute = Backbone(instance, with_spokes(instance, network)).rerouter()
    # Row e lacks link e, and the last row lacks nothing.
    routing = reroute(~np.eye(links + 1, links, dtype=bool)).cost
    one_link = Costing(instance, replace(model, kind="unprotected")).price(network).costs.routing
    surpluses = [
        instance.link_cost[k, l] - (without - routing[-1])
        for (k, l), without in zip(network.links, routing, strict=False)
        if k != l and (k, l) not in instance.restrictions.open_links
    ]
    surpluses = [surplus for surplus in surpluses if surplus > 0]
    detour_saving = one_link - routing[-1]
    if detour_saving + sum(surpluses) <= _NOTABLE_SAVING * total:
        return
    findings = []
    if surpluses:
        findings.append(f"{len(surpluses)} of its {links - network.loops} links would cost more than doing without")
    if detour_saving > _NOTABLE_SAVING * total / 10:
        findings.append(f"its routing would save {detour_saving / total:.1%} of the total cost")
    yield (
        f"This model gives each route one link. If routes may take a chain of links, {', and '.join(findings)}. "
        "--model expected plans with chains, and may find a cheaper network."
    )
