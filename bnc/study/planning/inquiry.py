"""Answers a plan's question, its side questions and its scenarios, within one time limit."""

from collections.abc import Sequence
from dataclasses import replace

from bnc.data.network import Costs, Network
from bnc.engine import Observer
from bnc.errors import InputError
from bnc.study.planning.answer import Answer
from bnc.study.planning.clock import Clock
from bnc.study.planning.defaults import can_fail
from bnc.study.planning.down import require_parts_of
from bnc.study.planning.planner import Planner, with_network
from bnc.study.planning.questions import Question, Study
from bnc.study.planning.scenarios import Scenario, Scenarios
from bnc.study.planning.transfer import costs_if_allowed, transferred

# Steps and a curve together get this share of the time that one plan gets. A plan matters more than all of those.
_SIDE_SHARE = 2 / 3
_STEPS_SHARE = 0.7
# Pricing one network takes about this long for each pair of nodes, without failures and with them.
_PRICING_SECONDS = (3e-7, 8e-7)
# Likewise for routing the answer, and putting it into words.
_WORDING_SECONDS = 1.5e-6

Priced = tuple[Network, Costs]


class Inquiry:
    """`planner` is the plan's own. A page always gets a curve."""

    def __init__(self, study: Study, clock: Clock, threads: int | None, observers: Sequence[Observer]) -> None:
        self._study = study
        self._questions = {name: each for name, each in study.scenarios.items() if isinstance(each, Question)}
        self._questions = self._questions or {"": study.plan}
        self._planners = {
            name: Planner(each.instance, each.model, each.limits, clock, threads, observers)
            for name, each in self._questions.items()
        }
        self._first = next(iter(self._planners))
        self.planner = self._planners[self._first]
        self._answers: dict[str, Answer] = {}
        self._prices: dict[tuple[str, Network], Costs | None] = {}
        clock.reserve += _WORDING_SECONDS * study.plan.instance.n**2
        # Each scenario has yet to price the networks that are found after its own.
        for later, question in enumerate(reversed(self._questions.values())):
            clock.reserve += later * _PRICING_SECONDS[can_fail(question.instance)] * question.instance.n**2

    def answer(self, wants_page: bool = False) -> Answer:
        """Each scenario gets an equal share of the time that is left, and starts from the networks before it."""
        plan = self._study.plan
        wants_curve = wants_page or plan.curve is not None
        side_share = _SIDE_SHARE if wants_curve or plan.steps is not None else 0
        for done, (name, planner) in enumerate(self._planners.items()):
            if self._study.scenarios:
                planner.announce(f"scenario {done + 1} of {len(self._planners)}: {name}")
            share = 1 / (len(self._planners) - done + side_share)
            self._answers[name] = planner.answer(self._questions[name].today, share, self._others_in(name))
        self._exchange_networks()
        answer = self._answers[self._first]
        if plan.steps is not None:
            answer = self.planner.with_steps(
                answer, min(plan.steps, plan.instance.n), _STEPS_SHARE if wants_curve else 1
            )
        if wants_curve:
            answer = self.planner.with_curve(answer, plan.curve)
        self._answers[self._first] = answer
        self._exchange_networks()
        answer = self._answers[self._first]
        return _with_outage(replace(answer, scenarios=self._scenarios()) if self._study.scenarios else answer, plan)

    def _priced_in(self, name: str, answer: Answer) -> Priced | None:
        """An answer's network in a scenario. None where it is impossible there."""
        question = self._questions[name]
        if answer.solution.network is None:
            return None
        network = transferred(answer.solution.network, answer.instance, question.instance, question.model)
        if network is None:
            return None
        own = self._answers[name].solution if name in self._answers else None
        if own and own.costs and (answer.solution is own or network == own.network):
            # One network has one cost, though failures priced twice may differ in the last digits.
            return network, own.costs
        if (name, network) not in self._prices:
            self._prices[name, network] = costs_if_allowed(question.instance, question.model, network)
        costs = self._prices[name, network]
        return (network, costs) if costs else None

    def _others_in(self, name: str) -> list[Priced]:
        found = (self._priced_in(name, answer) for other, answer in self._answers.items() if other != name)
        return [each for each in found if each]

    def _exchange_networks(self) -> None:
        """Until no scenario's plan is dearer there than another's network. Each exchange lowers a cost, so it ends."""
        has_changed = True
        while has_changed:
            has_changed = False
            for name, answer in self._answers.items():
                best = min(self._others_in(name), key=lambda each: each[1].total, default=None)
                if best and (answer.solution.costs is None or best[1].total < answer.solution.costs.total):
                    self._answers[name] = with_network(answer, *best)
                    has_changed = True

    def _scenarios(self) -> Scenarios:
        names = list(self._study.scenarios)
        each = []
        for name, question in self._study.scenarios.items():
            if isinstance(question, str):
                each.append(Scenario(name, None, question, (None,) * len(names)))
                continue
            answer = self._answers[name]
            priced = [self._priced_in(other, answer) if other in self._answers else None for other in names]
            reason = None if answer.solution.network else answer.solution.reason
            each.append(Scenario(name, answer, reason, tuple(found[1].total if found else None for found in priced)))
        return Scenarios(each)


def _with_outage(answer: Answer, question: Question) -> Answer:
    hubs, links, _ = question.down
    if not (answer.solution.network and (hubs or links)):
        return answer
    try:
        require_parts_of(answer.instance, answer.network, hubs, links)
    except InputError as error:
        # Nobody knew beforehand what the plan would have, and it must not be lost over that.
        return replace(answer, down_fault=str(error))
    return replace(answer, down=answer.routed.outages.of(hubs, links))
