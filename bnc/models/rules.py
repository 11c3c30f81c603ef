"""What a model tells the solver."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal, Protocol

from bnc.arrays import Floats
from bnc.data.connectivity import edge_connectivity
from bnc.data.network import Network
from separation.paths import PathCosts

LinkCosts = Callable[[], Iterator[Floats]]
"""Yields, for each link of a network, the unit cost over it between some origins and all destinations."""


@dataclass(frozen=True, kw_only=True)
class Needs:
    """What a network must have."""

    min_hubs: int = 1
    min_links: int = 1
    lam: int = 0
    """λ where the cutsets apply, else 0."""
    hubs: int | None = None
    """The exact number of hubs, if it is fixed."""

    @property
    def cutsets(self) -> bool:
        return self.lam > 0

    def met_by(self, network: Network) -> bool:
        """The solver's own test. The checker has another, which shares no code."""
        count = len(network.hubs)
        if count < self.min_hubs or self.hubs not in (None, count) or len(network.links) < self.min_links:
            return False
        return not self.cutsets or edge_connectivity(network) >= self.lam - (network.loops == count)


class ModelRules(Protocol):
    """One model on one instance. `catalogue.rules_for` makes it."""

    needs: Needs
    may_screen: bool
    """Whether more links never make routing dearer, and a commodity's cuts hold with links left implied."""
    may_merge_directions: bool
    """Whether (o, d) and (d, o) cost the same on every network, given symmetric data."""
    backup_route: Literal["link", "chain"]
    """What a commodity takes when its primary link is down."""

    @property
    def paths(self) -> PathCosts:
        """Prices a network's routing, and selects the kernel that makes its cuts."""

    @property
    def quick_paths(self) -> PathCosts:
        """For cuts that may be weaker, but are quick to make and take tolls. Screening uses them."""

    def first_bound(self, poll: Callable[[], None]) -> float:
        """No network's routing costs less."""

    def ceiling(self) -> float:
        """No network's routing costs more."""

    def primary_values(self, link_costs: LinkCosts, failure: Floats) -> Iterator[Floats]:
        """For each link, what a unit costs with it as the primary. A commodity takes the least."""
