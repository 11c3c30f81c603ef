"""Solving an instance."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from bnc.data.fingerprint import fingerprint, version_of_parts
from bnc.data.in_force import capacity_notices
from bnc.data.instance import Instance
from bnc.data.method import Method
from bnc.data.model import Model, model_on
from bnc.data.network import Costs, Network
from bnc.data.options import format_version
from bnc.data.solution import SearchEnd, Solution, SolveStatistics
from bnc.data.spokes import has_flow, spoke_notices, with_own_loops, with_spokes
from bnc.engine import Checkpoints, Limits, Observer, Statistics, Status
from bnc.engine.stages import SMALLEST_GAP, DefaultGap, Run, Saver, Stopped, proven_status
from bnc.errors import InputError, SolverError
from bnc.formulations.paper import require_paper_model
from bnc.models.costing import Costing, Price
from bnc.models.tariff import Tariff
from bnc.solving.accounts import Accounts
from bnc.solving.advice import advice
from bnc.solving.choice import heuristics_for, screening_finds_hubs
from bnc.solving.contradictions import evident_infeasibility, proven_infeasibility
from bnc.solving.heuristics.best_network import Heuristics
from bnc.solving.saved_search import SavedSearch, resumed
from bnc.solving.screening.findings import Screened
from bnc.solving.tree_search import TreeSearch
from bnc.verify.checker import check, cost_differences, require_feasible
from separation.paths import Accuracy

if TYPE_CHECKING:
    from bnc.solving.vehicle_search import VehicleSearch

_COSTS_TOO_FAR_APART = "floating point could not close the gap; bring the costs closer together, or widen --gap"
_TOO_MANY_OUTCOMES = "the outcomes are too many, or the costs too far apart, to close the gap; widen --gap"
_VEHICLES_LEFT_OUT = "the bound leaves out part of the vehicles' empty space, and the search was gaining no more"
_PASSES_WITH_FAILURES = 25
_BOUND_ERROR = 1e-5
_SMALLEST_GAP = {"cbc": 1e-6, "scip": 1e-6}


@dataclass(frozen=True, eq=False)
class _Job:
    """One solve, with every argument settled."""

    costing: Costing
    heuristics: Heuristics
    run: Run
    accounts: Accounts
    method: Method
    checkpoints: Checkpoints
    accuracy: Accuracy
    """How well the answer's price must be known."""
    start: Network | None
    debug: Network | None
    saved: SavedSearch | None
    notices: list[str]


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
    run = Run(_with_gap(limits or Limits(), model), observers)
    job = _prepare(instance, model, run, method or Method(), checkpoints or Checkpoints(), start, debug_solution)
    with run.catching_signals():
        return _conclude(job, _search(job))


def _prepare(
    instance: Instance,
    model: Model,
    run: Run,
    method: Method,
    checkpoints: Checkpoints,
    start: Network | None,
    debug: Network | None,
) -> _Job:
    """Refuses what cannot be solved."""
    if (checkpoints.save or checkpoints.resume) and (method.engine, method.formulation) != ("tree", "projected"):
        raise InputError("checkpoints need --engine tree and --formulation projected; leave one or the other out")
    notices = capacity_notices(instance, model)
    costing = Costing(instance, model, method.threads)
    costing.should_stop = run.should_stop
    instance = costing.instance
    if method.formulation == "paper":
        require_paper_model(costing)
    if start:
        notices += spoke_notices(instance, start, model, "The first network")
        start = _as_searched(instance, start, model)
        require_feasible(instance, start, model, "start")
    saved = resumed(checkpoints.resume, costing, notices) if checkpoints.resume else None
    run.continue_from(saved.stats if saved else Statistics(cuts={"cutset": 0, "routing": 0}))

    # Where prices are only bounded, their bounds must lie well within the gap for the search to close it.
    doubt = min(max(run.limits.gap, SMALLEST_GAP) / 20, Accuracy().share) if costing.paths.may_fail else 0.0
    accuracy = Accuracy(doubt / 1e5 if debug else doubt, costing.workers, run.remaining, costing.tuning.pricing)
    # Our own tree sharpens prices as the gap shrinks. A saved search may have little of it left.
    costing.aim(accuracy, gap=1.0 if method.engine == "tree" and not saved else 0.0)
    heuristics = heuristics_for(costing)
    run.reserve = lambda: _closing_seconds(costing, heuristics.best)
    debug = debug and _as_searched(instance, debug, model)
    accounts = Accounts(run, heuristics)
    return _Job(costing, heuristics, run, accounts, method, checkpoints, accuracy, start, debug, saved, notices)


