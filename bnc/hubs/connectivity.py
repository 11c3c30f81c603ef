"""The solver's own test of a network's protection. The checker has another, which shares no code."""

import numpy as np

from bnc.hubs.model import Model
from bnc.hubs.network import Network, link_ends
from separation import cut_tree


def edge_connectivity(network: Network) -> int:
    """The fewest links whose loss disconnects the hubs; 0 for a single hub."""
    if len(network.hubs) < 2:
        return 0
    ends = np.searchsorted(network.hubs, link_ends(network))
    return int(cut_tree(len(network.hubs), ends, np.ones(len(ends))).weight.min())


def is_protected(network: Network, model: Model) -> bool:
    count = len(network.hubs)
    if count < model.min_hubs or model.hubs not in (None, count) or len(network.links) < model.min_links:
        return False
    return not model.connectivity or edge_connectivity(network) >= model.lam - (network.loops == count)
