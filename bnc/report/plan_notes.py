"""What could make a plan mislead, and what it rests on."""

import numpy as np

from bnc.data.instance import Instance
from bnc.listing import first_few, plural
from bnc.report.place_words import link_name
from bnc.report.units import Units
from bnc.report.words import chance, percent
from bnc.study.planning.answer import Answer

# Beyond this share of the total, the lost cost shapes the plan as much as the real costs do.
_MUCH_OF_THE_TOTAL = 0.05
# Beyond one sort at each end, a price for sorting would change the plan.
_MANY_SORTS = 2.0
# Smaller differences from today's service do not show in the figures.
_NOTABLE_SHARE = 0.0005
_NOTABLE_HOURS = 0.05


def warnings(answer: Answer) -> list[str]:
    """Each is a sentence or two."""
    found = [notice.removeprefix("Warning: ") for notice in answer.instance.notices if notice.startswith("Warning")]
    # A file's name keeps its letters.
    found = [notice if "." in notice.split()[0] else notice[0].upper() + notice[1:] for notice in found]
    if answer.today and answer.today.problems:
        found.append(f"Today's network breaks a restriction: {first_few(answer.today.problems, 6, '; ')}.")
    if answer.today and answer.today.costs is None:
        found.append("Today's network cannot be priced, so no saving is given.")
    if answer.down_fault:
        found.append(f"{answer.down_fault}.")
    if answer.solution.network is None:
        return found
    return [*found, *_lost_flow_warnings(answer), *_service_warnings(answer), *_bypass_warnings(answer)]


def _lost_flow_warnings(answer: Answer) -> list[str]:
    found = []
    flows = answer.routed.flows
    rate = f"{Units(answer.instance).money(answer.instance.unit_loss)} a unit"
    if share := flows.share(~flows.is_delivered):
        found.append(
            f"The plan leaves {chance(share)} of the flow undelivered even when nothing fails, since losing it at "
            f"{rate} is cheaper than serving it. Raise --lost-cost to serve it."
        )
    if (share := answer.lost_flow_cost / (answer.costs.total or 1)) > _MUCH_OF_THE_TOTAL:
        found.append(
            f"{percent(share, 0)} of the total is the price of lost flow, at {rate}. The plan depends on that figure, "
            "so make sure that it is yours (--lost-cost)."
        )
    return found


def _service_warnings(answer: Answer) -> list[str]:
    plan = answer.service
    today = answer.todays_service or {}
    worse = []
    if "on_time" in today and plan["on_time"] < today["on_time"] - _NOTABLE_SHARE:
        worse.append(f"{percent(plan['on_time'], 1)} of the flow is on time, against {percent(today['on_time'], 1)}")
    if "mean_hours" in today and plan["mean_hours"] > today["mean_hours"] + _NOTABLE_HOURS:
        worse.append(f"a unit takes {plan['mean_hours']:.1f} hours on average, against {today['mean_hours']:.1f}")
    if not worse:
        return []
    remedy = "raise --hour-cost" if answer.instance.value_of("hour_cost") else "put a price on time with --hour-cost"
    return [f"The plan serves worse than today: {', and '.join(worse)}. For a quicker plan, {remedy}."]


def _bypass_warnings(answer: Answer) -> list[str]:
    """A hub is a place too, and may use other hubs over spokes, which need no link."""
    network = answer.network
    loads = answer.routed.flows.loads
    bypassed = {(min(spoke), max(spoke)) for spoke in loads.spokes if spoke[0] in network.hubs and spoke[0] != spoke[1]}
    idle = [(k, l) for k, l in network.links if k != l and (k, l) not in loads.links]
    remedy = "If flow between hubs must take the links, give --allocation single."
    if bypassed and all(k == l for k, l in loads.links) and (idle or answer.instance.restrictions.candidate_links):
        return [f"No link carries anything: flow goes straight from one hub to another, as any place's may. {remedy}"]
    if passed := [link_name(answer.instance, link) for link in idle if link in bypassed]:
        return [
            f"Nothing goes over {first_few(passed, 6)}: flow goes straight between those hubs, as any place's may. "
            f"{remedy}"
        ]
    return []


def assumptions(answer: Answer) -> list[str]:
    """All that the answer rests on, each with the flag that changes it."""
    read = [notice for notice in answer.instance.notices if not notice.startswith("Warning")]
    return [*read, *terms_in_words(answer), *answer.solution.notices]


