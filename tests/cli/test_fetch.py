"""Downloads go to a server of the test's own, on loopback."""

import hashlib
import json
import socket
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest

from bnc import read_instance
from bnc.io import benchmarks
from tests.io.sample import AP, DISTANCE, FLOW, HUB_COST, ROWS, TRAILER, labelled, save_workbook, text
from tests.support import SHARED, needs_public_data


@pytest.fixture
def serve(tmp_path, monkeypatch):
    """Starts a mirror of a folder, and returns the list of paths that are requested."""
    servers, requests = [], []

    class Handler(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            requests.append(self.path)

    def start(folder):
        servers.append(server := ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder)))
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("BNC_MIRROR", f"http://127.0.0.1:{server.server_port}")
        return requests

    monkeypatch.setenv("BNC_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.chdir(tmp_path)
    yield start
    for server in servers:
        server.shutdown()
        server.server_close()


@pytest.fixture
def requests(serve, tmp_path, monkeypatch):
    """A mirror with made-up data under the real names."""
    mirror = tmp_path / "mirror"
    for folder in ("ap", "cab", "tr"):
        (mirror / folder).mkdir(parents=True)
    (mirror / "ap/ap25.txt").write_text(text(AP + TRAILER))
    (mirror / "ap/FcostL.25").write_text(text(HUB_COST[:, None]))
    (mirror / "ap/FcostT.25").write_text(text(2 * HUB_COST[:, None]))
    (mirror / "cab/cab25.txt").write_text(text(ROWS))
    save_workbook(
        mirror / "tr/tr81.xlsx", flow_original=FLOW.tolist(), flow_normalized=[[1]], km=labelled(DISTANCE, range(5))
    )
    for path in mirror.glob("*/*"):
        monkeypatch.setitem(
            benchmarks.SHA256, f"{path.parent.name}/{path.name}", hashlib.sha256(path.read_bytes()).hexdigest()
        )
    return serve(mirror)


def test_fetch_adds_hub_costs_credits_and_caches(requests, cli):
    assert "Ernst and Krishnamoorthy" in cli("fetch", "ap25").err
    assert cli("fetch", "AP25T", "--output", "tight.json").status == 0
    assert np.array_equal(read_instance("ap25.txt").hub_cost, HUB_COST)
    assert np.array_equal(read_instance("tight.json").hub_cost, 2 * HUB_COST)
    assert np.allclose(read_instance("tight.json").distance, read_instance("ap25.txt").distance)
    assert requests == ["/ap/ap25.txt", "/ap/FcostL.25", "/ap/FcostT.25"]


@pytest.mark.parametrize("name", ["cab25", "tr81"])
def test_flows_are_normalised_by_convention(name, requests, cli):
    assert read_instance(cli("fetch", name).out.strip()).flow.sum() == pytest.approx(1)


@pytest.mark.parametrize("name", ["ap25.txt", "cab25.txt"])
def test_solve_fetches_a_missing_benchmark_once_and_says_so(name, requests, cli):
    first, second = cli("solve", name, "--json"), cli("solve", name, "--json")
    assert "fetching" in first.err and "fetching" not in second.err
    assert first.json["objective"] == second.json["objective"]


def test_a_wrong_checksum_writes_nothing(requests, cli, tmp_path):
    (tmp_path / "mirror/ap/ap25.txt").write_text("changed")
    done = cli("fetch", "ap25")
    assert done.status == 2 and "SHA-256" in done.err and not (tmp_path / "ap25.txt").exists()


def test_a_users_file_is_not_replaced(requests, cli, tmp_path):
    (tmp_path / "ap25.txt").write_text("mine")
    assert cli("fetch", "ap25").status == 2 and (tmp_path / "ap25.txt").read_text() == "mine"
    assert cli("fetch", "ap25", "--force").status == 0


def test_offline_names_the_bundled_instance(serve, cli, monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("BNC_MIRROR", f"http://127.0.0.1:{deaf.getsockname()[1]}")
        done = cli("solve", "ap25.txt")
    assert done.status == 2 and "towns25.txt" in done.err and "BNC_MIRROR" in done.err


def test_an_unknown_name_lists_the_known_ones(cli):
    assert "ap200t" in cli("fetch", "ap7").err


@needs_public_data
def test_every_benchmark_from_a_mirror_of_the_real_data(serve, cli):
    serve(SHARED / "data")
    assert all(cli("fetch", name).status == 0 for name in benchmarks.BENCHMARKS)
    done = cli("solve", "ap25.txt", "--alpha", 0.2, "--lambda", 4, "--json")
    assert json.loads(done.out)["objective"] == pytest.approx(170141.80539)


@pytest.mark.parametrize(
    ("answers", "status", "message"),
    [([404], 2, "404 Not Found"), ([429] * 4, 2, "429 Too Many"), ([429, 503], 0, "Wrote"), ([403], 2, "403")],
)
def test_a_refusal_is_named_and_what_may_pass_is_retried(answers, status, message, requests, cli, monkeypatch):
    honest, waiting = SimpleHTTPRequestHandler.do_GET, list(answers)
    monkeypatch.setattr(
        SimpleHTTPRequestHandler, "do_GET", lambda self: self.send_error(waiting.pop(0)) if waiting else honest(self)
    )
    monkeypatch.setattr("bnc.io.fetching._PAUSE_SECONDS", (0, 0, 0))
    done = cli("fetch", "cab25")
    assert (done.status, waiting) == (status, []) and message in done.err and "online" not in done.err


def test_a_cache_that_cannot_be_written_is_named(requests, cli, tmp_path):
    (tmp_path / "cache").write_text("a file is in the way")
    done = cli("fetch", "cab25")
    assert done.status == 2 and "cannot write the cache" in done.err and "online" not in done.err
