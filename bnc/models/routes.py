"""Each commodity's primary and backup path, and the flow on each link."""

from collections.abc import Iterator

from bnc.data.arguments import as_instance, as_model, as_network
from bnc.data.instance import Instance
from bnc.data.model import Model, model_on
from bnc.data.network import Network
from bnc.data.solution import Solution
from bnc.data.spokes import with_spokes
from bnc.errors import InputError
from bnc.models.catalogue import rules_for
from bnc.models.one_link_routes import OneLinkRoutes
from bnc.models.routing import Route, Routing

# Links times hubs cubed: about a tenth of a second.
_QUICK_CHAIN_WORK = 60_000_000


class Routes:
    """The routes of a network under a model, which for a solution is its own; iterate to get them.

    The primary link is the one that the model chooses. The backup is the cheapest other link in
    the backup model, and otherwise the cheapest chain of links once the primary is removed. In the expected
    model the primary is the cheapest chain.
    """

    def __init__(self, instance: Instance, network: Network | Solution, model: Model | None = None) -> None:
        model = as_model(model, network) or Model()
        network = as_network(network, as_instance(instance), "the network")
        model = model_on(instance, model)
        network = with_spokes(instance, network, model)
        rules = rules_for(instance, model)
        if len(network.links) < rules.needs.min_links:
            raise InputError(f"the network has too few links to route anything in the {model.kind} model")
        self._routing: Routing
        if rules.routes_are_chains:
            from bnc.models.chain_routes import ChainRoutes

            self._routing = ChainRoutes(instance, network, model)
        else:
            self._routing = OneLinkRoutes(instance, network, rules)

    def __len__(self) -> int:
        return len(self._routing)

    def __iter__(self) -> Iterator[Route]:
        return iter(self._routing)

    @property
    def link_flows(self) -> dict[tuple[int, int], float]:
        """The flow on each link while nothing fails, both directions together."""
        return self._routing.link_flows

    @property
    def hub_flows(self) -> dict[int, float]:
        """The flow that passes each hub while nothing fails."""
        return self._routing.hub_flows

    @property
    def allocation(self) -> dict[tuple[int, int], tuple[float, float]]:
        """For each node and hub that serves it, the flow that the node sends to that hub, and gets from it."""
        return self._routing.allocation

    @property
    def expected_cost(self) -> float | None:
        """The routing cost when each primary fails with its probability and the real backup is used."""
        return self._routing.expected_cost

    def split(self, routing: float) -> tuple[float, float, float] | None:
        """The expected model's `routing` cost in three parts: while nothing fails, for rerouting, and for lost flow.

        None in the other models.
        """
        return self._routing.split(routing)


def quick_expected_cost(network: Network, routes: Routes) -> float | None:
    """The expected cost, unless so many hubs and links would keep a result waiting for their backup chains."""
    return routes.expected_cost if len(network.links) * len(network.hubs) ** 3 <= _QUICK_CHAIN_WORK else None
