import json
import re
import sys

import matplotlib.image
import numpy as np
import pytest

import bnc
from bnc.report.figures.charts import phi_chart
from bnc.report.figures.placement import node_positions
from bnc.study.comparing.comparison import Comparison
from tests.support import INSTANCES

TOWNS = INSTANCES / "towns10.json"


@pytest.fixture
def odd_names(tmp_path):
    towns = json.loads(TOWNS.read_text())
    del towns["coordinates"]
    towns["name"] = "<script>alert(1)</script>"
    towns["names"] = [f"<img src=x>[/b]$\\x${number}" for number in range(10)]
    (tmp_path / "odd.json").write_text(json.dumps(towns))
    return tmp_path / "odd.json"


def test_simulate(cli, tmp_path):
    solution = tmp_path / "solution.json"
    cli("solve", TOWNS, "--failure", "random:0.9", "--seed", 2, "--hubs", 2, "--output", solution)
    everything = cli("simulate", TOWNS, solution, "--json").json
    assert list(everything) == ["fs1", "fs2", "fs3", "fs4"] and 0 < everything["fs1"]["routable"] < 1
    assert cli("simulate", TOWNS, solution, "--json", "--scenario", "fs2", "--seed", 9).json == {
        "fs2": everything["fs2"]
    }
    assert "whose loss costs most" in cli("simulate", TOWNS, solution).out
    assert cli("simulate", TOWNS, solution, "--failure", 0, "--json").json["fs4"]["routable"] == 1
    for bad in (
        [INSTANCES / "towns15.json", solution],
        [TOWNS, solution, "--runs", 0],
        [TOWNS, solution, "--gamma", 75],
    ):
        assert cli("simulate", *bad).status == 2


def test_compare_follows_the_formulas(cli):
    comparison = cli("compare", TOWNS, "--hub-costs", 90000, "--json").json
    designs = comparison["designs"]
    assert [design["design"] for design in designs] == ["unprotected", "backup", "λ = 2", "λ = 3", "λ = 4"]
    setups = [design["costs"]["hubs"] + design["costs"]["links"] for design in designs]
    for design, setup in zip(designs, setups, strict=True):
        hubs, result, phi = len(design["hubs"]), design["simulation"]["fs2"], design["phi"]["fs2"]
        tau = result["routable"]
        assert design["price_of_robustness"] == pytest.approx(setup / setups[0] - 1)
        assert design["i1"] == 2 * len(design["links"]) / (hubs * (hubs + 1))
        expected = setup + tau * result["routing_cost"] + (1 - tau) * 4 * comparison["direct_cost"]
        assert phi["at_zero"] + 3 * phi["slope"] == pytest.approx(expected)
    assert comparison["cheapest"]["mean"][0]["start"] == 0


def test_infeasible_and_limited_models_are_rows(cli, tmp_path):
    done = cli("compare", TOWNS, "--lambdas", "2,11", "--node-limit", 0, "--report", tmp_path / "report.html")
    for text in (done.out, (tmp_path / "report.html").read_text(encoding="utf-8")):
        assert "infeasible: λ = 11 needs" in text and "node limit, gap" in text
    assert done.status == 0
    assert cli("compare", TOWNS, "--hubs", 11, "--report", tmp_path / "report.html").status == 3


def test_the_report_is_self_contained_and_keeps_names_as_text(cli, odd_names, tmp_path):
    assert "[/b]" in cli("compare", odd_names, "--report", tmp_path / "report.html").out
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "<script" not in page and "<img src=x" not in page and "&lt;script&gt;" in page
    assert set(re.findall(r'src="(\w+):', page)) == {"data"} and "href" not in page


def test_the_report_says_whether_q_matters(cli, tmp_path):
    def page(*arguments):
        cli("compare", *arguments, "--runs", 200, "--report", tmp_path / "report.html")
        return (tmp_path / "report.html").read_text(encoding="utf-8")

    assert "It depends on q" in page(TOWNS, "--hub-costs", 50000)
    one_network = page(TOWNS, "--nodes", 3, "--hubs", 3, "--link-costs", 0, "--lambdas", 2)
    assert "One answer holds for every q" in one_network and "Same network: " in one_network


def test_ticks_differ_where_the_curves_are_nearly_flat():
    instance = bnc.read_instance(INSTANCES / "towns25.txt")
    figure = phi_chart(Comparison(instance, [bnc.solve(instance)], bnc.Trials(runs=200)))
    for axes in figure.axes:
        labels = [label.get_text() for label in axes.get_yticklabels()]
        assert len(set(labels)) == len(labels) > 1


@pytest.mark.parametrize("nodes", [1, 2, 10])
def test_plot(nodes, cli, odd_names, tmp_path):
    assert cli("solve", odd_names, "--nodes", nodes, "--model", "unprotected", "--plot", tmp_path / "a.png").status == 0
    assert matplotlib.image.imread(tmp_path / "a.png").std() > 0.01


def test_plot_is_refused_before_solving(cli, tmp_path, monkeypatch):
    assert "end the name in .png" in cli("solve", TOWNS, "--plot", tmp_path / "a.txt").err
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    done = cli("solve", TOWNS, "--plot", tmp_path / "a.png")
    assert (done.status, done.out) == (2, "") and ".[plot]" in done.err


def test_positions_from_distances_keep_the_shape(odd_names):
    instance = bnc.read_instance(odd_names)
    position = node_positions(instance)
    drawn = np.linalg.norm(position[:, None] - position, axis=2)
    assert np.allclose(drawn / drawn.max(), instance.distance / instance.distance.max(), atol=1e-6)
