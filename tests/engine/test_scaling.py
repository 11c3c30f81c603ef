"""Numbers far apart: the engine finds the optimum, or says that it could not prove one."""

import numpy as np
import pytest

from bnc.engine import Columns, Problem, Row, Rows, Status, solve
from bnc.engine.events import proven_status
from bnc.engine.lp.certificates import dual_bound, implied_bounds


@pytest.mark.parametrize("huge", [1e9, 1e13, 1e20])
def test_huge_costs_do_not_hide_a_small_optimum(huge):
    result = solve(Problem(Columns([huge] * 4 + [-1, 1, 1]), [Row([4, 5, 6], upper=2)]))
    assert (result.status, result.objective) == ("optimal", -1) and result.gap <= 1e-6


@pytest.mark.parametrize("lazy", [False, True])
@pytest.mark.parametrize("coefficient", [1e-6, 1e-9, 1e-15])
def test_a_tiny_coefficient_is_not_infeasible(coefficient, lazy):
    columns, rows = Columns([1], upper=np.inf, integer=False), [Row([0], coefficient, lower=1)]
    given = Problem(columns, required={"row": lambda _: rows}) if lazy else Problem(columns, rows)
    result = solve(given)
    assert result.status == "optimal" and result.objective == pytest.approx(1 / coefficient)


def test_a_tiny_cost_counts_over_a_long_range():
    columns = Columns([1e7] * 3 + [-1e-5], upper=[1, 1, 1, np.inf], integer=[True] * 3 + [False])
    result = solve(Problem(columns, [Row([0, 1, 2], lower=1), Row([3], upper=1e11)]))
    assert result.status == "optimal" and result.objective == pytest.approx(9e6)


def test_a_row_of_tiny_terms_is_still_a_row():
    assert solve(Problem(Columns([1, 2]), [Row([0, 1], 1e-9, lower=1e-9)])).objective == 1


def test_a_small_reduced_cost_proves_nothing_against_an_infinite_bound():
    bound, _ = dual_bound(np.array([-1e-12]), Rows.of([]), np.zeros(1), np.array([np.inf]), np.zeros(0))
    assert bound == -np.inf


def test_bounds_follow_from_rows_in_a_chain():
    rows = Rows.of([Row([0], 2, upper=8), Row([0, 1], [-3, 1], upper=1), Row([1, 2], lower=0)])
    lower, upper = implied_bounds(rows, np.array([0, 0, -np.inf]), np.full(3, np.inf))
    assert [*lower, *upper] == pytest.approx([0, 0, -13, 4, 13, np.inf])


@pytest.mark.parametrize(
    ("claimed", "objective", "bound", "status"),
    [
        (Status.OPTIMAL, 0, -1, "unproven"),
        (Status.OPTIMAL, 100, 99.99, "unproven"),
        (Status.OPTIMAL, 100, 99.99999, "optimal"),
        (Status.INFEASIBLE, np.inf, 5, "unproven"),
        (Status.OPTIMAL, np.inf, np.inf, "infeasible"),
        (Status.TIME_LIMIT, 100, 0, "time_limit"),
    ],
)
def test_the_last_guard(claimed, objective, bound, status):
    assert proven_status(claimed, objective, bound, 1e-6) == status


@pytest.mark.parametrize(
    "make",
    [
        lambda: Problem(Columns([1, 1]), [Row([0.5, 1.7])]),
        lambda: Problem(Columns([1, 1]), [Row([2**32])]),
        lambda: Problem(Columns([1, 1]), implications=[(0.5, 1)]),
        lambda: Problem(Columns([1, 1]), Rows(np.array([0, 1]), np.array([0.5]), *np.ones((3, 1)))),
        lambda: Rows.uniform(np.array([[0.5, 1]]), 1),
    ],
)
def test_columns_are_never_rounded(make):
    with pytest.raises(ValueError, match="whole numbers"):
        make()


def test_whole_floats_still_name_columns():
    assert solve(Problem(Columns([1, 2]), [Row([0.0, 1.0], lower=1)])).objective == 1
