"""Solving an instance."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import asdict, replace

import numpy as np

from bnc.data.fingerprint import fingerprint, is_weak, version_of_parts
from bnc.data.in_force import capacity_notices, in_force
from bnc.data.instance import Instance
from bnc.data.method import Method
from bnc.data.model import Model, model_on
from bnc.data.network import Costs, Network
from bnc.data.options import format_version
from bnc.data.solution import SearchEnd, Solution
from bnc.data.spokes import has_flow, spoke_notices, with_own_loops, with_spokes
from bnc.engine import Checkpoints, Limits, Observer, Statistics, Status
from bnc.engine.stages import SMALLEST_GAP, DefaultGap, Run, Saver, Stopped, proven_status
from bnc.errors import InputError, SolverError
from bnc.formulations.paper import require_paper_model
from bnc.models.costing import Costing, Price
from bnc.solving.advice import advice
from bnc.solving.contradictions import evident_infeasibility, proven_infeasibility
from bnc.solving.heuristics.best_network import Heuristics, heuristics_for
from bnc.solving.saved_search import SavedSearch, is_trustworthy, load_search
from bnc.solving.screening.findings import Screened
from bnc.solving.screening.stages import screening_finds_hubs
from bnc.solving.tree_search import TreeSearch
from bnc.verify.checker import check, cost_differences, require_feasible
from separation.paths import Accuracy

_COSTS_TOO_FAR_APART = "floating point could not close the gap; bring the costs closer together, or widen --gap"
_TOO_MANY_OUTCOMES = "the outcomes are too many, or the costs too far apart, to close the gap; widen --gap"
_WEAK_CHECKPOINT = (
    "The checkpoint is from release 1.0, so only a weaker test of its instance was possible, which can miss "
    "edits that cancel. If the data has changed since, solve without --resume."
)
_UNSOUND_CHECKPOINT = (
    "The checkpoint is from release 1.1, which could rule out hubs and links too early in this model. "
    "Its network is kept, and the proof starts again."
)
_PASSES_WITH_FAILURES = 25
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
    """`bnc.solve`, once its arguments have their proper types."""
    model = model_on(instance, model)
    notices = capacity_notices(instance, model)
    instance = in_force(instance, model)
    limits = limits or Limits()
    method = method or Method()
    checkpoints = checkpoints or Checkpoints()
    if isinstance(limits.gap, DefaultGap):
        limits = replace(limits, gap=model.default_gap)
    if (checkpoints.save or checkpoints.resume) and (method.engine, method.formulation) != ("tree", "projected"):
        raise InputError("checkpoints need --engine tree and --formulation projected; leave one or the other out")
    if start:
        notices += spoke_notices(instance, start, model, "The first network")
        start = _as_searched(instance, start, model)
        require_feasible(instance, start, model, "start")
    if debug_solution:
        debug_solution = _as_searched(instance, debug_solution, model)
    saved = load_search(checkpoints.resume, instance, model) if checkpoints.resume else None
    costing = Costing(instance, model, method.threads)
    if method.formulation == "paper":
        require_paper_model(costing)
    # Where prices are only bounded, their bounds must lie well within the gap for the search to close it.
    doubt = min(max(limits.gap, SMALLEST_GAP) / 20, Accuracy().share) if costing.paths.may_fail else 0.0
    run = Run(limits, observers)
    costing.should_stop = run.should_stop
    if saved and is_weak(saved.identity):
        notices.append(_WEAK_CHECKPOINT)
    heuristics = heuristics_for(costing)
    accuracy = Accuracy(
        doubt / 1e5 if debug_solution else doubt, costing.workers, run.remaining, costing.tuning.pricing
    )
    # Our own tree sharpens prices as the gap shrinks. A saved search may have little of it left.
    costing.aim(accuracy, gap=1.0 if method.engine == "tree" and not saved else 0.0)
    run.continue_from(saved.stats if saved else Statistics(cuts={"cutset": 0, "routing": 0}))
    with run.catching_signals():
        if reason := evident_infeasibility(costing):
            end = SearchEnd(Status.INFEASIBLE, None, np.inf, reason)
        else:
            given = {"start": start, "checkpoint": saved.network if saved else None}
            _first_networks(
                costing, heuristics, run, given, briefly=method.engine == "tree" and screening_finds_hubs(costing)
            )
            if saved and not is_trustworthy(saved, costing, heuristics.value):
                notices.append(_UNSOUND_CHECKPOINT)
                saved = replace(saved, screened=Screened(np.arange(instance.n)), design=None, frontier=None)
            # No engine can improve on a network that costs nothing, or be scaled to it.
            if method.engine == "tree" or heuristics.value == 0:
                end = _search_tree(
                    TreeSearch(costing, heuristics, run, method, debug_solution), costing, run, checkpoints, saved
                )
            else:
                from bnc.solving.callbacks.search import CallbackSearch

                end = CallbackSearch(costing, heuristics, run, method).solve()
        costing.aim(accuracy)
        costs = _checked_costs(costing, end.network, heuristics.price) if end.network else None
    value = costs.total if costs else np.inf
    if end.bound > value * (1 + _BOUND_ERROR):
        raise SolverError(f"the solver's bound {end.bound:.10g} exceeds the cost of its network, {value:.10g}")
    bound = min(max(end.bound, 0.0), value)
    status = proven_status(end.status, value, bound, max(limits.gap, _SMALLEST_GAP.get(method.engine, 0)))
    infeasible = status is Status.INFEASIBLE
    return Solution(
        status=status,
        model=model,
        network=end.network and with_spokes(instance, end.network, model),
        costs=costs,
        bound=None if infeasible else bound,
        reason=end.reason or _reason(costing, status),
        stats=run.finish(),
        options={**_without_allocation(instance.options), **_recorded(model, limits), **asdict(method)},
        fingerprint=fingerprint(instance),
        notices=(*notices, *advice(costing, end.network, costs)),
        names=instance.names,
    )


def _as_searched(instance: Instance, network: Network, model: Model) -> Network:
    """The search keeps spokes only where it chooses them, and only for nodes that need one."""
    network = with_own_loops(instance, network)
    if model.allocation == "multiple":
        return Network(network.hubs, network.links)
    needed = has_flow(instance)
    spokes = with_spokes(instance, network, model).spokes
    kept = [(node, hub) for node, hub in spokes if node == hub or not 0 <= node < instance.n or needed[node]]
    return Network(network.hubs, network.links, kept)


def _reason(costing: Costing, status: Status) -> str | None:
    if status is Status.INFEASIBLE:
        return proven_infeasibility(costing)
    if status is Status.UNPROVEN:
        return _TOO_MANY_OUTCOMES if costing.paths.may_fail else _COSTS_TOO_FAR_APART
    return None


def _checked_costs(costing: Costing, network: Network, earlier: Price | None) -> Costs:
    price = costing.price(network, final=True)
    if earlier and earlier.costs.total < price.costs.total:
        # With the time spent, a second pricing can be looser than the first.
        price = earlier
    verdict = check(costing.instance, network, costing.model)
    problems = verdict.problems or cost_differences(asdict(price.costs), verdict, price.costs.total - price.floor)
    if problems:
        raise SolverError(f"the solver's answer failed the independent check: {problems[0]}")
    return price.costs


def _first_networks(
    costing: Costing, heuristics: Heuristics, run: Run, given: dict[str, Network | None], briefly: bool
) -> None:
    run.reserve = lambda: _closing_seconds(costing, heuristics.best)
    for source, network in given.items():
        if network:
            heuristics.offer(network)
            run.emit(heuristics.value, 0.0, 1, source)
    before = heuristics.value
    with suppress(Stopped):
        heuristics.construct(run.poll, briefly)
    run.emit(heuristics.value, 0.0, 1, "heuristic" if heuristics.value < before else None)


def _closing_seconds(costing: Costing, network: Network | None) -> float:
    """Checking and routing the answer take nanoseconds for each pair of nodes. A little is overlooked."""
    if network is None:
        return 0.0
    passes = len(network.links)
    if costing.paths.with_chains:
        # A pass for each hub, in each of the checker's outcomes.
        passes = len(network.hubs) * (_PASSES_WITH_FAILURES if costing.paths.may_fail else 2)
    return max(8e-9 * costing.instance.n**2 * passes - 0.2, 0)


def _search_tree(
    search: TreeSearch, costing: Costing, run: Run, checkpoints: Checkpoints, saved: SavedSearch | None
) -> SearchEnd:
    if saved:
        search.resume(saved)
    # A search that began under a weak fingerprint keeps it, and so its notice.
    identity = saved.identity if saved else fingerprint(costing.instance) if checkpoints.save else {}
    version = max(version_of_parts(identity), format_version(costing.model.as_options()))
    saver = Saver(checkpoints, lambda: search.snapshot().content(identity, costing.model), version)
    if checkpoints.save:
        run.add_listener(saver)
    end = search.solve()
    try:
        saver.save()
    except InputError as error:
        return replace(end, reason=f"the checkpoint was not saved: {error}")
    return end


def _without_allocation(options: Mapping[str, object]) -> dict[str, object]:
    """The model's allocation is the one that counted."""
    return {name: value for name, value in options.items() if name != "allocation"}


def _recorded(model: Model, limits: Limits) -> dict[str, object]:
    return {
        **model.as_options(),
        "time_limit": None if limits.seconds in (None, np.inf) else float(limits.seconds or 0),
        "node_limit": None if limits.nodes is None else int(limits.nodes),
        "gap": float(limits.gap),
    }
