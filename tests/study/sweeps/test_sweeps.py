import csv
import itertools
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import closing

import pytest
from distributed import Client, LocalCluster
from distributed.protocol.pickle import dumps

import bnc
from bnc.study.sweeps.cluster import DaskWorkers, _version_probe
from bnc.study.sweeps.grid_file import read_grid
from bnc.study.sweeps.jobs import run_job
from bnc.study.sweeps.runner import Sweep
from bnc.study.sweeps.workers import LocalWorkers
from tests.support import INSTANCES, ROOT, start_cli

SMALL = 'instance = "towns.json"\nalpha = [0.2, 0.8]\nmodels = [{model = "backup"}, {lambda = [2, 11]}]\n'
LONG = f'instance = "towns.json"\nfailure = "clustered"\nseed = {list(range(60))}\n'


@pytest.fixture
def grid(tmp_path):
    shutil.copy(INSTANCES / "towns10.json", tmp_path / "towns.json")

    def write(content):
        (tmp_path / "grid.toml").write_text(content)
        return tmp_path / "grid.toml"

    return write


def rows_of(grid_path):
    path = grid_path.with_suffix(".csv")
    return list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []


def crash_on_backup(job):
    if job.model.kind == "backup":
        os.kill(os.getpid(), signal.SIGKILL)
    return run_job(job)


def test_every_run_is_a_row_equal_to_a_direct_solve(grid, cli):
    path = grid(SMALL)
    assert "4 optimal, 2 infeasible" in cli("sweep", path, "--jobs", 2).out
    for row in rows_of(path):
        instance = bnc.read_instance(INSTANCES / "towns10.json", alpha=float(row["alpha"]))
        solution = bnc.solve(instance, bnc.Model(row["model"] or "lambda", lam=int(row["lambda"] or 2)))
        assert (row["status"], row["objective"], row["format_version"]) == (
            solution.status,
            str(solution.objective or ""),
            "1",
        )


def test_bad_runs_are_rows_and_text_stays_text(grid, cli):
    path = grid('instance = ["towns.json", "=missing.json"]\nalpha = [0.2, -1]\ngap = [0.1, "x"]\n')
    assert cli("sweep", path, "--jobs", 1).status == 0
    rows = rows_of(path)
    assert [row["status"] for row in rows] == ["optimal", *["error"] * 7]
    assert rows[4]["instance"] == "'=missing.json" and "no such file" in rows[4]["message"]


def test_a_crash_takes_one_run_with_it_and_can_be_retried(grid, cli):
    path = grid(SMALL)
    with closing(LocalWorkers(2)) as workers:
        Sweep(read_grid(path), path.with_suffix(".csv")).run(workers, lambda _: None, crash_on_backup)
    assert [row["status"] for row in rows_of(path)] == ["crashed", "optimal", "infeasible"] * 2
    assert "(6 done before)" in cli("sweep", path).out
    assert "(4 done before): 4 optimal" in cli("sweep", path, "--retry-failed").out


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGINT])
def test_a_rerun_after_a_kill_does_only_what_is_missing(number, grid, cli):
    path = grid(LONG)
    process = start_cli("sweep", path, "--jobs", 1)
    while len(rows_of(path)) < 3 and process.poll() is None:
        time.sleep(0.01)
    process.send_signal(number)
    # Returns only once the workers, which share the pipes, are gone too.
    assert "Traceback" not in process.communicate(timeout=60)[1]
    before = rows_of(path)
    with path.with_suffix(".csv").open("a") as file:
        file.write("r0123,towns.json,clus")
    assert 3 <= len(before) < 60 and f"({len(before)} done before): 60 optimal" in cli("sweep", path).out
    assert rows_of(path)[: len(before)] == before and len(rows_of(path)) == 60


def test_changed_data_is_solved_again_and_old_rows_are_kept(grid, cli, tmp_path):
    path = grid('instance = "towns.json"\n')
    cli("sweep", path)
    shutil.copy(INSTANCES / "towns15.json", tmp_path / "towns.json")
    assert "(0 done before)" in cli("sweep", path).out and len(rows_of(path)) == 2


