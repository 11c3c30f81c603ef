"""Random instances, and answers worked out without the solver."""

import itertools
import json
import os
import signal
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import bnc

ROOT = Path(__file__).parent.parent
INSTANCES = ROOT / "instances"
DATA = ROOT / "tests" / "data"
SHARED = Path(os.environ.get("BNC_TEST_DATA", ROOT.parent / "shared"))
needs_public_data = pytest.mark.skipif(
    not (SHARED / "data").is_dir(), reason="the public benchmark data is absent (BNC_TEST_DATA names its folder)"
)


def random_arrays(seed, n):
    """Asymmetric distances, zero flows, forbidden links and hubs, and costs from trifling to dear."""
    random = np.random.default_rng(seed)
    distance = random.uniform(1, 100, (n, n))
    if seed % 3 == 0:
        distance = (distance + distance.T) / 2
    np.fill_diagonal(distance, 0)
    flow = random.integers(1, 20, (n, n)) * (random.random((n, n)) < 0.7)
    link_cost = random.uniform(0, random.choice([5, 200, 1500]), (n, n))
    link_cost[random.random((n, n)) < random.choice([0, 0.1])] = np.inf
    hub_cost = random.uniform(0, random.choice([10, 500, 4000]), n)
    hub_cost[random.random(n) < 0.05] = np.inf
    failure = random.uniform(0, random.choice([0.3, 1]), (n, n))
    options = {
        "hub_costs": hub_cost,
        "link_costs": (link_cost + link_cost.T) / 2,
        "failure": np.triu(failure) + np.triu(failure, 1).T,
        "alpha": random.choice([0.2, 0.8]),
        "collection": random.choice([1, 1, 3]),
    }
    return distance, flow, options


def random_instance(seed, n):
    distance, flow, options = random_arrays(seed, n)
    return bnc.make_instance(distance, flow, **options)


def in_a_row(**options):
    """A, B and C in a row, 10 apart. A sends 7 to C, and B sends 20."""
    distance = 10.0 * np.abs(np.subtract.outer(range(3), range(3)))
    return bnc.make_instance(distance, [[0, 0, 7], [0, 0, 20], [0, 0, 0]], names=list("ABC"), hub_costs=5, **options)


def all_links(n):
    return list(itertools.combinations_with_replacement(range(n), 2))


def path_costs(instance, link):
    """C[o, d] over one link, by the definition."""
    one_way = [
        instance.collection * instance.distance[:, [k]]
        + instance.transfer[k, l]
        + instance.distribution * instance.distance[[l], :]
        for k, l in (link, link[::-1])
    ]
    return instance.flow * np.minimum(*one_way)


def feasible_link_sets(hubs, model):
    """The links among `hubs`, and a 0/1 row for each set of them that the model's own constraints allow."""
    links = list(itertools.combinations_with_replacement(hubs, 2))
    y = (np.arange(2 ** len(links))[:, None] >> np.arange(len(links))) & 1
    y = y[y.sum(axis=1) >= (2 if model.kind == "backup" else 1)]
    if model.kind == "lambda":
        for size in range(1, max(len(hubs), 2)):
            for inside in itertools.combinations(hubs, size):
                crossing = y @ [(k in inside) != (l in inside) for k, l in links]
                y = y[np.all([crossing + y[:, links.index((k, k))] >= model.lam for k in inside], axis=0)]
    return links, y.astype(bool)


def routing_costs(instance, model, links, y):
    paths = np.array([path_costs(instance, link).ravel() for link in links])
    p = [instance.failure[link] for link in links]
    if model.kind == "backup":
        pairs = itertools.permutations(range(len(links)), 2)
        choices = [(y[:, e] & y[:, f], (1 - p[e]) * paths[e] + p[e] * paths[f]) for e, f in pairs]
    else:
        beta = model.beta if model.kind == "lambda" else 0
        choices = [(y[:, e], (1 + beta * p[e]) * paths[e]) for e in range(len(links))]
    best = np.full((len(y), paths.shape[1]), np.inf)
    for is_open, cost in choices:
        best[is_open] = np.minimum(best[is_open], cost)
    return best.sum(axis=1)


def enumerate_optimum(instance, model):
    """The least cost and a network that has it; (inf, None) if there is none."""
    best = (np.inf, None)
    for size in [model.hubs] if model.hubs else range(1, instance.n + 1):
        for hubs in itertools.combinations(range(instance.n), size):
            links, y = feasible_link_sets(hubs, model)
            setup = instance.hub_cost[list(hubs)].sum() + np.where(y, [instance.link_cost[e] for e in links], 0).sum(1)
            y, setup = y[setup < best[0]], setup[setup < best[0]]
            if len(y) and (total := setup + routing_costs(instance, model, links, y)).min() < best[0]:
                best = (total.min(), bnc.Network(hubs, itertools.compress(links, y[total.argmin()])))
    return best


def assert_optimal(solution, value):
    if np.isinf(value):
        assert (solution.status, solution.network) == ("infeasible", None)
    else:
        assert solution.status == "optimal"
        assert solution.objective == pytest.approx(value, rel=2e-6, abs=0)
        assert value * (1 - 2e-6) <= solution.bound <= value * (1 + 1e-8)


def start_cli(*arguments, **options):
    """The real program, in a process of its own."""
    command = [sys.executable, "-m", "bnc", *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    # A shell starts background jobs with Ctrl-C ignored, and the program would inherit that.
    hear_ctrl_c = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    return subprocess.Popen(command, cwd=ROOT, preexec_fn=hear_ctrl_c, **(pipes | options))


def strict_json(text):
    return json.loads(text, parse_constant=lambda name: pytest.fail(f"{name} is not JSON"))


# Cheap hubs and dear links: a search that is far from done after a few seconds.
SLOW = [INSTANCES / "towns50.json", "--hub-costs", 300, "--link-cost-per-distance", 8, "--loop-cost", 9000]
SLOW += ["--alpha", 0.2, "--lambda", 3]
