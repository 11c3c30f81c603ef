"""Simulations and comparisons as JSON, with nodes numbered from 1."""

from dataclasses import asdict
from typing import Any

from bnc.data.connectivity import edge_connectivity
from bnc.data.network import numbered_from_one
from bnc.io.results.solution_file import solution_document
from bnc.study.comparing.comparison import Comparison, Design
from bnc.study.failures.simulation import Loss, Simulation


def simulation_document(simulation: Simulation) -> dict[str, Any]:
    """A scenario lists the losses of whatever fails in it."""
    document = {name: asdict(result) for name, result in simulation.scenarios.items()}
    for name, entry in document.items():
        entry["intact_cost"] = simulation.intact_cost
        if name != "fs2":
            entry["link_losses"] = list(map(_loss, simulation.link_losses))
        if name in ("fs2", "fs4", "joint"):
            entry["hub_losses"] = list(map(_loss, simulation.hub_losses))
    return document


def comparison_document(comparison: Comparison) -> dict[str, Any]:
    """What `compare --json` prints."""
    return {
        "format": "bnc-comparison",
        "version": 1,
        "name": comparison.instance.name,
        "direct_cost": comparison.direct_cost,
        "designs": [_design(comparison, design) for design in comparison.designs],
        "cheapest": {view: list(map(asdict, comparison.cheapest(view))) for view in comparison.views},
    }


def _design(comparison: Comparison, design: Design) -> dict[str, Any]:
    with_loops, without_loops = design.densities or (None, None)
    simulated = design.simulation
    solution = design.solution
    distinct = next((each for each in comparison.ranking if each.network == design.network), None)
    return {
        "design": design.label,
        "model": solution.model.kind if solution else None,
        "lambda": solution.model.lam if solution and solution.model.takes("lambda") else None,
        **(solution_document(solution) if solution else _given(comparison, design)),
        "operating_cost": design.operating_cost,
        "rank": comparison.ranking.index(distinct) + 1 if distinct else None,
        "same_as": distinct.label if distinct and distinct is not design else None,
        "i1": with_loops,
        "i2": without_loops,
        "price_of_robustness": comparison.price_of_robustness(design),
        "simulation": simulation_document(simulated) if simulated else None,
        "phi": {view: asdict(comparison.phi(view)[design.label]) for view in comparison.views} if simulated else None,
    }


def _given(comparison: Comparison, design: Design) -> dict[str, Any]:
    """Its routing is over chains."""
    network = design.network
    simulation = design.simulation
    assert network and simulation and design.setup_cost is not None
    hub_cost = float(comparison.instance.hub_cost[list(network.hubs)].sum())
    return {
        "status": "given",
        "objective": design.operating_cost,
        "bound": None,
        "gap": None,
        **numbered_from_one(network),
        "costs": {"hubs": hub_cost, "links": design.setup_cost - hub_cost, "routing": simulation.intact_cost},
        "edge_connectivity": edge_connectivity(network),
    }


def _loss(loss: Loss) -> dict[str, Any]:
    return asdict(loss) | {"nodes": [node + 1 for node in loss.nodes]}
