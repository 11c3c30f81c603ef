"""Distances that are known only along some edges."""

import numpy as np

from bnc.arrays import Bools, Floats, Ints
from bnc.io.cells.grid import Grid


def along_edges(
    known: Floats, ends: tuple[Ints, Ints], lengths: Floats, grid: Grid, dead_ends: Bools | None = None
) -> Floats:
    """`known` with shortest paths for its NaNs, where there are any.

    The edges are one-way, and may join junctions numbered past the nodes. No path leads through `dead_ends`.
    """
    import networkx as nx

    edges = sorted(zip(lengths.tolist(), *(end.tolist() for end in ends), strict=True), reverse=True)
    graph: nx.DiGraph[int] = nx.DiGraph()
    # A dead end is left through a twin that nothing leads to. Of parallel edges, the shortest comes last and stays.
    graph.add_weighted_edges_from(
        (~k if dead_ends is not None and dead_ends[k] else k, l, length) for length, k, l in edges
    )
    filled, gaps = known.copy(), np.isnan(known)
    for node in np.flatnonzero(gaps.any(axis=1)).tolist():
        if (start := ~node if ~node in graph else node) in graph:
            reached = nx.single_source_dijkstra_path_length(graph, start)
            filled[node, gaps[node]] = [reached.get(other, np.nan) for other in np.flatnonzero(gaps[node]).tolist()]
    grid.note(
        f"{grid.title}: distances are given along some edges only. Those of {np.count_nonzero(gaps):,} of the "
        f"{gaps.size - len(gaps):,} ordered pairs are shortest paths over them."
    )
    return filled
