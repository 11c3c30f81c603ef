"""A plan in a planner's words, for the terminal, the page and the workbook alike."""

from collections import defaultdict

from bnc.data.solution import Solution
from bnc.engine import Status
from bnc.listing import first_few, plural
from bnc.report.place_words import NAMED, link_name, names
from bnc.report.units import Units
from bnc.report.words import percent, percent_at_most
from bnc.study.planning.answer import Answer
from bnc.study.planning.defaults import can_fail

# Beyond this, a gap says only that the search was short.
_WIDE_GAP = 0.25
_STOPPED = {
    Status.TIME_LIMIT: "The time ran out; a longer --time-limit may narrow that.",
    Status.NODE_LIMIT: "The search stopped at --node-limit.",
    Status.INTERRUPTED: "The search was interrupted.",
    Status.UNPROVEN: "The search could not narrow that further.",
}
_STOPPED_WITH_VEHICLES = {
    Status.TIME_LIMIT: "The time ran out; a longer --time-limit may find a cheaper plan.",
    Status.UNPROVEN: "The search stopped when it was finding nothing cheaper.",
}
_WIDER_WITH_VEHICLES = (
    "That margin is wider with whole vehicles: the proof must allow for a network whose vehicles all happen to be "
    "full, wherever it cannot show otherwise."
)


def headline(answer: Answer) -> str:
    """The answer in one or two sentences."""
    solution = answer.solution
    if solution.network is None:
        if solution.status is Status.INFEASIBLE:
            return f"There is no plan: {solution.reason}."
        return "No plan was found before the search stopped. Give it longer (--time-limit)."
    return " ".join([_what_to_do(answer), _what_it_costs(answer), *_what_the_change_costs(answer)])


def _what_to_do(answer: Answer) -> str:
    changes = answer.changes
    steps = [
        f"{verb} {names(answer.instance, hubs)}"
        for verb, hubs in (("open", changes.opened), ("close", changes.closed), ("keep", changes.kept))
        if hubs
    ]
    text = "; ".join(steps)
    if answer.today and not (changes.opened or changes.closed):
        text = f"keep today's hubs, {names(answer.instance, changes.kept)}"
        if changes.opened_links or changes.closed_links:
            text += ", and change the links"
    moved = len(changes.moves)
    moves = f" {plural(moved, 'place')} {'changes its' if moved == 1 else 'change their'} hub." if moved else ""
    return f"{text[0].upper()}{text[1:]}.{moves}"


def _what_it_costs(answer: Answer) -> str:
    units = Units(answer.instance)
    on_average = " on average" if can_fail(answer.instance) else ""
    total = answer.costs.total
    saving = answer.saving
    if saving is None or answer.today is None or answer.today.costs is None:
        return f"That costs {units.cost(total)}{on_average}."
    today = answer.today.costs.total
    if units.price(today) == units.price(total):
        return f"That costs {units.cost(total)}{on_average}, the same as today."
    share = percent(abs(saving) / today if today else None, 1)
    if saving < 0:
        more = f"{units.money(-saving)} ({share}) more than today's {units.money(today)}"
        return f"That costs {units.cost(total)}{on_average}, which is {more}."
    against = f"{units.money(total)}{on_average}, against {units.money(today)} today"
    return f"That saves {units.cost(saving)} ({share}): it costs {against}."


def _what_the_change_costs(answer: Answer) -> list[str]:
    if not answer.one_off:
        return []
    units = Units(answer.instance)
    horizon = units.periods(answer.instance.value_of("horizon"))
    spread = f"That counts the one-off cost of {units.money(answer.one_off)}, spread over {horizon}."
    if answer.saving is None:
        return [spread]
    payback = answer.payback
    return [spread, "It never pays back." if payback is None else f"It pays back in {units.periods(payback)}."]


