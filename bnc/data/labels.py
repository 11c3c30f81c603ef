"""Arrays that carry labels, as pandas' do, put into the order of the nodes. pandas is never imported."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from bnc.data.keys import key
from bnc.data.network import NodeId
from bnc.errors import InputError


def is_labelled(values: object) -> bool:
    """Whether it is a DataFrame or a Series."""
    return hasattr(values, "iloc") and hasattr(values, "index")


def is_frame(values: object) -> bool:
    """Whether it is a table in memory: one of those, or polars' or Arrow's."""
    library = type(values).__module__.partition(".")[0]
    return is_labelled(values) or (
        library in ("polars", "pyarrow") and hasattr(values, "__len__") and hasattr(values, "columns")
    )


def labels_of(values: Any, square: bool = True) -> list[str] | None:
    """The labels of its rows or, in a square one, of its columns. None where they only count from 0."""
    if not is_labelled(values):
        return None
    axes = map(_texts, values.axes[: 2 if square else 1])
    return next((labels for labels in axes if labels != _counting(len(labels))), None)


def by_names(values: Any, names: Sequence[str] | None, ids: Sequence[str] | None) -> Any:
    """A dict or Series of one value for each node, or a square DataFrame, with each label that is a node's id or
    another spelling of its name replaced by that name. Anything else is returned as it is.
    """
    if not names or not (isinstance(values, Mapping) or labels_of(values)):
        return values
    name_of = {key(label): name for labels in (ids or names, names) for label, name in zip(labels, names, strict=True)}
    known = set(names)

    def renamed(label: object) -> object:
        text = _texts([label])[0]
        return label if isinstance(label, NodeId) or text in known else name_of.get(key(text), label)

    if not isinstance(values, Mapping):
        return values.rename(renamed) if values.ndim == 1 else values.rename(index=renamed, columns=renamed)
    result = {renamed(label): value for label, value in values.items()}
    # Two labels for one node are left as they are, to be refused.
    return result if len(result) == len(values) else values


def aligned(values: Any, nodes: Sequence[str] | None, what: str, square: bool = True) -> Any:
    """`values` in the order of `nodes`, which None says are only numbered. Without labels, as they are."""
    if isinstance(values, Mapping):
        if values and all(isinstance(node, NodeId) and node < len(nodes or values) for node in values):
            values = {nodes[node] if nodes else node + 1: value for node, value in values.items()}
        return np.asarray(list(values.values()))[_order(_texts(values), nodes, what)]
    if (labels := labels_of(values, square)) is None:
        return values.to_numpy() if is_labelled(values) else values
    array = values.to_numpy()
    for axis, index in enumerate(values.axes[: 2 if square else 1]):
        own = _texts(index)
        counts = own == _counting(len(own)) and set(own) != set(labels)
        array = array.take(_order(labels if counts and len(own) == len(labels) else own, nodes, what), axis)
    return array


def completed(values: Any, nodes: Sequence[str] | None, count: int, rest: float) -> tuple[Any, int]:
    """A dict or Series that lists only some of the `count` nodes, with `rest` for the others. Also counts those."""
    if not (isinstance(values, Mapping) or (labels_of(values, square=False) and values.ndim == 1)):
        return values, 0
    names = list(nodes or _counting(count, 1))
    labels = [names[node] if isinstance(node, NodeId) and node < count else node for node in values.keys()]  # noqa: SIM118
    listed = dict(zip(_texts(labels), (value for _, value in values.items()), strict=True))
    if len(listed) < len(labels) or not listed.keys() < set(names):
        return values, 0
    return {name: listed.get(name, rest) for name in names}, count - len(listed)


def _order(labels: list[str], nodes: Sequence[str] | None, what: str) -> list[int]:
    if repeated := [label for label, count in Counter(labels).items() if count > 1]:
        raise InputError(f"{what}: the label {repeated[0]!r} appears twice; give every node a label of its own")
    if nodes is None:
        nodes = _counting(len(labels), int("0" not in labels))
    place = {label: at for at, label in enumerate(labels)}
    missing = [node for node in nodes if node not in place]
    extra = sorted(place.keys() - set(nodes))
    if missing or extra:
        faults = [
            f"{word} {', '.join(map(repr, some[:3]))}" for word, some in (("lacks", missing), ("has", extra)) if some
        ]
        raise InputError(
            f"{what}: its labels are not the nodes' (it {' and '.join(faults)}); "
            "reindex it to the nodes, or pass .to_numpy() to match by position"
        )
    return [place[node] for node in nodes]


def _texts(labels: Iterable[object]) -> list[str]:
    return [
        str(int(label)) if isinstance(label, float) and label.is_integer() else str(label).strip() for label in labels
    ]


def _counting(count: int, first: int = 0) -> list[str]:
    return [str(first + at) for at in range(count)]
