"""Values for each node or link, from their option or else from the data."""

from typing import Any

import numpy as np

from bnc.arrays import Floats
from bnc.data.attributes import ARRAYS, Attribute, Shape, unlisted_notice
from bnc.data.dataset import Dataset
from bnc.data.failure import draw_failures, is_failure_rule
from bnc.data.labels import aligned, by_names, completed
from bnc.data.options import InstanceOptions, flag
from bnc.data.validation import checked_array
from bnc.errors import InputError


def in_node_order(data: Dataset, options: InstanceOptions, notices: list[str]) -> InstanceOptions:
    """The options, with their labelled values as plain arrays."""
    arrays = {}
    for attribute in ARRAYS.values():
        if (values := options.given.get(attribute.name)) is None:
            continue
        values = by_names(values, data.names, data.ids)
        if attribute.rest is not None:
            values, unlisted = completed(values, data.names, data.n, attribute.rest)
            if unlisted:
                notices.append(unlisted_notice(flag(attribute.name), attribute, unlisted))
        arrays[attribute.name] = aligned(values, data.names, flag(attribute.name))
    return InstanceOptions(options.given | arrays)


def supplied_values(data: Dataset, options: InstanceOptions, n: int, notices: list[str]) -> dict[str, Floats]:
    """By role, for the first `n` nodes. What neither an option nor the data gives is left out."""
    found = {}
    for role, attribute in ARRAYS.items():
        given = options.given.get(attribute.name)
        if role == "failure" and isinstance(given, str) and is_failure_rule(given):
            found[role] = draw_failures(given, n, options.seed)
        elif given is not None:
            found[role] = _cut(attribute, _spread(attribute, given, n, options.nodes is not None), n, notices)
        elif role in data.values and not (role == "link_cost" and options.link_cost_per_distance is not None):
            found[role] = _cut(attribute, data.values[role], n, notices)
    return found


def _spread(attribute: Attribute, values: Any, n: int, may_cut: bool) -> Floats:
    """The values, uncut, with a single number spread over all nodes."""
    name = flag(attribute.name)
    dimensions = 1 if attribute.shape is Shape.PER_NODE else 2
    array = checked_array(values, name, most=attribute.most, infinite=attribute.infinite)
    if array.ndim == 0:
        return np.full((n,) * dimensions, array)
    fits = len(array) == n or (len(array) > n and may_cut)
    if array.shape != (len(array),) * dimensions or not fits:
        raise InputError(
            f"{name} has size {' × '.join(map(str, array.shape))}, but {n} nodes are in use; "
            f"give {' × '.join([str(n)] * dimensions)} values, or --nodes to cut a larger set"
        )
    return array


def _cut(attribute: Attribute, values: Floats, n: int, notices: list[str]) -> Floats:
    """A link has one value, so that renumbering the nodes changes nothing."""
    if attribute.shape is Shape.PER_NODE:
        return values[:n]
    what = attribute.role.replace("_", " ")
    if (filled := mirrored(values)) is not None:
        notices.append(f"The {what} matrix is empty on one side of its diagonal: the other side is mirrored.")
        values = filled
    values = values[:n, :n]
    if not np.array_equal(values, values.T):
        notices.append(f"The {what} matrix is not symmetric: each link takes the mean of its two directions.")
    return (values + values.T) / 2


def mirrored(matrix: Floats) -> Floats | None:
    """The matrix filled from one side of its diagonal, if only the other side is all 0 or all infinite."""
    below = np.tri(len(matrix), k=-1, dtype=bool)
    for side in (matrix, matrix.T):
        empty = side[below]
        given = side.T[below]
        if (not empty.any() and given.any()) or (np.isinf(empty).all() and np.isfinite(given).any()):
            return np.where(below, side.T, side)
    return None
