"""What a model tells the solver."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal, Protocol

from bnc.arrays import Floats
from bnc.data.connectivity import edge_connectivity
from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.data.network import Network
from bnc.data.restrictions import Restrictions
from separation.paths import PathCosts

LinkCosts = Callable[[], Iterator[Floats]]
"""Yields, for each link of a network, the unit cost over it between some origins and all destinations."""


@dataclass(frozen=True, kw_only=True)
class Needs:
    """What a network must have. The first three are the model's own, and the rest the user's."""

    min_hubs: int = 1
    min_links: int = 1
    lam: int = 0
    """λ where the cutsets apply, else 0."""
    hubs: int | None
    """The exact number of hubs, if it is fixed."""
    hubs_from: int = 1
    max_hubs: int | None = None
    min_cut: int
    """Links across every cut between hubs, loops not counted."""
    restrictions: Restrictions

    @staticmethod
    def of(instance: Instance, model: Model, **own: int) -> "Needs":
        """The model's `own` needs, with the user's."""
        return Needs(
            hubs=model.hubs,
            hubs_from=model.hubs_from or 1,
            max_hubs=model.max_hubs,
            min_cut=model.min_cut,
            restrictions=instance.restrictions,
            **own,
        )

    @property
    def cutsets(self) -> bool:
        """Whether the hubs have to be connected."""
        return self.lam > 0 or self.min_cut > 0

    @property
    def fewest_hubs(self) -> int:
        """The most that any one requirement asks for."""
        return max(self.min_hubs, self.hubs_from, self.min_cut + 1, len(self.restrictions.open_hubs))

    def hub_range(self, nodes: int) -> tuple[int, int]:
        """The fewest and the most hubs of a network on so many nodes."""
        return self.hubs or self.fewest_hubs, self.hubs or self.max_hubs or nodes

    def met_by(self, network: Network) -> bool:
        """The solver's own test. The checker has another, which shares no code."""
        count = len(network.hubs)
        hubs = set(network.hubs)
        settled = self.restrictions
        if count < self.fewest_hubs or self.hubs not in (None, count) or len(network.links) < self.min_links:
            return False
        if self.max_hubs is not None and count > self.max_hubs:
            return False
        if not (hubs.issuperset(settled.open_hubs) and set(network.links).issuperset(settled.open_links)):
            return False
        if settled.candidates is not None and not hubs.issubset(settled.candidates):
            return False
        # A loop at every hub stands in for one of the λ links across each cut.
        crossing = self.lam - 1 if network.loops == count else self.lam
        return not self.cutsets or edge_connectivity(network) >= max(crossing, self.min_cut)


class ModelRules(Protocol):
    """One model on one instance. `catalogue.rules_for` makes it."""

    needs: Needs
    stages: tuple[str, ...]
    """The screening stages to run, in order, by their names in bnc.solving.screening.stages.

    Those of the bundle method need a model in which more links never make routing dearer.
    """
    may_merge_directions: bool
    """Whether (o, d) and (d, o) cost the same on every network, given symmetric data."""
    routes_are_chains: bool
    """Whether a primary route may take several links."""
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

    def relaxed(self, poll: Callable[[], None]) -> tuple[Instance, Model] | None:
        """A model with quick one-link cuts in which, with all links open, any hubs route no more dearly than here."""

    def ceiling(self) -> float:
        """No network's routing costs more."""

    def primary_values(self, link_costs: LinkCosts, failure: Floats) -> Iterator[Floats]:
        """For each link, what a unit costs with it as the primary. A commodity takes the least."""
