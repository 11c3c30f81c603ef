"""Sorting, direct lanes, time and the cost of change."""

import json
from pathlib import Path

import pytest

import bnc
from bench.differential import plain_terms
from tests.support import SHARED, in_a_row, needs_public_data

REFERENCE = SHARED / "reference/planner/cases.jsonl"
CASES = [json.loads(line) for line in REFERENCE.read_text().splitlines()] if REFERENCE.exists() else []
TODAY = {"hubs": ["A"], "spokes": {"B": "A", "C": "A"}}
CHANGE = {"today": TODAY, "opening_cost": 300, "closing_cost": 100, "move_cost": 20, "horizon": 10}
ALL_FLAGS = "--sort-cost 30 --direct 1.1 --direct-load 2 --speed 60 --sort-hours 2 --promise 9 --hour-cost 4"

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")


def nonzero(parts):
    return {name: pytest.approx(value) for name, value in parts.items() if value}


def test_each_part_worked_out_by_hand():
    options = {"sort_cost": 2, "speed": 10, "sort_hours": 3, "hour_cost": 0.5, "promise": 4.5, "direct": 1.05}
    document = bnc.plan(in_a_row(), candidates="B", direct_load=12, **options).to_dict()
    # 12 of B's units go direct, in an hour. Its other 8 take 4 hours, and A's 7 take 5.
    expected = {"hubs": 5, "transport": 8 * 10 + 7 * 20, "sorting": 15 * 2, "direct": 12 * 10.5, "time": 79 * 0.5}
    assert nonzero(document["parts"]) == expected and len(document["parts"]) == 10
    service = {"direct": 12 / 27, "mean_sorts": 15 / 27, "mean_hours": 79 / 27, "on_time": 20 / 27}
    assert document["service"] == pytest.approx(service)
    assert document["objective"] == pytest.approx(sum(expected.values())) and document["version"] == 4


def test_the_cost_of_change_and_its_payback():
    plan = bnc.plan(in_a_row(), allocation="single", hubs=1, **CHANGE)
    today = plan.to_dict()["today"]
    assert (today["objective"], today["moved"], today["one_off"]) == (5 + 7 * 20 + 20 * 30, [1, 2, 3], 460)
    assert today["payback"] == pytest.approx(460 / 400) and plan.saving == pytest.approx(400 - 46)
    assert plan.solution.costs.hubs == pytest.approx(5 + 46) and "pays back in 1.2 periods" in " ".join(
        repr(plan).split()
    )


def test_a_dear_closing_keeps_a_useless_hub():
    plan = bnc.plan(in_a_row(), today=TODAY, closing_cost=1000, horizon=10, link_costs=1000)
    assert "A" in plan.solution.hub_names and plan.solution.status == "optimal"


def test_each_step_is_the_best_within_its_changes():
    plan = bnc.plan(in_a_row(), allocation="single", steps=3, gap=0, link_costs=9, **CHANGE)
    steps = plan.to_dict()["steps"]
    for step in steps:
        limited = bnc.plan(in_a_row(), allocation="single", max_changes=step["changes"], link_costs=9, **CHANGE)
        best, _ = next(plain_terms.networks_in_order(limited.instance, limited.solution.model))
        assert step["objective"] == pytest.approx(best) and len(step["open"] + step["close"]) <= step["changes"]
    share = (steps[0]["objective"] - steps[1]["objective"]) / plan.saving
    assert f"Opening C alone brings {share:.0%} of the saving" in repr(plan) and len(plan.tables()["steps"]) == 4


def test_a_slower_plan_is_warned_of():
    today = {"hubs": ["C"], "spokes": {"A": "C", "B": "C"}}
    slow = bnc.plan(in_a_row(), today=today, allocation="single", alpha=0, speed=10, sort_hours=3)
    assert "serves worse than today" in repr(slow) and "--hour-cost" in repr(slow)
    quick = bnc.plan(in_a_row(), today=today, allocation="single", alpha=0, speed=10, sort_hours=3, hour_cost=50)
    assert "serves worse" not in repr(quick)


