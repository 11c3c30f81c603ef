from functools import cache
from itertools import pairwise

import numpy as np
import pytest

import bnc
from bench.differential.plain_milp import plain_cost, plain_network
from bnc import Limits, Model
from bnc.data.generator import generate_dataset
from tests.support import DATA, INSTANCES, assert_optimal, enumerate_optimum, random_arrays, random_instance

MODELS = [
    Model(lam=2),
    Model(lam=3, beta=0.5),
    Model(lam=4),
    Model(lam=2, hubs=4),
    Model("backup"),
    Model("backup", hubs=3),
    Model("unprotected"),
    Model("unprotected", hubs=3),
]
each_model = pytest.mark.parametrize("model", MODELS, ids=lambda model: f"{model.kind}{model.lam}-{model.hubs}")


@pytest.fixture(params=["direct", "screened"])
def either_path(request, tune):
    """Small instances take the path of large ones too."""
    tune({"screening.from_hubs": 1 if request.param == "screened" else 999})


@each_model
@pytest.mark.parametrize("seed", range(14))
def test_optima_equal_enumeration(seed, model, either_path):
    instance = random_instance(seed, 4 if model.kind == "backup" and seed > 2 else 5)
    value, network = enumerate_optimum(instance, model)
    assert_optimal(bnc.solve(instance, model, debug_solution=network), value)


@each_model
@pytest.mark.parametrize("seed", range(4))
def test_renumbering_and_scaling_change_nothing(seed, model, either_path):
    distance, flow, options = random_arrays(seed, 9)
    original = bnc.solve(bnc.make_instance(distance, flow, **options), model)
    order = np.random.default_rng(seed).permutation(9)
    both = np.ix_(order, order)
    for scale in (1, 1e-7, 1e8):
        changed = options | {
            "hub_costs": options["hub_costs"][order] * scale,
            "link_costs": options["link_costs"][both] * scale,
            "failure": options["failure"][both],
        }
        solution = bnc.solve(bnc.make_instance(distance[both] * scale, flow[both], **changed), model)
        assert solution.status == "optimal"
        assert solution.objective == pytest.approx(original.objective * scale, rel=2e-6, abs=0)


@each_model
@pytest.mark.parametrize("seed", range(4))
def test_huge_costs_act_as_forbidden(seed, model, either_path):
    distance, flow, options = random_arrays(seed, 9)
    dear_links = np.random.default_rng(seed).random((9, 9)) < 0.12
    values = []
    for hub, link in ((np.inf, np.inf), (1e12, 1e9)):
        options["hub_costs"][seed] = hub
        options["link_costs"][dear_links | dear_links.T] = link
        values.append(bnc.solve(bnc.make_instance(distance, flow, **options), model))
    if values[0].network:
        assert_optimal(values[1], values[0].objective)
    else:
        assert values[1].objective > 1e9


@each_model
@pytest.mark.parametrize("seed", range(3))
def test_huge_distances_do_not_mislead(seed, model):
    distance, flow, options = random_arrays(seed, 4)
    distance[0, 1] = distance[2, 3] = 1e10
    instance = bnc.make_instance(distance, flow, **options)
    assert_optimal(bnc.solve(instance, model), enumerate_optimum(instance, model)[0])


@pytest.mark.parametrize(
    ("name", "model", "value"),
    [
        ("small101", Model(lam=2), 5622.0669),
        ("small102", Model(lam=2), 3746.7019),
        ("small103", Model(lam=3), 6863.5724),
        ("small104", Model(lam=3), 5399.5628),
        ("small105", Model(lam=4), 8466.2441),
        ("small106", Model("backup"), 3920.0152),
        ("small107", Model("backup"), 4627.2496),
    ],
)
def test_optima_from_a_four_index_milp(name, model, value):
    instance = bnc.read_instance(DATA / f"{name}.json", alpha=0.3)
    assert_optimal(bnc.solve(instance, model, debug_solution=plain_network(instance, model, value)), value + 5e-5)


@cache
def dear_links_case(seed, model):
    """Only the heaviest flows, so that the plain MILP is quick."""
    towns = generate_dataset(8, seed)
    flow = 8 * towns.flow * (towns.flow >= np.sort(towns.flow.ravel())[-6])
    options = {"hub_costs": 2000 * (1 + seed), "link_cost_per_distance": 15, "loop_cost": 15000, "alpha": 0.2}
    instance = bnc.make_instance(towns.distance, flow, failure="clustered", seed=seed, **options)
    return instance, plain_network(instance, model, 1e6)


@each_model
@pytest.mark.parametrize("seed", range(3))
def test_dear_links_keep_the_optimum(seed, model, either_path):
    instance, network = dear_links_case(seed, model)
    assert_optimal(bnc.solve(instance, model, debug_solution=network), plain_cost(instance, model, network))


