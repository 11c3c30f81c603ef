"""Which node a label means."""

from collections.abc import Callable, Sequence
from difflib import get_close_matches

import numpy as np

from bnc.arrays import Ints
from bnc.errors import InputError
from bnc.io.cells.grid import Cell
from bnc.io.cells.vocabulary import key

Place = Callable[[int], str]


class NodeIndex:
    """Nodes in order. Each of `labelings` has one label for every node; the first is the one shown."""

    def __init__(self, labelings: Sequence[Sequence[Cell]], source: str) -> None:
        self.source = source
        self.labels = [label if isinstance(label, str) else key(label) for label in labelings[0]]
        self._lookups = [
            lookup
            for labeling in labelings
            if len(lookup := {key(label): node for node, label in enumerate(labeling)}) == len(labeling)
        ]

    @staticmethod
    def numbered(count: int, source: str, names: Sequence[str] | None = None) -> "NodeIndex":
        return NodeIndex([*([names] if names else []), [str(node + 1) for node in range(count)]], source)

    def __len__(self) -> int:
        return len(self.labels)

    @property
    def names(self) -> tuple[str, ...] | None:
        """None where the labels only count the nodes."""
        return None if counting_from(self.labels, in_order=True) is not None else tuple(self.labels)

    @property
    def aliases(self) -> dict[str, int]:
        """Every label but those that only count the nodes."""
        return {
            label: node for each in self._lookups if counting_from(list(each)) is None for label, node in each.items()
        }

    def knows(self, labels: Sequence[Cell]) -> bool:
        keys = set(map(key, labels))
        return any(keys <= lookup.keys() for lookup in self._lookups)

    def find(self, labels: Sequence[Cell], place: Place) -> Ints:
        keys = {label: key(label) for label in dict.fromkeys(labels)}
        lookups = sorted(self._lookups, key=lambda lookup: sum(each in lookup for each in keys.values()))
        known = {each: node for lookup in lookups for each, node in lookup.items()}
        for label, each in keys.items():
            if each not in known:
                close = get_close_matches(each, known, 1)
                remedy = f"did you mean {self.labels[known[close[0]]]!r}?" if close else "correct it, or add the node"
                shown = label if isinstance(label, str) else each
                raise InputError(f"{place(labels.index(label))}: {shown!r} is not a node of {self.source}; {remedy}")
        node_of = {label: known[each] for label, each in keys.items()}
        return np.array([node_of[label] for label in labels], int)

    def arrange(self, labelings: Sequence[Sequence[Cell]], place: Place) -> Ints:
        """The order that puts labelled entries into node order. They must cover the first nodes, once each."""
        labels = next((labeling for labeling in labelings if self.knows(labeling)), None)
        if labels is None and (numbers := next((each for each in labelings if counting_from(each) is not None), None)):
            return np.argsort([int(key(label)) for label in numbers])
        labels = labels or labelings[0]
        require_distinct(labels, place)
        nodes = self.find(labels, place)
        if (missing := np.setdiff1d(np.arange(len(nodes)), nodes)).size:
            raise InputError(f"{place(len(nodes) - 1)}: it ends without node {self.labels[missing[0]]!r}; add it")
        return np.argsort(nodes)


def counting_from(labels: Sequence[Cell], in_order: bool = False) -> int | None:
    """0 or 1, if the labels are just the numbers from there on."""
    keys = list(map(key, labels))
    for first in (0, 1):
        numbers = [str(first + index) for index in range(len(keys))]
        if keys == numbers or (not in_order and set(keys) == set(numbers)):
            return first
    return None


def require_distinct(labels: Sequence[Cell], place: Place) -> None:
    seen = set()
    for index, label in enumerate(map(key, labels)):
        if not label or label in seen:
            fault = f"node {label!r} is listed twice" if label else "the node's label is missing"
            raise InputError(f"{place(index)}: {fault}; give every node a label of its own")
        seen.add(label)
