"""What a plan says is true, and all its outputs agree."""

import json
import math
import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import bnc
from bnc.io.results.workbook_file import write_workbook
from tests.support import INSTANCES

PARCELS = {"nodes": 9, "unit_cost": 0.001, "link_cost_per_distance": 5, "hub_costs": 3000}

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")


def text_of(plan):
    return " ".join(repr(plan).split())


def page_of(plan, tmp_path):
    plan.to_html(tmp_path / "plan.html")
    page = (tmp_path / "plan.html").read_text()
    return page, json.loads(re.search(r'id="data">(.*?)</script>', page, re.DOTALL)[1])


def line(**options):
    """Four towns in a row, 10 apart."""
    distance = 10.0 * np.abs(np.subtract.outer(range(4), range(4)))
    return bnc.make_instance(distance, 1 - np.eye(4), names=list("ABCD"), **options)


def test_a_free_plan_is_not_replaced_by_a_point_of_its_curve():
    plan = bnc.plan(line(alpha=0, hub_costs=0), max_hubs=4, curve=(1, 4))
    assert plan.solution.objective == 0 and len(plan.solution.hubs) == 4


def test_places_that_move_are_named_everywhere(tmp_path):
    today = {"hubs": ["A", "D"], "links": [("A", "D")], "spokes": {"B": "D", "C": "D"}}
    plan = bnc.plan(line(hub_costs=1), today=today, candidates="A,D", hubs=2, allocation="single")
    assert plan.to_dict()["today"]["moved"] == [2]
    assert "1 place changes its hub" in text_of(plan) and "from D to A: B" in text_of(plan)
    assert {"action": "move", "kind": "place", "name": "B", "from": "D", "to": "A"} in plan.tables()["changes"]
    page, data = page_of(plan, tmp_path)
    assert "From D to A: B" in page and data["views"]["plan"]["moves"] == [[1, [3], [0]]]


def test_flow_that_is_dropped_is_never_called_delivered(cli):
    plan = bnc.plan("parcels.xlsx", lost_cost=0.3, hubs=3, **PARCELS)
    routes = pd.DataFrame(plan.tables()["routes"])
    carried = routes.flow[routes.route != "not delivered"].sum() / routes.flow.sum()
    assert 0 < carried < 1
    assert all(row["share_delivered"] <= carried + 1e-12 for row in plan.tables()["outages"])
    Path("plan.json").write_text(json.dumps(plan.to_dict()))
    for hub in plan.solution.hub_names:
        checked = cli("check", "parcels.xlsx", "plan.json", "--down-hub", hub, "--tables", "tables")
        assert checked.status == 0 and "All flow is still delivered" not in " ".join(checked.out.split())
    assert pd.read_csv("tables/outages.csv").share_delivered.max() <= carried + 1e-12


def test_flow_that_is_cut_off_without_a_price_costs_no_zero(tmp_path):
    plan = bnc.plan(line(hub_costs=1), hubs=2, allocation="single", down_hub="B")
    assert all(row["extra_cost"] is None and row["share_cut_off"] > 0 for row in plan.tables()["outages"])
    assert "That loss has no price" in text_of(plan)
    assert '"not priced","outage-extra"' in page_of(plan, tmp_path)[0]


def test_a_hub_that_is_down_says_that_it_still_ships():
    assert "own flow of B still goes" in text_of(bnc.plan(line(hub_costs=1), open_hubs="B,C", hubs=2, down_hub="B"))
    single = bnc.plan(line(hub_costs=1), open_hubs="B,C", hubs=2, down_hub="B", allocation="single")
    assert "still goes" not in text_of(single)


def test_a_hubs_load_stands_beside_all_that_passes_it():
    for row in bnc.plan(line(hub_costs=1, capacity=6), hubs=2).tables()["hubs"]:
        assert (row["share_of_capacity"], row["all_flow_over_capacity"]) == (1, pytest.approx(10 / 6))


def test_links_that_spokes_bypass_are_warned_of():
    options = {"open_hubs": "A,B,C,D", "alpha": 1, "candidate_links": [("A", "B"), ("B", "C"), ("C", "D")]}
    assert "--allocation single." in text_of(bnc.plan(line(hub_costs=1), connectivity=1, **options))
    assert "Warning" not in text_of(bnc.plan(line(hub_costs=1), connectivity=1, allocation="single", **options))


def test_a_plan_speaks_of_places_by_name_and_knows_what_it_read():
    plan = bnc.plan(INSTANCES / "parcels.xlsx", today=INSTANCES / "parcels.xlsx", unit_cost=0.001, candidates="Köln")
    assert "hub Berlin is not among the candidates" in text_of(plan)
    assert "'Links' as --today" in text_of(plan) and "not read" not in text_of(plan)


