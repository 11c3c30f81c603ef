import itertools

import networkx as nx
import numpy as np
import pytest

import bnc
from bnc import Model, Network
from tests.support import all_links, feasible_link_sets, random_arrays, routing_costs


def open_instance(seed, n):
    distance, flow, options = random_arrays(seed, n)
    return bnc.make_instance(distance, flow, **(options | {"hub_costs": 5, "link_costs": 2}))


@pytest.mark.parametrize("model", [Model(lam=2), Model(lam=3), Model(lam=4), Model("backup"), Model("unprotected")])
def test_agrees_with_the_definition_on_every_network_of_four_hubs(model):
    instance = open_instance(1, 5)
    links, y = feasible_link_sets(range(4), model)
    cost = dict(zip(map(tuple, y), routing_costs(instance, model, links, y), strict=True))
    for chosen in itertools.product([False, True], repeat=len(links)):
        verdict = bnc.check(instance, Network(range(4), itertools.compress(links, chosen)), model)
        assert verdict.feasible == (chosen in cost)
        if verdict.feasible:
            assert verdict.costs.total == pytest.approx(20 + 2 * sum(chosen) + cost[chosen])


@pytest.mark.parametrize("seed", range(40))
def test_edge_connectivity_equals_networkx(seed):
    random, n = np.random.default_rng(seed), 3 + seed % 6
    links = [link for link in all_links(n) if random.random() < 0.7]
    graph = nx.Graph(link for link in links if link[0] != link[1])
    graph.add_nodes_from(range(n))
    assert bnc.check(open_instance(0, n), Network(range(n), links)).edge_connectivity == nx.edge_connectivity(graph)


def test_names_the_thin_cut():
    triangles = [(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (5, 6), (3, 6), (2, 3)]
    (problem,) = bnc.check(open_instance(0, 7), Network(range(7), triangles)).problems
    assert "{1, 2, 3}" in problem and "has 1 link" in problem


def test_names_missing_hubs_forbidden_parts_and_unknown_nodes():
    instance = bnc.make_instance(1 - np.eye(3), np.ones((3, 3)), hub_costs=[np.inf, 1, 1], loop_cost=np.inf)
    verdict = bnc.check(instance, Network([0], [(0, 0), (0, 2)]), Model("unprotected"))
    assert verdict.problems == ("hub 1 is forbidden", "link 1-1 is forbidden", "link 1-3 lacks a hub at node 3")
    assert "node 9 does not exist" in bnc.check(instance, Network([8], [])).problems[0]


def test_solve_refuses_to_return_what_the_checker_rejects(monkeypatch):
    monkeypatch.setattr("bnc.models.rules.Needs.met_by", lambda _, network: bool(network.links))
    monkeypatch.setattr(
        "bnc.solving.heuristics.best_network.Heuristics.construct", lambda self, *_: self.offer(Network([0], [(0, 0)]))
    )
    with pytest.raises(bnc.SolverError, match="independent check"):
        bnc.solve(open_instance(0, 4), limits=bnc.Limits(nodes=0))
