"""The figures that steer the tree. They change its speed, and never what it proves."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class TreeParams:
    """When cutting ends, how long cuts are kept, and how much memory open nodes get."""

    root_rounds: int = 8
    """The root is judged on this many rounds, since its bound rises in fits."""
    root_share: float = 0.02
    """The root is cut while those rounds close this share of the gap. Its cuts serve the whole tree, so it is small."""
    root_warm_up: int = 50
    """Rounds in which a bound may stand still, before the cuts have closed every way around them."""
    node_rounds: int = 1
    """A node below the root is judged on this many rounds."""
    node_share: float = 0.1
    """With less, branching is the quicker way up."""
    most_repeats: int = 3
    """An LP that returns the same point more often than this is ignoring its new rows."""
    idle_solves: int = 2
    """A cut leaves the LP after this many solves without a multiplier. The pool brings it back if need be."""
    shrunk: float = 0.85
    """The LP is loaded anew once only this share of its columns is alive, which pays for the reload."""
    pool_returns: int = 30
    """After a jump in the tree hundreds of old cuts are violated, and this few do the work of all."""
    probe_iterations: int = 40
    """Enough to rank the columns in strong branching."""
    warm_start_entries: int = 20_000_000
    """Matrix entries for the warm starts of all open nodes, some 250 MB. Each gets less as the tree grows."""
