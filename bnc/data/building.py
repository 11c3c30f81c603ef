"""From raw data and options to an instance, with a notice for everything that is assumed."""

import math
from typing import Any

import numpy as np

from bnc.arrays import Floats
from bnc.data.attributes import ATTRIBUTES
from bnc.data.dataset import Dataset
from bnc.data.instance import Instance
from bnc.data.network import NodeId
from bnc.data.options import InstanceOptions, flag, is_new_default
from bnc.data.plausibility import default_hub_cost_warnings, unit_warnings
from bnc.data.restrictions import Restrictions, restrictions_from
from bnc.data.supplied import in_node_order, supplied_values
from bnc.data.terms import recorded_today, terms_from
from bnc.data.validation import checked_array
from bnc.errors import InputError

DEFAULT_FAILURE = 0.1


def build_instance(data: Dataset, options: InstanceOptions) -> Instance:
    """Cuts the data down to the nodes in use, and settles each cost: by its option, else the data, else a default."""
    notices = list(data.notices)
    options = in_node_order(data, options, notices)
    n = options.nodes or data.n
    if n > data.n:
        raise InputError(f"--nodes {n}: {data.name} has only {data.n} nodes")
    scale = data.distance_scale if options.distance_scale is None else options.distance_scale
    if options.distance_scale is None and scale != 1:
        notices.append(f"Distances are multiplied by {scale:g}, as usual for this layout (--distance-scale).")
    distance = checked_array(data.distance[:n, :n] * scale, "the scaled distance")
    flow = _flows(data.flow[:n, :n], options)
    transfer = _transfer_costs(distance, options)
    supplied = supplied_values(data, options, n, notices)
    hub_cost = supplied["hub_cost"] if "hub_cost" in supplied else _usual_hub_costs(distance, flow, notices)
    link_cost = _link_costs(supplied.get("link_cost"), options, distance, transfer, flow, notices)
    arrays = {
        "distance": distance,
        "flow": flow,
        "transfer": options.unit_cost * transfer,
        "hub_cost": _scaled(hub_cost, options.hub_cost_scale),
        "link_cost": _scaled(link_cost, options.link_cost_scale),
        "failure": supplied["failure"] if "failure" in supplied else _usual_failures(n, notices),
    }
    if options.own_loops:
        for name in ("link_cost", "failure"):
            arrays[name] = np.where(np.eye(n, dtype=bool), 0.0, arrays[name])
    hub_failure = supplied.get("hub_failure")
    capacity = supplied.get("capacity")
    if options.lost_cost == math.inf:
        _require_no_failures(arrays["failure"][np.isfinite(arrays["link_cost"])], hub_failure)
    notices += _scale_notices(options)
    restrictions, settled = restrictions_from(data, options, n, notices)
    terms = terms_from(data, options, supplied, n, notices)
    for gaps in data.link_gaps.values():
        gaps.require_unbuildable(restrictions, n, data.names)
    notices += _cost_notices(options, arrays["link_cost"])
    notices += unit_warnings(distance, flow, arrays["hub_cost"], arrays["link_cost"], options.unit_cost)
    if "hub_cost" not in supplied:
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
        hub_failure=hub_failure,
        lost_cost=None if options.lost_cost is None else float(options.lost_cost),
        restrictions=restrictions,
        max_spoke=None if options.max_spoke is None else float(options.max_spoke),
        capacity=capacity,
        capacity_fault=data.capacity_fault if capacity is None else None,
        terms=terms,
        recipe=(data, options),
        existing_hubs=_existing_hubs(data, restrictions, settled, n),
        notices=tuple(notices),
        options=_recorded(options, settled | recorded_today(terms)),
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
    return np.asarray(options.alpha * (distance + (handling[:, None] + handling)))


def _usual_hub_costs(distance: Floats, flow: Floats, notices: list[str]) -> Floats:
    cost = float((flow * distance).sum()) / 10
    notices.append(
        f"No hub costs given: every hub costs {cost:,.6g}, a tenth of all flow times its distance (--hub-costs)."
    )
    return np.full(len(flow), cost)


def _link_costs(
    supplied: Floats | None,
    options: InstanceOptions,
    distance: Floats,
    transfer: Floats,
    flow: Floats,
    notices: list[str],
) -> Floats:
    if supplied is not None:
        cost = supplied
    elif options.link_cost_per_distance is not None:
        cost = options.link_cost_per_distance * (distance + distance.T) / 2
    else:
        notices.append("No link costs given: they follow the paper's formula, up to about 100 each (--link-costs).")
        by_formula = paper_link_costs(transfer, flow)
        cost = (by_formula + by_formula.T) / 2
    if options.loop_cost is not None:
        np.fill_diagonal(cost, options.loop_cost)
    return cost


def _usual_failures(n: int, notices: list[str]) -> Floats:
    notices.append(f"No failure probabilities given: every link fails with {DEFAULT_FAILURE} (--failure).")
    return np.full((n, n), DEFAULT_FAILURE)


def _recorded(options: InstanceOptions, settled: dict[str, Any]) -> dict[str, Any]:
    """`settled` has the options that name nodes, by their numbers."""
    recorded = {name: _plain(getattr(options, name)) for name in ATTRIBUTES if name not in settled} | settled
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
