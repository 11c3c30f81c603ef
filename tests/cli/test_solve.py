import os
import signal

import pytest

from tests.support import INSTANCES, SLOW, start_cli, strict_json

TOWNS = INSTANCES / "towns10.json"


def test_summary_names_hubs_costs_connectivity_and_assumptions(cli):
    done = cli("solve", TOWNS, "--lambda", 3)
    names = strict_json(TOWNS.read_text())["names"]
    assert done.status == 0 and "incumbent" in done.err
    assert all(
        f"{hub} {names[hub - 1]}" in done.out for hub in cli("solve", TOWNS, "--lambda", 3, "--json").json["hubs"]
    )
    assert all(words in done.out for words in ("Proven optimal", "routing", "edge connectivity", "paper's formula"))


def test_json_is_alone_on_standard_output_and_equals_the_file(tmp_path):
    process = start_cli("solve", TOWNS, "--json", "--output", tmp_path / "out.json")
    solution = strict_json(process.communicate()[0])
    assert solution == strict_json((tmp_path / "out.json").read_text())
    assert (solution["format"], solution["version"], solution["status"]) == ("bnc-solution", 1, "optimal")
    assert sum(solution["costs"].values()) == pytest.approx(solution["objective"])
    assert {"cutset", "routing"} <= solution["stats"]["cuts"].keys()


def test_quiet_shows_no_progress(cli):
    assert cli("solve", TOWNS, "--quiet").err == ""


def test_infeasible(cli):
    done = cli("solve", TOWNS, "--lambda", 11, "--json")
    assert (done.status, done.json["status"], done.json["objective"]) == (3, "infeasible", None)
    assert "at least 11 hubs" in cli("solve", TOWNS, "--lambda", 11).out


def test_a_limit_before_any_network(cli, tmp_path):
    two_triangles = [" ".join("1" if k // 3 == l // 3 else "inf" for l in range(6)) for k in range(6)]
    (tmp_path / "links.txt").write_text("\n".join(two_triangles))
    flags = ["--nodes", 6, "--hubs", 4, "--link-costs", tmp_path / "links.txt"]
    done = cli("solve", TOWNS, *flags, "--node-limit", 0, "--json")
    assert (done.status, done.json["status"], done.json["hubs"]) == (4, "node_limit", None)


def test_time_limit_keeps_the_best_network(cli):
    done = cli("solve", *SLOW, "--time-limit", 0.3, "--json")
    assert (done.status, done.json["status"]) == (0, "time_limit")
    assert done.json["bound"] < done.json["objective"]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_interrupt_prints_and_writes_the_best_network(number, tmp_path):
    process = start_cli("solve", *SLOW, "--output", tmp_path / "out.json")
    assert any("incumbent" in line for line in process.stderr)
    process.send_signal(number)
    out, err = process.communicate(timeout=60)
    assert process.returncode == 130 and "Interrupted: best cost" in out and "Traceback" not in err
    assert strict_json((tmp_path / "out.json").read_text())["status"] == "interrupted"


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--lambda", 1], "--lambda is 1"),
        (["--gap", 5], "0.01 is 1%"),
        (["--time-limit", "nan"], "time limit"),
        (["--hub-costs", "missing.txt"], "missing.txt: no such file"),
        (["--output", "nowhere/out.json"], "does not exist"),
        (["--output", TOWNS], "already reads"),
    ],
)
def test_bad_usage(flags, message, cli):
    done = cli("solve", TOWNS, *flags)
    assert (done.status, done.out) == (2, "") and message in done.err


def test_live_display_on_a_terminal_keeps_names_as_text(tmp_path):
    path = tmp_path / "marked.json"
    path.write_text(TOWNS.read_text().replace("towns10", "[/bold] x\\u001b[2J"))
    reader, terminal = os.openpty()
    process = start_cli("solve", path, stderr=terminal, env=os.environ | {"TERM": "xterm"})
    os.close(terminal)
    shown = b""
    try:
        while chunk := os.read(reader, 4096):
            shown += chunk
    except OSError:
        os.close(reader)
    assert "\x1b" not in process.communicate()[0] and b"\x1b[2J" not in shown
    assert all(word in shown for word in (b"[/bold] x", b"incumbent", b"bound", b"gap", b"open", b"routing"))


@pytest.mark.parametrize("name", ["towns10.json", "towns15.json", "towns25.txt", "towns50.json"])
def test_bundled_instances_are_found_from_any_folder(name, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = cli("solve", name, "--lambda", 4, "--json")
    assert done.json["status"] == "optimal" and "bundled" in done.err


def test_generated_layouts_hold_the_same_instance(cli, tmp_path):
    values = []
    for name in ("a.json", "a.txt"):
        assert cli("generate", "--nodes", 8, "--seed", 5, "--output", tmp_path / name).status == 0
        values.append(cli("solve", tmp_path / name, "--json").json["objective"])
    assert values[0] == pytest.approx(values[1])


def test_a_plain_solve_imports_nothing_slow():
    process = start_cli(
        "solve", "towns25.txt", "--lambda", 4, "--json", "--quiet", env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    )
    imported = {line.rpartition("|")[2].strip() for line in process.communicate()[1].splitlines()}
    slow = {"numpy.ma", "networkx", "mip", "rich", "matplotlib", "pandas", "python_calamine", "separation.chains"}
    unneeded = {"bnc.engine.covers", "bnc.engine.root", "bnc.formulations.spoke_rows"}
    assert "numpy" in imported and not imported & (slow | unneeded)
