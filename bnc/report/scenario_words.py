"""The scenarios in a planner's words, for the terminal, the page and the workbook alike."""

import math

from bnc.engine import Status
from bnc.listing import first_few
from bnc.report.place_words import NAMED
from bnc.report.text_table import TextTable
from bnc.report.units import Units
from bnc.report.words import percent, percent_at_most
from bnc.study.planning.scenarios import Scenario, Scenarios

IMPOSSIBLE = "not possible"
REGRET_MEANING = (
    "A plan's regret in a scenario is how much more it costs there than that scenario's own plan. Its hubs, links and "
    "home hubs stay as they are."
)


def scenario_sentences(scenarios: Scenarios, units: Units) -> list[str]:
    """Which hubs depend on the scenario, which plan is the safest, and what went wrong."""
    return [*_hub_sentences(scenarios), *_regret_sentences(scenarios, units), *_doubts(scenarios)]


def _hub_sentences(scenarios: Scenarios) -> list[str]:
    planned = [scenario.name for scenario in scenarios.planned]
    if len(planned) < 2:
        return []
    everywhere = [hub for hub, users in scenarios.hub_users.items() if users == planned]
    others = [f"{hub} ({_who(users, planned)})" for hub, users in scenarios.hub_users.items() if users != planned]
    if not others:
        return [f"Every scenario's plan has the same hubs: {first_few(everywhere, NAMED)}."]
    sure = f"In every scenario's plan: {first_few(everywhere, NAMED)}." if everywhere else "No hub is in every plan."
    return [sure, f"Depending on the scenario: {first_few(others, NAMED, '; ')}."]


def _who(users: list[str], planned: list[str]) -> str:
    lacking = [name for name in planned if name not in users]
    return f"all but {', '.join(lacking)}" if len(lacking) < len(users) else f"only {', '.join(users)}"


def _regret_sentences(scenarios: Scenarios, units: Units) -> list[str]:
    if len(scenarios.planned) < 2:
        return []
    safest = scenarios.least_regret
    if safest is None:
        return ["None of these plans is possible in every scenario, so none has a least worst regret."]
    regret, where = scenarios.worst_regret(safest)
    start = f"The plan for {safest.name} has the least worst regret"
    own = next(each.objective for each in scenarios.each if each.name == where)
    if not own or regret <= 1e-9 * own:
        return [f"{start}: in no scenario does it cost more than that scenario's own plan."]
    share = percent(regret / own, 1 if regret > own / 1000 else 3)
    return [f"{start}: it costs at most {units.cost(regret)} more than a scenario's own plan ({share}, in {where})."]


def _doubts(scenarios: Scenarios) -> list[str]:
    found = [f"{each.name}: {why_no_plan(each)}." for each in scenarios.each if each.objective is None]
    unproven = [
        f"{each.name} (at most {percent_at_most(each.answer.solution.gap or 0)} from its best)"
        for each in scenarios.planned
        if each.answer and each.answer.solution.status is not Status.OPTIMAL
    ]
    return found + ([f"Not proven to be the best: {'; '.join(unproven)}."] if unproven else [])


def why_no_plan(scenario: Scenario) -> str:
    """For one that has none."""
    if scenario.status == Status.INFEASIBLE:
        return f"there is no plan, since {scenario.reason}"
    return "no plan was found before the search stopped"


def cost_table(scenarios: Scenarios, units: Units) -> TextTable:
    """What each plan costs in each scenario that has one."""
    planned = scenarios.planned

    def shown(cost: float | None) -> str:
        return IMPOSSIBLE if cost is None or math.isinf(cost) else units.price(cost)

    rows = [
        [
            scenario.name,
            *(
                shown(cost)
                for cost, other in zip(scenario.cost_in, scenarios.each, strict=True)
                if other.objective is not None
            ),
            shown(scenarios.worst_regret(scenario)[0]).replace(IMPOSSIBLE, "-"),
        ]
        for scenario in planned
    ]
    header = ["The plan for", *(f"in {scenario.name}" for scenario in planned), "worst regret"]
    return TextTable("What each plan costs in each scenario", header, rows)


def hub_table(scenarios: Scenarios) -> TextTable:
    """Which plans have which hub."""
    names = [scenario.name for scenario in scenarios.planned]
    rows = [[hub, *("yes" if name in users else "no" for name in names)] for hub, users in scenarios.hub_users.items()]
    return TextTable("Which hubs each scenario's plan has", ["Hub", *names], rows)
