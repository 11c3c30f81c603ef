"""Which hubs a node may use, and the spokes of a network that names none."""

import numpy as np

from bnc.arrays import Bools, Floats
from bnc.data.allocation import is_unsaid, spoke_limit
from bnc.data.instance import Instance
from bnc.data.model import Model, model_on
from bnc.data.network import Network, spoke_ends


def spoke_lengths(instance: Instance) -> Floats:
    """A spoke serves both ways, so the longer one counts. A hub's own has no length."""
    length = np.maximum(instance.distance, instance.distance.T)
    np.fill_diagonal(length, 0)
    return np.asarray(length)


def within_reach(instance: Instance) -> Bools:
    """Marks the spokes that are no longer than `max_spoke`."""
    return spoke_lengths(instance) <= (np.inf if instance.max_spoke is None else instance.max_spoke)


def has_flow(instance: Instance) -> Bools:
    """Marks the nodes that send or receive anything, and so need a spoke."""
    return np.asarray(instance.flow.any(axis=0) | instance.flow.any(axis=1))


def spoke_mask(network: Network, nodes: int) -> Bools:
    """Nodes × nodes: whether the first may use the second, if that is a hub."""
    mask = np.full((nodes, nodes), not network.spokes)
    mask[tuple(spoke_ends(network).T)] = True
    return mask


def has_own_loops(instance: Instance) -> bool:
    """Whether every hub comes with its loop, as in a plan."""
    return bool(instance.options.get("own_loops"))


def with_own_loops(instance: Instance, network: Network) -> Network:
    """Adds every hub's loop, where the instance gives those away."""
    if not has_own_loops(instance):
        return network
    return Network(network.hubs, [*network.links, *((hub, hub) for hub in network.hubs)], network.spokes)


def with_spokes(instance: Instance, network: Network, model: Model | None = None) -> Network:
    """The network with the spokes that it has under this model.

    Its own are kept, unless the model asks for multiple allocation in so many words. Where it has none and spokes are
    limited, each node takes its nearest hubs within reach. Loops that come with their hubs are added too.
    """
    network = with_own_loops(instance, network)
    allocation = model_on(instance, model).allocation
    limit = spoke_limit(allocation)
    if network.spokes and (limit or is_unsaid(allocation)):
        return network
    hubs = np.array([hub for hub in network.hubs if 0 <= hub < instance.n], int)
    if not len(hubs) or (limit is None and instance.max_spoke is None):
        return Network(network.hubs, network.links)
    reachable = within_reach(instance)[:, hubs] & has_flow(instance)[:, None]
    apart = np.where(reachable, (instance.distance + instance.distance.T)[:, hubs], np.inf)
    apart[hubs, np.arange(len(hubs))] = -1
    nearest = np.argsort(apart, axis=1, kind="stable")[:, :limit]
    node, rank = np.nonzero(np.isfinite(np.take_along_axis(apart, nearest, axis=1)))
    return Network(network.hubs, network.links, np.column_stack([node, hubs[nearest[node, rank]]]).tolist())


def spoke_notices(instance: Instance, network: Network, model: Model | None, source: str) -> list[str]:
    """Says so where `with_spokes` has to choose."""
    limit = spoke_limit(model_on(instance, model).allocation)
    if network.spokes or limit is None:
        return []
    nearest = "nearest hub" if limit == 1 else f"{limit} nearest hubs"
    return [f"{source} lists no spokes, so each node takes its {nearest}. To choose, add a table of node and hub."]


def hub_loads(instance: Instance, network: Network, model: Model | None) -> dict[int, tuple[float, float]]:
    """Under single allocation: all that each hub's nodes send, and its capacity. Otherwise empty."""
    if model_on(instance, model).allocation != "single" or not network.spokes:
        return {}
    node, hub = spoke_ends(network).T
    load = np.bincount(hub, instance.flow.sum(axis=1)[node], instance.n)
    capacity = np.full(instance.n, np.inf) if instance.capacity is None else instance.capacity
    return {each: (float(load[each]), float(capacity[each])) for each in network.hubs}
