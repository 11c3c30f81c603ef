"""Whatever the LP solver claims, bounds stay valid and no status is false."""

from dataclasses import replace

import numpy as np
import pytest

import bnc
from bnc.engine import Limits, Reliability, Strategy, solve
from bnc.engine.lp.clp import ClpLP
from bnc.engine.lp.protocol import LPResult, LPStatus
from tests.engine.problems import knapsack, random_mip
from tests.support import assert_optimal, enumerate_optimum, random_instance

FAULTS = {
    "gives up": lambda result, _: LPResult(LPStatus.FAILED),
    "stops early": lambda result, _: replace(result, status=LPStatus.STOPPED, duals=result.duals / 2),
    "false infeasible": lambda result, random: LPResult(LPStatus.INFEASIBLE, ray=random.normal(size=len(result.duals))),
    "false unbounded": lambda result, _: LPResult(LPStatus.UNBOUNDED),
    "wrong duals": lambda result, random: replace(result, duals=100 * random.normal(size=len(result.duals))),
    "wrong point": lambda result, random: replace(
        result, status=LPStatus.OPTIMAL, x=random.integers(0, 2, len(result.x)) * 1.0
    ),
    "not a number": lambda result, _: LPResult(LPStatus.OPTIMAL, result.x * np.nan, result.duals * np.nan),
}


@pytest.fixture(params=FAULTS)
def inject(request, monkeypatch):
    def start(rate):
        random, honest = np.random.default_rng(0), ClpLP.solve

        def faulty(self, limits):
            result = honest(self, limits)
            return FAULTS[request.param](result, random) if random.random() < rate else result

        monkeypatch.setattr(ClpLP, "solve", faulty)

    return start


@pytest.mark.parametrize("rate", [0.3, 1])
def test_the_optimum_is_still_found(inject, rate):
    problem, value = knapsack(0, 7)
    inject(rate)
    events = []
    result = solve(problem, strategy=Strategy(branching=Reliability()), observers=[events.append])
    assert (result.status, result.objective) == ("optimal", value)
    assert all(event.bound <= value + 1e-9 for event in events)


@pytest.mark.parametrize("seed", range(4))
def test_with_continuous_columns_it_may_give_up_but_never_lies(inject, seed):
    problem, value, _ = random_mip(seed, 8)
    inject(0.3)
    result = solve(problem, limits=Limits(nodes=150))
    assert result.bound <= value + 1e-5 and value - 1e-5 <= result.objective
    assert result.status in ("node_limit", "unproven") or result.objective == pytest.approx(value, abs=1e-4)


@pytest.mark.parametrize(("rate", "n"), [(0.3, 5), (1, 3)])
@pytest.mark.parametrize("model", [bnc.Model(lam=2), bnc.Model("backup")], ids=lambda model: model.kind)
def test_hub_networks(inject, rate, n, model, tune):
    tune({"screening.from_hubs": 1, "screening.from_hubs_with_dear_cuts": 1})
    instance = random_instance(4, n)
    value, network = enumerate_optimum(instance, model)
    inject(rate)
    assert_optimal(bnc.solve(instance, model, debug_solution=network), value)
