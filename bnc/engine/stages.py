"""The engine for a solver that works in stages, as bnc's own does. Unlike `bnc.engine`, it may change between releases.

One `Run` spans the stages. `Narrowing` fixes columns by a relaxation's multipliers, and `Search` is one tree, which
can start from a known solution and a saved `Frontier`. `solve_outside` hands the same problem to SCIP or CBC.
"""

from collections.abc import Callable
from importlib import import_module

from bnc.arrays import Floats
from bnc.engine.checkpoint import Content, Saver, reading_checkpoint, stored_number
from bnc.engine.domain import implication_rows
from bnc.engine.events import Progress, Status, proven_status
from bnc.engine.frontier import Frontier
from bnc.engine.narrowing import Narrowing
from bnc.engine.params import TreeParams
from bnc.engine.problem import Problem
from bnc.engine.run import DefaultGap, Run, Stopped
from bnc.engine.search import Search
from bnc.engine.signals import Interruption, holding_signals
from bnc.engine.tolerances import SMALLEST_GAP, VIOLATION, cutoff_below, objective_scale, relative_gap

__all__ = [
    "SMALLEST_GAP",
    "VIOLATION",
    "Content",
    "DefaultGap",
    "Frontier",
    "Interruption",
    "Narrowing",
    "Run",
    "Saver",
    "Search",
    "Stopped",
    "TreeParams",
    "cutoff_below",
    "holding_signals",
    "implication_rows",
    "load_outside",
    "problem_text",
    "proven_status",
    "reading_checkpoint",
    "relative_gap",
    "solve_outside",
    "stored_number",
]


def load_outside(engine: str) -> Callable[..., Status]:
    """Imports the adapter for "scip" or "cbc", which is slow, so that a caller can do it before starting a clock."""
    adapter: Callable[..., Status] = getattr(import_module(f"bnc.engine.callbacks.{engine}"), f"solve_with_{engine}")
    return adapter


def solve_outside(
    engine: str,
    problem: Problem,
    run: Run,
    size: float,
    start: Floats | None,
    report: Callable[[Progress, Floats | None], None],
) -> tuple[Status, float]:
    """The solver's status and bound, neither of them checked. `report` gets each event with the best solution."""
    from bnc.engine.callbacks.bridge import Bridge

    bridge = Bridge(problem, run, objective_scale(size), start)
    run.add_listener(lambda progress: report(progress, bridge.best))
    return load_outside(engine)(bridge), bridge.bound


def problem_text(problem: Problem, names: list[str], suffix: str) -> str:
    """The columns and starting rows as an ".lp" or ".mps" file."""
    from bnc.engine.lp.export import model_text

    return model_text(problem, names, suffix)
