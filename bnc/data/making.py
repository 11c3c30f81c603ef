"""An instance from arrays in memory."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bnc.data.building import build_instance
from bnc.data.dataset import Dataset
from bnc.data.geography import evidently_geographic
from bnc.data.instance import Instance
from bnc.data.labels import aligned, completed, is_labelled, labels_of
from bnc.data.options import checked_options, flag
from bnc.data.partial import DEFAULTS, unlisted_notice
from bnc.data.validation import checked_array
from bnc.errors import InputError
from bnc.listing import first_few

_SIDE_ARRAYS = ("hub_costs", "link_costs", "failure", "hub_failure", "capacity")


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

        nodes=N                     use only the first N nodes
        alpha=0.5                   cost factor between hubs
        collection=1, distribution=1   cost factors from an origin to its hub, and from a hub to a destination
        no_handling=False           drop the handling cost at the two ends of a link
        normalize_flows=False       divide the flows by their sum
        drop_self_flows=False       ignore flow from a node to itself
        distance_scale=1            multiplies the distances
        hub_costs=                  a number or n of them; inf forbids a hub (a tenth of all direct delivery)
        link_costs=                 a number or a matrix, loops on its diagonal; inf forbids (the paper's formula)
        link_cost_per_distance=     instead, a link costs this times its length
        loop_cost=                  the cost of every loop
        own_loops=False             every hub has its loop, free and never failing, as in a plan
        failure=0.1                 a link's probability of failure: a number, a matrix, "random:RHO" or "clustered"
        unit_cost=1                 money for one unit of flow over one unit of distance
        hub_failure=0               a hub's probability of failure: a number, or n of them
        lost_cost=                  what a unit of flow costs that cannot be routed (the dearest one-link route);
                                    inf, where nothing can fail, if all flow must be routed
        max_spoke=                  the longest way from a node to a hub that it uses
        capacity=                   what a hub can collect: a number, or n of them. It implies single allocation
        hub_cost_scale=1, link_cost_scale=1, flow_scale=1   multiply the data, the last after normalize_flows
        candidates=, open_hubs=     the nodes that may, and must, be hubs: by name, by number FROM 1, as a mask, or
                                    taken from a Solution or Network
        exclude_hubs=               the nodes that may not be hubs, in the same forms
        candidate_links=            pairs of nodes: only these links may be built, and any loop
        open=                       a Network, a Solution or pairs of nodes, whose hubs and links stay open
        connectivity=0, allocation=   as in Model, for every model that the instance is solved with
        seed=0                      for probabilities that are drawn

    A dict or Series for `hub_failure` or `capacity` may list only some nodes: the rest never fail, or have no limit.
    An empty diagonal counts as 0, as does any empty cell in a DataFrame of flows. An infinite distance means that there
    is no direct connection, and becomes the shortest way through other nodes.

    `instance.notices` says what was assumed. Unusable data raises InputError.
    """
    if isinstance(names, str) or not isinstance(names, Iterable | None):
        raise InputError(f"names is {names!r}; give a list with one name for each node")
    given = {"distance": distance, "flow": flow, **{flag(option): options.get(option) for option in _SIDE_ARRAYS}}
    for option in DEFAULTS:
        if is_labelled(options.get(option)) and len(options[option]) < len(np.atleast_1d(np.array(flow, object))):
            # It lists only some nodes, so it cannot name them all.
            del given[flag(option)]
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
    for option in DEFAULTS.keys() & options.keys():
        options[option], unlisted = completed(options[option], order, data.n, DEFAULTS[option])
        if unlisted:
            data = replace(data, notices=(*data.notices, unlisted_notice(flag(option), option, unlisted)))
    sides = {option: aligned(options[option], order, flag(option)) for option in _SIDE_ARRAYS if option in options}
    return build_instance(data, checked_options(options | sides))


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
