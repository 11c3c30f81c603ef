"""Solving an instance."""

from collections.abc import Iterable
from dataclasses import asdict

import numpy as np

from bnc.engine import Limits, Observer, Status, Strategy
from bnc.engine.run import Run
from bnc.errors import SolverError
from bnc.hubs.checker import check, cost_differences, require_feasible
from bnc.hubs.fingerprint import fingerprint
from bnc.hubs.heuristics import Heuristics
from bnc.hubs.instance import Instance
from bnc.hubs.model import Model
from bnc.hubs.network import Costs, Network
from bnc.hubs.pricing import Pricing
from bnc.hubs.solution import Solution
from bnc.hubs.tree_search import Outcome, TreeSearch


def solve(
    instance: Instance,
    model: Model | None = None,
    *,
    limits: Limits | None = None,
    observers: Iterable[Observer] = (),
    start: Network | None = None,
    debug_solution: Network | None = None,
) -> Solution:
    """The cheapest network under `model`; λ = 2 by default.

    A limit or Ctrl-C ends the search with the best network so far and a valid bound. `start` is a
    first network. With `debug_solution`, a known optimum, any step that wrongly removes it raises
    DebugSolutionError. The answer has passed `check`.
    """
    model, limits = model or Model(), limits or Limits()
    if start:
        require_feasible(instance, start, model, "start")
    run = Run(limits, observers)
    run.count_cuts("cutset", 0)
    run.count_cuts("routing", 0)
    with run.catching_signals():
        pricing = Pricing(instance, model)
        reason = _evident_infeasibility(pricing)
        outcome = Outcome(Status.INFEASIBLE, None, np.inf) if reason else _optimise(pricing, run, start, debug_solution)
        costs = _checked_costs(pricing, outcome.network) if outcome.network else None
    infeasible = outcome.status is Status.INFEASIBLE
    if infeasible and not reason:
        reason = "the forbidden hubs and links leave no network with this protection"
    return Solution(
        status=outcome.status,
        model=model,
        network=outcome.network,
        costs=costs,
        bound=None if infeasible else min(max(outcome.bound, 0.0), costs.total if costs else np.inf),
        reason=reason,
        stats=run.finish(),
        options={**instance.options, **_recorded(model, limits)},
        fingerprint=fingerprint(instance),
    )


def _checked_costs(pricing: Pricing, network: Network) -> Costs:
    costs, verdict = pricing.costs(network), check(pricing.instance, network, pricing.model)
    if problems := verdict.problems or (verdict.costs and cost_differences(asdict(costs), verdict.costs)):
        raise SolverError(f"the solver's answer failed the independent check: {problems[0]}")
    return costs


def _optimise(pricing: Pricing, run: Run, start: Network | None, debug: Network | None) -> Outcome:
    heuristics = Heuristics(pricing)
    if start:
        run.emit(heuristics.offer(start), 0.0, 1, "start")
    heuristics.construct()
    run.emit(heuristics.value, 0.0, 1, "heuristic" if heuristics.best != start else None)
    return TreeSearch(pricing, heuristics, run, Strategy(), debug).solve()


def _evident_infeasibility(pricing: Pricing) -> str | None:
    model = pricing.model
    needs = f"{model.label} needs at least {model.min_hubs} hub{'s' * (model.min_hubs > 1)}"
    allowed, usable = int(np.isfinite(pricing.instance.hub_cost).sum()), int(pricing.usable_hubs().sum())
    if model.hubs is not None:
        if model.hubs < model.min_hubs:
            return f"{needs}, but --hubs asks for {model.hubs}"
        needs = f"--hubs asks for {model.hubs} hubs"
    if allowed < (model.hubs or model.min_hubs):
        return f"{needs}, but only {allowed} of the {pricing.instance.n} nodes may be hubs"
    if usable < (model.hubs or model.min_hubs):
        return f"{needs}, but the forbidden links leave only {usable} with {model.lam} links each"
    return None


def _recorded(model: Model, limits: Limits) -> dict[str, object]:
    return {
        **model.as_options(),
        "time_limit": limits.seconds if limits.seconds != np.inf else None,
        "node_limit": limits.nodes,
        "gap": limits.gap,
    }
