"""From raw data and options to an instance, with a notice for everything that is assumed."""

import math
from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bnc.arrays import Floats
from bnc.data.dataset import Dataset
from bnc.data.failure import draw_failures, is_failure_rule
from bnc.data.instance import Instance
from bnc.data.labels import aligned, by_names, completed
from bnc.data.network import NodeId
from bnc.data.options import InstanceOptions, flag, is_new_default
from bnc.data.partial import DEFAULTS, unlisted_notice
from bnc.data.plausibility import default_hub_cost_warnings, unit_warnings
from bnc.data.restrictions import Restrictions, restrictions_from
from bnc.data.validation import LARGEST_NUMBER, checked_array
from bnc.errors import InputError

DEFAULT_FAILURE = 0.1


def build_instance(data: Dataset, options: InstanceOptions) -> Instance:
    """Cuts the data down to the nodes in use, and settles each cost: by its option, else the data, else a default."""
    notices = list(data.notices)
    options = replace(options, **{name: by_names(value, data.names, data.ids) for name, value in vars(options).items()})
    for option, rest in DEFAULTS.items():
        values, unlisted = completed(getattr(options, option), data.names, data.n, rest)
        if unlisted:
            options = replace(options, **{option: values})
            notices.append(unlisted_notice(flag(option), option, unlisted))
    n = options.nodes or data.n
    if n > data.n:
        raise InputError(f"--nodes {n}: {data.name} has only {data.n} nodes")
    scale = data.distance_scale if options.distance_scale is None else options.distance_scale
    if options.distance_scale is None and scale != 1:
        notices.append(f"Distances are multiplied by {scale:g}, as usual for this layout (--distance-scale).")
    distance = checked_array(data.distance[:n, :n] * scale, "the scaled distance")
    flow = _flows(data.flow[:n, :n], options)
    transfer = _transfer_costs(distance, options)
    sizes = _Sizes(n, data.names, may_cut=options.nodes is not None)
    direct = float((flow * distance).sum())
    arrays = {
        "distance": distance,
        "flow": flow,
        "transfer": options.unit_cost * transfer,
        "hub_cost": _scaled(_hub_costs(data, options, sizes, direct, notices), options.hub_cost_scale),
        "link_cost": _scaled(
            _link_costs(data, options, sizes, distance, paper_link_costs(transfer, flow), notices),
            options.link_cost_scale,
        ),
        "failure": _failures(data, options, sizes, notices),
    }
    if options.own_loops:
        for name in ("link_cost", "failure"):
            arrays[name] = np.where(np.eye(n, dtype=bool), 0.0, arrays[name])
    hub_failure = (
        data.hub_failure if options.hub_failure is None else sizes.supplied(options.hub_failure, "hub_failure", 1)
    )
    capacity = data.capacity if options.capacity is None else sizes.supplied(options.capacity, "capacity", 1)
    if options.lost_cost == math.inf:
        _require_no_failures(arrays["failure"][np.isfinite(arrays["link_cost"])], hub_failure)
    notices += _scale_notices(options)
    restrictions, settled = restrictions_from(data, options, n, notices)
    for gaps in data.link_gaps.values():
        gaps.require_unbuildable(restrictions, n, data.names)
    notices += _cost_notices(options, arrays["link_cost"])
    notices += unit_warnings(distance, flow, arrays["hub_cost"], arrays["link_cost"], options.unit_cost)
    if options.hub_costs is None and data.hub_cost is None:
        notices += default_hub_cost_warnings(distance, flow, options.unit_cost)
    for array in arrays.values():
        array.flags.writeable = False
    return Instance(
        name=data.name,
        names=None if data.names is None else data.names[:n],
        ids=None if data.ids is None else data.ids[:n],
        coordinates=None if data.coordinates is None else data.coordinates[:n],
        geographic=data.geographic,
        collection=float(options.unit_cost * options.collection),
        distribution=float(options.unit_cost * options.distribution),
        unit_cost=float(options.unit_cost),
        hub_failure=None if hub_failure is None else hub_failure[:n],
        lost_cost=None if options.lost_cost is None else float(options.lost_cost),
        restrictions=restrictions,
        max_spoke=None if options.max_spoke is None else float(options.max_spoke),
        capacity=None if capacity is None else capacity[:n],
        capacity_fault=data.capacity_fault if capacity is None else None,
        recipe=(data, options),
        existing_hubs=_existing_hubs(data, restrictions, settled, n),
        notices=tuple(notices),
        options=_recorded(options, settled, data.names),
        **arrays,
    )


