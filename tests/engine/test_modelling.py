"""Names, matrices, exports, duals, reasons and cover cuts."""

import itertools

import highspy
import numpy as np
import pyscipopt
import pytest
import scipy.sparse
from scipy import sparse
from scipy.optimize import linprog

from bnc.engine import (
    Columns,
    CoverCuts,
    Heaviest,
    Knapsack,
    Point,
    Problem,
    Row,
    Rows,
    Strategy,
    solve,
    solve_root,
)


def covering(seed):
    random = np.random.default_rng(seed)
    matrix = random.uniform(0, 5, (4, 7)) * (random.random((4, 7)) < 0.7)
    return random.uniform(1, 9, 7), matrix, random.uniform(3, 9, 4)


@pytest.mark.parametrize("kind", [np.array, sparse.csr_array, sparse.coo_matrix, sparse.csc_array, np.ndarray.tolist])
def test_rows_from_a_matrix(kind):
    _, matrix, sides = covering(0)
    rows = Rows.from_matrix(kind(matrix), lower=sides)
    assert rows.activity(np.arange(7.0)) == pytest.approx(matrix @ np.arange(7))
    assert rows.lower.tolist() == sides.tolist() and np.isinf(rows.upper).all()
    with pytest.raises(ValueError, match="4 rows"):
        Rows.from_matrix(kind(matrix), upper=[1, 2])


@pytest.mark.parametrize("seed", range(4))
def test_the_roots_duals_are_those_of_highs(seed):
    cost, matrix, sides = covering(seed)
    theirs = linprog(cost, -matrix, -sides, bounds=(0, 3))
    ours = solve_root(Problem(Columns(cost, upper=3), Rows.from_matrix(matrix, lower=sides)))
    assert ours.objective == pytest.approx(theirs.fun)
    assert ours.duals == pytest.approx(-theirs.ineqlin.marginals, abs=1e-8)
    assert ours.reduced_costs == pytest.approx(theirs.lower.marginals + theirs.upper.marginals, abs=1e-8)
    lazy = Problem(Columns(cost, upper=3), required={"all": lambda _: Rows.from_matrix(matrix, lower=sides)})
    assert solve_root(lazy).objective == pytest.approx(theirs.fun)


@pytest.mark.parametrize("ending", ["lp", "mps"])
def test_another_solver_reads_the_export(ending, tmp_path):
    cost, matrix, sides = covering(1)
    names = ["open[Köln]", "open(Köln)", "2nd", "end", "e1", "a b", "plain"]
    columns = Columns(cost, lower=[0, 0, -1, 0, 0, 0, 0], upper=3, integer=np.arange(7) % 2 == 0, names=names)
    problem = Problem(columns, Rows.from_matrix(matrix, lower=sides, upper=sides + 2))
    problem.write(tmp_path / f"problem.{ending}")
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(tmp_path / f"problem.{ending}"))
    assert {"plain", "a_b"} < {column.name for column in model.getVars()} and model.getNVars() == 7
    model.setParam("numerics/feastol", 1e-9)
    model.optimize()
    assert model.getObjVal() == pytest.approx(solve(problem).objective, rel=1e-7)


@pytest.mark.parametrize("ending", ["lp", "mps"])
@pytest.mark.parametrize("seed", range(6))
def test_highs_reads_back_every_number_and_column(seed, ending, tmp_path):
    random = np.random.default_rng(seed)
    names = ["name", "rhs", "bounds", "free", "x", "unused"]
    matrix = random.integers(-9, 9, (4, 6)) * 10.0 ** random.integers(-3, 9, (4, 6)) * 1.2345678901234
    matrix[:, 0] = 1
    matrix[:, -1] = 0
    cost = np.append(random.uniform(-1, 1, 5) * 123456789012.25, 0)
    lower, upper = -random.integers(0, 3, 6), random.integers(0, 10**9, 6)
    sides = random.uniform(0, 1e12, 4)
    columns = Columns(cost, lower=lower, upper=upper, integer=random.random(6) < 0.5, names=names)
    Problem(columns, Rows.from_matrix(matrix, lower=sides)).write(tmp_path / f"problem.{ending}")
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(tmp_path / f"problem.{ending}")) == highspy.HighsStatus.kOk
    read = highs.getLp()
    entries = scipy.sparse.csc_array((read.a_matrix_.value_, read.a_matrix_.index_, read.a_matrix_.start_), (4, 6))
    assert np.array_equal(entries.toarray(), matrix) and list(read.row_lower_) == sides.tolist()
    assert np.array_equal([read.col_cost_, read.col_lower_, read.col_upper_], [cost, lower, upper])
    assert [kind == highspy.HighsVarType.kInteger for kind in read.integrality_] == columns.integer.tolist()


