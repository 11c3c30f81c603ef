"""Bounds from the root of a relaxed problem, whose own integral points are not solutions."""

from collections.abc import Callable
from dataclasses import dataclass

from bnc.arrays import Floats
from bnc.engine import tolerances
from bnc.engine.cutting import CuttingLoop
from bnc.engine.events import Status
from bnc.engine.problem import Point, Problem
from bnc.engine.relaxation import Relaxation
from bnc.engine.run import Run, Stopped
from bnc.engine.search import Strategy, lp_factory
from bnc.engine.state import SearchState


@dataclass(frozen=True, eq=False)
class Tightened:
    """Every solution costs at least `bound`, and those above `upper` at least `removed_bound`."""

    bound: float
    upper: Floats
    removed_bound: float
    stopped: Status | None


def tighten(
    relaxed: Problem,
    run: Run,
    strategy: Strategy,
    known_value: float,
    improve: Callable[[Point], float],
    debug: Floats | None = None,
) -> Tightened:
    """Cuts and fixes at the root. `improve` returns the best value known for the true problem."""
    scale = tolerances.objective_scale(known_value)
    state = SearchState(relaxed, run, strategy.selection, debug)
    state.incumbent.install(None, known_value)
    root, stopped = state.current, None
    assert root is not None

    def seek_solutions(point: Point) -> None:
        if (value := improve(point)) < state.incumbent.value:
            state.incumbent.install(None, value)
            state.report("heuristic")

    try:
        run.poll_before_node()
        relaxation = Relaxation(relaxed, lp_factory(strategy.lp), scale, run)
        box = state.box_of(root)
        if box is None or CuttingLoop(state, relaxation, seek_solutions).process(root, box) is None:
            state.current = None
            state.box.upper[:] = state.box.lower
    except Stopped as stop:
        stopped = stop.status
    return Tightened(state.bound(), state.box.upper, state.discarded_bound, stopped)
