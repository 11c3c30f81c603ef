"""The first seeds of bench/differential, and those that once failed."""

import pytest

from bench.differential.engine_trial import engine_trial
from bench.differential.hub_trial import hub_trial, terms_trial


@pytest.mark.parametrize("seed", [*range(18), 1183, 51848])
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


@pytest.mark.parametrize("seed", range(20))
def test_odd_instances_with_vehicles(seed):
    assert "not the optimum" not in terms_trial(seed, with_vehicles=True)
