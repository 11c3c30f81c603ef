import csv
import json

import pytest

from tests.support import INSTANCES

TOWNS = INSTANCES / "towns10.json"
TRIANGLE = {"hubs": [1, 2, 3], "links": [[1, 2], [3, 2], [1, 3]]}


@pytest.fixture
def saved(tmp_path):
    def save(document):
        (tmp_path / "network.json").write_text(json.dumps(document))
        return tmp_path / "network.json"

    return save


@pytest.mark.parametrize("model", ["lambda", "backup", "unprotected"])
def test_a_solution_passes_under_its_recorded_options_from_any_folder(model, cli, saved, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "costs.txt").write_text("9000\n" * 10)
    flags = ["--nodes", 8, "--alpha", 0.3, "--failure", "random:0.5", "--seed", 3, "--hub-costs", "costs.txt"]
    solution = cli("solve", TOWNS, "--model", model, *flags, "--loop-cost", "inf", "--json").json
    monkeypatch.chdir(INSTANCES)
    done = cli("check", TOWNS, saved(solution), "--json")
    assert done.status == 0 and done.json["objective"] == pytest.approx(solution["objective"])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda s: s.update(objective=s["objective"] * 0.999), "objective is"),
        (lambda s: s["costs"].update(routing=1), "routing cost is"),
        (lambda s: s["hubs"].pop(), "lacks a hub"),
        (lambda s: s.update(links=s["links"][:1]), "too thin"),
        (lambda s: s["links"].append(s["links"][1][::-1]), "listed twice"),
        (lambda s: s.update(bound=1e9), "bound"),
    ],
)
def test_says_what_is_wrong(change, message, cli, saved):
    solution = cli("solve", TOWNS, "--json").json
    change(solution)
    done = cli("check", TOWNS, saved(solution))
    assert done.status == 1 and message in done.out


def test_notices_another_instance(cli, saved, tmp_path):
    solution = saved(cli("solve", TOWNS, "--json").json)
    other = json.loads(TOWNS.read_text())
    other["flow"][3][4] *= 1.0001
    (tmp_path / "other.json").write_text(json.dumps(other))
    for path in (tmp_path / "other.json", INSTANCES / "towns15.json"):
        done = cli("check", path, solution)
        assert done.status == 1 and "another instance" in done.out


def test_prices_a_typed_network_by_number_or_name(cli, saved):
    by_number = cli("check", TOWNS, saved(TRIANGLE), "--json").json
    names = json.loads(TOWNS.read_text())["names"]
    assert by_number["passed"] and by_number["edge_connectivity"] == 2
    assert cli("check", TOWNS, saved(TRIANGLE | {"hubs": [names[0].upper(), 2, 3]}), "--json").json == by_number
    assert cli("check", TOWNS, saved(TRIANGLE), "--lambda", 3).status == 1


@pytest.mark.parametrize(
    "change",
    [{"hubs": None}, {"hubs": [1.5]}, {"links": [[1]]}, {"hubs": ["Atlantis"]}, {"version": 5}, {"costs": []}]
    + [{"options": options} for options in ({"alpha": "x"}, {"model": []}, {"hub_costs": {}}, {"lambda": 0.5})],
)
def test_malformed_solutions_are_bad_input(change, cli, saved):
    done = cli("check", TOWNS, saved(TRIANGLE | change))
    assert done.status == 2 and "network.json" in done.err


def test_start_is_the_first_incumbent(cli, saved):
    best = cli("solve", TOWNS, "--json").json
    start = saved({"hubs": best["hubs"], "links": best["links"]})
    done = cli("solve", TOWNS, "--start", start, "--node-limit", 0, "--json")
    assert done.json["objective"] == best["objective"] and "start" in done.err
    assert cli("solve", TOWNS, "--start", saved(TRIANGLE), "--json").json["objective"] == pytest.approx(
        best["objective"]
    )


def test_an_infeasible_start_is_refused(cli, saved):
    done = cli("solve", TOWNS, "--start", saved(TRIANGLE), "--lambda", 3)
    assert done.status == 2 and "too thin" in done.err and "network.json" in done.err


def test_routes_csv_adds_up_and_keeps_names_as_text(cli, tmp_path):
    towns = json.loads(TOWNS.read_text())
    towns["names"][0] = "=1+1"
    (tmp_path / "towns.json").write_text(json.dumps(towns))
    solution = cli("solve", tmp_path / "towns.json", "--routes", tmp_path / "routes.csv", "--json").json
    rows = list(csv.DictReader((tmp_path / "routes.csv").read_text().splitlines()))
    assert len(rows) == 90 and rows[0]["origin_name"] == "'=1+1"
    assert sum(float(row["expected_cost"]) for row in rows) == pytest.approx(solution["expected_routing"])
    assert sum(solution["link_flows"]) == pytest.approx(sum(float(row["flow"]) for row in rows))
    assert "real backup paths" in cli("solve", TOWNS).out
