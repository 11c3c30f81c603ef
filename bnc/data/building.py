"""From raw data and options to an instance, with a notice for everything that is assumed."""

import math
from collections.abc import Sequence
from dataclasses import fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bnc.arrays import Floats
from bnc.data.dataset import Dataset
from bnc.data.failure import draw_failures, is_failure_rule
from bnc.data.instance import Instance
from bnc.data.options import InstanceOptions, flag
from bnc.data.plausibility import unit_warnings
from bnc.data.validation import LARGEST_NUMBER, checked_array
from bnc.errors import InputError

DEFAULT_FAILURE = 0.1


def make_instance(
    distance: ArrayLike,
    flow: ArrayLike,
    *,
    name: str = "instance",
    names: Sequence[str] | None = None,
    coordinates: ArrayLike | None = None,
    **options: Any,
) -> Instance:
    """An instance from two square arrays: `distance[i, j]` and `flow[i, j]` from node i to node j.

    `name` and `names` label the instance and its nodes, and `coordinates` (n × 2) places them in pictures.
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
        failure=0.1                 a link's probability of failure: a number, a matrix, "random:RHO" or "clustered"
        seed=0                      for probabilities that are drawn

    `instance.notices` says what was assumed. Unusable data raises InputError.
    """
    data = Dataset(
        distance=checked_array(distance, "distance"),
        flow=checked_array(flow, "flow"),
        name=name,
        names=None if names is None else tuple(map(str, names)),
        coordinates=None if coordinates is None else checked_array(coordinates, "coordinates", least=-np.inf),
    )
    return build_instance(data, InstanceOptions(**options))


def build_instance(data: Dataset, options: InstanceOptions) -> Instance:
    notices = list(data.notices)
    n = options.nodes or data.n
    if n > data.n:
        raise InputError(f"--nodes {n}: {data.name} has only {data.n} nodes")
    scale = data.distance_scale if options.distance_scale is None else options.distance_scale
    if options.distance_scale is None and scale != 1:
        notices.append(f"Distances are multiplied by {scale:g}, as usual for this layout (--distance-scale).")
    distance = checked_array(data.distance[:n, :n] * scale, "the scaled distance")
    flow = _flows(data.flow[:n, :n], options)
    transfer = _transfer_costs(distance, options)
    sizes = _Sizes(n, may_cut=options.nodes is not None)
    arrays = {
        "distance": distance,
        "flow": flow,
        "transfer": transfer,
        "hub_cost": _hub_costs(data, options, sizes, float((flow * distance).sum()), notices),
        "link_cost": _link_costs(data, options, sizes, distance, paper_link_costs(transfer, flow), notices),
        "failure": _failures(data, options, sizes, notices),
    }
    notices += unit_warnings(distance, flow, arrays["hub_cost"], arrays["link_cost"])
    for array in arrays.values():
        array.flags.writeable = False
    return Instance(
        name=data.name,
        names=None if data.names is None else data.names[:n],
        coordinates=None if data.coordinates is None else data.coordinates[:n],
        collection=float(options.collection),
        distribution=float(options.distribution),
        notices=tuple(notices),
        options=_recorded(options),
        **arrays,
    )


def paper_link_costs(transfer: Floats, flow: Floats) -> Floats:
    """Blanco, Fernández and Hinojosa's rule: a link's unit cost over its share of the flow, scaled to 100."""
    share = flow / (flow.sum() or 1)
    used = share > 0
    with np.errstate(over="ignore"):
        ratio = np.minimum(transfer / np.where(used, share, np.inf), np.finfo(float).max)
    top = ratio.max() or np.inf
    cost = np.where(used, 100 * (ratio / top), 100)
    np.fill_diagonal(cost, 100 * transfer.diagonal() / (share.mean() or 1) / top)
    return cost


class _Sizes:
    """Cuts supplied costs and probabilities down to the nodes in use."""

    def __init__(self, n: int, may_cut: bool) -> None:
        self.n, self._may_cut = n, may_cut

    def supplied(self, values: ArrayLike, option: str, dimensions: int) -> Floats:
        """The values, uncut, with a single number spread over all nodes."""
        probabilities = option == "failure"
        most = 1 if probabilities else LARGEST_NUMBER
        array = checked_array(values, flag(option), most=most, infinite=not probabilities)
        if array.ndim == 0:
            return np.full((self.n,) * dimensions, array)
        fits = len(array) == self.n or (len(array) > self.n and self._may_cut)
        if array.shape != (len(array),) * dimensions or not fits:
            raise InputError(
                f"{flag(option)} has size {' × '.join(map(str, array.shape))}, but {self.n} nodes are in use; "
                f"give {' × '.join([str(self.n)] * dimensions)} values, or --nodes to cut a larger set"
            )
        return array


