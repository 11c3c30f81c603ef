"""Which node a label means."""

from collections.abc import Callable, Collection, Sequence
from difflib import get_close_matches
from itertools import product

import numpy as np

from bnc.arrays import Ints
from bnc.data.keys import key
from bnc.data.naming import Places
from bnc.errors import InputError
from bnc.io.cells.grid import Cell, Grid, require_readable
from bnc.listing import first_few

Place = Callable[[int], str]
_SHOWN = 12


class NodeIndex:
    """Nodes in order. Each of `labelings` has one label for every node; the first is the one shown."""

    def __init__(self, labelings: Sequence[Sequence[Cell]], source: str) -> None:
        self.source = source
        self._labelings = labelings
        self._kept: tuple[Ints, int] | None = None
        self.on_roads: NodeIndex | None = None
        """The same nodes under their ids in a road network, where they go by other ids as zones."""
        self.labels = [label if isinstance(label, str) else key(label) for label in labelings[0]]
        self._lookups = [
            lookup
            for labeling in labelings
            if len(lookup := {key(label): node for node, label in enumerate(labeling)}) == len(labeling)
        ]

    @staticmethod
    def numbered(count: int, source: str) -> "NodeIndex":
        """Nodes that go by their numbers from 1."""
        return NodeIndex([[str(node + 1) for node in range(count)]], source)

    @staticmethod
    def of(data: Places, source: str) -> "NodeIndex":
        """The nodes of data that has been read: by their names, and by their ids or else their numbers from 1."""
        ids = data.ids or [str(node + 1) for node in range(data.n)]
        return NodeIndex([data.names, ids] if data.names else [ids], source)

    def cut_from(self, kept: Ints, size: int) -> "NodeIndex":
        """Remembers where these nodes stood in a longer list, which unlabelled files may still follow."""
        self._kept = (kept, size) if self._kept is None else (self._kept[0][kept], self._kept[1])
        return self

    def only(self, kept: Ints) -> "NodeIndex":
        """Some of the nodes, in the order of `kept`."""
        index = NodeIndex([[labeling[node] for node in kept] for labeling in self._labelings], self.source)
        index._kept = self._kept
        index.on_roads = self.on_roads and self.on_roads.only(kept)
        return index.cut_from(kept, len(self))

    def __len__(self) -> int:
        return len(self.labels)

    @property
    def names(self) -> tuple[str, ...] | None:
        """None where the labels only count the nodes. With leading zeros they are codes, even if they count."""
        are_codes = any(len(label) > 1 and label.isdigit() and label[0] == "0" for label in self.labels)
        return tuple(self.labels) if are_codes or counting_from(self.labels, in_order=True) is None else None

    @property
    def ids(self) -> tuple[str, ...] | None:
        """The labels besides the names, unless they are just the numbers from 1."""
        for labeling in self._labelings[1 if self.names else 0 :]:
            if counting_from(labeling, in_order=True) != 1:
                return tuple(label if isinstance(label, str) else key(label) for label in labeling)
        return None

    def knows(self, labels: Sequence[Cell]) -> bool:
        """Whether one labeling has all of them."""
        keys = set(map(key, labels))
        return any(keys <= lookup.keys() for lookup in self._lookups)

    def lookup(self, keys: Collection[str]) -> dict[str, int]:
        """Nodes by key. Where labelings clash, the one that knows most of `keys` wins."""
        lookups = sorted(self._lookups, key=lambda lookup: sum(each in lookup for each in keys))
        return {each: node for lookup in lookups for each, node in lookup.items()}

    def by_position(self, order: Ints, grid: Grid) -> Ints:
        """For entries that nothing but their `order` ties to the nodes."""
        if self._kept and len(order) == self._kept[1]:
            order = order[self._kept[0]]
        if self.names and len(order) >= len(self) and grid.title != self.source:
            shown = first_few(self.labels, _SHOWN)
            grid.note(
                f"{grid.title} names no nodes, so it is matched by position, in the order of {self.source}: {shown}. "
                "If its order is another, label it."
            )
        return order

    def rows_within(self, labelings: Sequence[Sequence[Cell]], place: Place, grid: Grid) -> Ints | None:
        """Where the nodes stand in a list that has other places too, if it is such a list."""
        for labels, lookup in product(labelings, self._lookups):
            keys = list(map(key, labels))
            # Two lists that just count need not mean the same places.
            counting = counting_from(keys) is not None and (
                counting_from(list(lookup)) is not None or (self._kept and len(keys) == self._kept[1])
            )
            if lookup.keys() < set(keys) and not counting:
                rows = [row for row, each in enumerate(keys) if each in lookup]
                require_distinct([labels[row] for row in rows], place, rows)
                grid.note(f"{grid.title}: places that {self.source} lacks are left out ({len(keys) - len(rows):,}).")
                return np.array(sorted(rows, key=lambda row: lookup[keys[row]]))
        return None

    def find(self, labels: Sequence[Cell], place: Place) -> Ints:
        """The node of each label. An unknown one is refused, with its place and the nearest name."""
        keys = {label: key(label) for label in dict.fromkeys(labels)}
        known = self.lookup(keys.values())
        for label, each in keys.items():
            if each not in known:
                close = get_close_matches(each, known, 1)
                remedy = f"did you mean {self.labels[known[close[0]]]!r}?" if close else "correct it, or add the node"
                shown = label if isinstance(label, str) else each
                raise InputError(f"{place(labels.index(label))}: {shown!r} is not a node of {self.source}; {remedy}")
        node_of = {label: known[each] for label, each in keys.items()}
        return np.array([node_of[label] for label in labels], int)

    def arrange(self, labelings: Sequence[Sequence[Cell]], place: Place, grid: Grid) -> Ints:
        """The order that puts labelled entries into node order. They must cover the first nodes, once each."""
        labels = next((labeling for labeling in labelings if self.knows(labeling)), None)
        if labels is None and (rows := self.rows_within(labelings, place, grid)) is not None:
            return rows
        if labels is None and (numbers := next((each for each in labelings if counting_from(each) is not None), None)):
            return self.by_position(np.argsort([int(key(label)) for label in numbers]), grid)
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


def require_distinct(labels: Sequence[Cell], place: Place, indices: Sequence[int] | None = None) -> None:
    """`indices` are what `place` knows the labels by."""
    require_readable(labels, place)
    seen = set()
    for index, label in zip(indices or range(len(labels)), map(key, labels), strict=True):
        if not label or label in seen:
            fault = f"node {label!r} is listed twice" if label else "the node's label is missing"
            raise InputError(f"{place(index)}: {fault}; give every node a label of its own")
        seen.add(label)
