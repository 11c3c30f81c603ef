"""Today's network, as the costs of change and the limit on changes see it."""

import numpy as np

from bnc.arrays import Bools
from bnc.data.instance import Instance
from bnc.data.network import Network
from bnc.data.spokes import has_flow, spoke_mask


def todays_hubs(instance: Instance) -> Bools:
    """Marks them. The instance must have a `today`."""
    return np.isin(np.arange(instance.n), instance.value_of("today").hubs)


def with_every_node_served(instance: Instance, network: Network) -> Network:
    """A node with flow that has no spoke is served by its nearest hub, however far that is."""
    unserved = has_flow(instance)
    unserved[[*network.hubs, *(node for node, _ in network.spokes)]] = False
    hubs = np.array(network.hubs)
    nearest = hubs[(instance.distance + instance.distance.T)[:, hubs].argmin(axis=1)]
    added = np.column_stack([np.flatnonzero(unserved), nearest[unserved]]).tolist()
    return Network(network.hubs, network.links, [*network.spokes, *added, *zip(hubs, hubs, strict=True)])


def moving(instance: Instance) -> Bools:
    """By node and hub: whether a node with that one hub has moved. A node without flow has nothing to move."""
    today = spoke_mask(with_every_node_served(instance, instance.value_of("today")), instance.n)
    stays = today & (today.sum(axis=1, keepdims=True) == 1)
    return np.asarray(~stays & has_flow(instance)[:, None])
