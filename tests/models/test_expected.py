"""The expected model, against its definition."""

import csv
from functools import cache
from itertools import product

import numpy as np
import pytest

import bnc
from bench.differential.plain_outcomes import networks_by_cost, routing_by_open_links
from bnc.data.network import link_ends
from bnc.formulations.design_columns import DesignColumns
from bnc.models.catalogue import rules_for
from separation.paths import Accuracy, Demand
from separation.routing import RoutingOracle
from tests.support import all_links, random_arrays

MODEL = bnc.Model("expected")
TOWNS = ["towns10.json", "--model", "expected", "--hub-failure", 0.03, "--alpha", 0.3, "--link-cost-per-distance", 4]


@cache
def failing(seed, n=5):
    """With probabilities of 0 and 1 among the others, and a lost cost that may lie below some routes."""
    distance, flow, options = random_arrays(seed, n)
    random = np.random.default_rng(seed)
    failure = np.triu(random.choice([0, 0.05, 0.3, 0.7, 1], (n, n), p=[0.3, 0.3, 0.2, 0.1, 0.1])) * (seed % 5 != 4)
    more = {
        "failure": failure + np.triu(failure, 1).T,
        "hub_failure": random.choice([0, 0.02, 0.2, 1], n, p=[0.4, 0.3, 0.25, 0.05]) * (seed % 2),
        "lost_cost": [None, 90, 5000, None][seed % 4],
        "no_handling": seed % 7 < 3,
    }
    return bnc.make_instance(distance, flow, **options | more)


@pytest.mark.parametrize("seed", range(14))
def test_optima_equal_enumeration(seed):
    instance, engine = failing(seed), {3: "scip", 8: "cbc"}.get(seed, "tree")
    value, _ = next(networks_by_cost(instance))
    solution = bnc.solve(instance, MODEL, method=bnc.Method(engine=engine), limits=bnc.Limits(gap=2e-6))
    assert solution.status == "optimal"
    assert solution.bound <= value * (1 + (1e-9 if engine == "tree" else 1e-6))
    assert value * (1 - 1e-12) <= solution.objective <= value * (1 + 2e-6)


@pytest.mark.parametrize("seed", range(9))
def test_every_cut_holds_at_every_network(seed):
    instance, links, random = failing(seed), all_links(5), np.random.default_rng(seed)
    routing = routing_by_open_links(instance, links).ravel()
    y = np.array(list(product((0, 1), repeat=len(links))))
    networks = np.column_stack([y @ [[hub in link for hub in range(5)] for link in links] > 0, y])
    design = DesignColumns(np.arange(5), np.array(links))
    origin, destination = np.nonzero(instance.flow)
    demand = Demand(origin, destination, instance.flow[origin, destination], np.array([0, len(origin)]))
    oracle = RoutingOracle(rules_for(instance, MODEL).paths, design.hubs, design.link_column, design.width)

    def cut(x, tolls, negligible):
        (batch,) = oracle.cuts(x, demand, tolls, negligible)
        return batch.lower[0] - networks @ np.bincount(batch.columns, batch.values)[: design.width]

    for trial in range(24):
        z = random.random(5) * (random.random(5) < 0.7)
        x = np.append(z, z[design.links].min(axis=1) * random.choice([0, 0.5, 1], len(links)))
        tolls = random.uniform(0, 20, design.width) if trial % 2 else None
        assert (cut(x, tolls, [1e-3, 0.1, 1e3][trial % 3]) <= routing * (1 + 1e-12)).all()
        chosen = random.choice(np.flatnonzero(networks[:, :5].sum(axis=1) == 1 + trial % 4))
        exact = cut(networks[chosen].astype(float), tolls, 0)
        assert (exact <= routing * (1 + 1e-12)).all() and exact[chosen] == pytest.approx(routing[chosen], rel=1e-8)


@pytest.mark.parametrize("seed", range(6))
def test_prices_bound_the_truth_however_little_is_explored(seed):
    instance, network = failing(seed), bnc.Network(range(5), all_links(5)[seed % 3 :])
    true, paths = routing_by_open_links(instance, list(network.links)).flat[-1], rules_for(instance, MODEL).paths
    origin, destination = np.nonzero(instance.flow)
    demand = Demand(origin, destination, instance.flow[origin, destination], np.array([0, len(origin)]))
    for share in (10, 1e-2, 1e-5):
        found = paths.explore(demand, link_ends(network).astype(np.int32), share)
        assert demand.flow @ found.lower <= true * (1 + 1e-12) and true <= demand.flow @ found.upper * (1 + 1e-12)
    paths.aim(Accuracy(1e-9))
    assert paths.price(demand, link_ends(network), final=True).upper.sum() == pytest.approx(true, rel=2e-9)


