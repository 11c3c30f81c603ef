"""`bnc plan`, from the command line and from Python."""

import json
import math
import re

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from matplotlib.figure import Figure

import bnc
from bench.differential.plain_spokes import best_with_spokes, cost_with_spokes

COSTS = ["--unit-cost", 0.001, "--link-cost-per-distance", 20]
SMALL = {"nodes": 9, "unit_cost": 0.001, "link_cost_per_distance": 5, "hub_costs": 3000}
JARGON = re.compile(r"[\u0370-\u03ff]|\bloops?\b|commodit", re.IGNORECASE)
TODAY = [("Berlin", "Frankfurt")]

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")


def small_flags(**changes):
    return [part for name, value in (SMALL | changes).items() for part in ("--" + name.replace("_", "-"), value)]


def test_one_network_has_one_cost_and_no_jargon(cli, tmp_path):
    files = ["--output", "plan.json", "--tables", "plan.xlsx", "--report", "plan.html", "--geojson", "plan.geojson"]
    flags = small_flags(failure=0.03, hub_failure=0.02, hub_costs=500, allocation=2)
    (tmp_path / "today.csv").write_text("from,to\nBerlin,Frankfurt\n")
    printed = cli("plan", "parcels.xlsx", *flags, "--today", "today.csv", "--gap", 0.05, *files)
    document = json.loads((tmp_path / "plan.json").read_text())
    cost = f"{document['objective']:,.0f}"
    book = openpyxl.load_workbook("plan.xlsx")
    summary = dict(book.worksheets[0].iter_rows(values_only=True))
    page = re.sub(r"<(script|style)>.*?</\1>", "", (tmp_path / "plan.html").read_text(), flags=re.DOTALL)
    checked = cli("check", "parcels.xlsx", "plan.json", "--json").json

    assert printed.out.startswith("Open ") and cost in printed.out and cost in page and cost in summary["answer"]
    assert checked["passed"] and checked["objective"] == pytest.approx(document["objective"], rel=1e-12)
    assert summary["total cost"] == pytest.approx(document["objective"], rel=1e-12)
    assert summary["saving"] == pytest.approx(document["today"]["objective"] - document["objective"])
    assert book.worksheets[0].freeze_panes == "A2"
    cells = " ".join(str(cell) for sheet in book for row in sheet.iter_rows(values_only=True) for cell in row)
    assert not JARGON.search(printed.out + printed.err + page + cells)
    assert all([hub, hub] in document["links"] for hub in document["hubs"])


@pytest.mark.parametrize("allocation", ["single", 2])
def test_the_plan_is_the_optimum_under_its_defaults(allocation):
    plan = bnc.plan("parcels.xlsx", allocation=allocation, gap=1e-6, **(SMALL | {"nodes": 6}))
    instance = plan.instance
    assert not (instance.failure.any() or instance.transfer.diagonal().any() or instance.link_cost.diagonal().any())
    assert instance.unit_loss == math.inf
    best = best_with_spokes(instance, plan.solution.model, plan.solution.objective, 60)
    assert plan.solution.objective == pytest.approx(cost_with_spokes(instance, plan.solution.model, best))


def test_no_cost_is_invented(cli):
    flows = pd.DataFrame({"from": ["a", "b", "c"], "to": ["b", "c", "a"], "flow": [1, 2, 3], "km": [5, 6, 7]})
    with pytest.raises(bnc.InputError, match="--max-hubs"):
        bnc.plan(flows)
    costs = bnc.plan(flows, max_hubs=2).solution.costs
    assert (costs.hubs, costs.links) == (0, 0)


def test_today_is_priced_even_where_it_breaks_a_restriction():
    free = bnc.plan("parcels.xlsx", today=TODAY, **SMALL).to_dict()
    bound = bnc.plan("parcels.xlsx", today=pd.DataFrame(TODAY, columns=["from", "to"]), exclude_hubs="Berlin", **SMALL)
    today = bound.to_dict()["today"]
    assert today["objective"] == free["today"]["objective"] and 1 in today["close"]
    assert "Berlin is not among the candidates" in " ".join(repr(bound).split())
    looped = bound.instance.network(links=[*TODAY, ("Berlin", "Berlin"), ("Frankfurt", "Frankfurt")])
    assert today["objective"] == pytest.approx(bnc.check(bound.instance, looped, "expected").costs.total)
    assert set(today["open"]) == {hub + 1 for hub in bound.solution.hubs} - {1, 5}


def test_todays_spokes_may_overload_a_hub(cli):
    book = "parcels_capacities.xlsx"
    printed = cli("plan", book, *COSTS, "--allocation", "single", "--today", book, "--gap", 0.2)
    assert "over its capacity" in " ".join(printed.out.split())


