"""Settings, scenarios and units."""

import shutil
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import bnc
from tests.support import INSTANCES

BASE = {"nodes": 7, "unit_cost": 0.001, "link_cost_per_distance": 5, "hub_costs": 3000}
TABLE = """Setting,Base,Peak,Dear rents,Notes
Nodes,7,,,a few
Unit cost,0.001,,
LINK_COST_PER_DISTANCE,5
hub-costs,3000
flow-scale,,3,
hub_cost_scale,,,4
"""

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")


def with_sheets(**sheets):
    shutil.copy(INSTANCES / "parcels.xlsx", "book.xlsx")
    book = openpyxl.load_workbook("book.xlsx")
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save("book.xlsx")
    return "book.xlsx"


def test_each_scenario_is_the_plan_under_its_flags_and_priced_as_check_does(cli):
    Path("settings.csv").write_text(TABLE)
    document = cli("plan", "parcels.xlsx", "--settings", "settings.csv", "--gap", 1e-6, "--json").json
    scenarios = document["scenarios"]
    alone = [
        bnc.plan("parcels.xlsx", gap=1e-6, **BASE, **own) for own in ({}, {"flow_scale": 3}, {"hub_cost_scale": 4})
    ]
    assert [each["name"] for each in scenarios] == ["Base", "Peak", "Dear rents"]
    assert [each["objective"] for each in scenarios] == pytest.approx([plan.solution.objective for plan in alone])
    assert document["objective"] == scenarios[0]["objective"] and len({str(each["hubs"]) for each in scenarios}) == 3
    regrets = {}
    for each in scenarios:
        network = {"hubs": each["hubs"], "links": each["links"]}
        costs = [bnc.check(plan.instance, network, "expected").costs.total for plan in alone]
        assert each["cost_in"] == pytest.approx(costs)
        regrets[each["name"]] = max(cost - plan.solution.objective for cost, plan in zip(costs, alone, strict=True))
    assert document["least_regret"] == min(regrets, key=regrets.get)


def test_a_file_a_frame_and_a_mapping_say_the_same():
    Path("settings.csv").write_text(TABLE)
    frame = pd.read_csv("settings.csv")
    mapping = {"Base": BASE, "Peak": {"Flow scale": 3}, "Dear rents": {"hub-cost-scale": "4"}}
    plans = [
        bnc.plan("parcels.xlsx", settings=each) for each in ("settings.csv", frame, frame.set_index("Setting"), mapping)
    ]
    assert all(plan.to_dict()["scenarios"] == plans[0].to_dict()["scenarios"] for plan in plans)
    assert "scenarios" not in bnc.plan("parcels.xlsx", settings=BASE).to_dict()
    assert "scenarios" not in bnc.plan("parcels.xlsx", settings=mapping, no_scenarios=True).to_dict()


def test_a_flag_overrides_every_column(cli):
    Path("settings.csv").write_text(TABLE)
    done = cli("plan", "parcels.xlsx", "--settings", "settings.csv", "--flow-scale", 1, "--link-costs", 9, "--json")
    assert done.json["scenarios"][0]["objective"] == done.json["scenarios"][1]["objective"]
    assert "give way to --flow-scale" in done.err and done.json["options"]["link_costs"] == 9


def test_the_workbooks_own_sheet_with_a_demand_of_its_own(cli):
    demand = [("From", "To", "Parcels"), ("Hamburg", "München", 90_000), ("Köln", "Berlin", 10)]
    rows = [("Setting", "Base", "Later"), *BASE.items(), ("Today", "Links"), ("Sheet", "flow=Demand", "flow=Later")]
    rows[1] = ("allocation", "single")
    book = with_sheets(Later=demand, Settings=[*rows, ("max hubs", 2), ("time limit", 5), ("Failure", "0%")])
    done = cli("plan", book, "--output", "plan.json", "--report", "plan.html", "--curve", "2:2", "--json")
    assert "sheet 'Settings'" in done.err and done.json["options"]["time_limit"] == 5 and done.json["today"]["saving"]
    assert done.json["scenarios"][1]["objective"] < done.json["objective"] / 5
    assert cli("check", book, "plan.json").status == 0
    assert cli("plan", book, "--settings", "none").status == 2


def test_a_sheet_of_that_name_without_any_option_is_left_alone():
    book = with_sheets(Settings=[("Printer", "A4"), ("Author", "Planning")])
    assert "not 'Links', 'Settings'" in " ".join(bnc.plan(book, **BASE).instance.notices)


def test_paths_are_relative_to_the_settings(cli):
    Path("study").mkdir()
    Path("study/now.csv").write_text("from,to\nBerlin,Köln")
    Path("study/settings.csv").write_text(TABLE + "today,now.csv")
    assert cli("plan", "parcels.xlsx", "--settings", "study/settings.csv", "--json").json["today"]["objective"]
    assert cli("plan", "parcels.xlsx", "--settings", "study/settings.csv", "--routes", "study/now.csv").status == 2