def test_a_round_of_three_links_serves_one_hub():
    one_way = np.array([[0, 1, 50], [50, 0, 1], [1, 50, 0]])
    flow = np.diag([1.0, 0, 0])
    options = {"collection": 100, "distribution": 100, "no_handling": True, "hub_costs": 0.1, "link_costs": 0.1}
    instance = bnc.make_instance(one_way, flow, loop_cost=np.inf, failure=0, alpha=1, **options)
    solution = bnc.solve(instance, MODEL)
    assert solution.objective == pytest.approx(3.6)
    assert next(iter(bnc.Routes(instance, solution.network, MODEL))).primary == (0, 1, 2, 0)


@pytest.mark.parametrize("seed", range(4))
def test_the_checker_is_exact_or_gives_an_interval(seed, monkeypatch):
    instance, network = failing(seed), bnc.Network(range(5), all_links(5)[4:])
    instance = bnc.make_instance(
        instance.distance, instance.flow, failure=0.2, hub_failure=0.1, lost_cost=instance.lost_cost
    )
    true, exact = routing_by_open_links(instance, list(network.links)).flat[-1], bnc.check(instance, network, MODEL)
    assert exact.routing_interval is None and exact.costs.routing == pytest.approx(true, rel=1e-12)
    monkeypatch.setattr("bnc.verify.outcomes._MOST_EVENTS", 3)
    low, high = bnc.check(instance, network, MODEL).routing_interval
    assert low < true < high and (seed == 2 or high < 1.1 * low)
    joint = bnc.simulate(instance, network).scenarios["joint"]
    assert joint.expected_routing == pytest.approx(true, rel=0.1) and not joint.exact


def test_solve_check_simulate_and_routes_agree(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flags = ["--hubs", 3, "--lost-cost", 700, "--output", "net.json", "--routes", "routes.csv", "--tables", "out"]
    summary = cli("solve", *TOWNS, *flags).out
    stored = bnc.read_solution("net.json").document
    routing = stored["costs"]["routing"]
    assert stored["version"] == 2 and stored["options"]["gap"] == 1e-4
    parts = [
        float(summary.partition(name)[2].split()[0].replace(",", ""))
        for name in ("when nothing fails", "rerouting", "lost flow")
    ]
    assert sum(parts) == pytest.approx(routing, abs=0.02) and min(parts) > 0
    assert cli("check", "towns10.json", "net.json", "--json").json["costs"]["routing"] == pytest.approx(
        routing, rel=1e-8
    )
    joint = cli("simulate", "towns10.json", "net.json", "--json").json["joint"]
    assert joint["exact"] and joint["expected_routing"] == pytest.approx(routing, rel=1e-8)
    with (tmp_path / "routes.csv").open(encoding="utf-8-sig") as file:
        assert sum(float(row["expected_cost"]) for row in csv.DictReader(file)) == pytest.approx(routing, rel=1e-5)
    assert cli("check", "towns10.json", "net.json", "--hub-failure", 0.04).status == 1


def test_joint_is_a_default_only_with_hub_failures():
    network = bnc.Network([0, 1], [(0, 1)])
    assert "joint" not in bnc.simulate(bnc.read_instance("towns10.json"), network).scenarios


def test_threads_and_a_resume_change_nothing(cli, tmp_path):
    one, two = (cli("solve", *TOWNS, "--threads", threads, "--json").json for threads in (1, 2))
    assert (one["objective"], one["bound"], one["stats"]["cuts"]) == (
        two["objective"],
        two["bound"],
        two["stats"]["cuts"],
    )
    stopped = cli("solve", *TOWNS, "--node-limit", 0, "--checkpoint", tmp_path / "c.json", "--json").json
    assert stopped["bound"] <= one["objective"] and stopped["objective"] >= one["bound"]
    resumed = cli("solve", *TOWNS, "--resume", tmp_path / "c.json", "--json").json
    assert resumed["status"] == "optimal" and resumed["objective"] == pytest.approx(one["objective"], rel=1e-4)


def test_it_is_compared_and_swept(cli):
    designs = cli("compare", TOWNS[0], *TOWNS[3:], "--expected", "--lambdas", 2, "--runs", 100, "--json").json[
        "designs"
    ]
    assert [design["design"] for design in designs] == ["unprotected", "backup", "λ = 2", "expected"]
    grid = {"instance": TOWNS[0], "model": "expected", "hub_failure": [0.03], "alpha": 0.3, "link_cost_per_distance": 4}
    assert bnc.sweep(grid)[0]["objective"] == pytest.approx(designs[-1]["objective"], rel=1e-4)


def test_the_paper_has_no_formulation_of_it(cli, tmp_path):
    for command in (["solve", *TOWNS, "--formulation", "paper"], ["export", *TOWNS, "--output", tmp_path / "x.lp"]):
        done = cli(*command)
        assert done.status == 2 and "no formulation of the expected model" in done.err


def test_the_first_network_is_priced_over_chains():
    instance = bnc.read_instance("towns25.txt", alpha=0.2, hub_costs=2000, link_cost_per_distance=60, failure=0)
    first = bnc.solve(instance, MODEL, limits=bnc.Limits(nodes=0))
    assert (
        first.objective
        < 0.99 * bnc.check(instance, bnc.solve(instance, bnc.Model("unprotected")).network, MODEL).costs.total
    )
