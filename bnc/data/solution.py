"""What a solve returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from bnc.data.connectivity import edge_connectivity
from bnc.data.model import Model
from bnc.data.network import Costs, Network
from bnc.data.notebook import facts_html
from bnc.engine import Statistics, Status
from bnc.engine.stages import relative_gap
from bnc.listing import first_few


@dataclass(frozen=True)
class StageAccount:
    """The stage of this `name` took `seconds`. It left this `bound`, best `objective` and number of `columns`."""

    name: str
    seconds: float
    bound: float | None
    objective: float | None
    columns: int


@dataclass
class SolveStatistics(Statistics):
    """With an account of each of the `stages` that ran, the tree being the last."""

    stages: list[StageAccount] = field(default_factory=list)


@dataclass(frozen=True)
class SearchEnd:
    """What a search hands back, before it is priced and checked."""

    status: Status
    network: Network | None
    bound: float
    reason: str | None = None


@dataclass(frozen=True, kw_only=True, repr=False)
class Solution:
    """The best network found under `model`, and what is proved about it. A value that does not exist is None.

    `status` says how the search ended, `network` and `costs` what it found, and no network costs less than
    `bound`. `reason` says why there is no network, or what went wrong on the way, and `notices` what the search
    had to assume. `stats` counts its effort, and `stats.stages` says where it went.
    `options` and `fingerprint` identify the run and the instance, and `names` are its nodes'.
    """

    status: Status
    model: Model
    network: Network | None = None
    costs: Costs | None = None
    bound: float | None = None
    reason: str | None = None
    stats: Statistics = field(default_factory=SolveStatistics)
    options: Mapping[str, Any] = field(default_factory=dict, repr=False)
    fingerprint: Mapping[str, float] = field(default_factory=dict, repr=False)
    notices: tuple[str, ...] = field(default=(), repr=False)
    names: tuple[str, ...] | None = field(default=None, compare=False)

    def __repr__(self) -> str:
        facts = [f"{name} {text}" for name, text in self._facts().items()]
        return f"<Solution, {self.model.label}: {', '.join([self.status.value, *facts])}>"

    def _repr_html_(self) -> str:
        return facts_html(f"{self.model.label}: {self.status.value}", self._facts(), self.notices)

    def _facts(self) -> dict[str, str]:
        if not (self.network and self.costs):
            return {"because": self.reason} if self.reason else {}
        hubs = list(self.hub_names) if self.names else [str(hub) for hub in self.hubs]
        return {
            "cost": f"{self.costs.total:,.2f}",
            **({"gap": f"{self.gap:.2%}"} if self.gap and self.gap > 1e-6 else {}),
            "hubs": f"[{first_few(hubs, 12)}]",
            "links": f"{len(self.links) - self.network.loops} and {self.network.loops} loops",
        }

    @property
    def objective(self) -> float | None:
        """The network's total cost."""
        return self.costs.total if self.costs else None

    @property
    def gap(self) -> float | None:
        """The share of the objective by which a better network could still be cheaper."""
        return relative_gap(self.costs.total, self.bound) if self.costs and self.bound is not None else None

    @property
    def hubs(self) -> tuple[int, ...]:
        """The open hubs, numbered from 0."""
        return self.network.hubs if self.network else ()

    @property
    def links(self) -> tuple[tuple[int, int], ...]:
        """The open links, loops included."""
        return self.network.links if self.network else ()

    @property
    def spokes(self) -> tuple[tuple[int, int], ...]:
        """Pairs of a node and a hub that it may use. Empty where spokes are not limited."""
        return self.network.spokes if self.network else ()

    @property
    def hub_names(self) -> tuple[str, ...]:
        """The open hubs by name or, where the nodes have none, by number from 1 as on screen."""
        return tuple(map(self._name_of, self.hubs))

    @property
    def link_names(self) -> tuple[tuple[str, str], ...]:
        """The open links, with their ends named alike."""
        return tuple((self._name_of(k), self._name_of(l)) for k, l in self.links)

    @property
    def spoke_names(self) -> tuple[tuple[str, str], ...]:
        """Each node with each of its hubs, named alike. Empty where every node may use every hub."""
        spokes = self.network.spokes if self.network else ()
        return tuple((self._name_of(node), self._name_of(hub)) for node, hub in spokes)

    def _name_of(self, node: int) -> str:
        return self.names[node] if self.names else str(node + 1)

    @property
    def edge_connectivity(self) -> int | None:
        """The fewest links whose loss disconnects the hubs. Loops count towards λ, so it can be λ - 1."""
        return edge_connectivity(self.network) if self.network else None
