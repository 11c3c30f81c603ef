"""One network on its instance, as tables, maps and reports show it."""

from dataclasses import dataclass
from functools import cached_property

from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.data.network import Costs, Network
from bnc.data.solution import Solution
from bnc.errors import InputError
from bnc.models.routes import Routes
from bnc.study.simulation import Simulation, Trials, simulate
from bnc.verify.checker import check, require_usable


@dataclass(frozen=True, eq=False)
class Plan:
    """`solution` is None for a network that was given, not solved for."""

    instance: Instance
    network: Network
    model: Model
    solution: Solution | None = None

    @staticmethod
    def of(instance: Instance, result: Solution | Network, model: Model | None = None) -> "Plan":
        if isinstance(result, Network):
            require_usable(instance, result, "the network")
            return Plan(instance, result, model or Model("unprotected"))
        if not isinstance(result, Solution) or not isinstance(instance, Instance):
            raise InputError("give an Instance, then a Solution or a Network")
        if result.network is None:
            raise InputError(f"the solution has no network to show: its status is {result.status.value}")
        require_usable(instance, result.network, "the solution's network")
        return Plan(instance, result.network, model or result.model, result if model in (None, result.model) else None)

    @cached_property
    def routes(self) -> Routes:
        return Routes(self.instance, self.network, self.model)

    @cached_property
    def costs(self) -> Costs:
        costs = self.solution.costs if self.solution else check(self.instance, self.network, self.model).costs
        if costs is None:
            raise InputError(f"the network has too few links to route anything in the {self.model.kind} model")
        return costs

    @cached_property
    def outages(self) -> Simulation:
        """For its single losses alone."""
        return simulate(self.instance, self.network, Trials(scenarios=("fs2",), runs=1, sample=True))
