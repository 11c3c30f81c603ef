"""Which way a unit takes where several cost the same. Loads depend on it, so every part of the program must agree."""

import numpy as np

from bnc.arrays import Floats, Ints
from bnc.data.instance import Instance

# Of a usual leg's cost: far above the rounding of a sum, and far below any figure that is shown.
_NUDGE = 1e-9
# The arbitrary parts of so many nudges add up to less than one nudge.
_LONGEST_CHAIN = 64
_SAMPLED_NODES = 50


def nudge_size(instance: Instance) -> float:
    """Ways that differ by less than this are ties."""
    sample = instance.distance[:_SAMPLED_NODES, :_SAMPLED_NODES]
    lengths = np.sort(sample[sample > 0])
    usual = instance.unit_cost * float(lengths[len(lengths) // 4]) if len(lengths) else 0.0
    return _NUDGE * (usual or 1.0)


def tie_nudges(instance: Instance, hubs: Ints) -> Floats:
    """What to add to each arc between these hubs while choosing, and not while pricing.

    A direct lane then beats hubs at the same price, and fewer hubs beat more. Among equally many, a fixed but
    arbitrary order decides.
    """
    first, last = np.meshgrid(hubs, hubs, indexing="ij")
    arbitrary = np.modf(1000 * np.sqrt(7919.5 * (first + 1) + last))[0] / _LONGEST_CHAIN
    return np.asarray(nudge_size(instance) * (1 + (first != last) + arbitrary))
