"""A plan in a planner's words, for the terminal, the page and the workbook alike."""

from collections.abc import Iterable

import numpy as np

from bnc.data.instance import Instance
from bnc.data.network import Costs
from bnc.data.solution import Solution
from bnc.engine import Status
from bnc.listing import first_few, plural
from bnc.report.words import amount, chance, percent
from bnc.study.planning.answer import Answer
from bnc.study.planning.defaults import can_fail
from bnc.study.planning.traffic import Link, Outage

# Beyond this share of the total, the lost cost shapes the plan as much as the real costs do.
_MUCH_OF_THE_TOTAL = 0.05
_NAMED = 12
_STOPPED = {
    Status.TIME_LIMIT: "The time ran out; a longer --time-limit may narrow that.",
    Status.NODE_LIMIT: "The search stopped at --node-limit.",
    Status.INTERRUPTED: "The search was interrupted.",
    Status.UNPROVEN: "The search could not narrow that further.",
}


def names(instance: Instance, nodes: Iterable[int], most: int = _NAMED) -> str:
    """With commas between them."""
    return first_few([place_name(instance, node) for node in nodes], most)


def place_name(instance: Instance, node: int) -> str:
    """A bare number would read as an amount."""
    return instance.name_of(node) if instance.names else f"node {node + 1}"


def link_name(instance: Instance, link: Link) -> str:
    """By its two hubs."""
    return " – ".join(map(instance.name_of, link))


def headline(answer: Answer) -> str:
    """The answer in one or two sentences."""
    solution = answer.solution
    if solution.network is None:
        if solution.status is Status.INFEASIBLE:
            return f"There is no plan: {solution.reason}."
        return "No plan was found before the search stopped. Give it longer (--time-limit)."
    return f"{_what_to_do(answer)} {_what_it_costs(answer)}"


def _what_to_do(answer: Answer) -> str:
    changes = answer.changes
    steps = [
        f"{verb} {names(answer.instance, hubs)}"
        for verb, hubs in (("open", changes.opened), ("close", changes.closed), ("keep", changes.kept))
        if hubs
    ]
    text = "; ".join(steps)
    if answer.today and not (changes.opened or changes.closed):
        relinks = changes.opened_links or changes.closed_links
        text = f"keep today's hubs, {names(answer.instance, changes.kept)}" + (
            ", and change the links" if relinks else ""
        )
    return f"{text[0].upper()}{text[1:]}."


def _what_it_costs(answer: Answer) -> str:
    total = amount(answer.costs.total)
    on_average = " on average" if can_fail(answer.instance) else ""
    saving = answer.saving
    if saving is None or answer.today is None or answer.today.costs is None:
        return f"That costs {total}{on_average}."
    today = answer.today.costs.total
    if amount(today) == total:
        return f"That costs {total}{on_average}, the same as today."
    difference = f"{amount(abs(saving))} ({percent(abs(saving) / today if today else None, 1)})"
    if saving < 0:
        return f"That costs {total}{on_average}, which is {difference} more than today's {amount(today)}."
    return f"That saves {difference}: it costs {total}{on_average}, against {amount(today)} today."


def certainty(solution: Solution) -> str:
    """How far from the best possible the plan can be."""
    assert solution.costs and solution.bound is not None and solution.gap is not None
    if solution.gap <= 1e-6:
        return "No plan costs less: that is proven."
    # Rounded up, so that the claim stays true.
    gap = percent(np.ceil(solution.gap * 1e4) / 1e4)
    proven = f"At most {gap} from the best possible: no plan costs less than {amount(solution.bound)}."
    return proven if solution.status is Status.OPTIMAL else f"{proven} {_STOPPED[solution.status]}"


def link_steps(answer: Answer, most: int = _NAMED) -> list[str]:
    """What to do about the links."""
    changes = answer.changes
    steps = [
        f"{verb} {first_few([link_name(answer.instance, link) for link in links], most)}"
        for verb, links in (("open", changes.opened_links), ("close", changes.closed_links))
        if links
    ]
    has_links = len(answer.network.links) > answer.network.loops
    return steps or ["as today" if has_links else "none are needed"]