@pytest.mark.parametrize(
    ("row", "named"),
    [
        (
            ("unit costt", 1),
            "cell A6 (row 6, column 'Setting'): 'unit costt' is not a setting; the nearest is 'unit-cost'",
        ),
        (("alpha", None, "lots"), "cell C6 (row 6, column 'Peak'): 'lots' is not a number"),
        (("failure", None, 2), "cell C6 (row 6, column 'Peak'): --failure"),
        (("exclude hubs", None, "Atlantis"), "cell C6 (row 6, column 'Peak'): --exclude-hubs"),
        (("hour cost", 1), "cell B6 (row 6, column 'Base'): --hour-cost needs --speed"),
        (("sort cost", "none.csv"), "cell B6 (row 6, column 'Base'): --sort-cost takes a number or a file"),
        (("handling", "perhaps"), "cell B6 (row 6, column 'Base'): 'perhaps' is neither"),
        (("hubs", None, 2.5), "cell C6"),
        (("steps", None, 2), "cell C6 (row 6, column 'Peak'): --steps cannot differ"),
        (("nodes", 8), "cell B6 (row 6, column 'Base'): --nodes is set twice"),
        (("alpha", 1, 1, 1), "cell D6: this column has no name"),
    ],
)
def test_a_bad_cell_is_named(row, named, cli):
    done = cli("plan", with_sheets(Settings=[("Setting", "Base", "Peak"), *BASE.items(), row]))
    assert done.status == 2 and f"book.xlsx, sheet 'Settings', {named}" in done.err


def test_an_impossible_scenario_says_why_and_stops_nothing():
    base = BASE | {"open_hubs": "Berlin"}
    settings = {"Base": base, "Tight": {"max_spoke": 1, "hubs": 1}, "Clash": {"exclude_hubs": "Berlin"}}
    plan = bnc.plan("parcels.xlsx", settings=settings | {"Few": {"hubs": 1}})
    base, tight, clash, few = plan.to_dict()["scenarios"]
    assert (tight["status"], clash["status"], few["status"]) == ("infeasible", "infeasible", "optimal")
    assert base["cost_in"][1:] == [None] * 3 and few["cost_in"][0] > base["objective"]
    said = " ".join(repr(plan).split())
    assert (
        "Clash: there is no plan, since --exclude-hubs rules out Berlin" in said
        and "The plan for Few has the least" in said
    )
    assert [row["status"] for row in plan.tables()["scenarios"]] == ["optimal", "infeasible", "infeasible", "optimal"]


@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"gap": 0.5}])
def test_no_plan_is_dearer_at_home_than_anothers_network(limit):
    settings = {
        f"α {alpha}": {"alpha": alpha, "allocation": allocation}
        for alpha, allocation in ((0.9, None), (0.5, 2), (0.2, "single"))
    }
    scenarios = bnc.plan(
        "parcels.xlsx", settings=settings, unit_cost=0.001, hub_failure=0.01, nodes=14, **limit
    ).to_dict()["scenarios"]
    for column, own in enumerate(scenarios):
        costs = [each["cost_in"][column] for each in scenarios]
        assert own["bound"] <= own["objective"] == costs[column] == min(filter(None, costs))


def test_scenarios_share_the_time(monkeypatch):
    limits = []

    def solve(*arguments, **options):
        limits.append(options["limits"].seconds)
        return bnc.solving.solver.solve(*arguments, **options)

    monkeypatch.setattr("bnc.study.planning.planner.solve", solve)
    bnc.plan("parcels.xlsx", settings={"A": BASE, "B": {"alpha": 0.4}, "C": {"alpha": 0.3}}, time_limit=6000)
    assert limits == pytest.approx([2000, 3000, 6000], rel=0.05)


def test_units_come_from_the_headers_or_the_flags_and_change_no_number(cli):
    plain = bnc.plan("parcels.xlsx", nodes=7, unit_cost=0.001)
    assert plain.to_dict()["units"] == {"money": "EUR", "period": "day", "flow_unit": "parcels", "distance_unit": "km"}
    assert f"{plain.solution.objective:,.0f} EUR per day" in " ".join(repr(plain).split())
    flags = ["--nodes", 7, "--unit-cost", 0.001, "--money", '"$', "--period", "night", "--tables", "plan.xlsx"]
    assert "per night" in " ".join(cli("plan", "parcels.xlsx", *flags).out.split())
    total = next(row[1] for row in openpyxl.load_workbook("plan.xlsx")["summary"] if row[0].value == "total cost")
    assert total.value == pytest.approx(plain.solution.objective) and total.number_format == '#,##0" $ per night"'


def test_costs_and_flows_for_different_periods_are_warned_of():
    flows = pd.DataFrame({"from": ["A"], "to": ["B"], "Tonnes per year": [5], "Distance (miles)": [7]})
    nodes = pd.DataFrame({"name": ["A", "B"], "Hub cost ($/month)": [1, 2]})
    plan = bnc.plan(flows, node_table=nodes)
    assert "costs are for a month, but the flows for a year" in " ".join(plan.instance.notices)
    scaled = bnc.plan(flows, node_table=nodes, flow_scale=1 / 12).to_dict()["units"]
    assert scaled == {"money": "$", "period": "month", "flow_unit": "tonnes", "distance_unit": "miles"}
