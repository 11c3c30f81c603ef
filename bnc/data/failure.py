"""Seeded failure probabilities, of the kinds that the paper studies."""

import numpy as np

from bnc.arrays import Floats
from bnc.errors import InputError

_CLUSTERS = np.array([0.1, 0.2, 0.3])
_CLUSTERED_LOOP = 0.05  # As in the authors' own clustered files.


def is_failure_rule(text: str) -> bool:
    """Whether the text of --failure says how to draw probabilities, as opposed to naming a file."""
    return text == "clustered" or text.startswith("random:")


def seeded(seed: int) -> "np.random.RandomState":
    """numpy promises never to change RandomState's streams, so a seed means the same in every release."""
    return np.random.RandomState(np.random.PCG64(seed))


def draw_failures(rule: str, n: int, seed: int) -> Floats:
    """`clustered`, or `random:RHO`. Drawn node by node, so that the first nodes do not depend on n."""
    draws = np.zeros((n, n))
    draws[np.tril_indices(n)] = seeded(seed).random_sample(n * (n + 1) // 2)
    draws = np.maximum(draws, draws.T)
    if rule == "clustered":
        return np.where(np.eye(n, dtype=bool), _CLUSTERED_LOOP, _CLUSTERS[(3 * draws).astype(int)])
    try:
        rho = float(rule.removeprefix("random:"))
    except ValueError:
        rho = np.nan
    if not 0 <= rho <= 1:
        raise InputError(f"--failure {rule}: RHO must be a probability from 0 to 1, as in random:0.3")
    return rho * draws