def test_an_integer_bound_is_rounded_with_a_tolerance():
    assert solve(Problem(Columns([-1, 1], lower=[0, 0.07 * 100], upper=[0.29 * 100, 9]))).x.tolist() == [29, 7]


def test_rows_from_a_matrix_keep_its_width():
    with pytest.raises(ValueError, match="2 columns, but there are 3"):
        solve(Problem(Columns([1, 1, 1]), Rows.from_matrix(np.ones((1, 2)), lower=1)))


def test_the_reason_names_a_row_that_cannot_hold():
    columns = Columns([1, 1], integer=False, names=["wheat", "rye"])
    result = solve(Problem(columns, [Row([0], upper=5), Row([0, 1], [2, 1], lower=10)]))
    assert result.status == "infeasible"
    assert result.reason.startswith("row 1, 2 wheat + rye ≥ 10, cannot hold") and "upper=" in result.reason
    jointly = solve(Problem(columns, [Row([0, 1], lower=1.5), Row([0, 1], upper=1)]))
    assert "at once" in jointly.reason
    assert solve(Problem(columns)).reason is None


def test_errors_use_the_names():
    with pytest.raises(ValueError, match="see rye"):
        Columns([1, 1], lower=[0, 2], names=["wheat", "rye"])
    with pytest.raises(ValueError, match="2 distinct"):
        Columns([1, 1], names=["wheat", "wheat"])


def test_a_separator_may_return_one_row_or_none():
    def at_most_one(point):
        return Row([0, 1], upper=1) if point.x.sum() > 1 else None

    assert solve(Problem(Columns([-1, -2]), required={"one": at_most_one})).x.tolist() == [0, 1]


@pytest.mark.parametrize("wrong", [3, "row", ([0], 1), [None], {"a": 1}, np.ones(2), [Row([0, 1], [1, 2, 3])]])
def test_any_other_return_names_the_plug_in(wrong):
    with pytest.raises((TypeError, ValueError), match="'mine'"):
        solve(Problem(Columns([-1, -2]), required={"mine": lambda _: wrong}))


@pytest.mark.parametrize("seed", range(20))
def test_cover_cuts_remove_no_solution_and_every_overload(seed):
    random = np.random.default_rng(seed)
    switch = 7 if seed % 2 else None
    weights = random.integers(0 if switch else -4, 10, 7).astype(float)
    capacity = weights.clip(0).sum() / 2
    covers = CoverCuts([Knapsack(range(7), weights, capacity, switch)])
    corners = np.array([[*bits, 1.0] for bits in itertools.product((0, 1), repeat=7)])
    fits = corners[:, :7] @ weights <= capacity

    def cuts_at(x):
        return Rows.of(covers(Point(x, False, 0, np.zeros(8), np.ones(8))))

    assert all(cuts_at(corner).violation(corner).max() >= 1 for corner in corners[~fits])
    for x in random.random((10, 8)) ** 0.3:
        cuts = cuts_at(x)
        assert all(
            cuts.violation(corner).max(initial=0) <= 0 for corner in [*corners[fits], *[np.zeros(8)] * bool(switch)]
        )

    value = np.append(random.uniform(1, 9, 7), 0)
    problem = Problem(Columns(-value, lower=np.eye(8)[7]), required={"cover": covers})
    result = solve(problem, strategy=Strategy(branching=Heaviest(np.append(np.abs(weights), 1))))
    assert -result.objective == pytest.approx((corners[fits] @ value).max())
