"""Answers a planner's question within one time limit."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from bnc.data.instance import Instance
from bnc.data.method import Method
from bnc.data.model import Model, model_on
from bnc.data.network import Network
from bnc.data.solution import Solution
from bnc.engine import Limits, Observer, Status
from bnc.solving.solver import solve
from bnc.study.planning.answer import Answer
from bnc.study.planning.curve import allows, counts_around, solved_curve
from bnc.study.planning.defaults import can_fail, require_a_reason_to_close_hubs
from bnc.study.planning.today import Today, priced_today
from bnc.study.planning.traffic import Traffic
from bnc.verify.checker import check

# With a curve to follow, the plan itself gets this share of the time. It matters more than all the other points.
_PLAN_SHARE = 0.6
# Kept back for checking and for writing the files: this share of the limit, and these seconds for each pair of nodes.
_RESERVED_SHARE = 0.04
_RESERVED_PER_PAIR = 4e-5


@dataclass(eq=False)
class Planner:
    """Only the time since `started`, and that spent in its methods, counts against the limit."""

    instance: Instance
    model: Model
    limits: Limits
    started: float
    threads: int | None = None
    observers: Sequence[Observer] = ()
    _left: float = field(init=False)

    def __post_init__(self) -> None:
        self.model = model_on(self.instance, self.model)
        require_a_reason_to_close_hubs(self.instance, self.model)
        seconds = float("inf") if self.limits.seconds is None else self.limits.seconds
        reserve = min(_RESERVED_PER_PAIR * self.instance.n**2, seconds / 4)
        self._left = (1 - _RESERVED_SHARE) * seconds - reserve

    def answer(self, today: Network | None, leaves_time_for_curve: bool) -> Answer:
        """The plan, and today's network beside it. The search starts from that, so a plan is never worse."""
        priced = priced_today(self.instance, self.model, today) if today else None
        self._left -= time.perf_counter() - self.started
        start = priced.network if priced and not priced.problems else None
        before = time.perf_counter()
        seconds = max(self._left, 0) * (_PLAN_SHARE if leaves_time_for_curve else 1)
        solution = self._solve(self.model, seconds, start, self.observers)
        self._left -= time.perf_counter() - before
        return Answer(self.instance, solution, _at_the_same_price(priced, solution))

    def with_curve(self, answer: Answer, counts: list[int] | None, may_replace_plan: bool = True) -> Answer:
        """For these numbers of hubs, or else for those around the plan's. A point that beats the plan replaces it."""
        best = answer.solution
        if best.network is None and counts is None:
            return answer
        before = time.perf_counter()
        wanted = counts or counts_around(self.instance, best)
        points = solved_curve(best, wanted, self._solve, self._left, is_optional=counts is None)
        self._left -= time.perf_counter() - before
        for count, point in points.items():
            is_better = (point.objective or float("inf")) < (best.objective or float("inf"))
            if may_replace_plan and is_better and allows(self.model, count):
                best = replace(best, network=point.network, costs=point.costs)
        if any(point.status is Status.INTERRUPTED for point in points.values()) and best.status is not Status.OPTIMAL:
            best = replace(best, status=Status.INTERRUPTED)
        return replace(answer, solution=best, curve=points)

    def _solve(
        self, model: Model, seconds: float, start: Network | None = None, observers: Sequence[Observer] = ()
    ) -> Solution:
        limits = replace(self.limits, seconds=seconds)
        method = Method(threads=self.threads)
        solution = solve(self.instance, model, limits=limits, method=method, observers=observers, start=start)
        recorded = None if self.limits.seconds in (None, float("inf")) else float(self.limits.seconds or 0)
        solution = replace(solution, options={**solution.options, "time_limit": recorded})
        return self._without_idle_links(solution, start)

    def _without_idle_links(self, solution: Solution, today: Network | None) -> Solution:
        """Free links may be open for no reason. Where nothing fails, one that carries nothing can go for free."""
        network = solution.network
        if network is None or can_fail(self.instance) or self.model.min_cut:
            return solution
        needed = {*Traffic(self.instance, network).loads.links, *self.instance.restrictions.open_links}
        needed |= set(today.links if today else ())
        links = [(k, l) for k, l in network.links if k == l or (k, l) in needed or self.instance.link_cost[k, l]]
        tidied = replace(network, links=tuple(links))
        return replace(solution, network=tidied) if check(self.instance, tidied, solution.model).feasible else solution


def _at_the_same_price(today: Today | None, solution: Solution) -> Today | None:
    """One network has one cost, though failures priced twice may differ in the last digits."""
    return replace(today, costs=solution.costs) if today and today.network == solution.network else today
