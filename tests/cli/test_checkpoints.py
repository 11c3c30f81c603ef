import errno
import json
import signal
import subprocess
import sys
import time

import pytest

from tests.support import INSTANCES, SLOW, start_cli

BRANCHING = [INSTANCES / "towns25.txt", "--hub-costs", 1500, "--link-cost-per-distance", 15]
BRANCHING += ["--loop-cost", 15000, "--alpha", 0.2, "--quiet"]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "search.json"


def content(path):
    return json.loads(path.read_text())["content"]


KILLED_ONCE_IT_HAS_BRANCHED = """
import json, os, runpy, signal
replace = os.replace

def replace_and_die(source, target):
    replace(source, target)
    if len((json.load(open(target))["content"]["frontier"] or {}).get("nodes", ())) > 1:
        os.kill(os.getpid(), signal.SIGKILL)

os.replace = replace_and_die
runpy.run_module("bnc", run_name="__main__")
"""


def test_kill_in_mid_run_then_resume_to_the_same_optimum(cli, path):
    arguments = map(str, ["solve", *BRANCHING, "--checkpoint", path, "--checkpoint-interval", 0])
    process = subprocess.run(
        [sys.executable, "-c", KILLED_ONCE_IT_HAS_BRANCHED, *arguments], capture_output=True, check=False
    )
    assert process.returncode == -signal.SIGKILL and content(path)["frontier"]["nodes"]
    resumed, direct = (cli("solve", *BRANCHING, *flags, "--json").json for flags in (["--resume", path], []))
    assert resumed["status"] == "optimal" and resumed["objective"] == pytest.approx(direct["objective"], rel=1e-6)


@pytest.mark.parametrize("instance", [BRANCHING, [INSTANCES / "towns50.json", "--quiet"]], ids=["tree", "screened"])
def test_limits_save_and_each_resume_goes_on(instance, cli, path):
    steps = [cli("solve", *instance, "--time-limit", 0, "--checkpoint", path, "--json").json]
    for limit in (1, 3, 10**6, 0):
        steps.append(
            cli("solve", *instance, "--node-limit", limit, "--checkpoint", path, "--resume", path, "--json").json
        )
    bounds = [step["bound"] for step in steps]
    assert bounds == sorted(bounds) and [step["status"] for step in steps[-2:]] == ["optimal"] * 2
    assert steps[-1]["objective"] == pytest.approx(cli("solve", *instance, "--json").json["objective"], rel=1e-6)


@pytest.mark.parametrize("instance", [BRANCHING, [INSTANCES / "towns50.json", "--quiet"]], ids=["tree", "screened"])
def test_a_tighter_gap_searches_what_the_looser_one_gave_up(instance, cli, path):
    cli("solve", *instance, "--gap", 0.3, "--checkpoint", path)
    resumed = cli("solve", *instance, "--resume", path, "--json").json
    assert resumed["gap"] <= 1e-6
    assert resumed["objective"] == pytest.approx(cli("solve", *instance, "--json").json["objective"], rel=1e-6)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_signals_save(number, path, cli):
    process = start_cli("solve", *SLOW, "--checkpoint", path, "--checkpoint-interval", 999, "--json", "--quiet")
    while not path.exists() and process.poll() is None:
        time.sleep(0.01)
    path.unlink()
    process.send_signal(number)
    stopped = json.loads(process.communicate()[0])
    resumed = cli("solve", *SLOW, "--resume", path, "--node-limit", 0, "--json").json
    assert resumed["objective"] <= stopped["objective"] and resumed["bound"] >= stopped["bound"]


@pytest.mark.parametrize(
    ("flags", "damage", "message"),
    [
        (["--alpha", 0.3], str, "another instance"),
        (["--lambda", 3], str, "another model"),
        ([], lambda text: text[: len(text) // 2], "damaged"),
        ([], lambda text: text.replace('"bound":', '"bound":1', 1), "damaged"),
        ([], lambda text: text.replace('"version":1', '"version":5'), "newer"),
        ([], lambda _: "[]", "damaged"),
        ([], lambda _: '{"format": "bnc-solution"}', "not a checkpoint"),
    ],
)
def test_foreign_and_damaged_files_are_refused_and_kept(flags, damage, message, cli, path):
    cli("solve", *BRANCHING, "--node-limit", 1, "--checkpoint", path)
    path.write_text(text := damage(path.read_text()))
    done = cli("solve", *BRANCHING, *flags, "--resume", path, "--checkpoint", path)
    assert done.status == 2 and message in done.err and path.read_text() == text


def test_a_checkpoint_that_cannot_be_saved_does_not_lose_the_result(cli, path, monkeypatch):
    def full_disk(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("os.fsync", full_disk)
    done = cli("solve", INSTANCES / "towns10.json", "--checkpoint", path)
    assert "Proven optimal" in done.out and "checkpoint was not saved" in done.out
    assert list(path.parent.iterdir()) == []