def _flows(flow: Floats, options: InstanceOptions) -> Floats:
    flow = flow.copy()
    if options.drop_self_flows:
        np.fill_diagonal(flow, 0)
    if options.normalize_flows:
        if not flow.any():
            raise InputError("--normalize-flows: every flow among these nodes is 0; leave the option out")
        flow /= flow.sum()
    return flow


def _transfer_costs(distance: Floats, options: InstanceOptions) -> Floats:
    handling = np.zeros(len(distance))
    if not options.no_handling and len(distance) > 1:
        apart = np.minimum(distance, distance.T)
        np.fill_diagonal(apart, np.inf)
        handling = apart.min(axis=1)
    # The two ends are added first, so that symmetric distances give exactly symmetric costs.
    return options.alpha * (distance + (handling[:, None] + handling))


def _hub_costs(data: Dataset, options: InstanceOptions, sizes: _Sizes, direct: float, notices: list[str]) -> Floats:
    if options.hub_costs is not None:
        return sizes.supplied(options.hub_costs, "hub_costs", 1)[: sizes.n]
    if data.hub_cost is not None:
        return data.hub_cost[: sizes.n]
    notices.append(
        f"No hub costs given: every hub costs {direct / 10:,.6g}, a tenth of sending all flow directly (--hub-costs)."
    )
    return np.full(sizes.n, direct / 10)


def _link_costs(
    data: Dataset,
    options: InstanceOptions,
    sizes: _Sizes,
    distance: Floats,
    by_formula: Floats,
    notices: list[str],
) -> Floats:
    if options.link_costs is not None:
        cost = _undirected(sizes.supplied(options.link_costs, "link_costs", 2), sizes.n, "link cost", notices)
    elif options.link_cost_per_distance is not None:
        cost = options.link_cost_per_distance * (distance + distance.T) / 2
    elif data.link_cost is not None:
        cost = _undirected(data.link_cost, sizes.n, "link cost", notices)
    else:
        notices.append("No link costs given: they follow the paper's formula, up to about 100 each (--link-costs).")
        cost = (by_formula + by_formula.T) / 2
    if options.loop_cost is not None:
        np.fill_diagonal(cost, checked_array(options.loop_cost, "--loop-cost", infinite=True))
    return cost


def _failures(data: Dataset, options: InstanceOptions, sizes: _Sizes, notices: list[str]) -> Floats:
    if isinstance(options.failure, str) and is_failure_rule(options.failure):
        return draw_failures(options.failure, sizes.n, options.seed)
    if options.failure is not None:
        return _undirected(sizes.supplied(options.failure, "failure", 2), sizes.n, "failure", notices)
    if data.failure is not None:
        return _undirected(data.failure, sizes.n, "failure", notices)
    notices.append(f"No failure probabilities given: every link fails with {DEFAULT_FAILURE} (--failure).")
    return np.full((sizes.n, sizes.n), DEFAULT_FAILURE)


def mirrored(matrix: Floats) -> Floats | None:
    """The matrix filled from one side of its diagonal, if only the other side is all 0 or all infinite."""
    below = np.tri(len(matrix), k=-1, dtype=bool)
    for side in (matrix, matrix.T):
        empty, given = side[below], side.T[below]
        if (not empty.any() and given.any()) or (np.isinf(empty).all() and np.isfinite(given).any()):
            return np.where(below, side.T, side)
    return None


def _undirected(matrix: Floats, n: int, what: str, notices: list[str]) -> Floats:
    if (filled := mirrored(matrix)) is not None:
        notices.append(f"The {what} matrix is empty on one side of its diagonal: the other side is mirrored.")
        matrix = filled
    matrix = matrix[:n, :n]
    if not np.array_equal(matrix, matrix.T):
        notices.append(f"The {what} matrix is not symmetric: each link takes the mean of its two directions.")
    return (matrix + matrix.T) / 2


def _recorded(options: InstanceOptions) -> dict[str, Any]:
    return {field.name: _plain(getattr(options, field.name)) for field in fields(options)}


def _plain(value: Any) -> Any:
    """JSON has no infinity, so a forbidden cost is the text "inf"."""
    if value is None or isinstance(value, str | bool | int):
        return value
    if np.ndim(value) == 0:
        return "inf" if math.isinf(value) else np.asarray(value).item()
    array = np.asarray(value, float)
    plain = array.astype(object)
    plain[np.isinf(array)] = "inf"
    return plain.tolist()
