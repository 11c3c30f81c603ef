import itertools
import runpy
import subprocess
import sys

import numpy as np
import pytest

from bnc import InputError
from bnc.engine import BestBound, Checkpoints, DepthFirst, Hybrid, Limits, MostFractional, Reliability, Strategy, solve
from bnc.engine.run import Run
from tests.engine.problems import knapsack, random_mip
from tests.support import ROOT

TUTORIAL = runpy.run_path(ROOT / "docs/tsp.py")


@pytest.mark.parametrize("selection", [BestBound(), DepthFirst(), Hybrid()], ids=repr)
@pytest.mark.parametrize("branching", [MostFractional(), Reliability()], ids=repr)
@pytest.mark.parametrize("lp", ["clp", "mip"])
def test_every_strategy_finds_the_optimum(lp, branching, selection):
    for problem, value, *_ in [knapsack(1, 12), *map(random_mip, range(5))]:
        result = solve(problem, strategy=Strategy(branching=branching, selection=selection, lp=lp))
        assert result.objective == pytest.approx(value, abs=1e-4)


def test_a_rule_and_a_selection_of_ones_own():
    class BreadthFirst:
        def rank(self, bound, depth):
            return depth

        def dive(self, bound, best_bound, cutoff):
            return False

    def last_column(candidates):
        depths.append(candidates.depth)
        return candidates.columns[-1]

    (problem, value), depths = knapsack(0, 10), []
    assert solve(problem, strategy=Strategy(branching=last_column, selection=BreadthFirst())).objective == value
    assert depths == sorted(depths) and depths[-1] > 2
    with pytest.raises(ValueError, match="not a candidate"):
        solve(problem, strategy=Strategy(branching=lambda _: 99))


def test_a_search_in_small_steps_reaches_the_optimum(tmp_path):
    (problem, value), path = knapsack(2, 16), tmp_path / "search.json"
    steps = [solve(problem, limits=Limits(nodes=20), checkpoints=Checkpoints(save=path))]
    while steps[-1].status != "optimal":
        steps.append(solve(problem, limits=Limits(nodes=20), checkpoints=Checkpoints(save=path, resume=path)))
    assert len(steps) > 2 and steps[-1].objective == value and steps[1].stats.nodes == 40
    assert [step.bound for step in steps] == sorted(step.bound for step in steps)
    with pytest.raises(InputError, match="another problem"):
        solve(knapsack(3, 16)[0], checkpoints=Checkpoints(resume=path))


def held_karp(distance):
    cities = range(1, len(distance))
    best = {(frozenset([city]), city): distance[0, city] for city in cities}
    for size in cities[1:]:
        for seen in map(frozenset, itertools.combinations(cities, size)):
            for last in seen:
                best[seen, last] = min(best[seen - {last}, before] + distance[before, last] for before in seen - {last})
    return min(best[frozenset(cities), last] + distance[last, 0] for last in cities)


@pytest.mark.parametrize("seed", range(10))
def test_the_tutorial_equals_dynamic_programming(seed):
    distance = TUTORIAL["random_distances"](11, seed)
    if seed % 2:
        noise = np.random.default_rng(seed).uniform(0, 500, distance.shape)
        distance = noise + noise.T
    assert solve(TUTORIAL["tsp_problem"](distance)).objective == pytest.approx(held_karp(distance))


def test_the_tutorial_runs_as_a_script():
    done = subprocess.run([sys.executable, ROOT / "docs/tsp.py", "40"], capture_output=True, text=True, check=True)
    assert done.stdout.startswith("optimal") and "incumbent" in done.stderr


def test_observers_hear_the_latest_state_again_during_a_long_step(monkeypatch):
    monkeypatch.setattr("bnc.engine.run._SECONDS_OF_SILENCE", 0)
    heard, saved = [], []
    run = Run(Limits(), [heard.append])
    run.add_listener(saved.append)
    run.emit(10.0, 4.0, 1, "heuristic")
    run.poll()
    assert [(event.objective, event.bound, event.found_by) for event in heard] == [(10, 4, "heuristic"), (10, 4, None)]
    assert saved == heard[:1]
