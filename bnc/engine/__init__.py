"""Branch-and-cut for any mixed-integer problem whose rows are found by separators."""

from importlib import import_module
from typing import TYPE_CHECKING

from bnc.engine.branching import BranchingRule, Candidates, Heaviest, MostFractional, Reliability
from bnc.engine.checkpoint import Checkpoints
from bnc.engine.debug import DebugSolutionError
from bnc.engine.events import Observer, Progress, Result, Statistics, Status
from bnc.engine.interface import solve
from bnc.engine.problem import Columns, Heuristic, Point, Problem, Separator
from bnc.engine.rows import Row, Rows
from bnc.engine.run import Limits
from bnc.engine.search import Strategy
from bnc.engine.selection import BestBound, DepthFirst, Hybrid, NodeSelection

if TYPE_CHECKING:
    from bnc.engine.covers import CoverCuts, Knapsack
    from bnc.engine.root import RootLP, solve_root

__all__ = [
    "BestBound",
    "BranchingRule",
    "Candidates",
    "Checkpoints",
    "Columns",
    "CoverCuts",
    "DebugSolutionError",
    "DepthFirst",
    "Heaviest",
    "Heuristic",
    "Hybrid",
    "Knapsack",
    "Limits",
    "MostFractional",
    "NodeSelection",
    "Observer",
    "Point",
    "Problem",
    "Progress",
    "Reliability",
    "Result",
    "RootLP",
    "Row",
    "Rows",
    "Separator",
    "Statistics",
    "Status",
    "Strategy",
    "solve",
    "solve_root",
]

_LATE_HOMES = {"CoverCuts": "covers", "Knapsack": "covers", "RootLP": "root", "solve_root": "root"}


def __getattr__(name: str) -> object:
    """Imports on first use what most solves do without, so that they start sooner."""
    if name in _LATE_HOMES:
        return getattr(import_module(f"bnc.engine.{_LATE_HOMES[name]}"), name)
    raise AttributeError(f"module 'bnc.engine' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
