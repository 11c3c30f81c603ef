"""The figures that steer the kernels' effort. None of them can make a cut or a price wrong."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class PricingParams:
    """How far a network's outcomes are explored. Effort is counted in searches for a chain, under a microsecond
    each.
    """

    first_share: float = 1e-2
    """What one branch may leave uncertain on the first pass, which already shows most networks to be too dear."""
    roughest_share: float = 2e-3
    """How far a price may be off while the gap is wide. The last digits take a hundred times as long."""
    gap_per_share: float = 30
    """Until then, a price may be off by the gap divided by this."""
    free_searches: float = 3e3
    """So few cost less than the call, so the price is then made exact."""
    final_searches: float = 3e5
    """The answer gets up to about a tenth of a second, to be sharp beyond the digits that are printed."""
    most_searches: float = 2e7
    """Some seconds. Past it and `most_per_commodity`, a price stays as wide as it is."""
    most_per_commodity: float = 2e3
    """Enough for three or four failures at once on a large instance."""
    steepest_refinement: float = 30
    """A pass is at most this much finer than the last, so that its time can be foreseen."""
