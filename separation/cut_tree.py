"""Gusfield's cut tree: a minimum cut for every pair of nodes, from n - 1 maximum flows."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from separation.native import Bools, Floats, Ints, check, lib, pointer

_NOISE = 1e-6


@dataclass(frozen=True, eq=False)
class CutTree:
    """A tree rooted at node 0. Entry i of each array describes the tree edge from node i + 1 to its `parent`.

    `weight` is the capacity of a minimum cut between the two, and row i of `sides` marks the side of node i + 1.
    """

    parent: Ints
    weight: Floats
    sides: Bools


def cut_tree(nodes: int, edges: ArrayLike, capacity: ArrayLike) -> CutTree:
    """The cut tree of an undirected graph, given as pairs of nodes and a capacity for each pair.

    A capacity down to -1e-6 is an LP's rounding, and counts as 0.
    """
    given = np.asarray(edges, float).reshape(-1, 2)
    capacities = np.ascontiguousarray(capacity, dtype=np.float64)
    if nodes < 1 or capacities.shape != (len(given),):
        raise ValueError("a cut tree needs at least one node, and one capacity for each edge")
    for valid, fault in (
        (((given == np.floor(given)) & (given >= 0) & (given < nodes)).all(axis=1), f"join nodes 0 to {nodes - 1}"),
        (np.isfinite(capacities) & (capacities >= -_NOISE), "have a finite capacity of 0 or more"),
    ):
        if not valid.all():
            edge = int(valid.argmin())
            k, l = given[edge]
            raise ValueError(f"edge {edge}, ({k:g}, {l:g}) with capacity {capacities[edge]:g}, must {fault}")
    ends = np.ascontiguousarray(given, np.int32)
    capacities = np.maximum(capacities, 0)
    parent = np.empty(nodes, np.int32)
    weight = np.empty(nodes)
    below = np.empty((nodes, nodes), bool)
    results = pointer(parent), pointer(weight), pointer(below)
    check(lib.bnc_cut_tree(nodes, len(ends), pointer(ends), pointer(capacities), *results))
    return CutTree(parent[1:], weight[1:], below[1:])
