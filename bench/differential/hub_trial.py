"""One odd instance through one way of solving it."""

import tempfile
from contextlib import suppress
from dataclasses import replace
from itertools import count
from pathlib import Path
from unittest.mock import patch

import numpy as np

import bnc
from bench.differential import plain_terms
from bench.differential.odd_instances import (
    odd_failures,
    odd_instance,
    odd_model,
    odd_restrictions,
    odd_spokes,
    odd_terms,
)
from bench.differential.plain_milp import plain_cost, plain_network
from bench.differential.plain_spokes import MOST_ENUMERATED_NODES, best_with_spokes, cost_with_spokes
from bnc.models.tuning import tuned

_SECONDS = 20
AS_IF_LARGE = {
    "screening.from_hubs": 1,
    "screening.from_hubs_with_dear_cuts": 1,
    "screening.many_commodities": 0,
    "heuristics.many_failing_hubs": 2,
    "pricing.free_searches": 0,
    "spokes.many_spokes": 0,
    "screening.few_columns": 0,
    "screening.sample": 5,
    "screening.sample_per_node": 0,
    "screening.sample_per_link": 0,
    "heuristics.many_hubs": 0,
    "cuts.most_groups": 3,
    "cuts.fewest_groups": 3,
    "cuts.regions": 1,
}
"""Sends a small instance down the path of a large one: siting, and screening to the end after a rehearsal."""


def hub_trial(seed: int, expected: bool = False) -> str:
    """Raises where bnc claims what the plain solution refutes. Returns how it ended."""
    random = np.random.default_rng(seed)
    n = int(random.integers(30, 36) if seed % 8 == 7 else random.integers(1, 13))
    # Only enumeration can judge the expected model.
    n = 2 + seed % 4 if expected else n
    restrictions = odd_restrictions(np.random.default_rng([seed, 1]), n) if seed % 3 == 1 else {}
    instance = odd_instance(random, n, **restrictions, **(odd_failures(random, n) if expected else {}))
    model = replace(odd_model(random, n), **({"kind": "expected"} if expected else {}))  # type: ignore[arg-type]
    return _trial(instance, model, random, seed)


def spoke_trial(seed: int) -> str:
    """Likewise, with limits on the spokes."""
    random = np.random.default_rng([seed, 2])
    kind = str(random.choice(["unprotected", "unprotected", "lambda", "backup", "expected", "expected", "expected"]))
    may_fail = kind == "expected" and random.random() < 0.4
    n = int(random.integers(20, 23) if seed % 16 == 7 and kind != "expected" else random.integers(2, 10))
    if may_fail or kind == "backup":
        n = int(random.integers(2, MOST_ENUMERATED_NODES + 1))
    options, settings = odd_spokes(random, n, kind)
    if may_fail:
        options |= odd_failures(random, n)
    elif kind == "expected":
        options |= {"failure": 0, "lost_cost": [None, 100, np.inf, np.inf][random.integers(4)]}
    restrictions = odd_restrictions(random, n) if seed % 3 == 1 else {}
    instance = odd_instance(random, n, **restrictions, **options)
    return _trial(instance, replace(odd_model(random, n), **settings), random, seed)


def terms_trial(seed: int, with_vehicles: bool = False) -> str:
    """Likewise, with what a planner pays. Up to four nodes things fail, and beyond that a MILP is the judge."""
    random = np.random.default_rng([seed, 3])
    n = int(random.choice([2, 3, 4, 4, 4] if with_vehicles else [2, 3, 4, 4, 4, 6, 7]))
    allocation: int | str = ("single", "single", "multiple", 2)[random.integers(4)]
    options = odd_terms(random, n, allocation == "single")
    if n <= plain_terms.MOST_ENUMERATED_NODES and seed % 3 == 1:
        options |= odd_restrictions(random, n)
    if n <= plain_terms.MOST_ENUMERATED_NODES and random.random() < 0.6:
        options |= odd_failures(random, n)
    else:
        options |= {"failure": 0, "lost_cost": [None, 100, np.inf, np.inf][random.integers(4)]}
    if n > plain_terms.MOST_ENUMERATED_NODES or random.random() < 0.7:
        options |= {"own_loops": True, "no_handling": True, "loop_cost": None}
    if allocation == "single" and random.random() < 0.25:
        options["capacity"] = random.uniform(20, 150, n)
    if allocation == "single" and n <= plain_terms.MOST_ENUMERATED_NODES and random.random() < 0.25:
        options["max_spoke"] = 60
    if with_vehicles:
        options["link_vehicle"] = float(random.choice([3, 20, 75, 2000]))
        if allocation == "single" and random.random() < 0.8:
            options["vehicle"] = float(random.choice([1.5, 7.5, 40]))
    model = bnc.Model("expected", allocation=allocation, hubs=int(random.integers(1, n + 1)) if seed % 5 == 4 else None)
    return _trial(odd_instance(random, n, **options), model, random, seed)


def _has_spokes(instance: bnc.Instance, model: bnc.Model) -> bool:
    return model.allocation != "multiple" or instance.max_spoke is not None


def _true_cost(instance: bnc.Instance, model: bnc.Model, network: bnc.Network) -> float:
    if instance.terms:
        return plain_terms.cost_with_terms(instance, model, network)
    return (cost_with_spokes if _has_spokes(instance, model) else plain_cost)(instance, model, network)


