"""Screening on instances that are large enough for it, and small enough for a plain MILP."""

from functools import cache

import numpy as np
import pytest

import bnc
from bench.differential.plain_milp import plain_cost, plain_network
from bnc import Model
from bnc.data.generator import generate_dataset
from bnc.formulations.routing_cutter import RoutingCutter
from bnc.models.costing import Costing
from bnc.solving.screening.bundle_screening import BundleScreening
from separation.routing import RoutingOracle
from tests.support import all_links, assert_optimal, random_instance

MODELS = [Model(lam=2), Model("backup"), Model("unprotected", hubs=4)]


@cache
def case(model, link_price):
    towns = generate_dataset(9, seed=3)
    flow = towns.flow * (towns.flow >= np.sort(towns.flow.ravel())[-24])
    instance = bnc.make_instance(towns.distance, flow, hub_costs=6000, link_cost_per_distance=link_price, alpha=0.3)
    return instance, plain_network(instance, model, 1e5)


@pytest.mark.parametrize("rehearsed", [False, True])
@pytest.mark.parametrize("link_price", [0.01, 4])
@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.kind)
def test_no_step_removes_the_optimum(model, link_price, rehearsed, monkeypatch, tune):
    tune({"screening.from_hubs": 1, "screening.from_hubs_with_dear_cuts": 1, "screening.few_columns": 0})
    monkeypatch.setattr("bnc.solving.heuristics.best_network.Heuristics._search", lambda *_: None)
    if rehearsed:
        tune({"screening.sample": 3})
        tune({"screening.sample_per_node": 0})
        tune({"screening.sample_per_link": 0})
        tune({"cuts.most_groups": 2})
    (instance, network), events = case(model, link_price), []
    solution = bnc.solve(instance, model, debug_solution=network, observers=[events.append])
    assert_optimal(solution, plain_cost(instance, model, network))
    assert max(event.bound for event in events if not event.lp_iterations) > 0.8 * solution.objective


@pytest.mark.parametrize("seed", range(12))
def test_backups_quick_cuts_hold_at_other_networks_and_are_tight_up_to_one_half(seed):
    instance, random, links = random_instance(seed, 5), np.random.default_rng(seed), np.array(all_links(5))
    costing, column = Costing(instance, Model("backup")), np.zeros((5, 5), int)
    column[links[:, 0], links[:, 1]] = column[links[:, 1], links[:, 0]] = 5 + np.arange(15)
    oracle, demand = RoutingOracle(costing.rules.quick_paths, np.arange(5), column, 20), costing.commodities.grouped(1)
    networks = [random.permutation(15)[: random.integers(2, 6)] for _ in range(25)]
    points = np.array([np.isin(np.arange(20), [*links[each].ravel(), *(5 + each)]) for each in networks], float)
    true = np.array([costing.paths.price(demand, links[each]).upper[0] for each in networks])
    for own, x in enumerate(points):
        (cut,) = oracle.cuts(x, demand, tolls=np.full(20, 3.0))
        values = cut.lower[0] - points[:, cut.columns[:-1]] @ cut.values[:-1]
        assert (values <= true * (1 + 1e-9)).all()
        assert instance.failure.max() > 0.5 or values[own] == pytest.approx(true[own])


def test_more_hubs_than_links_may_be_screened_with(tune, monkeypatch):
    tune({"screening.from_hubs": 1, "screening.from_hubs_with_dear_cuts": 1, "screening.few_columns": 0})
    monkeypatch.setattr("bnc.solving.screening.stages._MOST_HUBS_WITH_LINKS", 8)
    instance, network = case(MODELS[0], 4)
    assert_optimal(bnc.solve(instance, MODELS[0], debug_solution=network), plain_cost(instance, MODELS[0], network))


def test_every_point_that_is_cut_has_hubs_enough_for_a_backup(monkeypatch):
    towns, masses, cuts = generate_dataset(40), [], RoutingCutter.cuts
    instance = bnc.make_instance(towns.distance, towns.flow, hub_costs=150_000, failure="clustered")

    def spy(self, x, demand=None, tolls=None, exact=False):
        if demand:
            masses.append(x[:40].sum())
        return cuts(self, x, demand, tolls, exact)

    monkeypatch.setattr(RoutingCutter, "cuts", spy)
    assert len(bnc.solve(instance, Model("backup")).network.hubs) == 2
    assert len(masses) > 2 and min(masses) >= 2


def test_a_slow_pass_does_not_end_the_rehearsal_at_the_start_of_a_time_limit(monkeypatch):
    towns, gaps, estimate = generate_dataset(130), [], BundleScreening._estimate

    def with_slow_passes(self):
        self._pass_seconds = 1e6
        gaps.append(estimate(self))
        return gaps[-1]

    monkeypatch.setattr(BundleScreening, "_estimate", with_slow_passes)
    bnc.solve(bnc.make_instance(towns.distance, towns.flow), limits=bnc.Limits(seconds=1000))
    assert gaps[0] > 0.01
