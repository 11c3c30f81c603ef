"""The λ-cutset oracle.

    (A)  y(δ(S)) + y[k,k] ≥ λ (z[k] + z[l] - 1)    k in S, l outside
    (B)  y(δ(S)) + y[k,k] ≥ λ z[k]                 k in S, only where |S| < λ

Blanco, Fernández and Hinojosa separate (B) for every S. That removes feasible networks: with λ = 2,
two linked hubs with their loops are feasible, yet S = both of them reads 1 ≥ 2.
"""

from dataclasses import dataclass

import numpy as np

from separation.cut_tree import cut_tree
from separation.native import Bools, Floats


@dataclass(frozen=True, eq=False)
class Cutset:
    """Inequality (A), or (B) where `outer` is None."""

    inside: Bools
    inner: int
    outer: int | None


def violated_cutsets(z: Floats, y: Floats, lam: int, tolerance: float = 1e-6) -> list[Cutset]:
    """Cutsets violated by hub values z and the symmetric matrix y; at least one if any (A) is."""
    support = np.flatnonzero((z > 0) | (y > 0).any(axis=1))
    if len(support) < 2:
        return []
    hub = z[support]
    link = y[np.ix_(support, support)]
    edges = np.argwhere(np.triu(link, 1) > 0)
    tree = cut_tree(len(support), edges, link[edges[:, 0], edges[:, 1]])

    sides = np.vstack([tree.sides, ~tree.sides])
    need = lam * hub - link.diagonal()
    inner = np.where(sides, need, -np.inf).argmax(axis=1)
    outer = np.where(sides, -np.inf, hub).argmax(axis=1)
    small = sides.sum(axis=1) < lam
    violation = need[inner] - np.where(small, 0, lam * (1 - hub[outer])) - np.tile(tree.weight, 2)

    cutsets = []
    for row in np.flatnonzero(violation > tolerance):
        inside = np.zeros(len(z), bool)
        inside[support[sides[row]]] = True
        cutsets.append(Cutset(inside, int(support[inner[row]]), None if small[row] else int(support[outer[row]])))
    return cutsets
