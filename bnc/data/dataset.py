"""The raw data of a problem, as a file or a caller gives it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from bnc.arrays import Floats
from bnc.data.attributes import ARRAYS, Shape
from bnc.data.geography import on_the_globe
from bnc.data.link_gaps import LinkGaps
from bnc.data.restrictions import Restrictions
from bnc.data.shortest_paths import without_infinities
from bnc.data.validation import LARGEST_NUMBER, checked_array, require_node_count
from bnc.errors import InputError


@dataclass(frozen=True, eq=False, kw_only=True)
class Dataset:
    """Distances and flows, with whatever else is known. An infinite cost forbids a hub or link."""

    distance: Floats
    flow: Floats
    name: str = "instance"
    names: tuple[str, ...] | None = None
    ids: tuple[str, ...] | None = None
    """What the data calls the nodes besides, where that is not their numbers from 1."""
    coordinates: Floats | None = None
    values: Mapping[str, Floats] = field(default_factory=dict)
    """What it gives for each node or link, by the roles of `attributes.ARRAYS`."""
    capacity_fault: str | None = None
    """Why the data's capacities could not be read. That is an error only where they would count."""
    link_gaps: Mapping[str, LinkGaps] = field(default_factory=dict)
    """For `link_cost` and `failure`: the links that the data leaves out."""
    geographic: bool = False
    """The coordinates are longitude and latitude."""
    restrictions: Restrictions = field(default_factory=Restrictions)
    distance_scale: float = 1.0
    """The scale that this kind of file is used with, unless an option gives another."""
    notices: tuple[str, ...] = ()
    named_columns: frozenset[str] = frozenset()
    """The roles for which the files have the column that --column names."""
    titles: Mapping[str, str] = field(default_factory=dict)
    """The headers of the columns that were read, by role. They may name units."""

    def __post_init__(self) -> None:
        flow = checked_array(self.flow, "flow")
        if flow.ndim != 2 or flow.shape[0] != flow.shape[1]:
            raise InputError(f"flow must be a square matrix, not an array of shape {flow.shape}")
        n = len(flow)
        require_node_count(n, "flow")
        checked = {"flow": flow, "distance": checked_array(self.distance, "distance", (n, n), infinite=True)}
        if self.coordinates is not None:
            checked["coordinates"] = checked_array(self.coordinates, "coordinates", (n, 2), least=-LARGEST_NUMBER)
        values = {role: _checked_values(role, array, n) for role, array in self.values.items()}
        object.__setattr__(self, "values", values)
        if self.geographic and (self.coordinates is None or not on_the_globe(checked["coordinates"])):
            raise InputError("geographic coordinates are a longitude, then a latitude from -90 to 90, for each node")
        for what, labels in (("names", self.names), ("ids", self.ids)):
            if labels is not None and len(labels) != n:
                raise InputError(f"{what} has {len(labels)} entries for {n} nodes; give one for each")
        if np.isinf(checked["distance"]).any():
            checked["distance"] = without_infinities(checked["distance"], self.names)
            notice = "An infinite distance means no direct connection: the shortest way through other nodes counts."
            object.__setattr__(self, "notices", (*self.notices, notice))
        for name, array in checked.items():
            object.__setattr__(self, name, array)

    @property
    def n(self) -> int:
        return len(self.flow)


def _checked_values(role: str, array: Floats, n: int) -> Floats:
    attribute = ARRAYS[role]
    shape = (n,) if attribute.shape is Shape.PER_NODE else (n, n)
    return checked_array(array, role, shape, most=attribute.most, infinite=attribute.infinite)
