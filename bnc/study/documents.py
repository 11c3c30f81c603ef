"""Simulations and comparisons as JSON, with nodes numbered from 1."""

from dataclasses import asdict
from typing import Any

from bnc.io.results.solution_file import solution_document
from bnc.study.comparison import Comparison, Design
from bnc.study.simulation import Loss, Simulation


def simulation_document(simulation: Simulation) -> dict[str, Any]:
    """A scenario lists the losses of whatever fails in it."""
    document = {name: asdict(result) for name, result in simulation.scenarios.items()}
    for name, entry in document.items():
        entry["intact_cost"] = simulation.intact_cost
        if name != "fs2":
            entry["link_losses"] = list(map(_loss, simulation.link_losses))
        if name in ("fs2", "fs4"):
            entry["hub_losses"] = list(map(_loss, simulation.hub_losses))
    return document


def comparison_document(comparison: Comparison) -> dict[str, Any]:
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
    return {
        "design": design.label,
        "model": design.solution.model.kind,
        "lambda": design.solution.model.connectivity or None,
        **solution_document(design.solution),
        "i1": with_loops,
        "i2": without_loops,
        "price_of_robustness": comparison.price_of_robustness(design),
        "simulation": simulation_document(simulated) if simulated else None,
        "phi": {view: asdict(comparison.phi(view)[design.label]) for view in comparison.views} if simulated else None,
    }


def _loss(loss: Loss) -> dict[str, Any]:
    return asdict(loss) | {"nodes": [node + 1 for node in loss.nodes]}
