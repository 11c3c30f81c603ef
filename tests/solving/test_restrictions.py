"""Candidates, open hubs and links, and connectivity, against every network of four nodes."""

from itertools import combinations, compress, product

import numpy as np
import pytest

import bnc
from bench.differential.odd_instances import odd_restrictions
from bench.differential.plain_milp import plain_cost, plain_network
from tests.support import all_links, assert_optimal, random_arrays

KINDS = "unprotected", "backup", "lambda"
METHODS = [{}, {"engine": "scip"}, {}, {"engine": "cbc"}, {}, {"formulation": "paper"}, {"lp": "mip"}]


def restricted(seed, n, **options):
    distance, flow, costs = random_arrays(seed, n)
    return bnc.make_instance(distance, flow, **costs | (options or odd_restrictions(np.random.default_rng(seed), n)))


def every_network(n):
    for size in range(1, n + 1):
        for hubs in combinations(range(n), size):
            links = [link for link in all_links(n) if set(link) <= set(hubs)]
            yield from (bnc.Network(hubs, compress(links, chosen)) for chosen in product((0, 1), repeat=len(links)))


@pytest.mark.parametrize("seed", range(21))
def test_every_model_and_method_against_enumeration(seed):
    instance, model = restricted(seed, 4), bnc.Model(KINDS[seed % 3])
    costs = {network: plain_cost(instance, model, network) for network in every_network(4)}
    assert_optimal(bnc.solve(instance, model, method=bnc.Method(**METHODS[seed % 7])), min(costs.values()))
    for network in list(costs)[seed::29]:
        assert bnc.check(instance, network, model).feasible == np.isfinite(costs[network])


@pytest.mark.parametrize("kind", KINDS)
def test_screening_and_the_first_network_obey(kind):
    points = np.random.default_rng(1).uniform(0, 100, (32, 2))
    flow = np.zeros((32, 32))
    flow[:3, 3:6] = 10
    owned = bnc.Network([30, 31], [(30, 31)])
    options = {"hub_costs": 300, "link_cost_per_distance": 1, "candidates": range(2, 33), "open": owned}
    instance, model = (
        bnc.make_instance(np.linalg.norm(points[:, None] - points, axis=2), flow, **options),
        bnc.Model(kind),
    )
    solution = bnc.solve(instance, model)
    assert_optimal(solution, plain_cost(instance, model, plain_network(instance, model, solution.objective)))
    first = bnc.solve(instance, model, limits=bnc.Limits(nodes=0))
    assert first.objective == pytest.approx(plain_cost(instance, model, first.network))


@pytest.mark.parametrize(
    ("options", "model", "reason"),
    [
        ({"candidates": [1, 2], "open_hubs": [3]}, {}, "candidate"),
        ({"candidates": [1, 2]}, {"lam": 3}, "3 hubs"),
        ({"open_hubs": [1, 2, 3]}, {"hubs": 2}, "--hubs"),
        ({"candidates": [1, 2], "connectivity": 2}, {"kind": "unprotected"}, "3 hubs"),
        ({"open_hubs": [1], "hub_costs": [np.inf, 1, 1, 1, 1]}, {}, "infinite"),
    ],
)
def test_a_contradiction_is_infeasible_with_its_reason(options, model, reason):
    solution = bnc.solve(restricted(0, 5, **{"hub_costs": 1, "link_costs": 1} | options), bnc.Model(**model))
    assert solution.status == "infeasible" and reason in solution.reason


def test_a_start_or_checkpoint_from_another_question_is_not_believed(tmp_path):
    free, bound = (
        restricted(3, 6, hub_costs=9000, link_costs=50, **options) for options in ({}, {"open_hubs": range(1, 7)})
    )
    best = bnc.solve(free, checkpoints=bnc.Checkpoints(save=tmp_path / "free.json"))
    assert len(best.hubs) < 6
    with pytest.raises(bnc.InputError):
        bnc.solve(bound, checkpoints=bnc.Checkpoints(resume=tmp_path / "free.json"))
    with pytest.raises(bnc.InputError, match="open"):
        bnc.solve(bound, start=best.network)


def test_the_unit_cost_multiplies_routing_alone():
    one, other = restricted(0, 5, unit_cost=1), restricted(0, 5, unit_cost=0.25)
    best = bnc.solve(one, bnc.Model("backup"))
    costs = bnc.check(other, best.network, best.model).costs
    assert (costs.hubs, costs.links, 4 * costs.routing) == pytest.approx(
        (best.costs.hubs, best.costs.links, best.costs.routing)
    )
