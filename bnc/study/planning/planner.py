"""Answers a planner's question within one time limit."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from bnc.data.instance import Instance
from bnc.data.method import Method
from bnc.data.model import Model
from bnc.data.network import Costs, Network
from bnc.data.solution import Solution
from bnc.data.terms import with_max_changes
from bnc.engine import Limits, Observer
from bnc.engine.stages import holding_signals
from bnc.listing import plural
from bnc.models.routes import Routing
from bnc.solving.solver import solve
from bnc.study.planning.answer import Answer
from bnc.study.planning.clock import Clock
from bnc.study.planning.curve import allows, counts_around
from bnc.study.planning.defaults import can_fail
from bnc.study.planning.today import Today, priced_today
from bnc.verify.checker import check


@dataclass(eq=False)
class Planner:
    """All its searches share the `clock`, and an interruption ends them all."""

    instance: Instance
    model: Model
    limits: Limits
    clock: Clock
    threads: int | None = None
    observers: Sequence[Observer] = ()

    def answer(self, today: Network | None, share: float, others: Iterable[tuple[Network, Costs]] = ()) -> Answer:
        """The plan, in this `share` of the time, and today's network beside it.

        The search starts from the cheapest of that and the `others`, so a plan is never worse.
        """
        priced = priced_today(self.instance, self.model, today) if today else None
        starts = list(others)
        if priced and priced.costs and not priced.problems:
            starts.append((priced.network, priced.costs))
        start = min(starts, key=lambda each: each[1].total)[0] if starts else None
        solution = self._solve(self.instance, self.model, self.clock.left * share, start)
        return Answer(self.instance, solution, _at_the_same_price(priced, solution))

    def with_steps(self, answer: Answer, most: int, share: float = 1.0) -> Answer:
        """The best plan with at most 0, 1, ... changes, in this `share` of the time. Each starts from the last."""
        assert answer.today
        best = answer.solution
        allowed = self.instance.value_of("max_changes")
        counts = range((most if allowed is None else min(most, allowed)) + 1)
        changes = answer.changes_to(best)
        needed = len(changes.opened) + len(changes.closed) if best.network else len(counts)
        start = None if answer.today.problems else answer.today.network
        kept_back = (1 - share) * self.clock.left
        steps = {}
        for count in counts:
            if count >= needed:
                steps[count] = best
            elif not _is_interrupted():
                seconds = max(self.clock.left - kept_back, 0) / (min(needed, len(counts)) - count)
                task = f"the best plan with at most {plural(count, 'change')}"
                step = self._solve(with_max_changes(self.instance, count), self.model, seconds, start, task)
                steps[count] = _within_bound_of(best, step)
                start = step.network or start
        answer = _with_best_of(answer, steps.values())
        return replace(answer, steps=_never_dearer(steps))

    def with_curve(self, answer: Answer, counts: list[int] | None, may_replace_plan: bool = True) -> Answer:
        """For these numbers of hubs or else, while there is time, for those around the plan's, nearest first."""
        best = answer.solution
        if best.network is None and counts is None:
            return answer
        own = len(best.hubs)
        wanted = counts or counts_around(self.instance, best)
        points = {own: best} if own in wanted else {}
        waiting = sorted(set(wanted) - {own}, key=lambda count: abs(count - own))
        for done, count in enumerate(waiting):
            if _is_interrupted() or (counts is None and not self.clock.left):
                break
            model = replace(self.model, hubs=count, hubs_from=None, max_hubs=None)
            seconds = self.clock.left / (len(waiting) - done)
            point = self._solve(self.instance, model, seconds, task=f"the best plan with {plural(count, 'hub')}")
            points[count] = _within_bound_of(best, point) if allows(self.model, count) else point
        if may_replace_plan:
            answer = _with_best_of(answer, (point for count, point in points.items() if allows(self.model, count)))
        return replace(answer, curve=dict(sorted(points.items())))

    def announce(self, task: str) -> None:
        """Tells a display which search comes next."""
        for observer in self.observers:
            getattr(observer, "announce", lambda _: None)(task)

    def _solve(
        self, instance: Instance, model: Model, seconds: float, start: Network | None = None, task: str | None = None
    ) -> Solution:
        """A search with a `task` is a side question. Only displays that can say so hear of it."""
        observers = [each for each in self.observers if task is None or hasattr(each, "announce")]
        if task:
            self.announce(task)
        limits = replace(self.limits, seconds=seconds)
        method = Method(threads=self.threads)
        solution = solve(instance, model, limits=limits, method=method, observers=observers, start=start)
        recorded = float(self.clock.limit) if math.isfinite(self.clock.limit) else None
        solution = replace(solution, options={**solution.options, "time_limit": recorded})
        return self._without_idle_links(solution, start)

    def _without_idle_links(self, solution: Solution, today: Network | None) -> Solution:
        """Free links may be open for no reason. Where nothing fails, one that carries nothing can go for free."""
        network = solution.network
        if network is None or can_fail(self.instance) or self.model.min_cut:
            return solution
        if all(k == l or self.instance.link_cost[k, l] for k, l in network.links):
            return solution
        needed = {
            *Routing(self.instance, network, solution.model).flows.loads.links,
            *self.instance.restrictions.open_links,
        }
        needed |= set(today.links if today else ())
        links = [(k, l) for k, l in network.links if k == l or (k, l) in needed or self.instance.link_cost[k, l]]
        tidied = replace(network, links=tuple(links))
        return replace(solution, network=tidied) if check(self.instance, tidied, solution.model).feasible else solution


def _at_the_same_price(today: Today | None, solution: Solution) -> Today | None:
    """One network has one cost, though failures priced twice may differ in the last digits."""
    return replace(today, costs=solution.costs) if today and today.network == solution.network else today


def _is_interrupted() -> bool:
    with holding_signals() as interruption:
        return interruption.requested


def _cost(solution: Solution) -> float:
    return math.inf if solution.objective is None else solution.objective


def _within_bound_of(best: Solution, restricted: Solution) -> Solution:
    """A bound on all networks holds for any of them."""
    if restricted.bound is None or best.bound is None:
        return restricted
    return replace(restricted, bound=min(max(restricted.bound, best.bound), _cost(restricted)))


def _with_best_of(answer: Answer, others: Iterable[Solution]) -> Answer:
    """A network that beats the plan replaces it, and the plan's bound stands."""
    plan = answer.solution
    best = min([plan, *others], key=_cost)
    return (
        with_network(answer, best.network, best.costs) if best is not plan and best.network and best.costs else answer
    )


def with_network(answer: Answer, network: Network, costs: Costs) -> Answer:
    """With a better network than its search found. The bound stands."""
    plan = answer.solution
    bound = None if plan.bound is None else min(plan.bound, costs.total)
    solution = replace(plan, network=network, costs=costs, bound=bound)
    return replace(answer, solution=solution, today=_at_the_same_price(answer.today, solution))


def _never_dearer(steps: dict[int, Solution]) -> dict[int, Solution]:
    """A network with fewer changes will do where more are allowed."""
    for fewer, more in pairwise(steps):
        if _cost(steps[fewer]) < _cost(steps[more]):
            steps[more] = replace(steps[more], network=steps[fewer].network, costs=steps[fewer].costs)
    return steps
