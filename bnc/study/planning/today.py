"""Today's network, priced as the plan is."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bnc.data.change import with_every_node_served
from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.data.network import Costs, Network
from bnc.data.spokes import has_flow, spoke_mask, with_spokes
from bnc.models.flows import Pair
from bnc.study.networks.routed_network import RoutedNetwork
from bnc.study.planning.defaults import can_fail
from bnc.study.planning.transfer import priced_with_failures
from bnc.verify.checker import check, unrestricted


@dataclass(frozen=True)
class Today:
    """`costs` is None where the network has a forbidden part, or leaves flow without a route that must have one."""

    routed: RoutedNetwork
    costs: Costs | None
    problems: tuple[str, ...]
    """The restrictions that it breaks."""

    @property
    def network(self) -> Network:
        """With the spokes that it is taken to have."""
        return self.routed.network


class Move(NamedTuple):
    """A node whose hubs differ."""

    node: int
    old: tuple[int, ...]
    new: tuple[int, ...]


@dataclass(frozen=True)
class Changes:
    """From one network to another. Only links between hubs count."""

    opened: tuple[int, ...]
    closed: tuple[int, ...]
    kept: tuple[int, ...]
    opened_links: tuple[Pair, ...]
    closed_links: tuple[Pair, ...]
    moves: tuple[Move, ...]
    """Of the nodes that have flow, where both networks limit their spokes."""

    @staticmethod
    def between(instance: Instance, old: Network, new: Network) -> "Changes":
        """What to do to `old`, to get `new`."""
        return Changes(
            tuple(hub for hub in new.hubs if hub not in old.hubs),
            tuple(hub for hub in old.hubs if hub not in new.hubs),
            tuple(hub for hub in new.hubs if hub in old.hubs),
            tuple((k, l) for k, l in new.links if k != l and (k, l) not in old.links),
            tuple((k, l) for k, l in old.links if k != l and (k, l) not in new.links),
            _moves(instance, old, new) if old.spokes and new.spokes else (),
        )


def _moves(instance: Instance, old: Network, new: Network) -> tuple[Move, ...]:
    before, after = (spoke_mask(network, instance.n) for network in (old, new))
    moved = np.flatnonzero((before != after).any(axis=1) & has_flow(instance)).tolist()
    return tuple(
        Move(node, *(tuple(np.flatnonzero(hubs[node]).tolist()) for hubs in (before, after))) for node in moved
    )


def priced_today(instance: Instance, model: Model, network: Network) -> Today:
    """Its flow goes as it would today, whatever the restrictions ask of a new network."""
    network = with_spokes(instance, network, model)
    if network.spokes:
        network = with_every_node_served(instance, network)
    problems = check(instance, network, model).problems
    free = unrestricted(instance)
    routed = RoutedNetwork(free, network, Model("expected"))
    if not can_fail(instance):
        return Today(routed, check(free, network, Model("expected")).costs, problems)
    # No node has more spokes than this, so the network's own count.
    unlimited = Model("expected", allocation=instance.n + 1 if network.spokes else None)
    return Today(routed, priced_with_failures(free, unlimited, network), problems)
