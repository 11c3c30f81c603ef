"""Hub networks that survive link failures, solved to proven optimality.

    print(bnc.plan("parcels.xlsx", today="parcels.xlsx", unit_cost=0.001, link_cost_per_distance=20))

or, to choose the model yourself:

    instance = bnc.read_instance("parcels.xlsx", unit_cost=0.001)
    solution = bnc.solve(instance, "expected")
    print(solution.hub_names, solution.objective)

Give nodes by name wherever you can: `open_hubs=["Berlin"]`, `instance.network(links=[("Berlin", "Hamburg")])`.
Numbers come in two kinds. Arrays, `Network(hubs, links)` and a `Solution` index nodes from 0. Options such as
`open_hubs=` and `candidates=` count plain numbers from 1, as files and the screen do. So do `Plan.to_dict()` and
`Plan.down()`, which give what the commands print. Nodes taken from a `Solution` or a `Network` mean those same nodes in
options too, alone or in any list, but not once they have been through a numpy array.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from bnc.version import VERSION

if TYPE_CHECKING:
    from bnc.api import check, solve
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
    from bnc.planner import Plan, plan
    from bnc.report.figures.plotting import plot
    from bnc.report.terminal.progress import show_progress
    from bnc.study.comparing.comparison import Comparison, compare
    from bnc.study.failures.simulation import Simulation, Trials, simulate
    from bnc.study.networks.graphs import to_networkx
    from bnc.study.networks.tables import tables
    from bnc.study.sweeps.interface import sweep
    from bnc.verify.checker import Verdict
    from bnc.writing import write_geojson, write_report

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
    "Plan",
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
    "plan",
    "plot",
    "read_instance",
    "read_solution",
    "show_progress",
    "simulate",
    "solve",
    "sweep",
    "tables",
    "to_networkx",
    "write_geojson",
    "write_report",
    "write_solution",
]

_HOMES = {
    "Checkpoints": "engine",
    "Comparison": "study.comparing.comparison",
    "Costs": "data.network",
    "InputError": "errors",
    "Instance": "data.instance",
    "Limits": "engine",
    "Method": "data.method",
    "Model": "data.model",
    "Network": "data.network",
    "Plan": "planner",
    "Route": "models.routes",
    "Routes": "models.routes",
    "Simulation": "study.failures.simulation",
    "Solution": "data.solution",
    "SolverError": "errors",
    "Status": "engine",
    "StoredSolution": "io.results.stored_solution",
    "Trials": "study.failures.simulation",
    "Verdict": "verify.checker",
    "check": "api",
    "compare": "study.comparing.comparison",
    "make_instance": "data.making",
    "plan": "planner",
    "plot": "report.figures.plotting",
    "read_instance": "io.instances",
    "read_solution": "io.results.stored_solution",
    "show_progress": "report.terminal.progress",
    "simulate": "study.failures.simulation",
    "solve": "api",
    "sweep": "study.sweeps.interface",
    "tables": "study.networks.tables",
    "to_networkx": "study.networks.graphs",
    "write_geojson": "writing",
    "write_report": "writing",
    "write_solution": "io.results.solution_file",
}


def __getattr__(name: str) -> object:
    """Imports on first use, so that a command or a user of `bnc.engine` loads only what it needs."""
    if name in _HOMES:
        return getattr(import_module(f"bnc.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'bnc' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
