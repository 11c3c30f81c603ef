"""A price that a time limit cut short is never taken for a network's cost."""

import json
import time
from itertools import count

import numpy as np
import pytest

import bnc
from bnc.engine.checkpoint import _checksum

MODEL = bnc.Model("expected", hubs=1)


@pytest.fixture
def instance():
    """Two cheap hubs whose failure loses everything, and a dear one that never fails."""
    n = 12
    points = np.random.default_rng(0).uniform(0, 100, (n, 2))
    hub_costs = np.append([1, 1, 1000], np.full(n - 3, np.inf))
    options = {"link_costs": 0, "failure": 0, "lost_cost": 1e6, "distribution": 2, "hub_costs": hub_costs}
    distance = np.linalg.norm(points[:, None] - points, axis=2)
    return bnc.make_instance(
        distance, np.full((n, n), n**-2), hub_failure=np.where(hub_costs == 1, 0.005, 0), **options
    )


def stopped_at_once(instance, monkeypatch, **arguments):
    """On a clock by which every pricing is slow, as it is at a thousand nodes."""
    with monkeypatch.context() as patched:
        patched.setattr(time, "perf_counter", map(float, count()).__next__)
        return bnc.solve(instance, MODEL, limits=bnc.Limits(seconds=0), **arguments)


def test_a_resumed_search_still_finds_the_dear_hub(instance, monkeypatch, tmp_path):
    optimum, shown = bnc.solve(instance, MODEL), []
    stopped_at_once(instance, monkeypatch, checkpoints=bnc.Checkpoints(save=tmp_path / "c"), observers=shown.append)
    resumed = bnc.solve(instance, MODEL, checkpoints=bnc.Checkpoints(resume=tmp_path / "c"))
    assert optimum.hubs == resumed.hubs == (2,) and resumed.status == "optimal"
    assert min(progress.objective for progress in shown) >= optimum.objective


def test_a_better_start_is_kept(instance, monkeypatch):
    assert stopped_at_once(instance, monkeypatch, start=bnc.Network([2], [(2, 2)])).hubs == (2,)


def test_the_removals_of_release_1_1_are_not_trusted(instance, monkeypatch, tmp_path):
    path = tmp_path / "c"
    stopped_at_once(instance, monkeypatch, checkpoints=bnc.Checkpoints(save=path))
    document = json.loads(path.read_text())
    content = document["content"]
    del content["removals_are_sound"]
    content.update(columns=None, frontier=None, screening={"hubs": [1, 2], "bound": 0.0, "removed_bound": "inf"})
    path.write_text(json.dumps(document | {"sha256": _checksum(content)}))
    resumed = bnc.solve(instance, MODEL, checkpoints=bnc.Checkpoints(resume=path))
    assert resumed.hubs == (2,) and any("release 1.1" in notice for notice in resumed.notices)