def test_the_curve(cli):
    curve = cli("plan", "parcels.xlsx", *small_flags(), "--connectivity", 1, "--curve", "1:3", "--json").json["curve"]
    assert [(point["hubs"], point["status"]) for point in curve] == [(1, "infeasible"), (2, "optimal"), (3, "optimal")]
    alone = bnc.plan("parcels.xlsx", hubs=3, connectivity=1, gap=0, **SMALL).solution.objective
    assert curve[2]["bound"] <= alone <= curve[2]["objective"] * (1 + 1e-12) <= alone * 1.002


def routing_without(instance, network, down):
    """By networkx: the cost of the flow that still has a route, and that flow."""
    graph = nx.DiGraph()
    for k, l in network.links:
        if down not in (k, l):
            graph.add_edge(k, l, weight=instance.transfer[k, l])
            graph.add_edge(l, k, weight=instance.transfer[l, k])
    lengths = dict(nx.all_pairs_dijkstra_path_length(graph))
    home = dict(network.spokes)
    cost = carried = 0
    for o, d in np.argwhere(instance.flow):
        if home[d] in lengths.get(home[o], ()):
            legs = instance.unit_cost * (instance.distance[o, home[o]] + instance.distance[home[d], d])
            cost += instance.flow[o, d] * (legs + lengths[home[o]][home[d]])
            carried += instance.flow[o, d]
    return cost, carried


@pytest.mark.parametrize("lost_cost", [None, 5])
def test_an_outage(lost_cost, cli, tmp_path):
    plan = bnc.plan("parcels.xlsx", allocation="single", lost_cost=lost_cost, hubs=4, **SMALL)
    hub = plan.solution.hubs[0]
    cost, carried = routing_without(plan.instance, plan.solution.network, hub)
    total = plan.instance.flow.sum()
    down = plan.down(hub)
    assert down["delivered"] == pytest.approx(carried / total)
    assert down["routing"] == pytest.approx(cost + (lost_cost or 0) * (total - carried))
    (tmp_path / "plan.json").write_text(json.dumps(plan.to_dict()))
    assert cli("check", "parcels.xlsx", "plan.json", "--down-hub", hub + 1, "--json").json["down"] == down
    k, l = next(link for link in plan.solution.link_names if link[0] != link[1])
    assert cli("check", "parcels.xlsx", "plan.json", "--down-link", f"{l},{k}", "--json").json["down"] == plan.down(
        links=(k, l)
    )


def test_a_wrong_outage_does_not_lose_the_plan(cli, tmp_path):
    flags = [*small_flags(), "--exclude-hubs", "Berlin", "--down-hub", "Berlin", "--output", "plan.json"]
    printed = cli("plan", "parcels.xlsx", *flags)
    assert printed.status == 2 and "no hub of this network" in printed.err and (tmp_path / "plan.json").exists()


def test_flow_that_is_lost_by_choice_is_pointed_out():
    text = " ".join(repr(bnc.plan("parcels.xlsx", lost_cost=0.3, **SMALL)).split())
    assert "even when nothing fails" in text and "--lost-cost" in text


def test_no_plan(cli):
    printed = cli(
        "plan", "parcels.xlsx", *small_flags(), "--candidates", "Berlin", "--max-spoke", 50, "--report", "p.html"
    )
    assert printed.status == 3 and printed.out.startswith("There is no plan") and "writes nothing" in printed.err


@pytest.mark.parametrize("flags", ["--curve 3", "--curve 5:2", "--curve 1:99", "--down-link Berlin", "--loop-cost 5"])
def test_bad_questions(flags, cli):
    refused = cli("plan", "parcels.xlsx", *small_flags(), *flags.split())
    assert refused.status == 2 and flags.split()[0] in refused.err


def test_from_python(tmp_path):
    instance = bnc.read_instance("parcels.xlsx", **SMALL)
    plan = bnc.plan(instance)
    assert plan.solution.objective == bnc.plan("parcels.xlsx", **SMALL).solution.objective
    assert sum(row["flow"] for row in plan.tables()["routes"]) == instance.flow.sum()
    assert plan._repr_html_().startswith("<iframe")
    figure = Figure()
    left, right = figure.subplots(1, 2)
    assert plan.plot(ax=right) is figure and right.lines and not left.lines

    plan.to_html("plan.html")
    plan.to_excel("plan.xlsx")
    plan.to_geojson("plan.geojson")
    bnc.write_geojson(plan.instance, plan.solution, "same.geojson")
    bnc.write_report(plan.instance, plan.solution, "network.html")
    assert (tmp_path / "plan.geojson").read_text() == (tmp_path / "same.geojson").read_text()
    assert "More hubs, or fewer?" in (tmp_path / "plan.html").read_text()
    assert bnc.plan("parcels.xlsx", today="plan.xlsx", **SMALL).saving == 0
