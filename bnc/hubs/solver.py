"""Solving an instance."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, replace

import numpy as np

from bnc.engine import Checkpoints, Limits, Observer, Statistics, Status
from bnc.engine.checkpoint import Saver
from bnc.engine.events import proven_status
from bnc.engine.run import Run, Stopped
from bnc.errors import InputError, SolverError
from bnc.hubs.checker import check, cost_differences, require_feasible
from bnc.hubs.fingerprint import fingerprint, is_weak
from bnc.hubs.heuristics import Heuristics
from bnc.hubs.instance import Instance
from bnc.hubs.method import Method
from bnc.hubs.model import Model
from bnc.hubs.network import Costs, Network
from bnc.hubs.pricing import Pricing
from bnc.hubs.saved_search import SavedSearch, load_search
from bnc.hubs.solution import Outcome, Solution
from bnc.hubs.tree_search import TreeSearch

_REASONS = {
    Status.INFEASIBLE: "the forbidden hubs and links leave no network with this protection",
    Status.UNPROVEN: "floating point could not close the gap; bring the costs closer together, or widen --gap",
}
_WEAK_CHECKPOINT = (
    "The checkpoint is from release 1.0, so only a weaker test of its instance was possible, which can miss "
    "edits that cancel. If the data has changed since, solve without --resume."
)
_BOUND_ERROR = 1e-5
_SMALLEST_GAP = {"cbc": 1e-6, "scip": 1e-6}


def solve(
    instance: Instance,
    model: Model | None = None,
    *,
    limits: Limits | None = None,
    method: Method | None = None,
    observers: Iterable[Observer] = (),
    start: Network | None = None,
    checkpoints: Checkpoints | None = None,
    debug_solution: Network | None = None,
) -> Solution:
    """The cheapest network under `model`; λ = 2 by default.

    A limit or Ctrl-C ends the search with the best network so far and a valid bound. `start` is a
    first network. With `debug_solution`, a known optimum, any step that wrongly removes it raises
    DebugSolutionError. The answer has passed `check`.
    """
    model, limits, method = model or Model(), limits or Limits(), method or Method()
    checkpoints = checkpoints or Checkpoints()
    if (checkpoints.save or checkpoints.resume) and (method.engine, method.formulation) != ("tree", "projected"):
        raise InputError("checkpoints need --engine tree and --formulation projected; leave one or the other out")
    if start:
        require_feasible(instance, start, model, "start")
    saved = load_search(checkpoints.resume, instance, model) if checkpoints.resume else None
    run = Run(limits, observers)
    run.continue_from(saved.stats if saved else Statistics(cuts={"cutset": 0, "routing": 0}))
    with run.catching_signals():
        pricing = Pricing(instance, model, method.threads)
        if reason := _evident_infeasibility(pricing):
            outcome = Outcome(Status.INFEASIBLE, None, np.inf, reason)
        else:
            heuristics = _first_networks(pricing, run, {"start": start, "checkpoint": saved.network if saved else None})
            # No engine can improve on a network that costs nothing, or be scaled to it.
            if method.engine == "tree" or heuristics.value == 0:
                outcome = _search_tree(
                    TreeSearch(pricing, heuristics, run, method, debug_solution), pricing, run, checkpoints, saved
                )
            else:
                from bnc.hubs.callback_search import CallbackSearch

                outcome = CallbackSearch(pricing, heuristics, run, method).solve()
        costs = _checked_costs(pricing, outcome.network) if outcome.network else None
    value = costs.total if costs else np.inf
    if outcome.bound > value * (1 + _BOUND_ERROR):
        raise SolverError(f"the solver's bound {outcome.bound:.10g} exceeds the cost of its network, {value:.10g}")
    bound = min(max(outcome.bound, 0.0), value)
    status = proven_status(outcome.status, value, bound, max(limits.gap, _SMALLEST_GAP.get(method.engine, 0)))
    infeasible = status is Status.INFEASIBLE
    return Solution(
        status=status,
        model=model,
        network=outcome.network,
        costs=costs,
        bound=None if infeasible else bound,
        reason=outcome.reason or _REASONS.get(status),
        stats=run.finish(),
        options={**instance.options, **_recorded(model, limits), **asdict(method)},
        fingerprint=fingerprint(instance),
        notices=(_WEAK_CHECKPOINT,) if saved and is_weak(saved.identity) else (),
    )


def _checked_costs(pricing: Pricing, network: Network) -> Costs:
    costs, verdict = pricing.costs(network), check(pricing.instance, network, pricing.model)
    if problems := verdict.problems or (verdict.costs and cost_differences(asdict(costs), verdict.costs)):
        raise SolverError(f"the solver's answer failed the independent check: {problems[0]}")
    return costs


def _first_networks(pricing: Pricing, run: Run, given: dict[str, Network | None]) -> Heuristics:
    heuristics = Heuristics(pricing)
    run.reserve = lambda: _closing_seconds(pricing.instance, heuristics.best)
    for source, network in given.items():
        if network:
            heuristics.offer(network)
            run.emit(heuristics.value, 0.0, 1, source)
    before = heuristics.value
    with suppress(Stopped):
        heuristics.construct(run.poll)
    run.emit(heuristics.value, 0.0, 1, "heuristic" if heuristics.value < before else None)
    return heuristics


def _closing_seconds(instance: Instance, network: Network | None) -> float:
    """Checking and routing the answer take nanoseconds for each link and pair of nodes. A little is overlooked."""
    return max(8e-9 * instance.n**2 * len(network.links) - 0.2, 0) if network else 0.0


def _search_tree(
    search: TreeSearch, pricing: Pricing, run: Run, checkpoints: Checkpoints, saved: SavedSearch | None
) -> Outcome:
    if saved:
        search.resume(saved)
    # A search that began under a weak fingerprint keeps it, and so its notice.
    identity = saved.identity if saved else fingerprint(pricing.instance) if checkpoints.save else {}
    saver = Saver(checkpoints, lambda: search.snapshot().content(identity, pricing.model))
    if checkpoints.save:
        run.observe(saver)
    outcome = search.solve()
    try:
        saver.save()
    except InputError as error:
        return replace(outcome, reason=f"the checkpoint was not saved: {error}")
    return outcome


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
        "time_limit": None if limits.seconds in (None, np.inf) else float(limits.seconds or 0),
        "node_limit": None if limits.nodes is None else int(limits.nodes),
        "gap": float(limits.gap),
    }
