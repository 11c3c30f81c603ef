"""The benchmark's own machinery. Speed is never asserted."""

import argparse

import pytest

from bench import __main__ as comparison
from bench.cases import COMPARISON, GROUPS, QUICK, Case
from bench.cut_trees import print_cut_trees
from bench.process import Measurement
from bench.profile_plot import plot_profile
from bnc.cli import solve
from tests.support import INSTANCES


def test_every_case_is_a_valid_command():
    parser = argparse.ArgumentParser()
    solve.add_arguments(parser)
    for groups in (GROUPS, QUICK, COMPARISON):
        assert all(parser.parse_args(case.arguments.split()).file for group in groups.values() for case in group)


def test_methods_are_run_compared_and_drawn(capsys, tmp_path):
    runs = comparison.run_case(Case("tiny", "towns10.json --nodes 5"), INSTANCES, 60)
    comparison.print_summary({"group": [runs]})
    print_cut_trees((10,))
    plot_profile({method: [run.solving] for method, run in runs.items()}, tmp_path / "profile.png")
    out = capsys.readouterr().out
    assert out.count("| optimal | yes |") == 4 and "True" in out and (tmp_path / "profile.png").exists()


@pytest.mark.parametrize("slowest", [2, 500])
def test_the_profile_is_labelled_with_plain_numbers(slowest, tmp_path):
    plot_profile({"tree": [1], "SCIP, paper": [slowest]}, tmp_path / "profile.svg")
    assert "mathdefault" not in (tmp_path / "profile.svg").read_text()


def test_one_run_of_the_papers_backup_model_counts_as_strengthened_too(monkeypatch, capsys):
    solved = {"status": "optimal", "objective": 1, "stats": {"seconds": 1}}
    monkeypatch.setattr(comparison, "measure", lambda *_: Measurement(1, 1, solved))
    runs = comparison.run_case(Case("tiny", "towns10.json --model backup", four_index=True), INSTANCES, 60)
    comparison.print_summary({"group": [runs]})
    assert runs["tree, paper strengthened"] is runs["tree, paper"]
    assert "| tree, paper strengthened | 1.0 |" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("status", "objective", "bound", "verdict"),
    [
        ("optimal", 101, 101, "NO"),
        ("optimal", 99, 99, "NO"),
        ("time_limit", 120, 90, "yes"),
        ("time_limit", 120, 105, "NO"),
    ],
)
def test_disagreement_is_noticed(status, objective, bound, verdict):
    ours = Measurement(1, 1, {"status": "optimal", "objective": 100})
    assert (
        comparison.agreement(Measurement(1, 1, {"status": status, "objective": objective, "bound": bound}), ours)
        == verdict
    )
