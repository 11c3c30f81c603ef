import os
import signal

import numpy as np
import pytest

from bnc.engine import Columns, DebugSolutionError, Limits, Problem, Row, solve
from tests.engine.problems import knapsack, random_mip


@pytest.mark.parametrize("seed", range(60))
def test_optima_equal_highs(seed):
    problem, value, _ = random_mip(seed)
    result = solve(problem)
    assert result.status == ("optimal" if np.isfinite(value) else "infeasible")
    assert result.objective == pytest.approx(value, rel=1e-5, abs=1e-5)


@pytest.mark.parametrize("seed", range(10))
def test_no_step_removes_the_optimum(seed):
    problem, value = knapsack(seed, 18)
    assert solve(problem, debug_solution=solve(problem).x).objective == value


def test_debug_solution_catches_an_invalid_cut():
    problem = Problem(Columns([-2, -1]), [Row([0, 1], upper=1.5)], optional={"wrong": lambda _: [Row([0], upper=0)]})
    with pytest.raises(DebugSolutionError, match="wrong"):
        solve(problem, debug_solution=[1, 0])


def test_debug_solution_catches_an_invalid_bound(monkeypatch):
    problem, _ = knapsack(0, 10)
    optimum = solve(problem).x
    monkeypatch.setattr("bnc.engine.relaxation.dual_bound", lambda cost, *_: (0.0, np.zeros(len(cost))))
    with pytest.raises(DebugSolutionError, match="relaxation"):
        solve(problem, debug_solution=optimum)


def test_debug_solution_catches_an_invalid_fixing(monkeypatch):
    from bnc.engine.domain import Fixing, Propagator

    problem, _ = knapsack(0, 10)
    optimum = solve(problem).x
    wrong = Fixing(np.flatnonzero(optimum)[:1], np.zeros(1), np.zeros(1), 0.0)
    monkeypatch.setattr(Propagator, "reduced_cost_fixing", lambda *_: wrong)
    with pytest.raises(DebugSolutionError, match="fixing"):
        solve(problem, debug_solution=optimum)


@pytest.mark.parametrize(
    ("limits", "status"),
    [(Limits(nodes=0), "node_limit"), (Limits(nodes=3), "node_limit"), (Limits(seconds=0), "time_limit")],
)
def test_limits_leave_a_valid_bound(limits, status):
    problem, value = knapsack(1)
    result = solve(problem, limits=limits)
    assert result.status == status
    assert result.bound <= value <= result.objective
    assert result.stats.nodes == (limits.nodes or 0)


@pytest.mark.parametrize("seed", range(8))
def test_a_wide_gap_reports_a_true_bound(seed):
    problem, value = knapsack(seed)
    result = solve(problem, limits=Limits(gap=0.05))
    assert result.bound <= value + 1e-9 and value <= result.objective
    assert result.gap <= 0.05


def test_events_never_lose_ground():
    problem, value = knapsack(2, 20)
    events = []
    solve(problem, observers=[events.append])
    assert [event.bound for event in events] == sorted(event.bound for event in events)
    assert [event.objective for event in events] == sorted((event.objective for event in events), reverse=True)
    assert (events[-1].objective, events[-1].open_nodes) == (value, 0)


def test_ctrl_c_stops_cleanly_and_restores_the_handler():
    problem, value = knapsack(3)
    before = signal.getsignal(signal.SIGINT)
    result = solve(problem, observers=[lambda event: event.nodes == 2 and os.kill(os.getpid(), signal.SIGINT)])
    assert result.status == "interrupted" and result.bound <= value
    assert signal.getsignal(signal.SIGINT) is before


def test_a_heuristics_infeasible_answer_is_refused():
    rows = [Row([0, 1, 2], upper=1.5)]
    problem = Problem(Columns([-1, -2, -3]), required={"one": lambda _: rows}, heuristics={"bad": lambda _: [1, 1, 1]})
    assert solve(problem).x.tolist() == [0, 0, 1]


def test_priorities_decide_the_branching():
    from bnc.engine import Strategy

    seen = []
    problem = Problem(Columns([-1, -1], priority=[0, 1]), [Row([0], upper=0.5), Row([1], upper=0.9)])
    solve(
        problem, strategy=Strategy(branching=lambda choice: seen.append(choice.columns.tolist()) or choice.columns[0])
    )
    assert seen[0] == [1]


def test_implications_hold():
    result = solve(Problem(Columns([-3, 2, 2, -5]), implications=[(0, 1), (0, 2), (3, 1)]))
    assert result.x.tolist() == [1, 1, 1, 1]


def test_an_optimum_of_zero_is_proved():
    result = solve(Problem(Columns([0, 1, 1]), [Row([0, 1, 2], lower=1)]))
    assert (result.status, result.objective, result.gap) == ("optimal", 0, 0)


def test_an_unbounded_problem_is_reported():
    with pytest.raises(ValueError, match="unbounded"):
        solve(Problem(Columns([-1, 0], upper=[np.inf, 1], integer=[False, True]), [Row([0, 1], lower=1)]))


@pytest.mark.parametrize("row", [Row([5]), Row([-1]), Row([0], np.nan), Row([0], lower=2, upper=1)])
def test_bad_rows_never_reach_the_lp(row):
    with pytest.raises(ValueError, match="separator 'broken'"):
        solve(Problem(Columns([1, 1]), required={"broken": lambda _: [row]}))


def test_a_start_must_be_a_solution():
    problem, value = knapsack(0, 10)
    assert solve(problem, start=solve(problem).x, limits=Limits(nodes=0)).objective == value
    with pytest.raises(ValueError, match="start"):
        solve(problem, start=np.ones(10))


def test_no_cut_leaves_the_lp_while_the_bound_stands_still(monkeypatch):
    """One that left could be needed again, and so on for ever. Here each cut pushes x[0] up, at no cost."""
    deleted = []
    monkeypatch.setattr("bnc.engine.lp.clp.ClpLP.delete_rows", lambda _, which: deleted.append(which))

    def push(point):
        return [Row([0], lower=min(point.x[0] + 1, 20))]

    result = solve(Problem(Columns([0], upper=20), required={"push": push}))
    assert (result.x.tolist(), deleted) == ([20], [])