def test_free_sorting_is_mentioned_where_routes_pass_many_hubs():
    options = {"open_hubs": "A,B,C", "allocation": "single", "candidate_links": [("A", "B"), ("B", "C")]}
    assert "Sorting is free" in repr(bnc.plan(in_a_row(), **options))
    assert "Sorting is free" not in repr(bnc.plan(in_a_row(), sort_cost=1, **options))


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        ("--sort-cost -1", "--sort-cost"),
        ("--sort-cost nan", "--sort-cost"),
        ("--sort-cost dear", "dear"),
        ("--direct inf", "--direct"),
        ("--speed 0", "--speed"),
        ("--direct-load 5", "needs --direct"),
        ("--sort-hours 2", "needs --speed"),
        ("--promise 2", "needs --speed"),
        ("--hour-cost 2", "needs --speed"),
        ("--opening-cost 5 --horizon 9", "needs --today"),
        ("--closing-cost 5 --today today.json", "needs --horizon"),
        ("--closing-cost 5 --today today.json --horizon 0", "--horizon"),
        ("--move-cost 5 --today today.json --horizon 9", "--allocation single"),
        ("--max-changes 1", "needs --today"),
        ("--max-changes -1 --today today.json", "--max-changes"),
        ("--steps 2", "--today"),
    ],
)
def test_a_price_that_makes_no_sense_is_refused(flags, named, cli):
    Path("today.json").write_text('{"hubs": [1], "links": []}')
    done = cli("plan", "towns10.json", *flags.split())
    assert done.status == 2 and named in done.err


@pytest.mark.parametrize("model", ["lambda", "backup", "unprotected"])
def test_the_other_models_take_sorting_and_time_and_refuse_the_rest(model, cli):
    flags = ["towns10.json", "--model", model, "--json", "--quiet"]
    plain = cli("solve", *flags).json
    sorted_too = cli("solve", *flags, "--sort-cost", 30, "--speed", 60, "--hour-cost", 4).json
    assert sorted_too["status"] == "optimal" and sorted_too["objective"] > plain["objective"]
    refused = cli("solve", *flags, "--direct", 1)
    assert refused.status == 2 and "cannot take --direct" in refused.err


def test_the_prices_reach_check_simulate_checkpoints_sweeps_and_other_engines(cli):
    flags = ["towns10.json", "--nodes", 5, "--model", "expected", "--hub-failure", 0.02, *ALL_FLAGS.split(), "--json"]
    solved = cli("solve", *flags, "--output", "net.json", "--checkpoint", "search.json").json
    objective = pytest.approx(solved["objective"], rel=1e-4)
    assert cli("check", "towns10.json", "net.json", "--json").json["objective"] == objective
    assert cli("check", "towns10.json", "net.json", "--sort-cost", 31).status == 1
    joint = cli("simulate", "towns10.json", "net.json", "--json").json["joint"]
    assert joint["expected_routing"] == pytest.approx(solved["costs"]["routing"], rel=1e-4)
    assert json.loads(Path("search.json").read_text())["version"] == 4
    assert cli("solve", *flags, "--resume", "search.json").json["objective"] == objective
    assert cli("solve", *flags, "--resume", "search.json", "--direct", 1.2).status == 2
    assert cli("solve", *flags, "--engine", "scip").json["objective"] == objective
    Path("grid.toml").write_text('instance = "towns10.json"\nmodel = "expected"\nfailure = 0\ndirect = [1, 2]\n')
    assert "2 optimal" in cli("sweep", "grid.toml").out


def test_a_plan_without_the_new_prices_keeps_its_version():
    document = bnc.plan(in_a_row(), today=TODAY).to_dict()
    assert document["version"] == 3 and "today" not in document["options"]


def test_columns_of_the_node_table_count_only_with_what_they_need():
    instance = bnc.read_instance("parcels_prices.xlsx")
    assert instance.terms.keys() == {"sort_cost"} and instance.hub_cost.max() < 10_000
    assert sum("are left out" in notice for notice in instance.notices) == 3


@needs_public_data
@pytest.mark.parametrize(
    "case", [case for case in CASES if case["group"] != "vehicles+"], ids=lambda case: case["args"]
)
def test_reference_plans(case, cli, monkeypatch):
    monkeypatch.chdir(REFERENCE.parent)
    found = cli("plan", *case["args"].split(), "--json", "--gap", 1e-6).json
    assert found["status"] == "optimal" or "vehicle" in case["args"]
    assert found["bound"] <= found["objective"] == pytest.approx(case["objective"], rel=2e-6)
    assert found["parts"] == pytest.approx(case["parts"], abs=1e-5 * case["objective"])
    assert found["service"] == pytest.approx(case["service"], abs=1e-5)
    assert found.get("today", {}).get("objective") == pytest.approx(case.get("today"))
