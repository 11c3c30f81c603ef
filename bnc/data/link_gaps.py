"""Links that a table gives no value for. That is an error only where such a link could be built."""

from dataclasses import dataclass, replace

import numpy as np

from bnc.arrays import Bools, Floats, Ints
from bnc.data.attributes import ARRAYS
from bnc.data.restrictions import Restrictions
from bnc.errors import InputError


@dataclass(frozen=True, eq=False)
class LinkGaps:
    """`missing` marks the links for which `source` gives no `quantity`."""

    source: str
    quantity: str
    missing: Bools

    def among(self, kept: Ints) -> "LinkGaps":
        """For some of the nodes."""
        return replace(self, missing=self.missing[np.ix_(kept, kept)])

    def require_unbuildable(self, restrictions: Restrictions, n: int, names: tuple[str, ...] | None) -> None:
        """Refuses the first gap among the first `n` nodes that the restrictions leave possible."""
        sites = restrictions.candidate_mask(n)
        gaps = np.argwhere(np.triu(self.missing[:n, :n] & restrictions.candidate_link_mask(n) & sites & sites[:, None]))
        if len(gaps):
            k, l = (names[node] if names else str(node + 1) for node in gaps[0])
            raise InputError(
                f"{self.source}: the {self.quantity} between {k} and {l} is missing (pairs without one: {len(gaps)}); "
                "check the spelling, fill in each such pair, or list the links that may be built (--candidate-links)"
            )


def without_gaps(values: Floats, source: str, role: str) -> tuple[Floats, dict[str, LinkGaps]]:
    """The matrix of link costs or failures with stand-ins for its NaNs, and those gaps under their `role`."""
    missing = np.isnan(values)
    if not missing.any():
        return values, {}
    attribute = ARRAYS[role]
    stand_in = np.inf if attribute.infinite else 0.0
    return np.where(missing, stand_in, values), {role: LinkGaps(source, attribute.quantity, missing)}
