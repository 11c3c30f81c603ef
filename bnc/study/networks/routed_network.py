"""One network on its instance, as tables, maps and reports show it."""

from dataclasses import dataclass
from functools import cached_property

from bnc.data.arguments import as_model
from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.data.network import Costs, Network
from bnc.data.solution import Solution
from bnc.data.spokes import has_own_loops, with_spokes
from bnc.errors import InputError
from bnc.io.arguments import instance_from, result_from
from bnc.models.flows import Flows
from bnc.models.lanes import Lane, lanes_of
from bnc.models.routes import Routes, Routing
from bnc.study.networks.outages import Outage, Outages
from bnc.verify.checker import check, require_usable


@dataclass(frozen=True, eq=False)
class RoutedNetwork:
    """`solution` is None for a network that was given, not solved for."""

    instance: Instance
    network: Network
    model: Model
    solution: Solution | None = None

    @staticmethod
    def of(instance: Instance, result: object, model: Model | str | None = None) -> "RoutedNetwork":
        """From anything that holds a network. One that names no model is routed as unprotected or, if it has spokes,
        over chains.
        """
        instance = instance_from(instance)
        network, own_model = result_from(result, instance, "the network")
        require_usable(instance, network, "the network")
        # With spokes, one link to a route may leave flow without any.
        usual = Model("expected" if with_spokes(instance, network).spokes or instance.terms else "unprotected")
        chosen = as_model(model) or own_model or usual
        solution = result if isinstance(result, Solution) and chosen == own_model else None
        return RoutedNetwork(instance, with_spokes(instance, network, chosen), chosen, solution)

    @cached_property
    def routes(self) -> Routes:
        """Each commodity's, under the model."""
        return Routes(self.instance, self.network, self.model)

    @cached_property
    def routing(self) -> Routing:
        """The same, but for a given network it may leave flow without a route."""
        return self.routes if self.solution else Routing(self.instance, self.network, self.model)

    @property
    def flows(self) -> Flows:
        """While nothing fails."""
        return self.routing.flows

    @cached_property
    def lanes(self) -> list[Lane]:
        """Those that carry anything while nothing fails."""
        return lanes_of(self.instance, self.flows)

    @property
    def hides_loops(self) -> bool:
        """Where every hub has its own loop for free, loops tell a reader nothing."""
        return has_own_loops(self.instance)

    @property
    def shown_link_flows(self) -> dict[tuple[int, int], float]:
        """The flow on each link that a map should show."""
        loads = self.flows.loads.links
        return {(k, l): loads.get((k, l), 0.0) for k, l in self.network.links if k != l or not self.hides_loops}

    @cached_property
    def costs(self) -> Costs:
        """The solver's own where there is a solution, else the checker's."""
        costs = self.solution.costs if self.solution else check(self.instance, self.network, self.model).costs
        if costs is None:
            raise InputError(f"the network has too few links to route all flow in the {self.model.kind} model")
        return costs

    @cached_property
    def outages(self) -> Outages:
        """Takes any of its hubs and links down."""
        return Outages(self.instance, self.routing.router)

    @cached_property
    def single_outages(self) -> list[Outage]:
        """Of each hub, and each link that is shown. The worst come first."""
        return self.outages.one_at_a_time(with_loops=not self.hides_loops)

    @cached_property
    def intact_cost(self) -> float:
        """The routing over chains of links, while nothing fails."""
        return self.outages.of().routing
