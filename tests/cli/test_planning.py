"""A planner's questions, and the files that answer them."""

import csv
import json
import re
from pathlib import Path

import openpyxl
import pytest

import bnc

COSTS = ["parcels.xlsx", "--unit-cost", 0.001, "--link-cost-per-distance", 20, "--failure", 0.02]


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def rows(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_nodes_are_given_by_name_number_file_or_column(cli):
    Path("sites.txt").write_text("Łódź\nBerlin\nWien\n", encoding="utf-8")
    given = ["Łódź,Berlin,Wien", "22,1,16", "sites.txt"]
    assert all(set(cli("solve", *COSTS, "--candidates", each, "--json").json["hubs"]) <= {1, 16, 22} for each in given)
    assert cli("solve", *COSTS, "--open-hubs", "Zürich").status == 3
    assert 13 in cli("solve", *COSTS, "--open-hubs", "Zürich", "--candidates", "all", "--json").json["hubs"]
    unknown = cli("solve", *COSTS, "--open-hubs", "Berln")
    assert unknown.status == 2 and "Berlin" in unknown.err


def test_restrictions_are_recorded_and_checked(cli):
    solved = cli("solve", *COSTS, "--open", "parcels.xlsx", "--connectivity", 2, "--output", "net.json", "--json").json
    assert solved["version"] == 2 and solved["edge_connectivity"] >= 2 and [1, 22] in solved["links"]
    assert cli("check", "parcels.xlsx", "net.json").status == 0
    refused = cli("check", "parcels.xlsx", "net.json", "--open-hubs", "Brno,Gdańsk")
    assert refused.status == 1 and "Gdańsk" in refused.out
    assert cli("solve", "towns10.json", "--json").json["version"] == 1


def test_the_summary_fits_a_screen_and_hints_at_units(cli):
    done = cli("solve", "parcels.xlsx", "--link-costs", 0)
    assert (
        len(done.out.splitlines()) < 45 and "--unit-cost" in done.out + done.err and "handling" in done.out + done.err
    )


def test_tables_add_up(cli):
    solved = cli("solve", *COSTS, "--tables", "out", "--json").json
    instance = bnc.read_instance("parcels.xlsx")
    assert Path("out/hubs.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    for node, name in enumerate(instance.names):
        served = [row for row in rows("out/allocation.csv") if row["node"] == name]
        assert sum(float(row["flow_out"]) for row in served) == pytest.approx(instance.flow[node].sum())
        assert sum(float(row["flow_in"]) for row in served) == pytest.approx(instance.flow[:, node].sum())
    assert sum(float(row["cost"]) for row in rows("out/hubs.csv")) == pytest.approx(solved["costs"]["hubs"])
    assert len(rows("out/outages.csv")) == len(solved["hubs"]) + len(solved["links"])
    assert cli("check", *COSTS, "out/links.csv", "--json").json["costs"] == pytest.approx(solved["costs"])


def test_names_stay_text_in_spreadsheets_and_pages(cli):
    Path("d.csv").write_text("from,to,flow,km\n=1+1,Łódź,5,3\nŁódź,<b>x,2,4\n=1+1,<b>x,1,5\n", encoding="utf-8")
    assert (
        cli("solve", "d.csv", "--hubs", 3, "--tables", "t.xlsx", "--routes", "r.xlsx", "--report", "p.html").status == 0
    )
    book = openpyxl.load_workbook("t.xlsx")
    assert book.sheetnames == ["summary", "hubs", "links", "allocation", "routes", "outages"]
    assert [(cell.value, cell.data_type) for cell in book["hubs"]["A"][1:3]] == [("=1+1", "s"), ("Łódź", "s")]
    assert openpyxl.load_workbook("r.xlsx").active.max_row == 4
    page = Path("p.html").read_text(encoding="utf-8")
    assert "<b>x" not in page and all(
        flag in page for flag in ("--alpha", "--no-handling", "--loop-cost", "--unit-cost")
    )
    cli("solve", "d.csv", "--hubs", 3, "--tables", "t")
    assert not rows("t/hubs.csv")[0]["hub"].startswith("=")


@pytest.mark.parametrize(
    "flags", ["--routes r.pdf", "--report r.xlsx", "--geojson g.shp", "--plot p.csv", "--output s.xlsx"]
)
def test_a_wrong_ending_is_refused_before_solving(flags, cli):
    done = cli("solve", *COSTS, *flags.split())
    assert done.status == 2 and flags.split()[1] in done.err and not list(Path().iterdir())


def test_geojson(cli):
    solved = cli("solve", *COSTS, "--geojson", "net.geojson", "--json").json
    features = json.loads(Path("net.geojson").read_text(encoding="utf-8"))["features"]
    assert features[0]["geometry"] == {"type": "Point", "coordinates": [13.4, 52.52]}
    assert [n for n, each in enumerate(features, 1) if each["properties"].get("hub")] == solved["hubs"]
    assert [each["properties"]["flow"] for each in features if each["properties"].get("kind") == "link"] == solved[
        "link_flows"
    ]
    assert "latitudes" in cli("solve", "towns10.json", "--geojson", "flat.geojson").err


def test_a_typed_network_is_compared_and_its_missing_loops_are_named(cli):
    Path("mine.csv").write_text("from,to\nBerlin,Wien\nWien,Köln\n", encoding="utf-8")
    done = cli("compare", *COSTS, "--network", "mine=mine.csv", "--lambdas", 2, "--runs", 200, "--threads", 1)
    assert re.search(r"mine costs [\d.]+% more", done.out) and "no loop" in done.err


def test_each_network_is_ranked_once_by_operating_cost():
    instance = bnc.read_instance("towns10.json", link_costs=0, hub_costs=1)
    comparison = bnc.compare(instance, lambdas=[2, 3], trials=bnc.Trials(runs=50))
    assert len(comparison.ranking) == len({design.network for design in comparison.designs}) < 4


def test_a_split_backbone_is_never_recommended_in_silence(cli):
    flags = ["--unit-cost", 0.001, "--link-cost-per-distance", 2000, "--failure", 0.001, "--lambdas", 2, "--runs", 200]
    assert "backbone is split" in " ".join(cli("compare", "parcels.xlsx", *flags).out.split())


def test_cost_factors_that_mix_units_are_warned_of(cli):
    flags = ["--collection", 0.001, "--distribution", 0.001, "--alpha", 0.0004, "--lambdas", 2, "--runs", 50]
    done = cli("compare", "towns10.json", *flags, "--plot", "all.png")
    assert "--unit-cost 0.001" in " ".join((done.out + done.err).split()) and Path("all.png").exists()
