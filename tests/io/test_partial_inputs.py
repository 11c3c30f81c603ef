"""Capacities from every source, inputs that list only some nodes or links, and the scale factors."""

import json
import math

import numpy as np
import pandas as pd
import pytest

import bnc
from tests.support import INSTANCES

NODES = "name,x,y,hub cost,capacity\nAsh,0,0,10,9\nElm,3,4,10,\nOak,6,0,10,5\n"
FLOWS = "from,to,flow\nAsh,Elm,7\nElm,Ash,2\nOak,Ash,4\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "nodes.csv").write_text(NODES)
    (tmp_path / "flows.csv").write_text(FLOWS)
    return tmp_path


def read(**options):
    return bnc.read_instance("flows.csv", node_table="nodes.csv", **options)


def test_capacities_in_the_data_count_only_under_single_allocation(folder, cli):
    command = ["solve", "flows.csv", "--node-table", "nodes.csv", "--model", "unprotected", "--json"]
    assert read().capacity.tolist() == [9, math.inf, 5]
    ignored = cli(*command)
    assert "left out" in ignored.err and ignored.json["version"] == 1 and "spokes" not in ignored.json
    for flags in (["--allocation", "single"], ["--capacity", "capacity"], ["--capacity", "nodes.csv"]):
        counted = cli(*command, *flags, "--output", "net.json").json
        assert counted["version"] == 3 and len(counted["spokes"]) == 3 and counted["options"]["allocation"] == "single"
        assert cli("check", "flows.csv", "net.json").status == 0


def test_an_unreadable_capacity_matters_only_where_it_would_count(folder):
    (folder / "nodes.csv").write_text(NODES.replace(",9", ",large"))
    assert bnc.solve(read(), "unprotected").status == "optimal"
    with pytest.raises(bnc.InputError, match=r"nodes\.csv.*large"):
        bnc.solve(read(), bnc.Model("unprotected", allocation="single"))


def test_capacities_in_the_ap_layout_and_in_native_json(folder, cli):
    (folder / "ap.txt").write_text(
        "3\n0 0\n3000 4000\n6000 0\n0 7 1\n2 0 3\n4 0 0\n2\n3\n0.75\n2\n1\n2\n3\n11\n12\n13\n"
    )
    assert bnc.read_instance("ap.txt").capacity.tolist() == [11, 12, 13]
    cli("info", "flows.csv", "--node-table", "nodes.csv", "--output", "native.json")
    assert json.loads((folder / "native.json").read_text())["version"] == 3
    assert bnc.read_instance("native.json").capacity.tolist() == [9, math.inf, 5]


@pytest.mark.parametrize(("option", "rest"), [("hub_failure", 0), ("capacity", math.inf)])
def test_values_for_only_some_nodes(option, rest, folder):
    (folder / "headed.csv").write_text(f"node,{option}\nOak,0.5\n")
    (folder / "bare.csv").write_text("Oak,0.5\n")
    for given in ("headed.csv", "bare.csv", {"Oak": 0.5}, pd.Series({"Oak": 0.5})):
        instance = read(**{option: given})
        assert getattr(instance, option).tolist() == [rest, rest, 0.5]
        assert any("no value for 2 nodes" in notice for notice in instance.notices)
    made = bnc.make_instance(1 - np.eye(2), np.ones((2, 2)), names=["a", "b"], **{option: {"b": 0.5}})
    assert getattr(made, option).tolist() == [rest, 0.5]
    (folder / "wrong.csv").write_text(f"node,{option}\nOka,0.5\n")
    with pytest.raises(bnc.InputError, match="did you mean 'Oak'"):
        read(**{option: "wrong.csv"})


def test_excluded_hubs_and_candidate_links(folder, cli):
    towns = INSTANCES / "towns10.json"
    free = bnc.solve(towns)
    assert free.hubs[0] not in bnc.solve(bnc.read_instance(towns, exclude_hubs=free.hubs[:1])).hubs

    allowed = [(1, 2), (2, 3), (1, 3)]
    (folder / "links.csv").write_text("from,to\n" + "".join(f"{k},{l}\n" for k, l in allowed))
    limited = cli("solve", towns, "--candidate-links", "links.csv", "--json", "--output", "net.json").json
    link_cost = bnc.read_instance(towns).link_cost.copy()
    link_cost[~np.pad(np.ones((3, 3), bool), (0, 7)) & ~np.eye(10, dtype=bool)] = np.inf
    assert limited["objective"] == pytest.approx(bnc.solve(bnc.read_instance(towns, link_costs=link_cost)).objective)
    assert cli("check", towns, "net.json").status == 0
    verdict = bnc.check(bnc.read_instance(towns, candidate_links=allowed), [(1, 4), (1, 1), (4, 4)])
    assert "candidate links" in verdict.problems[0]


@pytest.mark.parametrize("content", ["from,to\nAsh,Elm\n,Oak\n", "Ash,Elm\nOak,Elm\nOak\n"])
def test_a_candidate_link_with_one_end_is_refused(folder, content):
    (folder / "links.csv").write_text(content)
    with pytest.raises(bnc.InputError, match=r"links\.csv, line 3.*two ends"):
        read(candidate_links="links.csv")
    assert read(open="links.csv").restrictions.open_hubs == (0, 1, 2)


def test_the_scale_factors(folder):
    plain = read(link_costs=[[0, 1, math.inf], [1, 0, 1], [math.inf, 1, 0]], normalize_flows=True)
    scales = {"hub_cost_scale": 2, "link_cost_scale": 0, "flow_scale": 3}
    scaled = read(link_costs=plain.link_cost, normalize_flows=True, **scales)
    assert scaled.hub_cost.tolist() == [20] * 3 and scaled.flow.sum() == pytest.approx(3)
    assert scaled.link_cost[0].tolist() == [0, 0, math.inf]


def test_spokes_in_a_typed_network(folder, cli):
    command = ["check", "flows.csv", "--node-table", "nodes.csv", "--model", "unprotected", "--allocation", "single"]
    (folder / "homes.csv").write_text("node,hub\nAsh,Elm\nElm,Elm\nOak,Elm\n")
    listed = cli(*command, "homes.csv")
    assert listed.status == 0 and "lists no links" in listed.err
    (folder / "links.csv").write_text("from,to\nAsh,Ash\n")
    nearest = cli(*command, "links.csv")
    assert nearest.status == 1 and "nearest hub" in nearest.err and "load of 13" in nearest.out


def test_spokes_in_tables_sweeps_and_comparisons():
    instance = bnc.read_instance("parcels_capacities.xlsx", nodes=8, unit_cost=0.001, link_costs=0)
    solution = bnc.solve(instance, bnc.Model("unprotected", allocation="single"))
    tables = bnc.tables(instance, solution)
    assert sum(row["load"] for row in tables["hubs"]) == instance.flow.sum()
    assert all(row["load"] <= row["capacity"] for row in tables["hubs"])
    assert [row["length"] for row in tables["spokes"]] == [instance.distance[spoke] for spoke in solution.spokes]

    rows = bnc.sweep({"instance": instance, "model": "unprotected", "allocation": "single", "flow_scale": [1, 2]})
    assert rows[0]["objective"] == pytest.approx(solution.objective) and rows[1]["objective"] > rows[0]["objective"]

    table = bnc.compare(instance, allocation="single", lambdas=[2], trials={"runs": 50}).table()
    assert [row["design"] for row in table] == ["unprotected", "λ = 2"]
    assert table[0]["total_cost"] == pytest.approx(solution.objective)