def cost_parts(instance: Instance, costs: Costs) -> dict[str, float]:
    """By the names that a planner sees."""
    transport = "transport, with outages" if can_fail(instance) else "transport"
    return {"hubs": costs.hubs, "links": costs.links, transport: costs.routing}


def warnings(answer: Answer) -> list[str]:
    """What could make the answer mislead."""
    instance = answer.instance
    found = [notice.removeprefix("Warning: ") for notice in instance.notices if notice.startswith("Warning")]
    found = [notice[0].upper() + notice[1:] for notice in found]
    if answer.today and answer.today.problems:
        found.append(f"Today's network breaks a restriction: {'; '.join(answer.today.problems)}.")
    if answer.today and answer.today.costs is None:
        found.append("Today's network cannot be priced, so no saving is given.")
    if answer.down_fault:
        found.append(f"{answer.down_fault}.")
    if answer.solution.network is None:
        return found
    rate = f"{amount(instance.unit_loss)} a unit"
    if share := answer.traffic.undelivered:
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


def assumptions(answer: Answer) -> list[str]:
    """What the answer rests on, each with the flag that changes it."""
    instance = answer.instance
    found = [notice for notice in instance.notices if not notice.startswith("Warning")]
    return [*found, _spoke_assumption(answer), *_failure_assumptions(instance), *answer.solution.notices]


def _spoke_assumption(answer: Answer) -> str:
    instance = answer.instance
    allocation = answer.solution.model.allocation
    hubs = {"single": "one home hub", "multiple": "any hub"}.get(str(allocation), f"up to {allocation} hubs")
    if instance.max_spoke is not None:
        hubs += f" within a distance of {instance.max_spoke:g}"
    has_limits = allocation == "single" and instance.capacity is not None
    room = "a hub collects no more than its capacity" if has_limits else "a hub can handle any amount"
    return f"Each place may use {hubs} (--allocation, --max-spoke), and {room} (--capacity)."


def _failure_assumptions(instance: Instance) -> list[str]:
    if np.isinf(instance.unit_loss):
        return ["Nothing fails (--failure, --hub-failure), and all flow must be delivered."]
    lost = f"A unit of flow that is not delivered costs {amount(instance.unit_loss)}"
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


def outage_name(instance: Instance, outage: Outage) -> str:
    """What is down."""
    parts = [f"hub {instance.name_of(hub)}" for hub in outage.hubs]
    return " and ".join([*parts, *(f"link {link_name(instance, link)}" for link in outage.links)])


def outage_sentences(instance: Instance, outage: Outage) -> list[str]:
    """What it costs, and what is cut off."""
    what = f"With {outage_name(instance, outage)} down"
    cost = f"transport costs {amount(outage.routing)}, which is {amount(outage.extra)} more than usual"
    if outage.delivered == 1:
        return [f"{what}, {cost}. All flow is still delivered."]
    lost = f"{chance(1 - outage.delivered)} of the flow is cut off"
    stranded = [node for node, share in outage.cut_off.items() if share > 1 - 1e-9]
    if stranded and outage.delivered:
        lost += f", including all of {names(instance, stranded, 6)}"
    if np.isfinite(instance.unit_loss):
        return [f"{what}, {lost}.", f"With that at {amount(instance.unit_loss)} a unit, {cost}."]
    return [f"{what}, {lost}.", *([f"For the rest, {cost}."] if outage.delivered else [])]


def curve_remark(point: Solution, best: Solution) -> str:
    """How one number of hubs compares with the plan."""
    if point.objective is None:
        return "not possible" if point.status is Status.INFEASIBLE else "none found in time"
    if point.network == best.network:
        return "the plan"
    change = point.objective / best.objective - 1 if best.objective else 0.0
    remark = f"{percent(abs(change), 1)} {'more' if change >= 0 else 'less'}"
    return remark if point.status is Status.OPTIMAL else f"{remark}; the best may be {percent(point.gap, 1)} below this"


def size_of(answer: Answer) -> str:
    """Such as "4 hubs and 5 links"."""
    network = answer.network
    return f"{plural(len(network.hubs), 'hub')} and {plural(len(network.links) - network.loops, 'link')}"
