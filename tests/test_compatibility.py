"""What a release promises: its names stay, and the files that it wrote open in every later one.

The files in data/version1 were written by release 1.0.0, those in data/version2 by 1.1.0, those in data/version3 by
1.2.0, and those in data/version4 by 1.3.0. Never change them.
"""

import json
import shutil
from itertools import combinations
from pathlib import Path

import pytest

import bnc
import separation
from bnc import engine
from tests.support import DATA

RELEASED = {
    bnc: """Checkpoints Costs InputError Instance Limits Method Model Network Route Routes Simulation Solution
        SolverError Status StoredSolution Trials Verdict check make_instance read_instance read_solution show_progress
        simulate solve write_solution Comparison compare plot sweep tables to_networkx""",
    engine: """BestBound BranchingRule Candidates Checkpoints Columns DebugSolutionError DepthFirst Heuristic Hybrid
        Limits MostFractional NodeSelection Observer Point Problem Progress Reliability Result Row Rows Separator
        Statistics Status Strategy solve""",
    separation: "CutTree cut_tree",
}


@pytest.fixture
def released_files(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(DATA / "version1", tmp_path / "version1"))


@pytest.mark.parametrize("package", RELEASED, ids=lambda package: package.__name__)
def test_released_names_are_still_there(package):
    assert set(RELEASED[package].split()) <= set(package.__all__)
    assert all(getattr(package, name) for name in package.__all__)


def test_instance_and_solution(released_files, cli):
    assert cli("check", "instance.json", "solution.json").status == 0


def saved(path):
    return json.loads(Path(path).read_text())["content"]


def test_checkpoint(released_files, cli):
    command = ["solve", "instance.json", "--alpha", 0.2, "--resume", "checkpoint.json", "--json"]
    untouched = cli(*command, "--node-limit", 0, "--checkpoint", "again.json")
    before, after = saved("checkpoint.json")["frontier"], saved("again.json")["frontier"]
    assert before["nodes"] and sorted(after["nodes"]) == sorted(before["nodes"]) and after["fixed"] == before["fixed"]
    assert untouched.json["bound"] == min(bound for bound, _ in before["nodes"]) and "weaker test" in untouched.err
    resumed = cli(*command).json
    assert resumed["status"] == "optimal"
    assert resumed["objective"] == pytest.approx(bnc.read_solution("solution.json").document["objective"])


def test_engine_checkpoint(released_files):
    weight = [31, 47, 52, 60, 66, 71, 83, 90]
    problem = engine.Problem(engine.Columns([-w - 10 for w in weight]), [engine.Row(range(8), weight, upper=250)])
    checkpoints = engine.Checkpoints(resume="engine_checkpoint.json", save="again.json")
    untouched = engine.solve(problem, checkpoints=checkpoints, limits=engine.Limits(nodes=0))
    nodes = saved("engine_checkpoint.json")["frontier"]["nodes"]
    assert (untouched.bound, untouched.stats.nodes, len(saved("again.json")["frontier"]["nodes"])) == (
        nodes[0][0],
        3,
        4,
    )
    fitting = (items for size in range(9) for items in combinations(weight, size) if sum(items) <= 250)
    assert engine.solve(problem, checkpoints=checkpoints).objective == -max(
        sum(each) + 10 * len(each) for each in fitting
    )


@pytest.fixture
def later_files(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(DATA / "version2", tmp_path / "version2"))


def test_version_2(later_files, cli):
    assert {json.loads(path.read_text())["version"] for path in Path().glob("*.json")} == {2}
    instance = bnc.read_instance("instance.json")
    assert (instance.restrictions.open_hubs, len(instance.restrictions.candidates)) == ((0,), 8)
    assert instance.hub_failure.tolist() == [0.02] * 10
    assert cli("check", "instance.json", "solution.json").status == 0
    stored = bnc.read_solution("solution.json").document
    flags = ["--model", "expected", "--alpha", 0.2, "--connectivity", 1, "--resume", "checkpoint.json", "--json"]
    restarted = cli("solve", "instance.json", *flags, "--node-limit", 0)
    assert "the proof starts again" in restarted.err and restarted.json["objective"] <= 1.05 * stored["objective"]
    assert cli("solve", "instance.json", *flags).json["objective"] == pytest.approx(stored["objective"], rel=1e-4)
    assert "(2 done before): 2 optimal" in cli("sweep", "grid.toml").out


def test_version_3(tmp_path, monkeypatch, cli):
    monkeypatch.chdir(shutil.copytree(DATA / "version3", tmp_path / "version3"))
    assert {json.loads(path.read_text())["version"] for path in Path().glob("*.json")} == {3}
    assert len(bnc.read_instance("instance.json").capacity) == 10
    assert [cli("check", "instance.json", name).status for name in ("solution.json", "plan.json")] == [0, 0]
    stored = bnc.read_solution("solution.json").document
    assert len(stored["spokes"]) == 10
    flags = [
        "--model",
        "expected",
        "--allocation",
        "single",
        "--max-spoke",
        1000,
        "--resume",
        "checkpoint.json",
        "--json",
    ]
    untouched = cli("solve", "instance.json", *flags, "--node-limit", 0).json
    assert untouched["bound"] == pytest.approx(min(bound for bound, _ in saved("checkpoint.json")["frontier"]["nodes"]))
    assert cli("solve", "instance.json", *flags).json["objective"] == pytest.approx(stored["objective"], rel=1e-4)
    assert "(2 done before): 2 optimal" in cli("sweep", "grid.toml").out


def test_sweep_results(released_files, cli):
    assert "(2 done before): 2 optimal" in cli("sweep", "grid.toml").out


def test_version_4(tmp_path, monkeypatch, cli):
    monkeypatch.chdir(shutil.copytree(DATA / "version4", tmp_path / "version4"))
    assert {json.loads(path.read_text())["version"] for path in Path().glob("*.json")} == {4}
    assert bnc.read_instance("instance.json").value_of("sort_cost").tolist() == [25] * 8
    assert [cli("check", "instance.json", name).status for name in ("solution.json", "plan.json")] == [0, 0]
    flags = "--model expected --allocation single --direct 1.1 --direct-load 5 --speed 60 --hour-cost 4 --failure 0.05"
    resumed = cli("solve", "instance.json", *flags.split(), "--resume", "checkpoint.json", "--json").json
    assert resumed["objective"] == pytest.approx(bnc.read_solution("solution.json").document["objective"], rel=1e-4)
    assert "(2 done before): 2 optimal" in cli("sweep", "grid.toml").out
