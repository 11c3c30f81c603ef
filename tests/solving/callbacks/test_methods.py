"""Every engine with either formulation."""

import json
import os
import pickle
import subprocess
import sys

import mip
import numpy as np
import pyscipopt
import pytest

import bnc
from bnc import Method, Model
from bnc.solving.callbacks import search as callback_search
from tests.support import (
    DATA,
    INSTANCES,
    SLOW,
    assert_optimal,
    enumerate_optimum,
    random_arrays,
    random_instance,
    start_cli,
)

MODELS = [Model(lam=2), Model("backup"), Model("unprotected", hubs=2)]
TOWNS = INSTANCES / "towns10.json"


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.kind)
@pytest.mark.parametrize("formulation", ["projected", "paper"])
@pytest.mark.parametrize(("engine", "lp"), [("tree", "clp"), ("tree", "mip"), ("cbc", "clp"), ("scip", "clp")])
def test_optima_equal_enumeration(engine, lp, formulation, model):
    instance = random_instance(5, 3 if model.kind == "backup" else 5)
    solution = bnc.solve(instance, model, method=Method(engine=engine, formulation=formulation, lp=lp))
    assert solution.status == "optimal"
    assert solution.objective == pytest.approx(enumerate_optimum(instance, model)[0], rel=1e-5)


@pytest.mark.parametrize("engine", ["tree", "cbc", "scip"])
@pytest.mark.parametrize(
    "options", [{}, {"formulation": "paper"}, {"formulation": "paper", "strengthen": True}], ids=str
)
def test_the_cutsets_are_enforced(engine, options):
    solution = bnc.solve(bnc.read_instance(DATA / "small102.json", alpha=0.3), method=Method(engine=engine, **options))
    assert solution.objective == pytest.approx(3746.7019) and solution.stats.cuts["cutset"] > 0


@pytest.mark.parametrize(
    ("linearization", "failure"),
    [("general", "random:1"), ("general", 0.2), ("clustered", "clustered"), ("clustered", "random:1"), ("equal", 0.7)],
)
@pytest.mark.parametrize("seed", range(3))
def test_every_linearization(linearization, failure, seed):
    distance, _, options = random_arrays(seed, 3)
    flow = [[0, 9, 0], [0, 0, 14], [0, 0, 5]]
    instance, model = bnc.make_instance(distance, flow, **(options | {"failure": failure})), Model("backup")
    value, network = enumerate_optimum(instance, model)
    method = Method(formulation="paper", linearization=linearization)
    assert_optimal(bnc.solve(instance, model, method=method, debug_solution=network), value)


@pytest.mark.parametrize("engine", ["cbc", "scip"])
def test_infeasibility_and_limits(engine, cli):
    path = np.where(np.abs(np.subtract.outer(range(4), range(4))) == 1, 1, np.inf)
    path[0, 3] = path[3, 0] = 1
    ring = bnc.make_instance(1 - np.eye(4), np.ones((4, 4)), link_costs=path)
    assert bnc.solve(ring, Model(hubs=3), method=Method(engine=engine)).status == "infeasible"
    solution = cli("solve", *SLOW, "--engine", engine, "--time-limit", 1.5, "--json").json
    assert solution["status"] == "time_limit" and solution["bound"] < solution["objective"]


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("os.abort()", "CBC crashed (Aborted"),
        ("raise RuntimeError('no luck')", "no luck"),
        ("say(hubs=[0, 1], links=[[0, 1]])", "invalid answer: the cut"),
        ("say(status='infeasible')", "calls the problem infeasible"),
        ("say(status='optimal', bound=1e12)", "its bound is"),
        ("say(status='optimal')", "its optimum is"),
    ],
)
def test_a_misbehaving_engine_is_reported(script, message, cli, monkeypatch):
    blank = json.dumps({"bound": 1, "stats": {}, "open_nodes": 0})
    prelude = "import json, os, resource\nresource.setrlimit(resource.RLIMIT_CORE, (0, 0))\n"
    prelude += f"say = lambda **fields: print(json.dumps({blank} | fields))\n"
    monkeypatch.setattr(callback_search, "WORKER", [sys.executable, "-c", prelude + script])
    done = cli("solve", TOWNS, "--engine", "cbc")
    assert (done.status, done.out) == (1, "") and message in done.err


def test_an_overrun_is_stopped_and_reported(cli, monkeypatch):
    monkeypatch.setattr(callback_search, "WORKER", [sys.executable, "-c", "import time; time.sleep(600)"])
    solution = cli("solve", TOWNS, "--engine", "cbc", "--time-limit", 0.1, "--json").json
    assert solution["status"] == "time_limit" and "overran" in solution["reason"] and solution["hubs"]


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("model", ["unprotected", "backup", "lambda"])
def test_exported_files_solve_to_the_optimum_in_another_solver(model, suffix, cli, tmp_path):
    flags = [DATA / "small102.json", "--alpha", 0.3, "--model", model]
    flags += ["--nodes", 3, "--failure", "clustered"] if model == "backup" else []
    done = cli("export", *flags, "--output", path := tmp_path / f"model{suffix}")
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(path))
    scip.optimize()
    # Without its cutsets, this instance has a known lower optimum.
    expected = 3436.5829 if model == "lambda" else cli("solve", *flags, "--json").json["objective"]
    assert scip.getObjVal() == pytest.approx(expected, rel=1e-6)
    assert ("not all in this file" in done.err) == ("not all in this file" in path.read_text()) == (model == "lambda")
    assert list(tmp_path.iterdir()) == [path]
    (reread := mip.Model(solver_name=mip.CBC)).read(str(path))
    assert reread.var_by_name("y_1_2") is not None


@pytest.mark.parametrize("command", [["export"], ["solve", "--formulation", "paper", "--engine", "scip"]])
def test_a_size_that_would_not_fit_is_refused(command, cli, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    done = cli(*command, INSTANCES / "towns50.json", "--model", "backup", "--failure", "random:0.3")
    assert done.status == 2 and "GB of memory" in done.err


@pytest.mark.parametrize("flags", ["--engine cbc --lp mip", "--strengthen", "--threads 0", "--engine scip --resume x"])
def test_flags_that_do_not_go_together(flags, cli):
    assert cli("solve", TOWNS, *flags.split()).status == 2


@pytest.mark.parametrize("engine", ["tree", "cbc", "scip"])
def test_a_network_that_costs_nothing(engine):
    instance = bnc.make_instance(np.zeros((3, 3)), np.ones((3, 3)), hub_costs=0, link_costs=0)
    assert_optimal(bnc.solve(instance, method=Method(engine=engine)), 0)


@pytest.mark.parametrize("flags", [[], ["--lp", "mip"]])
@pytest.mark.parametrize("setting", [{"CBCBOX_VERBOSE": "1"}, {"CBCBOX_BUILD": "generic"}])
def test_cbcbox_prints_nothing_into_json(setting, flags):
    out, _ = start_cli("solve", TOWNS, "--json", "--quiet", *flags, env=os.environ | setting).communicate()
    assert json.loads(out)["status"] == "optimal"


def test_a_worker_ends_when_its_parents_pipe_closes():
    instance = bnc.read_instance(SLOW[0], hub_costs=300, link_cost_per_distance=8)
    assignment = callback_search.Assignment(instance, Model(), Method(engine="scip"), bnc.Limits(), None)
    done = subprocess.run(callback_search.WORKER, input=pickle.dumps(assignment), capture_output=True, timeout=60)
    assert (done.returncode, done.stderr) == (1, b"")
