"""One contract for both LP back ends."""

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from bnc.engine import Row, Rows
from bnc.engine.lp.certificates import dual_bound, elastic_ray, proves_infeasible
from bnc.engine.lp.protocol import LPLimits, LPStatus
from bnc.engine.search import lp_factory


@pytest.fixture(params=["clp", "mip"])
def factory(request):
    return lp_factory(request.param)


def solved(factory, cost, rows, lower, upper):
    lp = factory(np.array(cost, float))
    lp.add_rows(Rows.of(rows))
    lp.set_bounds(np.array(lower, float), np.array(upper, float))
    return lp, lp.solve(LPLimits())


@pytest.mark.parametrize("seed", range(12))
def test_follows_highs_through_changes_of_rows_and_bounds(factory, seed, capfd):
    random, width = np.random.default_rng(seed), 8
    cost, rows = random.normal(size=width), []
    lp = factory(cost)
    for _ in range(8):
        sides = [(-1, np.inf), (-np.inf, 1), (-1, 2), (0.5, 0.5)]
        added = [Row(np.arange(width), random.normal(size=width), *sides[random.integers(4)]) for _ in range(3)]
        lp.add_rows(Rows.of(added))
        rows += added
        gone = np.sort(random.choice(len(rows), 2, replace=False))
        lp.delete_rows(gone)
        rows = [row for number, row in enumerate(rows) if number not in gone]
        lower, upper = random.choice([-1.0, 0], width), random.choice([0.0, 1, 3], width)
        lp.set_bounds(lower, upper)

        result, packed = lp.solve(LPLimits()), Rows.of(rows)
        constraint = LinearConstraint([row.values for row in rows], packed.lower, packed.upper)
        reference = milp(cost, constraints=constraint, bounds=Bounds(lower, upper))
        if reference.success:
            assert result.status is LPStatus.OPTIMAL and packed.violation(result.x).max() < 1e-6
            assert cost @ result.x == pytest.approx(reference.fun, abs=1e-6)
            assert dual_bound(cost, packed, lower, upper, result.duals)[0] == pytest.approx(reference.fun, abs=1e-6)
        else:
            assert result.status is LPStatus.INFEASIBLE
        ray = elastic_ray(factory, packed, lower, upper, LPLimits())
        assert proves_infeasible(packed, lower, upper, ray) == (not reference.success)
    assert capfd.readouterr().out == ""


def test_without_rows(factory):
    assert solved(factory, [1, -1], [], [0, 0], [2, 3])[1].x.tolist() == [0, 3]


def test_an_empty_row_counts(factory):
    assert solved(factory, [1], [Row([], lower=1)], [0], [1])[1].status is LPStatus.INFEASIBLE


def test_unbounded(factory):
    assert solved(factory, [-1, 0], [Row([0, 1], lower=1)], [0, 0], [np.inf, 1])[1].status is LPStatus.UNBOUNDED


def test_results_outlive_the_model(factory):
    lp, first = solved(factory, [1, 2], [Row([0, 1], lower=1)], [0, 0], [1, 1])
    lp.add_rows(Rows.of([Row([1], lower=1)] * 50))
    assert lp.solve(LPLimits()).x == pytest.approx([0, 1], abs=1e-9)
    assert [*first.x, *first.duals] == pytest.approx([1, 0, 1], abs=1e-9)


def test_limits_do_not_persist(factory):
    lp, _ = solved(factory, [1, 2, 3], [], [0, 0, 0], [1, 1, 1])
    lp.add_rows(Rows.of([Row([0, 1], lower=1), Row([1, 2], lower=1.5)]))
    assert lp.solve(LPLimits(cutoff=0.1, iterations=0, seconds=0)).status in (LPStatus.STOPPED, LPStatus.OPTIMAL)
    assert lp.solve(LPLimits()).x.tolist() == [0, 1, 0.5]


def test_a_basis_if_there_is_one_restarts_at_the_optimum(factory):
    rows = [Row([0, 1], lower=1), Row([1, 2], lower=1.5)]
    lp, first = solved(factory, [1, 2, 3], rows, [0, 0, 0], [1, 1, 1])
    other, _ = solved(factory, [1, 2, 3], rows, [0, 0, 0], [1, 0.5, 1])
    other.set_bounds(np.zeros(3), np.ones(3))
    if basis := lp.basis():
        other.set_basis(basis)
    again = other.solve(LPLimits())
    assert (again.x.tolist(), again.iterations) == (first.x.tolist(), 0)
