"""Branch-and-cut for any mixed-integer problem whose rows are found by separators."""

from bnc.engine.branching import BranchingRule, Candidates, MostFractional
from bnc.engine.debug import DebugSolutionError
from bnc.engine.events import Observer, Progress, Result, Statistics, Status
from bnc.engine.problem import Columns, Heuristic, Point, Problem, Separator
from bnc.engine.rows import Row, Rows
from bnc.engine.run import Limits
from bnc.engine.search import Strategy, solve
from bnc.engine.selection import Hybrid, NodeSelection

__all__ = [
    "BranchingRule",
    "Candidates",
    "Columns",
    "DebugSolutionError",
    "Heuristic",
    "Hybrid",
    "Limits",
    "MostFractional",
    "NodeSelection",
    "Observer",
    "Point",
    "Problem",
    "Progress",
    "Result",
    "Row",
    "Rows",
    "Separator",
    "Statistics",
    "Status",
    "Strategy",
    "solve",
]
