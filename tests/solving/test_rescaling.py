"""Searches whose first network is far dearer than the optimum, or whose optimum is free."""

import numpy as np
import pytest

import bnc
from bench.differential.plain_milp import plain_cost, plain_network
from bnc import Method, Model, Network
from bnc.models.costing import Costing
from bnc.solving.heuristics.best_network import Heuristics
from bnc.solving.saved_search import SavedSearch
from bnc.solving.screening.findings import Screened
from tests.support import INSTANCES, assert_optimal, enumerate_optimum, random_instance


def sparse_with_huge_distances(seed, n, huge):
    random = np.random.default_rng(seed)
    distance = np.where(random.random((n, n)) < 0.6, huge, random.uniform(1, 100, (n, n))) * (1 - np.eye(n))
    flow = np.zeros((n, n))
    flow.flat[random.choice(n * n, 6, replace=False)] = 10
    return bnc.make_instance(distance, flow, hub_costs=100, link_costs=10, no_handling=True)


@pytest.mark.parametrize(
    ("engine", "n", "huge"), [("tree", 12, 1e9), ("tree", 32, 1e19), ("cbc", 9, 1e9), ("scip", 9, 1e9)]
)
@pytest.mark.parametrize("seed", range(2))
def test_a_dear_first_network_misleads_no_engine(engine, n, huge, seed, monkeypatch):
    monkeypatch.setattr(Heuristics, "construct", lambda *_: None)
    instance, model, events = sparse_with_huge_distances(seed, n, huge), Model("unprotected"), []
    start = Network([0], [(0, 0)])
    solution = bnc.solve(instance, model, method=Method(engine=engine), start=start, observers=[events.append])
    value = plain_cost(instance, model, plain_network(instance, model, solution.objective))
    assert events[0].objective > 1e4 * value
    assert_optimal(solution, value)
    assert max(event.bound for event in events) <= value * (1 + 1e-8)


def test_a_free_optimum_found_during_screening(cli):
    flags = ["--model", "unprotected", "--hub-costs", 0, "--link-costs", 0, "--alpha", 0, "--json"]
    solution = cli("solve", INSTANCES / "towns50.json", *flags).json
    assert (solution["status"], solution["objective"], solution["bound"]) == ("optimal", 0, 0)


def test_a_resumed_survivor_without_links_enough_is_dropped(monkeypatch, tune):
    tune({"screening.from_hubs": 1, "screening.from_hubs_with_dear_cuts": 1})
    link_costs = np.ones((8, 8))
    link_costs[4, :4] = link_costs[:4, 4] = np.inf
    instance = bnc.make_instance(1 - np.eye(8), np.ones((8, 8)), hub_costs=[1] * 5 + [9] * 3, link_costs=link_costs)
    value = bnc.solve(instance, Model(lam=3)).objective
    saved = SavedSearch(None, Screened(np.arange(5), 0, 2 * value))
    monkeypatch.setattr("bnc.solving.solver.resumed", lambda *_: saved)
    assert_optimal(bnc.solve(instance, Model(lam=3), checkpoints=bnc.Checkpoints(resume="any")), value)


@pytest.mark.parametrize("model", [Model(lam=2), Model(lam=3, beta=3), Model("backup"), Model("unprotected", hubs=3)])
@pytest.mark.parametrize("seed", range(6))
def test_the_simple_bound_and_the_ceiling_enclose_the_optimum(seed, model):
    instance = random_instance(seed, 4)
    (value, network), costing = enumerate_optimum(instance, model), Costing(instance, model)
    assert 0 < costing.simple_bound(lambda: None) <= value * (1 + 1e-12)
    assert network is None or costing.price(network).costs.routing <= costing.rules.ceiling()


def test_the_simple_bound_is_exact_where_everything_is_free():
    instance = bnc.read_instance(INSTANCES / "towns10.json", hub_costs=0, link_costs=0, failure=0.2)
    everything = Network(range(10), np.argwhere(np.ones((10, 10))))
    bound = Costing(instance, Model()).simple_bound(lambda: None)
    assert bound == pytest.approx(plain_cost(instance, Model(), everything))
