"""All that a plan has found out, from which the terminal, the page, the workbook and the JSON are made."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from bnc.data.instance import Instance
from bnc.data.network import Costs, Network
from bnc.data.solution import Solution
from bnc.errors import InputError
from bnc.io.results.solution_file import solution_document
from bnc.study.networks import figures
from bnc.study.networks.outages import Outage
from bnc.study.networks.routed_network import RoutedNetwork
from bnc.study.planning.curve import curve_document
from bnc.study.planning.down import outage_document
from bnc.study.planning.scenarios import Scenarios
from bnc.study.planning.today import Changes, Today
from bnc.verify.prices import one_off_cost


@dataclass(frozen=True, eq=False)
class Answer:
    """`curve` holds a solution for each number of hubs that was tried, and `steps` one for each number of changes.

    `down` is the outage that was asked about.
    """

    instance: Instance
    solution: Solution
    today: Today | None = None
    curve: dict[int, Solution] = field(default_factory=dict)
    steps: dict[int, Solution] = field(default_factory=dict)
    down: Outage | None = None
    down_fault: str | None = None
    """Why that outage could not be looked at."""
    scenarios: Scenarios | None = None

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
        """With its flows and outages."""
        return RoutedNetwork(self.instance, self.network, self.solution.model, self.solution)

    @cached_property
    def changes(self) -> Changes:
        """From today's network. Without one, from the hubs and links that the data has as existing."""
        existing = Network(self.instance.existing_hubs, self.instance.restrictions.open_links)
        return Changes.between(self.instance, self.today.network if self.today else existing, self.network)

    @property
    def saving(self) -> float | None:
        """Over today's network, if that could be priced."""
        if not (self.today and self.today.costs and self.solution.costs):
            return None
        return self.today.costs.total - self.solution.costs.total

    @cached_property
    def parts(self) -> dict[str, float]:
        """Of the plan's cost."""
        return figures.cost_parts(self.routed, self.costs)

    @cached_property
    def service(self) -> dict[str, float]:
        """The plan's."""
        return figures.service(self.routed)

    @cached_property
    def todays_parts(self) -> dict[str, float] | None:
        """None where there is no today, or it cannot be priced."""
        return figures.cost_parts(self.today.routed, self.today.costs) if self.today and self.today.costs else None

    @cached_property
    def todays_service(self) -> dict[str, float] | None:
        """None where there is no today."""
        return figures.service(self.today.routed) if self.today else None

    @cached_property
    def fleet(self) -> dict[str, float] | None:
        """The plan's vehicles. None without any."""
        return figures.fleet(self.routed) if self.instance.link_vehicle and self.solution.network else None

    @cached_property
    def todays_fleet(self) -> dict[str, float] | None:
        """Likewise, and None where there is no today."""
        return figures.fleet(self.today.routed) if self.instance.link_vehicle and self.today else None

    @cached_property
    def one_off(self) -> float:
        """What the change from today costs, in all."""
        return one_off_cost(self.instance, self.network)

    @property
    def running_saving(self) -> float | None:
        """The saving in each period, before the one-off cost is spread over them."""
        return None if self.saving is None else self.saving + self.parts["change"]

    @property
    def payback(self) -> float | None:
        """The periods until that saving has paid for the change. None if it never does."""
        if not self.one_off:
            return 0.0
        saving = self.running_saving
        return self.one_off / saving if saving is not None and saving > 0 else None

    @cached_property
    def lost_flow_cost(self) -> float:
        """The part of the total that is the price of undelivered flow, over what delivering it would have cost."""
        parts = self.routed.routes.split(self.costs.routing)
        assert parts is not None
        return parts[2]

    def changes_to(self, solution: Solution) -> Changes:
        """From today to one of the `steps`."""
        assert self.today
        return Changes.between(self.instance, self.today.network, solution.network or self.today.network)

    def document(self) -> dict[str, Any]:
        """A solution's JSON, with what the plan adds."""
        has_plan = self.solution.network is not None
        document = solution_document(self.solution, self.routed.routes if has_plan else None)
        document |= {"parts": self.parts if has_plan else None, "service": self.service if has_plan else None}
        if self.fleet:
            document["fleet"] = self.fleet
        if self.today:
            document["today"] = self._today_document(self.today)
        if self.curve:
            document["curve"] = curve_document(self.curve)
        if self.steps:
            document["steps"] = [self._step_document(*step) for step in self.steps.items()]
        if self.down:
            document["down"] = outage_document(self.down)
        if self.instance.units:
            document["units"] = dict(self.instance.units)
        return document | (self.scenarios.document() if self.scenarios else {})

    def _today_document(self, today: Today) -> dict[str, Any]:
        changes = self.changes_to(self.solution)
        has_plan = self.solution.network is not None
        return {
            "objective": today.costs.total if today.costs else None,
            "saving": self.saving,
            "open": [hub + 1 for hub in changes.opened],
            "close": [hub + 1 for hub in changes.closed],
            "open_links": [[k + 1, l + 1] for k, l in changes.opened_links],
            "close_links": [[k + 1, l + 1] for k, l in changes.closed_links],
            "moved": [move.node + 1 for move in changes.moves],
            "problems": list(today.problems),
            "parts": self.todays_parts,
            "service": self.todays_service,
            **({"fleet": self.todays_fleet} if self.todays_fleet else {}),
            "one_off": self.one_off if has_plan else None,
            "payback": self.payback if has_plan else None,
        }

    def _step_document(self, changes: int, step: Solution) -> dict[str, Any]:
        made = self.changes_to(step)
        return {
            "changes": changes,
            "objective": step.objective,
            "bound": step.bound,
            "status": step.status.value,
            "open": [hub + 1 for hub in made.opened],
            "close": [hub + 1 for hub in made.closed],
        }