@pytest.mark.parametrize("content", ["my,own\ndata,here\n", "no line end", "run,status,format_version\nr1,optimal,5\n"])
def test_a_foreign_or_newer_results_file_is_left_alone(content, grid, cli):
    path = grid(SMALL)
    path.with_suffix(".csv").write_text(content)
    assert cli("sweep", path).status == 2 and path.with_suffix(".csv").read_text() == content


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("alpha = [", "not valid TOML"),
        (SMALL + "lamda = 3", "did you mean lambda"),
        ("alpha = 1", "no instance"),
        (SMALL + "beta = []", "empty list"),
        ("version = 2", "newer"),
    ],
)
def test_bad_grids(content, message, grid, cli):
    done = cli("sweep", grid(content))
    assert done.status == 2 and "grid.toml" in done.err and message in done.err


def test_the_papers_grid_has_all_its_runs(tmp_path):
    runs = read_grid(ROOT / "bench/paper_grid.toml", tmp_path)
    models = [run.options["model"] for run in runs]
    assert [models.count(model) for model in ("unprotected", "backup", "lambda")] == [42, 714, 4284 + 612]


def test_a_dask_cluster_survives_a_killed_worker(grid, cli, tmp_path, monkeypatch):
    settings = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**settings) as cluster, Client(cluster) as client:
        victim, seen = next(iter(client.run(os.getpid).values())), []
        # The workers started in another folder, so the grid's relative paths mean nothing to them.
        grid(LONG)
        monkeypatch.chdir(tmp_path)
        path = tmp_path.relative_to(tmp_path) / "grid.toml"

        def kill_midway(result):
            seen.append(result["status"])
            if len(seen) == 5:
                os.kill(victim, signal.SIGKILL)

        with closing(DaskWorkers(cluster.scheduler_address)) as workers:
            Sweep(read_grid(path), path.with_suffix(".csv")).run(workers, kill_midway)
        assert seen == ["optimal"] * 60 and victim not in client.run(os.getpid, on_error="ignore").values()
        grid(SMALL)
        assert "4 optimal" in cli("sweep", path, "--scheduler", cluster.scheduler_address).out


@pytest.fixture
def cluster():
    with LocalCluster(n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None) as local:
        yield local


@pytest.mark.parametrize(("method", "who"), [("run", "the worker"), ("run_on_scheduler", "the scheduler")])
@pytest.mark.parametrize("answer", ["cannot import bnc (no module)", "has bnc 0.1"])
def test_a_cluster_without_our_bnc_is_refused(method, who, answer, cluster, grid, cli, monkeypatch):
    honest = getattr(Client, method)
    monkeypatch.setattr(Client, method, lambda self, _, **options: honest(self, lambda: answer, **options))
    done = cli("sweep", path := grid(SMALL), "--scheduler", cluster.scheduler_address)
    assert done.status == 2 and who in done.err and answer in done.err and not rows_of(path)


def test_the_probe_runs_where_bnc_is_missing(tmp_path):
    script = "import pickle, sys; sys.modules['bnc'] = None; print(pickle.load(sys.stdin.buffer)())"
    done = subprocess.run([sys.executable, "-c", script], input=dumps(_version_probe()), capture_output=True)
    assert done.stdout.startswith(b"cannot import bnc")


def test_losing_every_worker_is_said_and_ends_the_sweep(cluster, grid, monkeypatch):
    monkeypatch.setattr("bnc.study.sweeps.cluster._GRACE_SECONDS", 0)
    path, told = grid(LONG), []
    with closing(DaskWorkers(cluster.scheduler_address, told.append)) as workers:
        cluster.scale(0)
        with pytest.raises(bnc.SolverError, match="no worker is left"):
            Sweep(read_grid(path), path.with_suffix(".csv")).run(workers, lambda _: None)
    assert "no worker left" in told[0]


def test_edits_that_cancel_in_a_sum_are_other_runs(grid, tmp_path):
    path, ids = grid('instance = "towns.json"\nhub_costs = "costs.txt"\n'), set()
    for pair in itertools.combinations(range(10), 2):
        (tmp_path / "costs.txt").write_text("".join("9\n" if hub in pair else "1\n" for hub in range(10)))
        ids.add(read_grid(path)[0].id)
    assert len(ids) == 45
