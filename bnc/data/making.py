"""An instance from arrays in memory."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bnc.data.attributes import ARRAYS, ATTRIBUTES, described, unlisted_notice
from bnc.data.building import build_instance
from bnc.data.dataset import Dataset
from bnc.data.geography import evidently_geographic
from bnc.data.instance import Instance
from bnc.data.labels import aligned, completed, is_labelled, labels_of
from bnc.data.options import InstanceOptions, flag
from bnc.data.validation import checked_array
from bnc.errors import InputError
from bnc.listing import first_few


def make_instance(
    distance: ArrayLike,
    flow: ArrayLike,
    *,
    name: str = "instance",
    names: Sequence[str] | None = None,
    coordinates: ArrayLike | None = None,
    geographic: bool = False,
    **options: Any,
) -> Instance:
    """An instance from two square arrays: `distance[i, j]` and `flow[i, j]` from node i to node j.

    `name` and `names` label the instance and its nodes, and `coordinates` (n × 2) places them in pictures; with
    `geographic` they are longitude and latitude, and get a map. Labelled DataFrames, Series and dicts are aligned
    by label, to `names` or else to the first of them, and give the nodes their names.
    The options are the command line's flags, with underscores:

    {options}

    A value for each node or link is one number or an array. A dict or Series may leave nodes out, except for hub
    costs. Nodes are given by name, by number FROM 1, as a mask, or taken from a Solution or Network. A network is a
    Network, a Solution or pairs of nodes.
    An empty diagonal counts as 0, as does any empty cell in a DataFrame of flows. An infinite distance means that there
    is no direct connection, and becomes the shortest way through other nodes.

    `instance.notices` says what was assumed. Unusable data raises InputError.
    """
    if isinstance(names, str) or not isinstance(names, Iterable | None):
        raise InputError(f"names is {names!r}; give a list with one name for each node")
    given = {"distance": distance, "flow": flow}
    arrays = [attribute for attribute in ARRAYS.values() if attribute.name in options]
    for attribute in arrays:
        values = options[attribute.name]
        # What lists only some nodes cannot name them all.
        is_partial = is_labelled(values) and len(values) < len(np.atleast_1d(np.array(flow, object)))
        if attribute.rest is None or not is_partial:
            given[attribute.name] = values
    labels = next(filter(None, map(labels_of, given.values())), None) or labels_of(coordinates, square=False)
    shown = None if names is None else [str(each) for each in names]
    if labels and set(labels) == set(map(str, range(len(labels)))):
        labels = None
    # Names that share nothing with the labels rename the nodes.
    order = shown if shown and (not labels or set(shown) & set(labels)) else labels
    notices = []
    if order is labels and labels and (bare := [what for what in ("distance", "flow") if not labels_of(given[what])]):
        notices.append(f"The {' and '.join(bare)} had no labels: matched by position to {first_few(labels, 6)}.")
    if is_labelled(coordinates):
        coordinates, evident = _positions(coordinates, order)
        geographic |= evident
    points = None if coordinates is None else checked_array(coordinates, "coordinates", least=-np.inf)
    data = Dataset(
        distance=checked_array(_without_blanks(distance, order, "distance", notices), "distance", infinite=True),
        flow=checked_array(_without_blanks(flow, order, "flow", notices), "flow"),
        name=str(name),
        names=None if (shown or labels) is None else tuple(shown or labels or ()),
        coordinates=points,
        geographic=geographic,
        notices=tuple(notices),
    )
    if not geographic and evidently_geographic(data.coordinates, data.distance):
        data = replace(data, geographic=True)
    # The labels need not be the names that are shown, so they are matched here.
    for attribute in arrays:
        values = options[attribute.name]
        if attribute.rest is not None:
            values, unlisted = completed(values, order, data.n, attribute.rest)
            if unlisted:
                data = replace(
                    data, notices=(*data.notices, unlisted_notice(flag(attribute.name), attribute, unlisted))
                )
        options[attribute.name] = aligned(values, order, flag(attribute.name))
    return build_instance(data, InstanceOptions(options))


def _with_options(docstring: str) -> str:
    indent = "    " if "\n    The options" in docstring else ""
    lines = [f"{indent}    {name + '=':<24} {described(attribute)}" for name, attribute in ATTRIBUTES.items()]
    return docstring.replace(indent + "{options}", "\n".join(lines))


make_instance.__doc__ = _with_options(make_instance.__doc__ or "")


def _without_blanks(matrix: Any, order: Sequence[str] | None, what: str, notices: list[str]) -> ArrayLike:
    """In the nodes' order, and with zeros where a pivot table has nothing to show."""
    is_frame = is_labelled(matrix)
    if is_frame:
        matrix = matrix.astype(object).where(matrix.notna(), np.nan)
    ordered: ArrayLike = aligned(matrix, order, what)
    try:
        values = np.array(ordered, float)
    except (TypeError, ValueError, OverflowError):
        return ordered
    if values.ndim == 2 and values.shape[0] == values.shape[1]:
        np.fill_diagonal(values, np.where(np.isnan(values.diagonal()), 0, values.diagonal()))
        if is_frame and what == "flow" and np.isnan(values).any():
            notices.append("Empty cells of the flows are taken as no flow.")
            values[np.isnan(values)] = 0
    return values


def _positions(frame: Any, order: Sequence[str] | None) -> tuple[ArrayLike, bool]:
    """Columns called longitude and latitude may come in either order."""
    starts = [str(title).lower().replace("lng", "lon")[:3] for title in getattr(frame, "columns", ())]
    if geographic := starts.count("lon") == starts.count("lat") == 1:
        frame = frame.iloc[:, [starts.index("lon"), starts.index("lat")]]
    return aligned(frame, order, "coordinates", square=False), geographic
