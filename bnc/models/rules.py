"""What a model tells the solver."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from bnc.arrays import Floats
from bnc.data.connectivity import edge_connectivity
from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.data.network import Network
from bnc.data.restrictions import Restrictions
from bnc.models.fallbacks import Fallbacks
from bnc.models.flows import Flows
from bnc.models.router import Router
from bnc.models.tariff import Tariff
from separation.paths import PathCosts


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
    max_changes: int | None = None
    """Hubs that may be opened or closed, against `todays_hubs`."""
    todays_hubs: tuple[int, ...] = ()

    @staticmethod
    def of(instance: Instance, model: Model, **own: int) -> "Needs":
        """The model's `own` needs, with the user's."""
        changes = instance.value_of("max_changes")
        return Needs(
            hubs=model.hubs,
            hubs_from=model.hubs_from or 1,
            max_hubs=model.max_hubs,
            max_changes=changes,
            todays_hubs=() if changes is None else instance.value_of("today").hubs,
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
        if self.hubs:
            return self.hubs, self.hubs
        changes = nodes if self.max_changes is None else self.max_changes
        today = len(self.todays_hubs)
        return max(self.fewest_hubs, today - changes), min(self.max_hubs or nodes, today + changes)

    def allows_change_to(self, hubs: Iterable[int]) -> bool:
        """Whether these hubs are within `max_changes` of today's."""
        return self.max_changes is None or len(set(hubs) ^ set(self.todays_hubs)) <= self.max_changes

    def met_by(self, network: Network) -> bool:
        """The solver's own test. The checker has another, which shares no code."""
        count = len(network.hubs)
        hubs = set(network.hubs)
        settled = self.restrictions
        if count < self.fewest_hubs or self.hubs not in (None, count) or len(network.links) < self.min_links:
            return False
        if (self.max_hubs is not None and count > self.max_hubs) or not self.allows_change_to(hubs):
            return False
        if not (hubs.issuperset(settled.open_hubs) and set(network.links).issuperset(settled.open_links)):
            return False
        if settled.candidates is not None and not hubs.issubset(settled.candidates):
            return False
        # A loop at every hub stands in for one of the λ links across each cut.
        crossing = self.lam - 1 if network.loops == count else self.lam
        return not self.cutsets or edge_connectivity(network) >= max(crossing, self.min_cut)


class Estimate(NamedTuple):
    """By pair of hubs, what a unit pays `between` them, and what the two pay for `links`.

    A unit's legs cost `leg_factor` times the tariff.
    """

    between: Floats
    links: Floats
    leg_factor: float


class ModelRules(Protocol):
    """One model on one instance. `catalogue.rules_for` makes it."""

    needs: Needs
    tariff: Tariff
    """The true costs, as far as the model has them."""
    without_route: str
    """What to tell a user whose network leaves flow without a route."""

    @property
    def paths(self) -> PathCosts:
        """Prices a network's routing, and selects the kernel that makes its cuts."""

    @property
    def has_home_hub_cuts(self) -> bool:
        """Whether cuts may use layers and regions, which need chains under single allocation."""

    @property
    def quick_paths(self) -> PathCosts:
        """For cuts that may be weaker, but are quick to make and take tolls. Screening uses them."""

    def first_bound(self, poll: Callable[[], None]) -> float:
        """No network's routing costs less."""

    def relaxed(self, poll: Callable[[], None]) -> tuple[Tariff, Model]:
        """A model with quick one-link cuts in which, with all links open, any hubs route no more dearly than here."""

    def ceiling(self) -> float:
        """No network's routing costs more."""

    def between(self, arcs: Floats) -> Floats:
        """From each hub to each, the cheapest way that the model allows over arcs of these costs."""

    def estimate(self, like: Network | None) -> Estimate:
        """For placing hubs before their links are known, if those will be about as many as in the network `like`."""

    def flows(self, router: Router) -> Flows:
        """Each commodity's primary way."""

    def fallbacks(self, router: Router, primary: Flows) -> Fallbacks:
        """What each commodity does when that fails."""

    def split(self, router: Router, routing: float) -> tuple[float, float, float] | None:
        """As `Routes.split`."""
