"""The engine's entry point."""

import hashlib
from collections.abc import Iterable
from dataclasses import asdict, replace

import numpy as np
from numpy.typing import ArrayLike

from bnc.atomic import StrPath
from bnc.engine.checkpoint import Checkpoints, Content, Saver, reading_checkpoint
from bnc.engine.events import Observer, Result, Statistics
from bnc.engine.frontier import Frontier
from bnc.engine.problem import Problem
from bnc.engine.reasons import reason_for
from bnc.engine.run import Limits, Run
from bnc.engine.search import Search, Strategy
from bnc.errors import InputError


def solve(
    problem: Problem,
    *,
    limits: Limits | None = None,
    strategy: Strategy | None = None,
    observers: Iterable[Observer] = (),
    start: ArrayLike | None = None,
    checkpoints: Checkpoints | None = None,
    debug_solution: ArrayLike | None = None,
) -> Result:
    """Minimises `problem`. One of the `limits`, or Ctrl-C, ends the search with its best solution and a valid bound.

    `strategy` steers the tree, and `observers` hear of the progress. `start` is a first solution. `checkpoints`
    saves and resumes. With `debug_solution`, a known optimum, any cut, fixing or pruning that wrongly removes it
    raises DebugSolutionError.
    """
    run = Run(limits or Limits(), observers)
    checkpoints = checkpoints or Checkpoints()
    debug = None if debug_solution is None else np.asarray(debug_solution, float)
    search = Search(problem, run, strategy or Strategy(), _typical_cost(problem), debug)
    if start is not None:
        search.offer(np.asarray(start, float), "start")
        if search.best[0] is None:
            raise ValueError("start is not a solution of the problem")
    if checkpoints.resume is not None:
        _resume(search, problem, run, checkpoints.resume)
    saver = Saver(checkpoints, lambda: _content(search, problem, run))
    run.add_listener(saver)
    with run.catching_signals():
        result = search.solve()
        saver.save()
    return replace(result, reason=reason_for(result.status, problem))


def _typical_cost(problem: Problem) -> float:
    """Ten middling columns: a median, so that a few huge costs do not set the scale."""
    costs = np.sort(np.abs(problem.columns.cost[problem.columns.cost != 0]))
    return 10 * float(costs[(len(costs) - 1) // 2]) if len(costs) else 1.0


def _content(search: Search, problem: Problem, run: Run) -> Content:
    x, _ = search.best
    return {
        "problem": _identity(problem),
        "solution": None if x is None else x.tolist(),
        "frontier": search.frontier().content(),
        "stats": asdict(run.finish()),
    }


def _resume(search: Search, problem: Problem, run: Run, path: StrPath) -> None:
    with reading_checkpoint(path) as content:
        if content.get("problem") != _identity(problem):
            raise InputError(f"{path}: the checkpoint of another problem; give this one's, or solve without resuming")
        frontier = Frontier.from_content(content["frontier"], len(problem.columns))
        run.continue_from(Statistics(**content["stats"]))
        solution = content["solution"]
    if solution is not None:
        search.offer(np.asarray(solution, float), "checkpoint")
    search.resume(frontier)


def _identity(problem: Problem) -> str:
    """Of a separator, only the name can be compared."""
    columns = problem.columns
    rows = problem.rows
    digest = hashlib.sha256(repr(sorted(problem.required)).encode())
    for array in (columns.cost, columns.lower, columns.upper, columns.integer, problem.implications):
        digest.update(np.asarray(array, "<f8").tobytes())
    for array in (rows.starts, rows.columns, rows.values, rows.lower, rows.upper):
        digest.update(np.asarray(array, "<f8").tobytes())
    return digest.hexdigest()