def certainty(answer: Answer) -> str:
    """How far from the best possible the plan can be."""
    solution = answer.solution
    assert solution.costs and solution.bound is not None and solution.gap is not None
    if solution.gap <= 1e-6:
        return "No plan costs less: that is proven."
    gap = percent_at_most(solution.gap)
    least = Units(answer.instance).cost(solution.bound, down=True)
    proven = f"At most {gap} from the best possible: no plan costs less than {least}."
    if not solution.bound:
        return f"It is not known how far this is from the best possible. {_STOPPED.get(solution.status, '')}".rstrip()
    if solution.status is Status.OPTIMAL:
        return proven
    if not answer.instance.link_vehicle:
        return f"{proven} {_STOPPED[solution.status]}"
    return f"{proven} {_WIDER_WITH_VEHICLES} {(_STOPPED | _STOPPED_WITH_VEHICLES)[solution.status]}"


def link_steps(answer: Answer, most: int = NAMED) -> list[str]:
    """What to do about the links."""
    changes = answer.changes
    steps = [
        f"{verb} {first_few([link_name(answer.instance, link) for link in links], most)}"
        for verb, links in (("open", changes.opened_links), ("close", changes.closed_links))
        if links
    ]
    has_links = len(answer.network.links) > answer.network.loops
    return steps or ["as today" if has_links else "none are needed"]


def move_steps(answer: Answer, most: int = NAMED) -> list[str]:
    """Who moves from where to where, with the places that move alike together."""
    instance = answer.instance
    alike = defaultdict(list)
    for node, old, new in answer.changes.moves:
        alike[old, new].append(node)
    steps = [
        f"from {names(instance, old, 3)} to {names(instance, new, 3)}: {names(instance, nodes, most)}"
        for (old, new), nodes in sorted(alike.items(), key=lambda item: -len(item[1]))
    ]
    others = sum(sorted(map(len, alike.values()), reverse=True)[most:])
    return steps[:most] + ([f"and {plural(others, 'more place')} (--tables lists all)"] if others else [])


def step_sentence(answer: Answer, count: int) -> str:
    """What the best plan with at most so many changes does, and how much of the saving it brings."""
    step = answer.steps[count]
    if step.objective is None:
        return "Not possible." if step.status is Status.INFEASIBLE else "None was found in time."
    changes = answer.changes_to(step)
    verbs = (("opening", changes.opened), ("closing", changes.closed))
    what = " and ".join(f"{verb} {names(answer.instance, hubs)}" for verb, hubs in verbs if hubs)
    if len(changes.opened) + len(changes.closed) == 1:
        what += " alone"
    what = what or "keeping today's hubs, with the best links and routes,"
    result = f"costs {Units(answer.instance).cost(step.objective)}"
    if answer.saving is not None and answer.saving > 1e-9 * answer.costs.total:
        share = (answer.saving - (step.objective - answer.costs.total)) / answer.saving
        result = f"brings {percent(share, 0)} of the saving" if share > -1e-9 else f"{result}, more than today"
    doubt = "" if step.status is Status.OPTIMAL else " A better choice may exist."
    return f"{what[0].upper()}{what[1:]} {result}.{doubt}"


def curve_remark(point: Solution, best: Solution) -> str:
    """How one number of hubs compares with the plan."""
    if point.objective is None:
        return "not possible" if point.status is Status.INFEASIBLE else "none found in time"
    if point.network == best.network:
        return "the plan"
    change = point.objective / best.objective - 1 if best.objective else 0.0
    remark = f"{percent(abs(change), 1)} {'more' if change >= 0 else 'less'}"
    if point.status is Status.OPTIMAL:
        return remark
    is_narrow = point.gap is not None and point.gap < _WIDE_GAP
    doubt = f"one up to {percent_at_most(point.gap or 0, 1)} cheaper" if is_narrow else "a cheaper one"
    return f"{remark}; not proven, so {doubt} may exist"


def size_of(answer: Answer) -> str:
    """Such as "4 hubs and 5 links"."""
    network = answer.network
    return f"{plural(len(network.hubs), 'hub')} and {plural(len(network.links) - network.loops, 'link')}"
