"""A backbone's edge connectivity, by the cut tree. The checker finds it in another way."""

import numpy as np

from bnc.data.network import Network, link_ends
from separation import cut_tree


def edge_connectivity(network: Network) -> int:
    """The fewest links whose loss disconnects the hubs; 0 for a single hub."""
    if len(network.hubs) < 2:
        return 0
    ends = np.searchsorted(network.hubs, link_ends(network))
    return int(cut_tree(len(network.hubs), ends, np.ones(len(ends))).weight.min())
