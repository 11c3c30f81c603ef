import itertools

import networkx as nx
import numpy as np
import pytest

import bnc
from bnc import Model, Network
from tests.support import all_links, path_costs, random_instance


def cost_along(instance, route, hubs):
    legs = sum(instance.transfer[arc] for arc in itertools.pairwise(hubs))
    ends = instance.distance[route.origin, hubs[0]], instance.distance[hubs[-1], route.destination]
    return route.flow * (instance.collection * ends[0] + legs + instance.distribution * ends[1])


def cheapest_chain(instance, links, origin, destination):
    """Dijkstra on two layers: before the first link, and after it."""
    graph = nx.DiGraph()
    for k, l in [*links, *(link[::-1] for link in links)]:
        graph.add_edge("origin", ("before", k), weight=instance.collection * instance.distance[origin, k])
        graph.add_edge(("after", l), "end", weight=instance.distribution * instance.distance[l, destination])
        for layer in ("before", "after"):
            graph.add_edge((layer, k), ("after", l), weight=instance.transfer[k, l])
    return nx.dijkstra_path_length(graph, "origin", "end")


@pytest.mark.parametrize("model", [Model(beta=0.7), Model("backup"), Model("unprotected")], ids=lambda m: m.kind)
@pytest.mark.parametrize("seed", range(8))
def test_routes_are_real_cheapest_and_add_up(seed, model):
    instance, random = random_instance(seed, 6), np.random.default_rng(seed)
    network = Network(range(5), [(0, 1), (1, 2), *(link for link in all_links(5) if random.random() < 0.4)])
    routes = bnc.Routes(instance, network, model)
    modelled = 0
    for route in routes:
        primary = tuple(sorted(route.primary))
        others = [link for link in network.links if link != primary]
        assert primary in network.links
        assert all(tuple(sorted(arc)) in others for arc in itertools.pairwise(route.backup))
        assert route.primary_cost == pytest.approx(cost_along(instance, route, route.primary))
        assert route.backup_cost == pytest.approx(cost_along(instance, route, route.backup))
        if model.kind == "backup":
            least = min(path_costs(instance, link)[route.origin, route.destination] for link in others)
            modelled += route.expected_cost
        else:
            least = route.flow * cheapest_chain(instance, others, route.origin, route.destination)
            modelled += (1 + model.surcharge * route.failure) * route.primary_cost
        assert route.backup_cost == pytest.approx(least)
    priced = bnc.make_instance(
        instance.distance, instance.flow, **(instance.options | {"hub_costs": 0, "link_costs": 0})
    )
    assert modelled == pytest.approx(bnc.check(priced, network, model).costs.routing)
    assert len(routes) == np.count_nonzero(instance.flow)
    assert routes.expected_cost == pytest.approx(sum(route.expected_cost for route in routes))
    assert sum(routes.link_flows.values()) == pytest.approx(instance.flow.sum())


def test_a_single_link_has_no_backup():
    routes = bnc.Routes(random_instance(0, 4), Network([1], [(1, 1)]), Model("unprotected"))
    assert routes.expected_cost is None
    assert {(route.primary, route.backup) for route in routes} == {((1, 1), None)}