def terms_in_words(answer: Answer) -> list[str]:
    """The rules and prices, but for that of transport, which is among the instance's notices."""
    instance = answer.instance
    found = [_spoke_assumption(answer), *_failure_assumptions(instance), *_price_assumptions(instance)]
    is_sorting_free = not np.any(instance.terms.get("sort_cost", 0))
    if answer.solution.network and is_sorting_free and (sorts := answer.service["mean_sorts"]) > _MANY_SORTS:
        found.append(f"Sorting is free (--sort-cost), and a unit passes {sorts:.1f} hubs on average.")
    return found


def transport_in_words(instance: Instance) -> str:
    """With the plan's units."""
    units = Units(instance)
    rate = units.with_money(_spread(instance.unit_cost))
    what = f"one of the {units.flow_word}" if units.flow_word else "a unit"
    distance = f"per {units.distance_word.removesuffix('s')}" if units.distance_word else "for each unit of distance"
    return f"Carrying {what} costs {rate} {distance}, and {100 * instance.options['alpha']:g}% of that between hubs."


def _price_assumptions(instance: Instance) -> list[str]:
    terms = instance.terms
    units = Units(instance)
    flow = units.flow_word or "units"

    def price(name: str) -> str:
        return units.with_money(_spread(terms.get(name, 0)))

    found = []
    if "sort_cost" in terms:
        found.append(f"A unit pays {price('sort_cost')} at each hub that it passes (--sort-cost).")
    if "direct" in terms:
        load = instance.direct_load
        loads = f", in whole loads of {_spread(load)} {flow} (--direct-load)" if load else ""
        found.append(f"Flow may skip the hubs at {terms['direct']:g} times the unit cost (--direct){loads}.")
    if size := instance.link_vehicle:
        spokes = f", and to and from hubs of {_spread(terms['vehicle'])} (--vehicle)" if "vehicle" in terms else ""
        found.append(
            f"Transport between hubs is paid in whole vehicles of {_spread(size)} {flow} (--link-vehicle){spokes}. "
            "Each direction is paid by itself. Flow that an outage reroutes pays only for the room that it takes."
        )
    if "speed" in terms:
        speed = (
            f"{terms['speed']:g} {units.distance_word}" if units.distance_word else f"a distance of {terms['speed']:g}"
        )
        found.append(
            f"Flow covers {speed} in an hour (--speed), and spends {_spread(terms.get('sort_hours', 0))} hours at a "
            f"hub (--sort-hours). An hour costs {price('hour_cost')} for each unit (--hour-cost)."
        )
    if "horizon" in terms:
        found.append(
            f"Opening a hub costs {price('one_off_opening')} once (--opening-cost), closing one "
            f"{price('one_off_closing')} (--closing-cost), and moving a place {price('move_cost')} (--move-cost). That "
            f"is spread over {units.periods(terms['horizon'])} (--horizon)."
        )
    if "max_changes" in terms:
        found.append(f"At most {plural(terms['max_changes'], 'hub')} may be opened or closed (--max-changes).")
    return found


def _spread(values: np.ndarray | float) -> str:
    least, most = (f"{value:,.10g}" for value in (np.min(values), np.max(values)))
    return least if least == most else f"{least} to {most}"


def _spoke_assumption(answer: Answer) -> str:
    instance = answer.instance
    allocation = answer.solution.model.allocation
    hubs = {"single": "one home hub", "multiple": "any hub"}.get(str(allocation), f"up to {allocation} hubs")
    if instance.max_spoke is not None:
        hubs += f" within a distance of {instance.max_spoke:g} {Units(instance).distance_word}".rstrip()
    has_limits = allocation == "single" and instance.capacity is not None
    room = "a hub collects no more than its capacity" if has_limits else "a hub can handle any amount"
    return f"Each place may use {hubs} (--allocation, --max-spoke), and {room} (--capacity)."


def _failure_assumptions(instance: Instance) -> list[str]:
    if np.isinf(instance.unit_loss):
        return ["Nothing fails (--failure, --hub-failure), and all flow must be delivered."]
    lost = f"A unit of flow that is not delivered costs {Units(instance).money(instance.unit_loss)}"
    if instance.lost_cost is None:
        lost += ", as much as the dearest route"
    links = instance.failure[~np.eye(instance.n, dtype=bool)]
    hubs = np.zeros(1) if instance.hub_failure is None else instance.hub_failure
    return [f"Links {_down(links)} (--failure), and hubs {_down(hubs)} (--hub-failure).", f"{lost} (--lost-cost)."]


def _down(probabilities: np.ndarray) -> str:
    if not probabilities.any():
        return "never fail"
    least, most = chance(probabilities.min()), chance(probabilities.max())
    return f"are down {least if least == most else f'{least} to {most}'} of the time"
