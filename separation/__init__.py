"""Arrays in, cuts out: the cut tree, λ-cutsets and routing cuts. Nodes are numbered from 0."""

from separation.cut_tree import CutTree, cut_tree

__all__ = ["CutTree", "cut_tree"]
