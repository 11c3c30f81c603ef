"""The plans of several scenarios, each priced in all of them."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from bnc.data.network import numbered_from_one

if TYPE_CHECKING:
    from bnc.study.planning.answer import Answer


class Scenario(NamedTuple):
    """Without an `answer`, its settings contradict each other. `cost_in` is None where its network is impossible."""

    name: str
    answer: "Answer | None"
    reason: str | None
    cost_in: tuple[float | None, ...]

    @property
    def objective(self) -> float | None:
        """None without a plan."""
        return self.answer.solution.objective if self.answer else None

    @property
    def status(self) -> str:
        """As a solution's."""
        return self.answer.solution.status.value if self.answer else "infeasible"

    @property
    def hub_names(self) -> list[str]:
        """Scenarios may number their places differently."""
        return [self.answer.instance.name_of(hub) for hub in self.answer.solution.hubs] if self.answer else []


@dataclass(frozen=True, eq=False)
class Scenarios:
    """In the order of their columns."""

    each: list[Scenario]

    @property
    def planned(self) -> list[Scenario]:
        """Those that have a plan."""
        return [scenario for scenario in self.each if scenario.objective is not None]

    @cached_property
    def hub_users(self) -> dict[str, list[str]]:
        """For each hub of any plan, the scenarios whose plans have it. The most common come first."""
        users: dict[str, list[str]] = {}
        for scenario in self.planned:
            for hub in scenario.hub_names:
                users.setdefault(hub, []).append(scenario.name)
        return dict(sorted(users.items(), key=lambda item: -len(item[1])))

    def regrets(self, scenario: Scenario) -> list[float | None]:
        """How much dearer its network is than each scenario's own plan. None where either has no cost."""
        return [
            None if cost is None or other.objective is None else max(cost - other.objective, 0.0)
            for cost, other in zip(scenario.cost_in, self.each, strict=True)
        ]

    def worst_regret(self, scenario: Scenario) -> tuple[float, str]:
        """By how much its network can be dearer than a scenario's own plan, and where. Infinite if it is impossible."""
        regrets = [
            (math.inf if regret is None else regret, other.name)
            for regret, other in zip(self.regrets(scenario), self.each, strict=True)
            if other.objective is not None
        ]
        return max(regrets, key=lambda regret: regret[0], default=(math.inf, ""))

    @property
    def least_regret(self) -> Scenario | None:
        """None if no network is possible in all that have a plan."""
        best = min(self.planned, key=lambda scenario: self.worst_regret(scenario)[0], default=None)
        return best if best and math.isfinite(self.worst_regret(best)[0]) else None

    def document(self) -> dict[str, Any]:
        """What they add to a plan's JSON."""
        safest = self.least_regret
        return {"scenarios": list(map(self._document_of, self.each)), "least_regret": safest and safest.name}

    def _document_of(self, scenario: Scenario) -> dict[str, Any]:
        solution = scenario.answer.solution if scenario.answer else None
        network = solution.network if solution else None
        regret = self.worst_regret(scenario)[0]
        return {
            "name": scenario.name,
            "objective": scenario.objective,
            "bound": solution.bound if solution else None,
            "status": scenario.status,
            **(numbered_from_one(network) if network else {"hubs": None, "links": None}),
            "cost_in": list(scenario.cost_in),
            "worst_regret": regret if math.isfinite(regret) else None,
            "saving": scenario.answer.saving if scenario.answer else None,
            "reason": scenario.reason,
        }
