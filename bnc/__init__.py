"""Hub networks that survive link failures, solved to proven optimality.

Nodes are numbered from 0 in Python, and from 1 in files and on screen.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bnc.engine import Checkpoints, Limits, Status
    from bnc.errors import InputError, SolverError
    from bnc.hubs.building import make_instance
    from bnc.hubs.checker import Verdict, check
    from bnc.hubs.instance import Instance
    from bnc.hubs.method import Method
    from bnc.hubs.model import Model
    from bnc.hubs.network import Costs, Network
    from bnc.hubs.routes import Route, Routes
    from bnc.hubs.solution import Solution
    from bnc.hubs.solver import solve
    from bnc.io.instances import read_instance
    from bnc.io.solution_file import write_solution
    from bnc.io.stored_solution import StoredSolution, read_solution
    from bnc.report.progress import show_progress
    from bnc.study.simulation import Simulation, Trials, simulate

__version__ = "1.1.0"

__all__ = [
    "Checkpoints",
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
    "make_instance",
    "read_instance",
    "read_solution",
    "show_progress",
    "simulate",
    "solve",
    "write_solution",
]

_HOMES = {
    "Checkpoints": "engine",
    "Costs": "hubs.network",
    "InputError": "errors",
    "Instance": "hubs.instance",
    "Limits": "engine",
    "Method": "hubs.method",
    "Model": "hubs.model",
    "Network": "hubs.network",
    "Route": "hubs.routes",
    "Routes": "hubs.routes",
    "Simulation": "study.simulation",
    "Solution": "hubs.solution",
    "SolverError": "errors",
    "Status": "engine",
    "StoredSolution": "io.stored_solution",
    "Trials": "study.simulation",
    "Verdict": "hubs.checker",
    "check": "hubs.checker",
    "make_instance": "hubs.building",
    "read_instance": "io.instances",
    "read_solution": "io.stored_solution",
    "show_progress": "report.progress",
    "simulate": "study.simulation",
    "solve": "hubs.solver",
    "write_solution": "io.solution_file",
}


def __getattr__(name: str) -> object:
    """Imports on first use, so that a command or a user of `bnc.engine` loads only what it needs."""
    if name in _HOMES:
        return getattr(import_module(f"bnc.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'bnc' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
