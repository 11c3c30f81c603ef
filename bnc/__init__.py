"""Hub networks that survive link failures, solved to proven optimality.

Nodes are numbered from 0 in Python, and from 1 in files and on screen.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from bnc.version import VERSION

if TYPE_CHECKING:
    from bnc.data.instance import Instance
    from bnc.data.making import make_instance
    from bnc.data.method import Method
    from bnc.data.model import Model
    from bnc.data.network import Costs, Network
    from bnc.data.solution import Solution
    from bnc.engine import Checkpoints, Limits, Status
    from bnc.errors import InputError, SolverError
    from bnc.io.instances import read_instance
    from bnc.io.results.solution_file import write_solution
    from bnc.io.results.stored_solution import StoredSolution, read_solution
    from bnc.models.routes import Route, Routes
    from bnc.report.plotting import plot
    from bnc.report.progress import show_progress
    from bnc.solving.solver import solve
    from bnc.study.comparison import Comparison, compare
    from bnc.study.graphs import to_networkx
    from bnc.study.simulation import Simulation, Trials, simulate
    from bnc.study.sweeping import sweep
    from bnc.study.tables import tables
    from bnc.verify.checker import Verdict, check

__version__ = VERSION

__all__ = [
    "Checkpoints",
    "Comparison",
    "Costs",
    "InputError",
    "Instance",
    "Limits",
    "Method",
    "Model",
    "Network",
    "Route",
    "Routes",
    "Simulation",
    "Solution",
    "SolverError",
    "Status",
    "StoredSolution",
    "Trials",
    "Verdict",
    "check",
    "compare",
    "make_instance",
    "plot",
    "read_instance",
    "read_solution",
    "show_progress",
    "simulate",
    "solve",
    "sweep",
    "tables",
    "to_networkx",
    "write_solution",
]

_HOMES = {
    "Checkpoints": "engine",
    "Comparison": "study.comparison",
    "Costs": "data.network",
    "InputError": "errors",
    "Instance": "data.instance",
    "Limits": "engine",
    "Method": "data.method",
    "Model": "data.model",
    "Network": "data.network",
    "Route": "models.routes",
    "Routes": "models.routes",
    "Simulation": "study.simulation",
    "Solution": "data.solution",
    "SolverError": "errors",
    "Status": "engine",
    "StoredSolution": "io.results.stored_solution",
    "Trials": "study.simulation",
    "Verdict": "verify.checker",
    "check": "verify.checker",
    "compare": "study.comparison",
    "make_instance": "data.making",
    "plot": "report.plotting",
    "read_instance": "io.instances",
    "read_solution": "io.results.stored_solution",
    "show_progress": "report.progress",
    "simulate": "study.simulation",
    "solve": "solving.solver",
    "sweep": "study.sweeping",
    "tables": "study.tables",
    "to_networkx": "study.graphs",
    "write_solution": "io.results.solution_file",
}


def __getattr__(name: str) -> object:
    """Imports on first use, so that a command or a user of `bnc.engine` loads only what it needs."""
    if name in _HOMES:
        return getattr(import_module(f"bnc.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'bnc' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
