"""Whole vehicles."""

import json
from pathlib import Path

import numpy as np
import pytest

import bnc
from bench.differential import plain_terms
from bnc.data.model import model_on
from bnc.models.costing import Costing
from bnc.solving.vehicle_tariffs import bounding_tariffs, with_first_vehicles
from tests.support import SHARED, in_a_row, needs_public_data

TOWNS = ["towns10.json", "--nodes", 7, "--hub-costs", 20000, "--link-cost-per-distance", 5]

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")


def test_lanes_and_fleet_worked_out_by_hand():
    plan = bnc.plan(in_a_row(), today=["A"], vehicle=5, link_vehicle=12, candidates="B,C", hubs=2)
    lanes = [
        [row[key] for key in ("kind", "from", "to", "load", "vehicles", "fill", "cost")]
        for row in plan.tables()["lanes"]
    ]
    assert lanes == [["link", "B", "C", 27, 3, 0.75, 180], ["to hub", "A", "B", 7, 2, 0.7, 100]]
    document = plan.to_dict()
    assert document["parts"]["empty_space"] == 9 * 5 + 3 * 10 and document["objective"] == 290
    assert document["fleet"] == {"vehicles": 5, "distance": 50, "fill": pytest.approx(0.73)}
    assert document["today"]["objective"] == 5 + 20 * 10 + 30 * 20 and document["today"]["fleet"]["vehicles"] == 10
    assert "mean fill" in repr(plan) and document["version"] == 4


def test_optimal_only_where_the_bound_has_closed():
    assert bnc.plan(in_a_row(), vehicle=5, hubs=1).solution.status == "optimal"
    plan = bnc.plan(in_a_row(), vehicle=5, link_vehicle=12, candidates="B,C", hubs=2, time_limit=None)
    assert plan.solution.status == "unproven" and "wider with whole vehicles" in " ".join(repr(plan).split())


def test_a_lane_that_carries_anything_pays_for_a_vehicle_in_the_bound():
    instance = bnc.make_instance([[0, 10], [10, 0]], [[0, 1], [1, 0]], hub_costs=1)
    solution = bnc.plan(instance, vehicle=100, hubs=2).solution
    assert solution.objective == 2 + 2 * 100 * 5 and solution.gap < 0.02


@pytest.mark.parametrize("seed", range(12))
def test_no_network_costs_more_under_a_bounding_tariff(seed):
    random = np.random.default_rng(seed)
    distance = random.uniform(1, 100, (3, 3)) * (1 - np.eye(3))
    options = (
        {"lost_cost": np.inf, "failure": 0} if seed % 2 else {"lost_cost": random.uniform(40, 300), "hub_failure": 0.1}
    )
    options |= {"direct": 1.2, "direct_load": [4, 3, 8][seed % 3]} if seed > 5 else {}
    flow = random.integers(0, 14, (3, 3))
    instance = bnc.make_instance(
        distance, flow, vehicle=4, link_vehicle=15, own_loops=True, no_handling=True, **options
    )
    model = model_on(instance, bnc.Model("expected"))
    true = Costing(instance, model)
    tariffs = list(bounding_tariffs(true))
    shares = random.random((3, 3)) / 2
    relaxed = [
        Costing(instance, model, 1, each)
        for each in (*tariffs, with_first_vehicles(true, tariffs[0], shares + shares.T))
    ]
    for _, network in plain_terms.networks_in_order(instance, model):
        cost = plain_terms.cost_with_terms(instance, model, network)
        if network.loops == len(network.hubs):
            assert max(each.price(network).floor for each in relaxed) <= cost * (1 + 1e-9)
            assert bnc.check(instance, network, model).costs.total == pytest.approx(cost)


@pytest.mark.parametrize("allocation", ["multiple", "single", 2])
def test_all_agree_on_the_price_among_ties(allocation):
    points = np.array([(x, y) for x in range(3) for y in range(2)])
    distance = np.abs(points[:, None] - points).sum(axis=2)
    plan = bnc.plan(
        bnc.make_instance(distance, np.ones((6, 6)), hub_costs=1), link_vehicle=4, allocation=allocation, hubs=4
    )
    parts = plan.to_dict()["parts"]
    assert bnc.check(plan.instance, plan).costs.total == pytest.approx(sum(parts.values()))
    assert sum(row["cost"] for row in plan.tables()["lanes"]) == pytest.approx(
        parts["transport"] + parts["empty_space"]
    )


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        ("plan --vehicle 5 --allocation multiple", "--link-vehicle"),
        ("plan --vehicle 5 --allocation 2", "--allocation single"),
        ("plan --vehicle 0", "--vehicle"),
        ("plan --link-vehicle -3", "--link-vehicle"),
        ("solve --link-vehicle 3", "cannot take --link-vehicle"),
    ],
)
def test_what_makes_no_sense_is_refused(flags, named, cli):
    command, *rest = flags.split()
    done = cli(command, "towns10.json", *rest)
    assert done.status == 2 and named in done.err


def test_vehicles_reach_check_simulate_and_checkpoints(cli):
    flags = [
        *TOWNS,
        "--model",
        "expected",
        "--own-loops",
        "--failure",
        0.02,
        "--hub-failure",
        0.01,
        "--vehicle",
        40,
        "--json",
    ]
    solved = cli("solve", *flags, "--output", "net.json", "--checkpoint", "search.json").json
    assert cli("check", "towns10.json", "net.json", "--json").json["objective"] == pytest.approx(solved["objective"])
    assert cli("check", "towns10.json", "net.json", "--vehicle", 41).status == 1
    joint = cli("simulate", "towns10.json", "net.json", "--json").json["joint"]
    assert joint["expected_routing"] == pytest.approx(solved["costs"]["routing"], rel=1e-3)
    resumed = cli("solve", *flags, "--resume", "search.json", "--time-limit", 0).json
    assert (resumed["objective"], resumed["bound"]) == pytest.approx((solved["objective"], solved["bound"]), rel=1e-4)


@needs_public_data
def test_the_reference_networks_are_priced_alike(cli):
    for case in map(json.loads, (SHARED / "reference/vehicles.jsonl").read_text().splitlines()):
        Path("today.json").write_text(json.dumps({part: case[part] for part in ("hubs", "links", "spokes")}))
        file, *flags = case["args"].split()
        found = cli("plan", SHARED / file, *flags, "--today", "today.json", "--time-limit", 0, "--json").json
        assert found["today"]["objective"] == pytest.approx(case["annealed"], rel=1e-7)
