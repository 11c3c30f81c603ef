"""The models side by side: what each network costs, and what its protection buys."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.data.solution import Solution
from bnc.study.envelope import Line, Range, cheapest_ranges
from bnc.study.simulation import Simulation, Trials, simulate

MEAN = "mean"
"""Stands for the mean of the scenarios."""


def models_to_compare(lambdas: Sequence[int], beta: float, hubs: int | None) -> list[Model]:
    protected = [Model(lam=lam, beta=beta, hubs=hubs) for lam in sorted(set(lambdas))]
    return [Model("unprotected", hubs=hubs), Model("backup", hubs=hubs), *protected]


@dataclass(frozen=True)
class Design:
    """One model's result. Without a network there is no simulation, and no figures."""

    solution: Solution
    simulation: Simulation | None

    @property
    def label(self) -> str:
        return self.solution.model.label

    @property
    def setup_cost(self) -> float | None:
        costs = self.solution.costs
        return costs.hubs + costs.links if costs else None

    @property
    def densities(self) -> tuple[float, float] | None:
        """The paper's I1 and I2: the share of possible links that are open, with and without loops."""
        if (network := self.solution.network) is None:
            return None
        hubs, links = len(network.hubs), len(network.links)
        return 2 * links / (hubs * (hubs + 1)), 2 * (links - network.loops) / (hubs * (hubs - 1) or 1)


class Comparison:
    def __init__(self, instance: Instance, solutions: Sequence[Solution], trials: Trials) -> None:
        self.instance, self.trials = instance, trials
        self.designs = [
            Design(solution, simulate(instance, solution.network, trials) if solution.network else None)
            for solution in solutions
        ]
        self.direct_cost = float((instance.flow * instance.distance).sum())
        self.views = (MEAN, *trials.scenarios)

    def price_of_robustness(self, design: Design) -> float | None:
        """How much more its hubs and links cost than the unprotected network's: 0.5 is half as much again."""
        base = next((each.setup_cost for each in self.designs if each.solution.model.kind == "unprotected"), None)
        return design.setup_cost / base - 1 if base and design.setup_cost is not None else None

    def phi(self, view: str) -> dict[str, Line]:
        """Φ(q) of each design that has a network, in one scenario or their mean."""
        lines = {}
        for design in self.designs:
            if design.simulation and design.setup_cost is not None:
                results = [result for name, result in design.simulation.scenarios.items() if view in (name, MEAN)]
                routed = fmean(result.routable * (result.routing_cost or 0) for result in results)
                stranded = fmean(1 - result.routable for result in results) * self.direct_cost
                lines[design.label] = Line(design.setup_cost + routed + stranded, stranded)
        return lines

    def cheapest(self, view: str) -> list[Range]:
        return cheapest_ranges(self.phi(view))
