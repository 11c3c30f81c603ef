"""docs/benders.py, against enumeration."""

import runpy
from itertools import product

import numpy as np
import pytest

from bnc.engine import Point, solve
from tests.support import ROOT

EXAMPLE = runpy.run_path(ROOT / "docs/benders.py")


@pytest.mark.parametrize("seed", range(5))
def test_it_finds_the_cheapest_sites(seed):
    opening, serving = EXAMPLE["random_costs"](sites=8, customers=25, seed=seed)
    choices = [np.array(choice) for choice in product([False, True], repeat=8) if any(choice)]
    least = min(opening[is_open].sum() + serving[:, is_open].min(axis=1).sum() for is_open in choices)
    result = solve(EXAMPLE["location_problem"](opening, serving))
    assert result.status == "optimal"
    assert result.objective == pytest.approx(least)


def test_the_cut_that_the_manual_works_out():
    problem = EXAMPLE["location_problem"](np.ones(3), np.array([[2.0, 5.0, 9.0]]))
    half_open = Point(np.array([0.5, 0.5, 0.5, 0]), False, 0, problem.columns.lower, problem.columns.upper)
    (cut,) = problem.required["Benders"](half_open)
    assert (list(cut.values), cut.lower) == ([3, 0, 0, 1], 5)