@pytest.mark.parametrize("model", [Model(lam=2), Model("backup"), Model("unprotected")], ids=lambda model: model.kind)
def test_dear_links_need_a_tree(model, either_path, tune):
    """With cutting at the root cut short, since the bound is often strong enough to need no tree."""
    tune({"tree.root_warm_up": 0, "tree.root_rounds": 1, "tree.root_share": 1})
    nodes = []
    for instance, network in (dear_links_case(seed, model) for seed in range(3)):
        solution = bnc.solve(instance, model, debug_solution=network)
        assert_optimal(solution, plain_cost(instance, model, network))
        nodes.append(solution.stats.nodes)
    assert max(nodes) > 1


@pytest.mark.parametrize(
    "limits", [Limits(seconds=0), Limits(nodes=0), Limits(nodes=1), Limits(gap=0.2), Limits(gap=0)]
)
def test_limits_give_a_network_and_a_valid_bound(limits, either_path):
    instance = bnc.read_instance(DATA / "small103.json", alpha=0.3)
    solution = bnc.solve(instance, Model(lam=3), limits=limits)
    assert 0 <= solution.bound <= 6863.5725 and solution.objective >= 6863.5723


@pytest.mark.parametrize(
    ("options", "model", "reason"),
    [
        ({}, Model(lam=5), "only 4 of the 4 nodes"),
        ({"hub_costs": [1, 1, np.inf, np.inf]}, Model(lam=3), "only 2 of the 4 nodes"),
        ({}, Model(lam=3, hubs=2), "--hubs asks for 2"),
        ({"link_costs": np.inf}, Model("unprotected"), "forbidden"),
        ({"loop_cost": np.inf}, Model(lam=4), "forbidden links"),
    ],
)
def test_infeasibility_comes_with_its_reason(options, model, reason):
    solution = bnc.solve(bnc.make_instance(1 - np.eye(4), np.ones((4, 4)), **options), model)
    assert (solution.status, solution.objective, solution.bound) == ("infeasible", None, None)
    assert reason in solution.reason


@each_model
@pytest.mark.parametrize("hub_costs", [0, 7])
@pytest.mark.parametrize("zero", ["flow", "distance"])
def test_nothing_to_route(zero, hub_costs, model):
    ones = 1 - np.eye(4)
    instance = bnc.make_instance(ones * (zero != "distance"), ones * (zero != "flow"), hub_costs=hub_costs)
    assert_optimal(bnc.solve(instance, model), enumerate_optimum(instance, model)[0])


def test_one_node():
    solution = bnc.solve(bnc.make_instance([[0]], [[3]], hub_costs=2, link_costs=1), Model("unprotected"))
    assert (solution.objective, solution.links, solution.edge_connectivity) == (3, ((0, 0),), 0)


@each_model
def test_the_tree_needs_no_heuristic(model, either_path, monkeypatch):
    """Good incumbents would hide a cut that removes the optimum."""
    monkeypatch.setattr("bnc.solving.heuristics.best_network.Heuristics.round", lambda *_: None)
    monkeypatch.setattr("bnc.solving.heuristics.best_network.Heuristics._descend", lambda *_, **__: None)
    for seed in range(20, 28):
        instance = random_instance(seed, 4 if model.kind == "backup" else 5)
        value, network = enumerate_optimum(instance, model)
        assert_optimal(bnc.solve(instance, model, debug_solution=network), value)


@pytest.mark.parametrize("model", [Model(lam=3), Model("backup")], ids=lambda model: model.kind)
def test_any_number_of_threads_gives_the_same_search(model, monkeypatch):
    monkeypatch.setattr("separation.routing._WORK_PER_THREAD", 1)
    instance = bnc.read_instance(INSTANCES / "towns50.json", nodes=32, failure="random:0.3", hub_costs=25000)
    solutions = [bnc.solve(instance, model, method=bnc.Method(threads=threads)) for threads in (1, 2, 5)]
    assert len({(each.network, each.bound, each.stats.lp_iterations, str(each.stats.cuts)) for each in solutions}) == 1


def test_more_hubs_than_the_local_search_can_hold():
    data = generate_dataset(70)
    flow = np.zeros((70, 70))
    flow[0, 1] = 1
    instance = bnc.make_instance(data.distance, flow, hub_costs=1, link_costs=0)
    solution = bnc.solve(instance, Model(hubs=66))
    assert (solution.status, len(solution.hubs)) == ("optimal", 66)


def test_each_stage_gives_its_account():
    solution = bnc.solve(bnc.read_instance(INSTANCES / "towns50.json", link_cost_per_distance=3), Model(lam=2))
    stages = solution.stats.stages
    assert [stage.name for stage in stages] == [
        "first network",
        "simple bound",
        "better network",
        "hubs and links",
        "tree",
    ]
    assert stages[0].columns == 50 + 50 * 51 // 2 > stages[-2].columns
    assert all(a.bound <= b.bound <= b.objective <= a.objective for a, b in pairwise(stages))
    assert (
        stages[-1].objective == solution.objective and sum(stage.seconds for stage in stages) <= solution.stats.seconds
    )
