"""Either formulation, as a problem for any engine."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from bnc.arrays import Floats, Ints
from bnc.engine import Heuristic, Point, Problem
from bnc.hubs.heuristics import Heuristics
from bnc.hubs.layout import Layout
from bnc.hubs.method import Method
from bnc.hubs.network import Network
from bnc.hubs.paper import PaperFormulation
from bnc.hubs.pricing import Pricing
from bnc.hubs.projected import ProjectedFormulation


@dataclass(frozen=True, eq=False)
class Formulated:
    problem: Problem
    layout: Layout
    size: float
    """The magnitude of the objective."""
    lift: Callable[[Network], Floats]

    def vector(self, network: Network | None) -> Floats | None:
        return self.lift(network) if network and self.layout.holds(network) else None


def candidate_layout(pricing: Pricing, heuristics: Heuristics, hubs: Ints | None = None) -> Layout:
    """The hubs and links that a network as cheap as the best so far may have, among `hubs` and its own."""
    if hubs is not None and heuristics.best:
        hubs = np.append(hubs, heuristics.best.hubs)
    kept = np.flatnonzero(pricing.usable_hubs(heuristics.value, hubs))
    return Layout.over(kept, pricing.usable_links(heuristics.value))


def formulate(
    pricing: Pricing,
    heuristics: Heuristics,
    layout: Layout,
    method: Method,
    extra: Mapping[str, Heuristic] | None = None,
) -> Formulated:
    size = heuristics.value
    if heuristics.best is None:
        size = max(float(pricing.design_costs(layout).max()), pricing.routing_ceiling()) or 1.0
    formulation: PaperFormulation | ProjectedFormulation
    if method.formulation == "paper":
        formulation = PaperFormulation(pricing, layout, method)
    else:
        formulation = ProjectedFormulation(pricing, layout, size, heuristics.best)

    def search_nearby(point: Point) -> Floats | None:
        before = heuristics.value
        heuristics.round(layout, point)
        return formulated.vector(heuristics.best) if heuristics.value < before else None

    problem = formulation.problem({"heuristic": search_nearby, **(extra or {})})
    formulated = Formulated(problem, layout, size, formulation.vector)
    return formulated
