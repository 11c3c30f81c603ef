"""The links for a network whose hubs and spokes are settled."""

from dataclasses import replace
from itertools import combinations_with_replacement

import numpy as np

from bnc.data.network import Network, link_matrix
from bnc.data.restrictions import Restrictions
from bnc.models.costing import Costing
from bnc.solving.heuristics.local_search import MAX_HUBS, LocalSearch
from bnc.solving.heuristics.starts import with_missing_links
from separation.paths import Demand, PathCosts


def with_all_links(costing: Costing, network: Network) -> Network:
    """All that may open among its hubs."""
    is_allowed = np.isfinite(costing.tariff.link_cost)
    links = [link for link in combinations_with_replacement(network.hubs, 2) if is_allowed[link]]
    return Network(network.hubs, links, network.spokes)


def with_needed_links(costing: Costing, network: Network) -> Network:
    """Starts from the network's own links. The result is feasible unless no way to that was found."""
    if costing.links_are_free or len(network.hubs) > MAX_HUBS:
        return with_all_links(costing, network)
    kept = costing.needs.restrictions.open_links
    return _connected(costing, with_missing_links(costing, replace(network, links=(*network.links, *kept))))


def _connected(costing: Costing, network: Network) -> Network:
    """Adds the cheapest links that the cutsets call for, by the search for one-link routes with no flow at all."""
    if costing.needs.met_by(network):
        return network
    hubs, linked = link_matrix(network)
    places = np.arange(len(hubs))
    kept = Restrictions(None, tuple(places.tolist()), tuple((i, j) for i, j in np.argwhere(linked).tolist()))
    link_cost = costing.tariff.link_cost[np.ix_(hubs, hubs)]
    nothing = np.zeros_like(link_cost)
    search = LocalSearch(
        PathCosts(nothing, nothing, nothing, nothing + 1),
        Demand(places[:1], places[:1], np.ones(1), np.array([0, 1])),
        nothing[0],
        link_cost,
        replace(costing.needs, restrictions=kept),
        float(link_cost[np.isfinite(link_cost)].sum()) or 1.0,
    )
    order, linked = search.improve(places, linked, places, moves=0, seed=0)
    return Network(network.hubs, hubs[order][np.argwhere(linked)].tolist(), network.spokes)
