"""The first seeds of bench/differential, and those that once failed."""

import numpy as np
import pytest

import bnc
from bench.differential.engine_trial import engine_trial
from bench.differential.hub_trial import hub_trial, terms_trial
from bench.differential.odd_instances import odd_instance, odd_model


@pytest.mark.parametrize("seed", [*range(18), 1183])
def test_odd_instances(seed):
    assert "unproven" not in hub_trial(seed)


@pytest.mark.parametrize("first", range(0, 200, 50))
def test_badly_scaled_problems(first):
    outcomes = [engine_trial(seed) for seed in (*range(first, first + 50), 262, 480, 758, 96685)]
    assert outcomes.count("unproven") <= 3


@pytest.mark.parametrize("seed", [*range(12), 80552])
def test_odd_instances_with_failures(seed):
    assert "unproven" not in hub_trial(seed, expected=True)


@pytest.mark.parametrize("seed", range(40))
def test_odd_instances_with_a_planners_prices(seed):
    assert "unproven" not in terms_trial(seed)


@pytest.mark.parametrize("seed", range(8, 22))
def test_odd_instances_with_vehicles(seed):
    assert "not the optimum" not in terms_trial(seed, with_vehicles=True)


def test_cbc_fixes_no_column_that_only_later_cuts_need():
    random = np.random.default_rng(51848)
    n = int(random.integers(1, 13))
    instance = odd_instance(random, n)
    model = odd_model(random, n)
    assert bnc.solve(instance, model, method="cbc").objective == pytest.approx(bnc.solve(instance, model).objective)
