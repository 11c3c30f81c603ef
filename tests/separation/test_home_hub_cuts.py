"""Layers, end hubs and regions: each cut against the mean over all outcomes, at many networks."""

from itertools import combinations_with_replacement

import numpy as np
import pytest

import bnc
from bench.differential.plain_terms import cost_with_terms
from bnc.formulations.design_columns import DesignColumns
from bnc.formulations.projected import ProjectedFormulation
from bnc.formulations.routing_cutter import RoutingCutter
from bnc.models.costing import Costing
from bnc.solving.heuristics.home_search import HomeSearch

NODES = 6
SITES = 4
MODEL = bnc.Model("expected", allocation="single")


def odd_instance(seed, may_fail):
    """Unequal probabilities, and by turns asymmetric distances, a low lost cost, and few or all direct lanes."""
    random = np.random.default_rng(seed)
    distance = random.uniform(5, 100, (NODES, NODES)) * (1 - np.eye(NODES))
    failure = np.triu(random.uniform(0, random.choice([0.05, 0.4, 0.9]), (NODES, NODES)), 1)
    return bnc.make_instance(
        distance if seed % 2 else distance + distance.T,
        random.integers(0, 9, (NODES, NODES)),
        failure=(failure + failure.T) * may_fail,
        hub_failure=random.uniform(0.01, 0.2, NODES) * (may_fail and seed % 5 > 0),
        lost_cost=[None, 120, 2000][seed % 3],
        direct=[None, 0.8, None, 2][seed % 4],
        direct_load=7 if seed % 4 == 1 else None,
        candidates=range(1, SITES + 1),
        hub_costs=100,
        link_costs=60,
        own_loops=True,
        no_handling=True,
    )


def random_network(random):
    hubs = random.permutation(SITES)[: random.integers(1, SITES + 1)].tolist()
    links = [(k, l) for k, l in combinations_with_replacement(hubs, 2) if k == l or random.random() < 0.7]
    return bnc.Network(hubs, links, [(node, random.choice(hubs)) for node in range(NODES) if node not in hubs])


@pytest.mark.parametrize("may_fail", [True, False])
@pytest.mark.parametrize("seed", range(16))
def test_no_cut_exceeds_the_mean_cost_of_a_network(seed, may_fail, tune, monkeypatch):
    tune({"cuts.regions": 2})
    monkeypatch.setattr("bnc.formulations.routing_cutter._FEWEST_NODES_WITHOUT_FAILURES", 0)
    random = np.random.default_rng(seed)
    instance = odd_instance(seed, may_fail)
    costing = Costing(instance, MODEL)
    design = DesignColumns.over(np.arange(SITES), costing.usable_links()).with_spokes(costing.spokes.possible)
    networks = [random_network(random) for _ in range(25)]
    columns = ProjectedFormulation(costing, design, 1e6, networks[0]).routing
    vectors = np.array([design.vector(network, len(columns.all_columns)) for network in networks])
    routing = [cost_with_terms(instance, MODEL, network) for network in networks] - vectors @ columns.all_columns.cost
    tightest = 0
    for for_tree, gap in ((False, 0.1), (False, 0.003), (True, 0.1), (True, 0.003), (True, 1e-4)):
        cutter = RoutingCutter(columns, costing, costing.paths, for_tree)
        cutter.keep(columns.all_columns.upper, lambda: None)
        cutter.gap = gap
        assert cutter.uses_regions == (not for_tree and seed % 4 != 3)
        for mixed in (1, 2, 5):
            point = random.dirichlet(np.ones(mixed)) @ vectors[random.permutation(len(vectors))[:mixed]]
            cuts = cutter.cuts(point[: design.width])
            claimed = columns.unit * np.array([cuts.violation(vector).sum() for vector in vectors])
            assert (claimed <= routing * (1 + 1e-9)).all()
            tightest = max(tightest, (claimed / routing).max())
    assert tightest > 0.95


@pytest.mark.parametrize("failure", [0, 0.05])
def test_the_search_over_homes_finds_the_optimum_by_itself(failure):
    options = {"nodes": 8, "hub_costs": 15000, "link_cost_per_distance": 10, "own_loops": True, "no_handling": True}
    instance = bnc.read_instance("towns10.json", failure=failure, hub_failure=failure / 5, **options)
    start = bnc.Network([0], [(0, 0)], [(node, 0) for node in range(8)])
    costing = Costing(instance, MODEL)
    (found,) = HomeSearch(costing).improve(start, costing.price(start).costs.total, 2e7, 0.01)
    assert costing.price(found).costs.total == pytest.approx(bnc.solve(instance, MODEL).objective, rel=1e-3)
