"""Single allocation, a few spokes for a node, a longest spoke and capacities, against plain definitions."""

import json
import math

import numpy as np
import pytest

import bnc
from bench.differential.hub_trial import AS_IF_LARGE, spoke_trial
from bench.differential.plain_spokes import best_with_spokes, cost_with_spokes
from tests.support import INSTANCES, assert_optimal, enumerate_optimum, random_instance


def towns(seed, n, **options):
    random = np.random.default_rng(seed)
    points = random.uniform(0, 100, (n, 2))
    distance = np.linalg.norm(points[:, None] - points, axis=2)
    usual = {"hub_costs": 60.0 * n, "link_cost_per_distance": 3, "failure": 0, "alpha": 0.4}
    if "link_costs" in options:
        del usual["link_cost_per_distance"]
    names = [f"Town {letter}" for letter in "ABCDEFGHIJKLMNOPQRSTUVWXYZ"[:n]]
    return bnc.make_instance(distance, random.integers(0, 9, (n, n)), names=names, **(usual | options))


CASES = {
    "free links": ({"link_costs": 0}, {"kind": "unprotected", "allocation": "single"}),
    "capacities": ({"link_costs": 0, "capacity": 75}, {"kind": "unprotected"}),
    "lambda": ({"failure": "random:0.3", "max_spoke": 60}, {"kind": "lambda", "allocation": 1}),
    "two spokes": ({}, {"kind": "unprotected", "allocation": 2, "min_hubs": 3}),
    "chains": ({"lost_cost": math.inf, "capacity": 90}, {"kind": "expected"}),
    "chains, two spokes": ({"lost_cost": math.inf, "max_spoke": 50}, {"kind": "expected", "allocation": 2}),
    "reach alone": ({"max_spoke": 35}, {"kind": "unprotected"}),
}


@pytest.mark.parametrize("case", CASES)
def test_every_way_of_solving_agrees_with_a_plain_milp(case, tune, tmp_path):
    options, settings = CASES[case]
    instance = towns(3, 6, **options)
    solution = bnc.solve(instance, bnc.Model(**settings), limits={"gap": 1e-6})
    best = best_with_spokes(instance, solution.model, solution.objective, 60)
    value = cost_with_spokes(instance, solution.model, best)
    assert_optimal(solution, value)
    assert cost_with_spokes(instance, solution.model, solution.network) == pytest.approx(value)

    path = tmp_path / "search.json"
    bnc.solve(instance, solution.model, limits={"nodes": 1, "gap": 1e-6}, checkpoints={"save": path})
    assert json.loads(path.read_text())["version"] == 3
    assert_optimal(bnc.solve(instance, solution.model, limits={"gap": 1e-6}, checkpoints={"resume": path}), value)

    tune(AS_IF_LARGE)
    assert_optimal(bnc.solve(instance, solution.model, limits={"gap": 1e-6}, debug_solution=best), value)


@pytest.mark.parametrize(("engine", "case"), [("scip", "chains"), ("cbc", "capacities")])
def test_our_cuts_under_other_solvers(engine, case):
    options, settings = CASES[case]
    instance = towns(4, 6, **options)
    ours = bnc.solve(instance, bnc.Model(**settings))
    theirs = bnc.solve(instance, bnc.Model(**settings), method=engine)
    assert theirs.status == "optimal" and theirs.objective == pytest.approx(ours.objective, rel=1e-4)


@pytest.mark.parametrize("first", range(0, 48, 8))
def test_odd_instances(first):
    assert not any("unproven" in spoke_trial(seed) for seed in range(first, first + 8))


def test_screening_keeps_the_optimum_of_a_larger_instance(tune):
    instance = towns(1, 22, link_costs=0, hub_costs=3000, capacity=520)
    screened = bnc.solve(instance, "unprotected")
    tune({"screening.from_hubs_with_dear_cuts": 99})
    plain = bnc.solve(instance, "unprotected")
    assert_optimal(screened, plain.objective)


def test_an_overload_within_the_lps_tolerance_is_still_refused():
    distance = [[0, 1], [1, 0]]
    options = {"hub_costs": 1000, "link_costs": 0, "capacity": 2}
    exact = bnc.solve(bnc.make_instance(distance, [[0, 1], [1, 0]], **options), "unprotected")
    over = bnc.solve(bnc.make_instance(distance, [[0, 1], [1 + 2e-8, 0]], **options), "unprotected")
    assert (len(exact.hubs), len(over.hubs)) == (1, 2)


@pytest.mark.parametrize("seed", range(3))
def test_a_range_of_hubs(seed):
    instance = random_instance(seed, 5)
    values = [enumerate_optimum(instance, bnc.Model("unprotected", hubs=count))[0] for count in (2, 3)]
    for method in ({}, {"formulation": "paper"}):
        assert_optimal(
            bnc.solve(instance, bnc.Model("unprotected", min_hubs=2, max_hubs=3), method=method), min(values)
        )


def test_the_least_reach_that_is_named_will_do():
    options = {"candidates": ["Town A", "Town B"]}
    reason = bnc.solve(towns(0, 7, max_spoke=5, **options), "unprotected").reason
    least = float(reason.rpartition(" ")[2])
    assert "Town C" in reason and "Town A" not in reason
    assert bnc.solve(towns(0, 7, max_spoke=least, **options), "unprotected").status == "optimal"
    assert bnc.solve(towns(0, 7, max_spoke=least * 0.9999, **options), "unprotected").status == "infeasible"


def test_infeasible_capacities_are_explained():
    sent = towns(0, 7).flow.sum(axis=1)
    too_small = bnc.solve(towns(0, 7, capacity=sent.max() - 1), "unprotected").reason
    assert f"Town {'ABCDEFG'[sent.argmax()]} sends {sent.max():g}" in too_small
    too_few = bnc.solve(towns(0, 7, capacity=sent.max()), bnc.Model("unprotected", max_hubs=2)).reason
    assert f"fall short by {sent.sum() - 2 * sent.max():g}" in too_few


def test_a_packing_that_only_the_search_can_refute():
    instance = bnc.make_instance(1 - np.eye(3), 2 * np.eye(3), capacity=3)
    solution = bnc.solve(instance, bnc.Model("unprotected", hubs=2))
    assert solution.status == "infeasible" and "capacit" in solution.reason


@pytest.mark.parametrize(
    ("flags", "word"),
    [
        ("--model backup --allocation single", "backup"),
        ("--model backup --capacity 1e9", "backup"),
        ("--capacity 1e9 --allocation 2", "--allocation single"),
        ("--capacity 1e9 --allocation multiple", "--allocation single"),
        ("--allocation 0", "single, multiple"),
        ("--model expected --lost-cost inf", "--failure 0"),
        ("--max-spoke 1e9 --formulation paper", "--formulation paper"),
        ("--min-hubs 4 --max-hubs 3", "contradict"),
        ("--max-spoke -1", "--max-spoke"),
    ],
)
def test_what_cannot_work_is_refused(flags, word, cli):
    refused = cli("solve", INSTANCES / "towns10.json", *flags.split())
    assert refused.status == 2 and word in refused.err