def _search(job: _Job) -> SearchEnd:
    """A first network, and then the engine."""
    if reason := evident_infeasibility(job.costing):
        return SearchEnd(Status.INFEASIBLE, None, np.inf, reason)
    if job.costing.tariff.vehicles:
        return _search_with_vehicles(job)
    _find_first_network(job)
    # No engine can improve on a network that costs nothing, or be scaled to it.
    if job.method.engine == "tree" or job.heuristics.value == 0:
        return _with_checkpoints(job, TreeSearch(job.heuristics, job.run, job.accounts, job.method, job.debug))
    from bnc.solving.callbacks.search import CallbackSearch

    end = CallbackSearch(job.costing, job.heuristics, job.run, job.method).solve()
    job.accounts.close(job.method.engine, end.bound, job.accounts.stages[-1].columns)
    return end


def _conclude(job: _Job, end: SearchEnd) -> Solution:
    """Prices and checks what the search has found, and claims no more than its bound proves."""
    costing = job.costing
    instance = costing.instance
    limits = job.run.limits
    costing.aim(job.accuracy)
    costs = _checked_costs(costing, end.network, job.heuristics.price) if end.network else None
    value = costs.total if costs else np.inf
    if end.bound > value * (1 + _BOUND_ERROR):
        raise SolverError(f"the solver's bound {end.bound:.10g} exceeds the cost of its network, {value:.10g}")
    bound = min(max(end.bound, 0.0), value)
    status = proven_status(end.status, value, bound, max(limits.gap, _SMALLEST_GAP.get(job.method.engine, 0)))
    return Solution(
        status=status,
        model=costing.model,
        network=end.network and with_spokes(instance, end.network, costing.model),
        costs=costs,
        bound=None if status is Status.INFEASIBLE else bound,
        reason=end.reason or _reason(costing, status),
        stats=SolveStatistics(**vars(job.run.finish()), stages=job.accounts.stages),
        options={**_without_allocation(instance.options), **_recorded(costing.model, limits), **asdict(job.method)},
        fingerprint=fingerprint(instance),
        notices=(*job.notices, *advice(costing, end.network, costs)),
        names=instance.names,
    )


def _with_gap(limits: Limits, model: Model) -> Limits:
    return replace(limits, gap=model.default_gap) if isinstance(limits.gap, DefaultGap) else limits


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
    if status is Status.UNPROVEN and costing.tariff.vehicles:
        return _VEHICLES_LEFT_OUT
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


def _offer_given_networks(job: _Job) -> None:
    for source, network in {"start": job.start, "checkpoint": job.saved and job.saved.network}.items():
        if network:
            job.heuristics.offer(network)
            job.run.emit(job.heuristics.value, 0.0, 1, source)


def _find_first_network(job: _Job) -> None:
    heuristics = job.heuristics
    _offer_given_networks(job)
    before = heuristics.value
    with suppress(Stopped):
        heuristics.construct(job.run.poll, job.method.engine == "tree" and screening_finds_hubs(job.costing))
    job.run.emit(heuristics.value, 0.0, 1, "heuristic" if heuristics.value < before else None)
    everything = Screened(np.flatnonzero(np.isfinite(job.costing.hub_cost)))
    job.accounts.close("first network", 0.0, everything.columns(job.costing))


def _closing_seconds(costing: Costing, network: Network | None) -> float:
    """Checking and routing the answer take nanoseconds for each pair of nodes. A little is overlooked."""
    if network is None:
        return 0.0
    passes = len(network.links)
    if costing.model.prices_failures:
        # A pass for each hub, in each of the checker's outcomes.
        passes = len(network.hubs) * (_PASSES_WITH_FAILURES if costing.paths.may_fail else 2)
    return max(8e-9 * costing.instance.n**2 * passes - 0.2, 0)


def _search_with_vehicles(job: _Job) -> SearchEnd:
    from bnc.solving.vehicle_search import VehicleSearch

    def exact(tariff: Tariff, run: Run, start: Network | None) -> SearchEnd:
        # Another tariff has another optimum, so it may cut off the debug solution.
        costing = Costing(job.costing.instance, job.costing.model, job.method.threads, tariff)
        costing.should_stop = run.should_stop
        costing.aim(job.accuracy._replace(seconds_left=run.remaining), gap=1.0 if job.method.engine == "tree" else 0.0)
        heuristics = heuristics_for(costing)
        plain = replace(job, start=start, checkpoints=Checkpoints(), debug=None, saved=None)
        return _search(
            replace(plain, costing=costing, heuristics=heuristics, run=run, accounts=Accounts(run, heuristics))
        )

    job.costing.aim(job.accuracy)
    _offer_given_networks(job)
    return _with_checkpoints(job, VehicleSearch(job.heuristics, job.run, job.accounts, exact))


def _with_checkpoints(job: _Job, search: "TreeSearch | VehicleSearch") -> SearchEnd:
    costing = job.costing
    saved = job.saved
    checkpoints = job.checkpoints
    if saved:
        search.resume(saved)
    # A search that began under a weak fingerprint keeps it, and so its notice.
    identity = saved.identity if saved else fingerprint(costing.instance) if checkpoints.save else {}
    version = max(version_of_parts(identity), format_version(costing.model.as_options()))
    saver = Saver(checkpoints, lambda: search.snapshot().content(identity, costing.model), version)
    if checkpoints.save:
        job.run.add_listener(saver)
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
