import numpy as np
import pytest

import bnc
from bnc import Model, Network
from bnc.data.generator import generate_dataset
from bnc.models.costing import Costing
from bnc.solving.heuristics.local_search import MAX_HUBS, LocalSearch
from tests.support import enumerate_optimum, random_arrays

MODELS = [Model(lam=2), Model(lam=3), Model(lam=4, hubs=5), Model("backup"), Model("unprotected")]


def improved(instance, model, hubs, moves, linked=None):
    costing = Costing(instance, model)
    search = LocalSearch(
        costing.paths, costing.commodities.sampled(500), instance.hub_cost, instance.link_cost, costing.needs, 1e4
    )
    linked = np.zeros((hubs, hubs), bool) if linked is None else linked
    hubs, linked = search.improve(np.arange(hubs), linked, np.arange(instance.n), moves, seed=1)
    assert np.array_equal(linked, linked.T)
    return bnc.check(instance, Network(hubs, hubs[np.argwhere(linked)]), model)


def instance_for(seed, n):
    distance, flow, options = random_arrays(seed, n)
    finite = {name: np.minimum(options[name], 5000) for name in ("hub_costs", "link_costs")}
    return bnc.make_instance(distance, flow, **(options | finite | {"failure": "random:0.5"}))


@pytest.mark.parametrize("model", MODELS, ids=repr)
@pytest.mark.parametrize("seed", range(12))
def test_any_start_is_repaired_and_stays_feasible(seed, model):
    instance, hubs = instance_for(seed, 16), model.hubs or 4 + seed
    upper = np.triu(np.random.default_rng(seed).random((hubs, hubs)) < 0.3)
    repaired, searched = (improved(instance, model, hubs, moves, upper | upper.T) for moves in (0, 200))
    assert repaired.feasible and searched.feasible
    assert searched.costs.total <= repaired.costs.total * (1 + 1e-5)


@pytest.mark.parametrize("model", MODELS, ids=repr)
def test_small_instances_end_near_the_optimum(model):
    instances = [instance_for(seed, 4 if model.kind == "backup" else 5) for seed in range(6)]
    ratios = [improved(each, model, each.n, 2000).costs.total / enumerate_optimum(each, model)[0] for each in instances]
    assert np.mean(ratios) < 1.01


def test_the_largest_design_with_dear_links():
    data = generate_dataset(MAX_HUBS + 2)
    instance = bnc.make_instance(data.distance, data.flow, hub_costs=0, link_cost_per_distance=5)
    assert improved(instance, Model(lam=3), MAX_HUBS, 30).feasible
