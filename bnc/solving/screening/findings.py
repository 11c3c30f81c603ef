"""What the screening stages hand on to each other, and to the tree."""

from dataclasses import dataclass, replace

import numpy as np

from bnc.arrays import Bools, Ints
from bnc.data.network import Network
from bnc.engine import Status
from bnc.formulations.routing_columns import KnownCuts
from bnc.formulations.spoke_cut import SpokeCut
from bnc.models.costing import Costing


@dataclass(frozen=True, eq=False)
class Screened:
    """Every network costs at least `bound`; one outside `hubs` and `links`, at least `removed_bound`.

    What costs more than the best network all by itself is outside too, and needs no bound.
    """

    hubs: Ints
    bound: float = 0.0
    removed_bound: float = np.inf
    links: Bools | None = None
    """A matrix over the nodes; None stands for all links."""
    cuts: KnownCuts | SpokeCut | None = None
    """Routing cuts that hold within `hubs` and `links`."""
    network: Network | None = None
    """One that the stage found on its way. It may be another model's, so it only starts a local search."""
    stopped: Status | None = None
    """The limit that cut the stage short, if one did."""

    spokes: Bools | None = None
    """By node and hub; None stands for all spokes. What is said of `hubs` and `links` holds for these too."""

    def columns(self, costing: Costing) -> int:
        """How many hubs, links and spokes are left to choose from."""
        among = np.ix_(self.hubs, self.hubs)
        links = np.isfinite(costing.tariff.link_cost[among]) & (True if self.links is None else self.links[among])
        count = len(self.hubs) + int(np.count_nonzero(np.triu(links)))
        if costing.spokes and costing.spokes.limit:
            spokes = costing.spokes.possible & (True if self.spokes is None else self.spokes)
            count += int(np.count_nonzero(spokes[:, self.hubs]) - np.count_nonzero(spokes[self.hubs, self.hubs]))
        return count

    def combined(self, bound_within: float) -> float:
        """A bound on every network, given one on those within `hubs` and `links`."""
        return max(self.bound, min(bound_within, self.removed_bound))

    def narrowed(self, within: "Screened") -> "Screened":
        """With what a later stage found out about the networks that were left."""
        removed_bound = min(self.removed_bound, within.removed_bound)
        return replace(within, bound=self.combined(within.bound), removed_bound=removed_bound)
