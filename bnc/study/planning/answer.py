"""All that a plan has found out, from which the terminal, the page, the workbook and the JSON are made."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from bnc.arrays import Floats
from bnc.data.instance import Instance
from bnc.data.network import Costs, Network
from bnc.data.solution import Solution
from bnc.data.spokes import spoke_lengths
from bnc.errors import InputError
from bnc.io.results.solution_file import solution_document
from bnc.study.networks.routed_network import RoutedNetwork
from bnc.study.planning.curve import curve_document
from bnc.study.planning.defaults import can_fail
from bnc.study.planning.down import outage_document
from bnc.study.planning.today import Changes, Today
from bnc.study.planning.traffic import Outage, Traffic


@dataclass(frozen=True, eq=False)
class Answer:
    """`curve` holds a solution for each number of hubs that was tried, and `down` the outage that was asked about."""

    instance: Instance
    solution: Solution
    today: Today | None = None
    curve: dict[int, Solution] = field(default_factory=dict)
    down: Outage | None = None
    down_fault: str | None = None
    """Why that outage could not be looked at."""

    @property
    def network(self) -> Network:
        """The plan's. Without one there is nothing to show."""
        if self.solution.network is None:
            raise InputError(f"there is no plan to show: {self.solution.reason or 'none was found in time'}")
        return self.solution.network

    @property
    def costs(self) -> Costs:
        """The plan's."""
        assert self.network and self.solution.costs
        return self.solution.costs

    @cached_property
    def routed(self) -> RoutedNetwork:
        """For maps and routes."""
        return RoutedNetwork(self.instance, self.network, self.solution.model, self.solution)

    @cached_property
    def traffic(self) -> Traffic:
        """Over the plan."""
        return Traffic(self.instance, self.network)

    @cached_property
    def outages(self) -> list[Outage]:
        """Of each hub and link of the plan, the worst first."""
        return self.traffic.single_outages()

    @cached_property
    def changes(self) -> Changes:
        """From today's network. Without one, from the hubs and links that the data has as existing."""
        existing = Network(self.instance.existing_hubs, self.instance.restrictions.open_links)
        return Changes.between(self.today.network if self.today else existing, self.network)

    @property
    def saving(self) -> float | None:
        """Over today's network, if that could be priced."""
        if not (self.today and self.today.costs and self.solution.costs):
            return None
        return self.today.costs.total - self.solution.costs.total

    @cached_property
    def lost_flow_cost(self) -> float:
        """The part of the total that is the price of undelivered flow, over what delivering it would have cost."""
        if not can_fail(self.instance) and not self.traffic.undelivered:
            return 0.0
        parts = self.routed.routes.split(self.costs.routing)
        assert parts is not None
        return parts[2]

    @cached_property
    def reach(self) -> tuple[Floats, Floats]:
        """Distances in rising order, and the share of the flow whose way to or from its hub is no longer."""
        loads = self.traffic.loads
        legs = [*loads.sent.items(), *loads.received.items()]
        lengths = spoke_lengths(self.instance)
        distances, place = np.unique([lengths[spoke] for spoke, _ in legs], return_inverse=True)
        flows = np.bincount(place.astype(int), [flow for _, flow in legs])
        return distances, np.cumsum(flows) / (flows.sum() or 1)

    def document(self) -> dict[str, Any]:
        """A solution's JSON, with what the plan adds."""
        document = solution_document(self.solution, self.routed.routes if self.solution.network else None)
        if self.today:
            document["today"] = self._today_document(self.today)
        if self.curve:
            document["curve"] = curve_document(self.curve)
        if self.down:
            document["down"] = outage_document(self.down)
        return document

    def _today_document(self, today: Today) -> dict[str, Any]:
        changes = Changes.between(today.network, self.solution.network or today.network)
        return {
            "objective": today.costs.total if today.costs else None,
            "saving": self.saving,
            "open": [hub + 1 for hub in changes.opened],
            "close": [hub + 1 for hub in changes.closed],
            "open_links": [[k + 1, l + 1] for k, l in changes.opened_links],
            "close_links": [[k + 1, l + 1] for k, l in changes.closed_links],
            "problems": list(today.problems),
        }
