"""One run of a sweep, in a form that can be sent to a worker: it names no file."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, Self

from bnc.data.instance import Instance
from bnc.data.method import Method
from bnc.data.model import Model
from bnc.data.validation import require_number
from bnc.engine import Limits
from bnc.io.results.solution_file import solution_version
from bnc.solving.solver import solve

SOLVE_OPTIONS = (
    "model",
    "lambda",
    "beta",
    "hubs",
    "min_hubs",
    "max_hubs",
    "time_limit",
    "node_limit",
    "gap",
    *asdict(Method()),
)
RESULT_COLUMNS = (
    *("status", "objective", "bound", "final_gap", "seconds", "tree_nodes"),
    *("hub_count", "link_count", "loop_count", "edge_connectivity"),
    *("cost_hubs", "cost_links", "cost_routing", "open_hubs", "open_links", "message"),
    *("hub_names", "link_names", "links_between_hubs", "spokes"),
)


@dataclass(frozen=True)
class Job:
    """An instance, and how to solve it."""

    instance: Instance
    model: Model
    limits: Limits
    method: Method

    @classmethod
    def from_options(cls, instance: Instance, options: Mapping[str, Any]) -> Self:
        """Under the names that a grid uses."""
        names = {"time_limit": "seconds", "node_limit": "nodes", "gap": "gap"}
        for name in names.keys() & options.keys():
            require_number(options[name], name)
        limits = Limits(**{field: options[name] for name, field in names.items() if name in options})
        # A sweep fills the cores with runs, so each takes one thread unless the grid says otherwise.
        return cls(instance, Model.from_options(options), limits, Method.from_options({"threads": 1, **options}))


def run_job(job: Job) -> dict[str, Any]:
    """Solves it, and returns the cells of its row."""
    solution = solve(job.instance, job.model, limits=job.limits, method=job.method)
    result: dict[str, Any] = {
        "status": solution.status.value,
        "objective": solution.objective,
        "bound": solution.bound,
        "final_gap": solution.gap,
        "seconds": round(solution.stats.seconds, 4),
        "tree_nodes": solution.stats.nodes,
        "message": solution.reason,
        "format_version": solution_version(solution),
    }
    if (network := solution.network) and (costs := solution.costs):
        result |= {
            "hub_count": len(network.hubs),
            "link_count": len(network.links),
            "loop_count": network.loops,
            "edge_connectivity": solution.edge_connectivity,
            "links_between_hubs": len(network.links) - network.loops,
            "hub_names": "; ".join(solution.hub_names),
            "link_names": "; ".join(
                f"{k} – {l}"
                for (k, l), ends in zip(solution.link_names, network.links, strict=True)
                if ends[0] != ends[1]
            ),
            "spokes": " ".join(f"({node + 1} {hub + 1})" for node, hub in network.spokes),
            "cost_hubs": costs.hubs,
            "cost_links": costs.links,
            "cost_routing": costs.routing,
            "open_hubs": " ".join(str(hub + 1) for hub in network.hubs),
            "open_links": " ".join(f"({k + 1} {l + 1})" for k, l in network.links),
        }
    return result
