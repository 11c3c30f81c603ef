"""--drop-unused-nodes, for data whose flows are a matrix."""

from dataclasses import replace

import numpy as np

from bnc.arrays import Floats
from bnc.data.dataset import Dataset
from bnc.data.restrictions import Restrictions
from bnc.io.cells.node_index import NodeIndex


def without_unused_nodes(data: Dataset, index: NodeIndex) -> tuple[Dataset, NodeIndex]:
    """The nodes that stay keep their old numbers as names."""
    kept = np.flatnonzero(data.flow.any(axis=0) | data.flow.any(axis=1))
    if len(kept) in (0, data.n):
        return data, index
    notices = [f"Left out {data.n - len(kept):,} of the {data.n:,} nodes, which have no flow (--drop-unused-nodes)."]
    old = data.restrictions
    number = {node: new for new, node in enumerate(kept.tolist())}
    if not set(old.open_hubs) <= number.keys():
        notices.append("Warning: an existing hub is left out, since it has no flow.")
    restrictions = Restrictions(
        None if old.candidates is None else tuple(number[node] for node in old.candidates if node in number),
        tuple(number[node] for node in old.open_hubs if node in number),
        tuple((number[k], number[l]) for k, l in old.open_links if k in number and l in number),
    )

    def cut(array: Floats) -> Floats:
        return array[np.ix_(*[kept] * array.ndim)]

    index = index.only(kept)
    smaller = replace(
        data,
        distance=cut(data.distance),
        flow=cut(data.flow),
        coordinates=None if data.coordinates is None else data.coordinates[kept],
        values={role: cut(array) for role, array in data.values.items()},
        names=index.names,
        ids=index.ids,
        link_gaps={role: gaps.among(kept) for role, gaps in data.link_gaps.items()},
        restrictions=restrictions,
        notices=(*data.notices, *notices),
    )
    return smaller, index
