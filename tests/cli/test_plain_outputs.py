"""What is printed and written says what is so, and keeps to its format."""

import json
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
import xlsxwriter

import bnc
from bnc.report.figures.placement import link_course
from bnc.report.words import printable
from bnc.study.networks.geojson import geojson_document
from bnc.study.networks.routed_network import RoutedNetwork

OPTIONS = {"unit_cost": 0.001, "link_cost_per_distance": 20, "alpha": 0.4, "failure": 0.02, "loop_cost": 0}
FLAGS = [part for name, value in OPTIONS.items() for part in (f"--{name.replace('_', '-')}", value)]


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def solved():
    instance = bnc.read_instance("parcels.xlsx", open_hubs="Berlin", connectivity=2, **OPTIONS)
    return instance, bnc.solve(instance)


def test_tables_say_what_is_so(solved):
    instance, solution = solved
    tables = bnc.tables(instance, solution)

    assert sum(row["nodes_served"] for row in tables["hubs"]) == instance.n
    assert {row["failure_probability"] for row in tables["outages"] if row["kind"] == "hub"} == {0}
    assert all(a != b for row in tables["routes"] for a, b in pairwise(row["primary_path"].split(" > ")))

    assert not any("instances" in notice for notice in instance.notices[1:])


def test_hubs_that_must_open_are_not_those_that_exist():
    Path("nodes.csv").write_text("name,x,y,existing\nA,0,0,yes\nB,3,4,no\n")
    Path("flows.csv").write_text("from,to,flow\nA,B,1\n")
    instance = bnc.read_instance("flows.csv", node_table="nodes.csv", open_hubs="B")
    hubs = bnc.tables(instance, bnc.solve(instance))["hubs"]
    assert [(row["existing"], row["required"]) for row in hubs] == [(True, False), (False, True)]
    assert any("may close: A" in notice for notice in instance.notices)


def test_chains_are_advised_where_they_matter(solved):
    assert any("--model expected" in notice for notice in solved[1].notices)
    assert not bnc.solve(bnc.read_instance("towns10.json"), bnc.Model("unprotected", hubs=2)).notices


def test_one_network_through_every_command(cli):
    summary = cli("solve", "parcels.xlsx", *FLAGS, "--output", "plan.json", "--routes", "routes.csv").out
    assert Path("routes.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert cli("check", "parcels.xlsx", "plan.json", "--tables", "tables").status == 0
    assert "status,optimal" in Path("tables/summary.csv").read_text()
    repriced = cli("check", "parcels.xlsx", "plan.json", "--model", "expected", "--hub-failure", 0.01)
    assert repriced.status == 0 and "priced anew" in repriced.err
    compare = ["compare", "parcels.xlsx", *FLAGS, "--lambdas", 2, "--network", "plan.json", "--runs", 100]
    assert f"{cli(*compare, '--json').json['designs'][-1]['operating_cost']:,.2f}" in summary
    assert "plan is the same network as" in cli(*compare).out


def test_a_connected_network_is_not_called_unprotected(cli):
    printed = cli("compare", "towns10.json", "--lambdas", 2, "--connectivity", 2, "--runs", 100).out
    assert "connectivity 2 alone" in printed and ": unprotected," not in printed


def test_geojson_lines_have_length_and_stop_at_the_antimeridian():
    places = [[170, 10], [-170, 30], [175, 0]]
    instance = bnc.make_instance(1 - np.eye(3), np.ones((3, 3)), coordinates=places, geographic=True)
    document = json.loads(
        json.dumps(geojson_document(RoutedNetwork.of(instance, bnc.Network([0, 1], [(0, 0), (0, 1)]))))
    )
    shapes = [feature["geometry"] for feature in document["features"]]
    assert {"type": "MultiLineString", "coordinates": [[[170, 10], [180, 20]], [[-180, 20], [-170, 30]]]} in shapes
    lines = [shape["coordinates"] for shape in shapes if shape["type"] == "LineString"]
    assert lines and all(start != end and abs(start[0] - end[0]) <= 180 for start, end in lines)


def test_a_full_disk_and_an_old_writer_are_explained(cli, monkeypatch):
    def full(_):
        raise xlsxwriter.exceptions.FileCreateError(OSError(28, "No space left on device"))

    monkeypatch.setattr(xlsxwriter.Workbook, "close", full)
    result = cli("solve", "towns10.json", "--tables", "t.xlsx")
    assert result.status == 2 and "No space left" in result.err and not list(Path().iterdir())
    monkeypatch.setattr(xlsxwriter, "__version__", "3.2.9")
    assert "3.3.5" in cli("solve", "towns10.json", "--tables", "t.xlsx").err


def test_a_link_bends_around_a_third_hub():
    start, end, between = np.array([[0.0, 0], [200, 0], [90, 1]])
    assert np.linalg.norm(link_course(start, end, between[None], 10) - between, axis=1).min() >= 10
    assert len(link_course(start, end, between[None] + 50, 10)) == 2


def test_names_in_other_scripts():
    assert printable("بندر\u200cعباس") == "بندر\u200cعباس"  # noqa: RUF001
    instance = bnc.make_instance(1 - np.eye(2), np.ones((2, 2)), names=["A", "\U00013000"])
    with pytest.warns(UserWarning, match="No installed font"):
        figure = bnc.plot(instance, bnc.Network([1], [(1, 1)]))
    assert "2" in [text.get_text() for text in figure.axes[0].texts]
