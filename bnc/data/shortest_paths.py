"""Distances where some pairs have no direct connection. scipy is loaded only then."""

from collections.abc import Sequence

import numpy as np

from bnc.arrays import Floats, Ints
from bnc.errors import InputError


class NoWay(InputError):
    """Two nodes are not connected at all. A reader adds the name of the file."""


def shortest_paths(size: int, tails: Ints, heads: Ints, lengths: Floats, sources: Ints, targets: int) -> Floats:
    """From each source to each of the first `targets` of `size` nodes, over one-way edges. Infinite without a way."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    # A sparse matrix would add up parallel edges, so only the shortest of them goes in.
    by_length = np.argsort(lengths, kind="stable")
    _, first = np.unique((tails.astype(np.int64) * size + heads)[by_length], return_index=True)
    kept = by_length[first]
    ends = tails[kept].astype(np.int32), heads[kept].astype(np.int32)
    graph = csr_array((lengths[kept], ends), shape=(size, size))
    # A few sources at a time, since each gives a distance to every junction.
    batches = np.array_split(sources, len(sources) // 64 + 1)
    return np.vstack([dijkstra(graph, indices=batch)[:, :targets] for batch in batches])


def without_infinities(distance: Floats, names: Sequence[str] | None) -> Floats:
    """Each infinite distance becomes the shortest way through other nodes, and a node's own becomes 0."""
    n = len(distance)
    distance = distance.copy()
    np.fill_diagonal(distance, np.where(np.isinf(distance.diagonal()), 0, distance.diagonal()))
    below = np.tri(n, k=-1, dtype=bool)
    if np.isinf(distance[below]).all() or np.isinf(distance.T[below]).all():
        distance = np.minimum(distance, distance.T)
    tails, heads = np.nonzero(np.isfinite(distance))
    ways = shortest_paths(n, tails, heads, distance[tails, heads], np.arange(n), n)
    if np.isinf(ways).any():
        start, end = (names[node] if names else str(node + 1) for node in np.argwhere(np.isinf(ways))[0])
        raise NoWay(
            f"the distance from {start} to {end} is infinite, and no way leads there through other nodes; give one "
            "finite distance that joins them, or solve the parts one by one. To forbid a link, make its cost inf"
        )
    return np.where(np.isinf(distance), ways, distance)
