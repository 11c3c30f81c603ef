"""Either formulation, as a problem for any engine."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from bnc.arrays import Bools, Floats, Ints
from bnc.data.method import Method
from bnc.data.network import Network
from bnc.engine import Heuristic, Point, Problem
from bnc.formulations.design_columns import DesignColumns
from bnc.formulations.paper import PaperFormulation
from bnc.formulations.projected import ProjectedFormulation
from bnc.formulations.routing_columns import KnownCuts
from bnc.formulations.spoke_cut import SpokeCut
from bnc.models.costing import Costing
from bnc.solving.heuristics.best_network import Heuristics


@dataclass(frozen=True, eq=False)
class NetworkEncoding:
    """A problem for the engine, with the means to turn networks into its vectors."""

    problem: Problem
    design: DesignColumns
    size: float
    """The magnitude of the objective."""
    lift: Callable[[Network], Floats]

    def vector(self, network: Network | None) -> Floats | None:
        """None unless all of the network has columns."""
        return self.lift(network) if network and self.design.holds(network) else None


def candidate_columns(
    costing: Costing,
    heuristics: Heuristics,
    hubs: Ints | None = None,
    links: Bools | None = None,
    spokes: Bools | None = None,
) -> DesignColumns:
    """What a network as cheap as the best so far may have, among these `hubs`, `links` and `spokes`."""
    usable = costing.usable_links(heuristics.value)
    kept = np.flatnonzero(costing.usable_hubs(heuristics.value, hubs))
    design = DesignColumns.over(kept, usable if links is None else usable & links)
    if not (costing.spokes and costing.spokes.limit):
        return design
    design = design.with_spokes(costing.spokes.possible if spokes is None else costing.spokes.possible & spokes)
    return design.with_implied_links() if costing.links_are_free else design


def encode(
    costing: Costing,
    heuristics: Heuristics,
    design: DesignColumns,
    method: Method,
    extra: Mapping[str, Heuristic] | None = None,
    known: KnownCuts | SpokeCut | None = None,
) -> NetworkEncoding:
    """The problem over the columns of `design`. `extra` are more heuristics, and `known` cuts from screening."""
    size = heuristics.value
    if heuristics.best is None:
        size = max(design.costs(costing).max(), costing.tariff.closed_cost.sum(), costing.rules.ceiling()) or 1.0
    formulation: PaperFormulation | ProjectedFormulation
    if method.formulation == "paper":
        formulation = PaperFormulation(costing, design, method)
    else:
        formulation = ProjectedFormulation(costing, design, size, heuristics.best, known)

    def search_nearby(point: Point) -> Floats | None:
        before = heuristics.value
        heuristics.round(design, point)
        return encoding.vector(heuristics.best) if heuristics.value < before else None

    problem = formulation.problem({"heuristic": search_nearby, **(extra or {})})
    encoding = NetworkEncoding(problem, design, size, formulation.vector)
    return encoding
