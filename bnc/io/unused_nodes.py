"""--drop-unused-nodes, for data whose flows are a matrix."""

from dataclasses import replace

import numpy as np

from bnc.data.dataset import Dataset
from bnc.data.restrictions import Restrictions
from bnc.io.cells.node_index import NodeIndex

_VECTORS = ("coordinates", "hub_cost", "hub_failure", "capacity")
_MATRICES = ("distance", "flow", "link_cost", "failure")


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
    arrays = {
        name: values[np.ix_(kept, kept) if name in _MATRICES else kept]
        for name in (*_VECTORS, *_MATRICES)
        if (values := getattr(data, name)) is not None
    }
    index = index.only(kept)
    smaller = replace(
        data,
        **arrays,
        names=index.names,
        ids=index.ids,
        link_gaps={role: gaps.among(kept) for role, gaps in data.link_gaps.items()},
        restrictions=restrictions,
        notices=(*data.notices, *notices),
    )
    return smaller, index
