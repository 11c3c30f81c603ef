"""The solution format: JSON, with nodes numbered from 1."""

from dataclasses import asdict
from typing import Any

from bnc.atomic import StrPath, write_text
from bnc.data.fingerprint import version_of_parts
from bnc.data.network import spoke_ends
from bnc.data.options import format_version
from bnc.data.solution import Solution
from bnc.errors import InputError
from bnc.io.cells.json_file import to_json
from bnc.models.routes import Routes, quick_expected_cost

FORMAT = "bnc-solution"


def solution_version(solution: Solution) -> int:
    """The lowest format version that holds it."""
    return max(version_of_parts(solution.fingerprint), format_version(solution.options))


def solution_document(solution: Solution, routes: Routes | None = None) -> dict[str, Any]:
    """The content of a solution file. `routes` adds the link flows and the expected routing cost."""
    network = solution.network
    return {
        "format": FORMAT,
        "version": solution_version(solution),
        "status": solution.status.value,
        "objective": solution.objective,
        "bound": solution.bound,
        "gap": solution.gap,
        "hubs": [hub + 1 for hub in network.hubs] if network else None,
        "links": [[k + 1, l + 1] for k, l in network.links] if network else None,
        **({"spokes": (spoke_ends(network) + 1).tolist()} if network and network.spokes else {}),
        "costs": asdict(solution.costs) if solution.costs else None,
        "edge_connectivity": solution.edge_connectivity,
        "link_flows": None if routes is None else list(routes.link_flows.values()),
        "expected_routing": _expected_routing(solution, routes),
        "reason": solution.reason,
        "options": dict(solution.options),
        "stats": asdict(solution.stats),
        "fingerprint": dict(solution.fingerprint),
    }


def _expected_routing(solution: Solution, routes: Routes | None) -> float | None:
    if solution.costs and solution.model.prices_failures:
        return solution.costs.routing
    return quick_expected_cost(solution.network, routes) if solution.network and routes is not None else None


def write_solution(solution: Solution, path: StrPath, routes: Routes | None = None) -> None:
    """Writes the solution as JSON, atomically. `routes` adds the link flows and the expected routing cost."""
    if not isinstance(solution, Solution) or not isinstance(routes, Routes | None):
        raise InputError("write_solution takes a Solution, then a file's name, then perhaps its Routes")
    write_text(path, to_json(solution_document(solution, routes)))