def tied_plan(seed):
    """Places on a grid, with whole distances and no discount, so that most pairs have several cheapest ways."""
    random = np.random.default_rng(seed)
    points = np.array([divmod(cell, 4) for cell in random.permutation(12)[:7]])
    distance = np.abs(points[:, None] - points).sum(axis=2)
    instance = bnc.make_instance(
        distance, random.integers(0, 9, (7, 7)), names=list("ABCDEFG"), coordinates=points, geographic=True
    )
    options = [{}, {"allocation": "single"}, {"allocation": 2, "direct": 1, "direct_load": 4}, {"lost_cost": 3}]
    return bnc.plan(instance, hubs=4, alpha=1, connectivity=2, **options[seed % 4])


@pytest.mark.parametrize("seed", range(8))
def test_all_outputs_agree_with_each_other_and_the_checker_at_ties(seed, tmp_path):
    plan = tied_plan(seed)
    tables = plan.tables()
    document = plan.to_dict()
    number = {name: node for node, name in enumerate("ABCDEFG")}
    through, over, spokes = Counter(), Counter(), Counter()
    for route, row in zip(bnc.Routes(plan.instance, plan.solution), tables["routes"], strict=True):
        assert (row["flow"], row["cost"]) == (route.flow, route.primary_cost)
        if route.primary:
            assert {number[name] for name in row["route"].split(" > ")} == {
                route.origin,
                *route.primary,
                route.destination,
            }
            through.update(dict.fromkeys(route.primary, route.flow))
            over.update({tuple(sorted(arc)): route.flow for arc in pairwise(route.primary)})
            spokes[route.origin, route.primary[0]] += route.flow
            spokes[route.destination, route.primary[-1]] += route.flow
    verdict = bnc.check(plan.instance, plan.solution)
    assert sum(row["cost"] for row in tables["routes"]) == pytest.approx(verdict.costs.routing)
    assert sum(document["parts"].values()) == pytest.approx(verdict.costs.total)
    assert sum(row["cost"] for row in tables["lanes"]) == pytest.approx(
        document["parts"]["transport"] + document["parts"]["direct"]
    )
    assert document["link_flows"] == [over[link] for link in plan.solution.links]
    for sheets in (tables, bnc.tables(plan.instance, plan.solution)):
        assert all(row["flow"] == through[number[row["hub"]]] for row in sheets["hubs"])
        assert all(row["flow"] == over[number[row["from"]], number[row["to"]]] for row in sheets["links"])
        listed = {
            (number[row["node"]], number[row["hub"]]): row["flow_out"] + row["flow_in"] for row in sheets["allocation"]
        }
        assert listed == spokes

    view = page_of(plan, tmp_path)[1]["views"]["plan"]
    shown = {tuple(link["ends"]): float(link["tip"].rpartition(" ")[2]) for link in view["links"]}
    assert shown == {(k, l): over[k, l] for k, l in plan.solution.links if k != l}
    plan.to_geojson(tmp_path / "plan.geojson")
    lines = [feature["properties"] for feature in json.loads((tmp_path / "plan.geojson").read_text())["features"]]
    assert all(
        each["flow"] == over[number[each["from"]], number[each["to"]]] for each in lines if each.get("kind") == "link"
    )


@pytest.mark.parametrize("seed", range(4))
def test_an_outage_costs_what_the_checker_gives_with_that_hub_down_for_certain(seed):
    plan = tied_plan(seed)
    lost_cost = plan.instance.unit_loss if math.isfinite(plan.instance.unit_loss) else 1000
    for hub in plan.solution.hubs:
        down = plan.down(hubs=[hub])
        failing = replace(plan.instance, hub_failure=1.0 * (np.arange(7) == hub), lost_cost=lost_cost)
        unpriced = 0 if down["extra_covers_all_flow"] else lost_cost * down["cut_off"] * plan.instance.flow.sum()
        assert down["routing"] + unpriced == pytest.approx(bnc.check(failing, plan.solution).costs.routing)


def test_at_a_tie_flow_takes_fewer_hubs():
    plan = bnc.plan(line(hub_costs=1), open_hubs="A,B,C,D", alpha=1, connectivity=3)
    assert plan.to_dict()["service"]["mean_sorts"] == 1


def test_a_long_sheet_reads_back_whole(tmp_path):
    odd = [" =1+1 <r>&</r>", "tab\there", None, True, 7, 0.01, "é\n"]
    rows = [[f"row {number} > x", number / 8, odd[number % 7]] for number in range(2600)]
    write_workbook({"first": (("a",), [[1]]), "long": (("text", "share", "mixed"), rows)}, tmp_path / "long.xlsx")
    for read_only in (False, True):
        sheet = openpyxl.load_workbook(tmp_path / "long.xlsx", read_only=read_only)["long"]
        assert [list(row) for row in sheet.iter_rows(min_row=2, values_only=True)] == rows
    assert sheet["B2500"].number_format == sheet["B5"].number_format == "0.0#%"
