"""The C cut tree against networkx's, on the same graphs."""

import time

import networkx as nx
import numpy as np

from bench.process import markdown_header, markdown_row
from separation import cut_tree

_REPEATS = 20


def print_cut_trees(sizes: tuple[int, ...]) -> None:
    print(markdown_header("nodes", "edges", "C, ms", "networkx, ms", "ratio", "same weights"))
    for n in sizes:
        graph = nx.gnm_random_graph(n, 4 * n, seed=n)
        edges = np.array(list(graph.edges))
        capacity = np.random.default_rng(n).integers(1, 100, 4 * n)
        for (k, l), value in zip(edges.tolist(), capacity.tolist(), strict=True):
            graph[k][l]["capacity"] = value
        started = time.perf_counter()
        for _ in range(_REPEATS):
            ours = cut_tree(n, edges, capacity)
        middle = time.perf_counter()
        theirs = nx.gomory_hu_tree(graph)
        c_time = (middle - started) / _REPEATS
        nx_time = time.perf_counter() - middle
        same = sorted(ours.weight) == sorted(nx.get_edge_attributes(theirs, "weight").values())
        print(
            markdown_row(n, len(edges), f"{1e3 * c_time:.3f}", f"{1e3 * nx_time:.0f}", f"{nx_time / c_time:.0f}", same)
        )