def _scaled(costs: Floats, scale: float) -> Floats:
    """What is forbidden stays so."""
    if scale == 1:
        return costs
    scaled = np.where(np.isinf(costs), np.inf, scale * np.where(np.isinf(costs), 0, costs))
    return checked_array(scaled, "the scaled cost", infinite=True)


def _scale_notices(options: InstanceOptions) -> list[str]:
    scales = {"Hub costs": "hub_cost_scale", "Link costs": "link_cost_scale", "Flows": "flow_scale"}
    return [
        f"{what} are multiplied by {getattr(options, option):g} ({flag(option)})."
        for what, option in scales.items()
        if getattr(options, option) != 1
    ]


def _require_no_failures(link_failure: Floats, hub_failure: Floats | None) -> None:
    failing = {"--failure": link_failure.any(), "--hub-failure": hub_failure is not None and hub_failure.any()}
    if flags := [f"{name} 0" for name, can_fail in failing.items() if can_fail]:
        raise InputError(
            "--lost-cost inf means that all flow must be routed, which no network can promise where something can "
            f"fail; give {' and '.join(flags)}, or a finite lost cost"
        )


def _existing_hubs(data: Dataset, restrictions: Restrictions, settled: dict[str, Any], n: int) -> tuple[int, ...]:
    """Those that the data marks and those of --open. Where the data marks none, the hubs that must be open."""
    if not data.restrictions.open_hubs:
        return restrictions.open_hubs
    built = [hub - 1 for hub in settled.get("open", {}).get("hubs", ())]
    return tuple(NodeId(hub) for hub in sorted({*data.restrictions.open_hubs, *built}) if hub < n)


def _cost_notices(options: InstanceOptions, link_cost: Floats) -> list[str]:
    if options.own_loops:
        return _plain_cost_notices(options)
    handling = (
        ", plus handling at each end: that hub's distance to its nearest node, so even a node without flow can change "
        "the answer (--alpha, --no-handling)."
    )
    ending = " (--alpha)." if options.no_handling else handling
    notices = [f"Between hubs, flow costs α = {options.alpha:g} times the distance{ending}"]
    if options.loop_cost is None and link_cost.any() and not link_cost.diagonal().any():
        notices.append("Loops, which let flow pass through one hub alone, are free (--loop-cost).")
    return notices


def _plain_cost_notices(options: InstanceOptions) -> list[str]:
    """For a plan, whose readers know none of the paper's symbols."""
    notices = [
        f"One unit of flow costs {options.unit_cost:g} for each unit of distance (--unit-cost), "
        f"and {100 * options.alpha:g}% of that between hubs (--alpha)."
    ]
    if (options.collection, options.distribution) != (1, 1):
        notices.append(
            f"The way to a hub costs {options.collection:g} times that rate (--collection), "
            f"and the way from a hub {options.distribution:g} times (--distribution)."
        )
    if not options.no_handling:
        notices.append(
            "Each link counts as longer at both ends, by that hub's distance to its nearest place (--handling). "
            "That rule comes from the literature, and is not a price for sorting."
        )
    return notices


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

    def __init__(self, n: int, names: Sequence[str] | None, may_cut: bool) -> None:
        self.n = n
        self._names = names
        self._may_cut = may_cut

    def supplied(self, values: ArrayLike, option: str, dimensions: int) -> Floats:
        """The values, uncut, with a single number spread over all nodes."""
        probabilities = option.endswith("failure")
        most = 1 if probabilities else LARGEST_NUMBER
        array = checked_array(
            aligned(values, self._names, flag(option)), flag(option), most=most, infinite=not probabilities
        )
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
    return flow if options.flow_scale == 1 else checked_array(flow * options.flow_scale, "the scaled flow")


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
        f"No hub costs given: every hub costs {direct / 10:,.6g}, a tenth of all flow times its distance (--hub-costs)."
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
        empty = side[below]
        given = side.T[below]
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


def _recorded(options: InstanceOptions, settled: dict[str, Any], names: Sequence[str] | None) -> dict[str, Any]:
    given = {field.name: getattr(options, field.name) for field in fields(options) if field.name not in settled}
    recorded = {name: _plain(aligned(value, names, flag(name))) for name, value in given.items()} | settled
    return {name: value for name, value in recorded.items() if not is_new_default(name, value)}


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
