"""Node selection: which open node comes next."""

import math
from dataclasses import dataclass
from typing import Protocol


class NodeSelection(Protocol):
    """Decides which open node comes next."""

    def rank(self, bound: float, depth: int, /) -> float:
        """The open node of least rank comes next, unless the search is diving."""

    def dive(self, bound: float, best_bound: float, cutoff: float, /) -> bool:
        """Whether to go straight on to a child with this bound, which reuses the LP as it stands."""


@dataclass(frozen=True)
class BestBound:
    """Always the node with the least bound: the fewest nodes, but far jumps for the LP."""

    def rank(self, bound: float, depth: int, /) -> float:
        """The bound."""
        return bound

    def dive(self, bound: float, best_bound: float, cutoff: float, /) -> bool:
        """Never."""
        return False


@dataclass(frozen=True)
class DepthFirst:
    """Always the deepest node: early solutions and little memory, but a bound that rises late."""

    def rank(self, bound: float, depth: int, /) -> float:
        """Deeper is earlier."""
        return -depth

    def dive(self, bound: float, best_bound: float, cutoff: float, /) -> bool:
        """Always."""
        return True


@dataclass(frozen=True)
class Hybrid:
    """Best bound first, but dives while a child stays in the lowest `share` of the gap."""

    share: float = 0.3

    def rank(self, bound: float, depth: int, /) -> float:
        """The bound."""
        return bound

    def dive(self, bound: float, best_bound: float, cutoff: float, /) -> bool:
        """Until there is a solution, and then within `share` of the gap."""
        return math.isinf(cutoff) or bound - best_bound <= self.share * (cutoff - best_bound)
