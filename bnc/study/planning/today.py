"""Today's network, priced as the plan is."""

from dataclasses import dataclass

import numpy as np

from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.data.network import Costs, Network
from bnc.data.spokes import has_flow, with_spokes
from bnc.models.costing import Costing
from bnc.study.planning.defaults import can_fail
from bnc.study.planning.traffic import Link
from bnc.verify.checker import check, unrestricted
from separation.paths import Accuracy


@dataclass(frozen=True)
class Today:
    """`costs` is None where the network has a forbidden part, or leaves flow without a route that must have one."""

    network: Network
    costs: Costs | None
    problems: tuple[str, ...]
    """The restrictions that it breaks."""


@dataclass(frozen=True)
class Changes:
    """From one network to another. Only links between hubs count."""

    opened: tuple[int, ...]
    closed: tuple[int, ...]
    kept: tuple[int, ...]
    opened_links: tuple[Link, ...]
    closed_links: tuple[Link, ...]

    @staticmethod
    def between(old: Network, new: Network) -> "Changes":
        """What to do to `old`, to get `new`."""
        return Changes(
            tuple(hub for hub in new.hubs if hub not in old.hubs),
            tuple(hub for hub in old.hubs if hub not in new.hubs),
            tuple(hub for hub in new.hubs if hub in old.hubs),
            tuple((k, l) for k, l in new.links if k != l and (k, l) not in old.links),
            tuple((k, l) for k, l in old.links if k != l and (k, l) not in new.links),
        )


def priced_today(instance: Instance, model: Model, network: Network) -> Today:
    """Its flow goes as it would today, whatever the restrictions ask of a new network."""
    network = _with_every_node_served(instance, with_spokes(instance, network, model))
    problems = check(instance, network, model).problems
    free = unrestricted(instance)
    if not can_fail(instance):
        return Today(network, check(free, network, Model("expected")).costs, problems)
    # The checker would only sample the failures. No node has more spokes than this, so the network's own count.
    costing = Costing(free, Model("expected", allocation=instance.n + 1 if network.spokes else None), threads=None)
    costing.aim(Accuracy(workers=costing.workers))
    costs = costing.price(network, final=True).costs
    return Today(network, costs if np.isfinite(costs.total) else None, problems)


def _with_every_node_served(instance: Instance, network: Network) -> Network:
    """A node that has no spoke, as where no hub is within reach, is served by its nearest hub all the same."""
    if not network.spokes:
        return network
    unserved = has_flow(instance)
    unserved[[node for node, _ in network.spokes]] = False
    hubs = np.array(network.hubs)
    nearest = hubs[(instance.distance + instance.distance.T)[:, hubs].argmin(axis=1)]
    added = np.column_stack([np.flatnonzero(unserved), nearest[unserved]]).tolist()
    return Network(network.hubs, network.links, [*network.spokes, *added])
