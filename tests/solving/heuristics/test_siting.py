from itertools import combinations

import numpy as np
import pytest

import bnc
from bnc import Model, Network
from bnc.data.generator import generate_dataset
from bnc.models.costing import Costing
from bnc.solving.heuristics.best_network import Heuristics
from bnc.solving.heuristics.siting import resited


def complete(hubs):
    return Network(hubs, [(k, l) for k in hubs for l in hubs if k <= l])


def cost(instance, hubs):
    """With every link open, in plain numpy."""
    hubs, distance = list(hubs), instance.distance
    paths = distance[:, hubs, None, None] + instance.transfer[np.ix_(hubs, hubs)][..., None] + distance[hubs]
    return instance.hub_cost[hubs].sum() + (instance.flow * paths.min(axis=(1, 2))).sum()


def lopsided(seed, n, **options):
    towns, random = generate_dataset(n, seed=seed), np.random.default_rng(seed)
    return bnc.make_instance(towns.distance * random.uniform(0.8, 1.2, (n, n)), towns.flow, link_costs=0, **options)


def sited(instance, model, start):
    return set(resited(Costing(instance, model), complete(start), cost(instance, start), np.arange(instance.n))[0])


@pytest.mark.parametrize("seed", range(6))
def test_no_single_change_improves_the_hubs(seed):
    instance = lopsided(seed, 13, hub_costs=12_000)
    hubs, nodes = sited(instance, Model("unprotected"), [0, 1]), range(13)
    changes = [{k} for k in nodes] + [set(pair) for pair in combinations(nodes, 2) if len(hubs & set(pair)) == 1]
    assert cost(instance, hubs) <= min(cost(instance, hubs ^ change) for change in changes) * (1 + 1e-5)


@pytest.mark.parametrize("seed", range(6))
def test_the_count_and_the_restrictions_are_kept(seed):
    instance = lopsided(seed, 30, candidates=range(1, 21), open_hubs=[1, 2])
    hubs = sited(instance, Model("unprotected", hubs=9), list(range(9)))
    assert len(hubs) == 9 and {0, 1} <= hubs <= set(range(20))
    assert cost(instance, hubs) < cost(instance, range(9))


def test_a_network_of_over_64_hubs_is_found_before_any_cut():
    towns = generate_dataset(90)
    instance = bnc.make_instance(towns.distance, towns.flow, hub_costs=10, link_cost_per_distance=0.01)
    heuristics = Heuristics(Costing(instance, Model(lam=3)))
    heuristics.construct()
    heuristics.search_further(lambda: None)
    verdict = bnc.check(instance, heuristics.best, Model(lam=3))
    assert len(heuristics.best.hubs) > 64 and verdict.feasible
    assert verdict.costs.total < bnc.check(instance, complete(heuristics.best.hubs), Model(lam=3)).costs.total
