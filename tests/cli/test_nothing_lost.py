"""No closed pipe, full disk, signal or limit loses an answer."""

import json
import os
import signal
import subprocess
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import bnc
from bnc.cli import outputs
from bnc.study.planning import planner
from bnc.study.planning.clock import Clock
from tests.support import start_cli

PLAN = ["plan", "towns10.json", "--link-cost-per-distance", 5]


@pytest.mark.parametrize("command", [PLAN, ["solve", "towns10.json"]], ids=["plan", "solve"])
def test_a_closed_pipe_loses_no_file(command, tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    process = start_cli(
        *command, "--output", tmp_path / "out.json", "--tables", tmp_path / "t", stdout=writing, stderr=writing
    )
    os.close(writing)
    assert process.wait() == 0
    assert json.loads((tmp_path / "out.json").read_text())["status"] == "optimal" and (tmp_path / "t/hubs.csv").exists()


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no /dev/full")
def test_a_full_standard_output_is_an_error_and_loses_no_file(tmp_path):
    with Path("/dev/full").open("w") as full:
        process = start_cli(*PLAN, "--output", tmp_path / "out.json", stdout=full, stderr=subprocess.PIPE)
        errors = process.communicate()[1]
    assert process.returncode == 2 and "standard output" in errors and "Traceback" not in errors
    assert (tmp_path / "out.json").exists()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize(
    "moment",
    [
        "bnc.study.planning.planner.priced_today",
        "bnc.study.planning.planner.counts_around",
        "bnc.cli.plan.write_text",
        "bnc.io.results.csv_output._safe_column",
        "bnc.cli.plan.plan_summary",
    ],
)
def test_a_signal_at_any_moment_keeps_the_plan(moment, number, cli, tmp_path, monkeypatch):
    module, _, name = moment.rpartition(".")
    real = getattr(import_module(module), name)

    def signalled(*arguments):
        signal.raise_signal(number)
        return real(*arguments)

    monkeypatch.setattr(moment, signalled)
    (tmp_path / "today.json").write_text('{"hubs": [1], "links": []}')
    files = ["--output", tmp_path / "plan.json", "--tables", tmp_path / "tables", "--report", tmp_path / "plan.html"]
    done = cli(*PLAN, "--today", tmp_path / "today.json", *files)
    assert done.status == 130 and "That " in done.out
    assert cli("check", "towns10.json", tmp_path / "plan.json").status == 0
    assert (tmp_path / "plan.html").exists() and not list(tmp_path.rglob(".*"))


def test_the_search_gets_the_time_that_the_files_do_not_need(cli, monkeypatch, tmp_path):
    limits = []
    real = planner.solve
    monkeypatch.setattr(planner, "solve", lambda *a, **options: limits.append(options["limits"]) or real(*a, **options))
    monkeypatch.setattr("bnc.study.planning.clock.time", SimpleNamespace(perf_counter=lambda: 0.0))
    monkeypatch.setitem(outputs._SECONDS_PER_FLOW, "tables", (0.2, 0.2))
    writing = 0.2 * np.count_nonzero(bnc.read_instance("towns10.json").flow)
    assert not cli(*PLAN).err
    fitting = cli(*PLAN, "--tables", tmp_path / "tables")
    too_long = cli(*PLAN, "--tables", tmp_path / "tables", "--time-limit", 8)
    assert [each.seconds for each in limits] == pytest.approx([60, 60 - writing, 2], abs=0.01)
    assert "Writing" in fitting.err and "run past" not in fitting.err and "run past --time-limit 8" in too_long.err


def test_the_clock_stands_still_between_a_plan_and_its_page(monkeypatch):
    now = SimpleNamespace(perf_counter=lambda: now.seconds, seconds=0)
    monkeypatch.setattr("bnc.study.planning.clock.time", now)
    clock = Clock()
    clock.set_limit(10)
    now.seconds = 4
    clock.stop()
    now.seconds = 100
    with clock.running_again():
        now.seconds = 101
        assert clock.left == 5