def _trial(instance: bnc.Instance, model: bnc.Model, random: np.random.Generator, seed: int) -> str:
    n = instance.n
    has_spokes = _has_spokes(instance, model)
    first = bnc.solve(instance, model, limits=bnc.Limits(seconds=_SECONDS))
    plainly = plain_terms.best_with_terms if instance.terms else best_with_spokes if has_spokes else plain_network
    rival = plainly(instance, model, first.objective or 1.0, _SECONDS)
    known = [(_true_cost(instance, model, network), network) for network in (rival, first.network) if network]
    value, best = min(known, key=lambda pair: pair[0], default=(np.inf, None))
    _judge(instance, first, value, model.default_gap)

    way = str(random.choice(["debug", "gap", "nodes", "resume", "timed", "timed", "scip", "cbc", "mip", "paper"]))
    method = bnc.Method()
    limits = bnc.Limits(seconds=_SECONDS)
    if way in ("scip", "cbc") and n < 30:
        method = bnc.Method(engine=way)
        limits = bnc.Limits(seconds=float(random.choice([1, 5])))
    elif way == "mip" and n < 30:
        method = bnc.Method(lp="mip")
    elif way == "paper" and n <= 5 and model.kind != "expected" and not has_spokes:
        method = bnc.Method(formulation="paper", strengthen=bool(seed % 2))
    elif way == "gap":
        limits = bnc.Limits(seconds=_SECONDS, gap=float(random.choice([0, 0.01, 0.3])))
    elif way == "nodes":
        limits = bnc.Limits(nodes=int(random.integers(3)))
    bounds: list[float] = []
    with tempfile.TemporaryDirectory() as folder, tuned(AS_IF_LARGE if seed % 2 == 0 else {}):
        checkpoints = _stopped_early(instance, model, random, Path(folder), value) if way == "resume" else None
        if way == "timed":
            checkpoints = _timed_out(instance, model, random, Path(folder), value)
        try:
            second = bnc.solve(
                instance,
                model,
                limits=limits,
                method=method,
                checkpoints=checkpoints,
                observers=[lambda progress: bounds.append(progress.bound)],
                debug_solution=best if np.isfinite(value) else None,
            )
        except bnc.SolverError as error:
            if method.engine == "tree" or "crashed" not in str(error):
                raise
            return f"{first.status}, then {method.engine} crashed and said so"
    _judge(instance, second, value, max(second.options["gap"], 1e-7 if method.engine == "tree" else 1e-6))
    assert max(bounds, default=0) <= value * (1 + 1e-6), f"a bound of {max(bounds)} was shown, above {value}"
    missed = ", but not the optimum" if instance.link_vehicle and (first.objective or 0) > value * (1 + 1e-4) else ""
    return f"{first.status}{missed}, then {second.status}"


def _stopped_early(
    instance: bnc.Instance, model: bnc.Model, random: np.random.Generator, folder: Path, value: float
) -> bnc.Checkpoints:
    """Stopped at a random event, as by Ctrl-C, with the last checkpoint before it."""
    path = folder / "search.json"
    events = iter(range(int(random.integers(3, 30))))

    def stop(_: object) -> None:
        if next(events, None) is None and path.exists():
            raise KeyboardInterrupt

    limits = bnc.Limits(seconds=_SECONDS, nodes=int(random.integers(4)), gap=float(random.choice([1e-6, 0.1])))
    with suppress(KeyboardInterrupt):
        checkpoints = bnc.Checkpoints(save=path, interval=0)
        stopped = bnc.solve(instance, model, limits=limits, checkpoints=checkpoints, observers=[stop])
        _judge(instance, stopped, value, limits.gap)
    return bnc.Checkpoints(resume=path if path.exists() else None)


def _timed_out(
    instance: bnc.Instance, model: bnc.Model, random: np.random.Generator, folder: Path, value: float
) -> bnc.Checkpoints:
    """Stopped by the time limit, on a clock that ticks whenever it is read.

    So the limit can strike at any poll: in a heuristic, a pricing, a pass of cuts or an LP. Every step also looks slow,
    which makes those that plan by the clock cut themselves short.
    """
    path = folder / "search.json"
    checkpoints = bnc.Checkpoints(save=path)
    limits = bnc.Limits(seconds=int(np.exp(random.uniform(0, 7))) - 1)
    shown: list[bnc.engine.Progress] = []
    with patch("time.perf_counter", map(float, count()).__next__):
        stopped = bnc.solve(instance, model, limits=limits, checkpoints=checkpoints, observers=[shown.append])
    _judge(instance, stopped, value, model.default_gap, loosely_priced=True)
    if stopped.network:
        least = min(_true_cost(instance, model, stopped.network), value)
        assert all(each.objective >= least * (1 - 1e-4) for each in shown), "a bound was shown as a network's cost"
    return bnc.Checkpoints(resume=path if path.exists() else None)


def _judge(
    instance: bnc.Instance, solution: bnc.Solution, value: float, gap: float, loosely_priced: bool = False
) -> None:
    """`value` is the cost of a true network, so a poor plain solution raises no false alarm."""
    if solution.status == "infeasible":
        assert value == np.inf, f"infeasible, yet a network costs {value}"
        return
    assert solution.bound is not None
    slack = 1e-9 if solution.options["engine"] == "tree" else 1e-6
    assert solution.bound <= value * (1 + slack), f"the bound {solution.bound} exceeds {value}"
    if solution.network:
        true = _true_cost(instance, solution.model, solution.network)
        above = 5e-6 if solution.model.kind == "expected" else 1e-9
        if loosely_priced and solution.model.kind == "expected":
            above = np.inf
        assert true * (1 - 1e-9) <= (solution.objective or 0) <= true + max(true, 1e-300) * above, (
            f"it costs {true}, not {solution.objective}"
        )
    if solution.status == "optimal":
        assert solution.gap is not None and solution.gap <= gap, f"optimal with a gap of {solution.gap}"
