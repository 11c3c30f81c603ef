"""How a network fares when links and hubs fail."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from bnc.arrays import Bools, Floats
from bnc.atomic import StrPath
from bnc.data.arguments import as_settings
from bnc.data.failure import seeded
from bnc.data.instance import Instance
from bnc.data.network import Network
from bnc.data.solution import Solution
from bnc.data.spokes import with_spokes
from bnc.data.validation import require_number, require_whole
from bnc.errors import InputError
from bnc.io.arguments import instance_from, result_from
from bnc.models.chains import Backbone
from bnc.models.router import Router
from bnc.models.tariff import Tariff
from bnc.study.failures.estimates import Interval, mean_interval, share_interval
from bnc.study.failures.outcome_prices import OutcomePrices, Outcomes
from bnc.study.failures.scenarios import SCENARIOS, Scenario
from bnc.verify.checker import require_usable

MAX_EXACT_EVENTS = 13
MAX_RUNS = 10**7
_DRAWS_AT_ONCE = 2_000_000


class _Usual(tuple[str, ...]):
    """Scenarios that nobody chose."""


_USUAL = _Usual(name for name in SCENARIOS if name != "joint")


@dataclass(frozen=True, kw_only=True)
class Trials:
    """What to simulate: which `scenarios`, with how many `runs` each, from which `seed`.

    Small backbones are enumerated exactly, unless `sample` is set. In fs4 a hub goes down with a share `gamma` of
    its link ends. Unless scenarios are named, "joint" runs only where the instance has hub failures.
    """

    scenarios: tuple[str, ...] = _USUAL
    runs: int = 10_000
    gamma: float = 0.75
    seed: int = 0
    sample: bool = False

    def __post_init__(self) -> None:
        if isinstance(self.scenarios, str):
            object.__setattr__(self, "scenarios", (self.scenarios,))
        if (
            not isinstance(self.scenarios, Collection)
            or not self.scenarios
            or not set(self.scenarios) <= SCENARIOS.keys()
        ):
            raise InputError(f"--scenario is {self.scenarios!r}; choose from {', '.join(SCENARIOS)}")
        require_whole(self.runs, "--runs", 1)
        require_number(self.runs, "--runs", 1, MAX_RUNS)
        require_number(self.gamma, "--gamma", most=1)
        require_whole(self.seed, "--seed", 0)

    def on(self, instance: Instance) -> "Trials":
        """With the scenarios settled for this instance."""
        joint = isinstance(self.scenarios, _Usual) and instance.hub_failure is not None
        return replace(self, scenarios=(*self.scenarios, "joint")) if joint else self


@dataclass(frozen=True)
class ScenarioResult:
    """Intervals are at 95%; an exact result's have no width."""

    routable: float
    """τ: the share of outcomes in which all flow can be routed."""
    routable_interval: Interval
    routing_cost: float | None
    """R: the mean over those outcomes, after rerouting."""
    routing_cost_interval: Interval | None
    connected: float
    """The share of outcomes in which hubs survive and all of them are connected to each other."""
    connected_interval: Interval
    exact: bool
    outcomes: int
    """Enumerated, or sampled."""
    expected_routing: float | None = None
    """In the joint scenario: the mean over all outcomes, lost flow included, as the expected model has it."""
    expected_routing_interval: Interval | None = None
    delivered: float = 1.0
    """The mean share of the flow that can be routed. Without spokes it is τ."""
    delivered_routing: float = 0.0
    """The mean routing cost of that flow, over all outcomes."""
    cut_off_direct: float = 0.0
    """The mean cost of sending the rest straight to its destination."""


@dataclass(frozen=True)
class Loss:
    """The loss of one link (two nodes) or one hub (one node)."""

    nodes: tuple[int, ...]
    probability: float
    extra_cost: float | None
    """None if some flow cannot be routed without it."""
    splits_backbone: bool
    delivered: float = 1.0
    """The share of the flow that can."""


@dataclass(frozen=True)
class Simulation:
    """`scenarios` maps each name to its `routable` share, `routing_cost` and `connected` share, with intervals.

    With spokes, part of the flow can be cut off: `delivered` is the mean share that is not.
    `intact_cost` is the routing over chains when nothing fails. `link_losses` and `hub_losses` give the
    `extra_cost` of losing each one alone, costliest first.
    """

    scenarios: Mapping[str, ScenarioResult]
    intact_cost: float
    link_losses: tuple[Loss, ...]
    hub_losses: tuple[Loss, ...]


def simulate(instance: Instance, network: Network | Solution | StrPath, trials: Trials | None = None) -> Simulation:
    """Lets the links and hubs of a network, a solution or a solution's file fail, as `trials` says.

    After a failure, flow takes the cheapest chain of surviving links.
    """
    instance = instance_from(instance)
    network = with_spokes(instance, *result_from(network, instance, "the network"))
    trials = as_settings(trials, Trials, "trials").on(instance)
    require_usable(instance, network, "the network")
    backbone = Backbone(instance, network)
    total_flow = float(instance.flow.sum())
    prices = OutcomePrices(backbone.rerouter(), total_flow)
    hub_failure = (instance.failure.diagonal() if instance.hub_failure is None else instance.hub_failure)[backbone.hubs]
    scenarios = {name: Scenario(name, backbone, hub_failure, trials.gamma) for name in SCENARIOS}
    intact = float(prices.assess(scenarios["fs1"], np.zeros((1, len(network.links)), bool)).routed[0])
    results = {name: _run(scenarios[name], trials, prices)[0] for name in _USUAL if name in trials.scenarios}
    if "joint" in trials.scenarios:
        # Only FS2 lends hubs their loops' probabilities.
        own_failure = np.zeros_like(hub_failure) if instance.hub_failure is None else hub_failure
        joint = replace(scenarios["joint"], hub_failure=own_failure)
        result, outcomes = _run(joint, trials, OutcomePrices(backbone.rerouter(instance.unit_loss), total_flow))
        result = _with_losses(result, outcomes, instance.unit_loss * total_flow, bool(network.spokes))
        results["joint"] = _with_empty_space(result, instance, network, backbone.tariff)
    return Simulation(
        results,
        intact,
        _losses(scenarios["fs1"], prices, list(network.links), backbone.failure, intact),
        _losses(scenarios["fs2"], prices, [(hub,) for hub in network.hubs], hub_failure, intact),
    )


def _run(scenario: Scenario, trials: Trials, prices: OutcomePrices) -> tuple[ScenarioResult, Outcomes]:
    weight = None
    if scenario.open_events <= MAX_EXACT_EVENTS and not trials.sample:
        failed, weight = scenario.every_outcome()
        outcomes = prices.assess(scenario, failed)
        result = _exact_result(outcomes, weight)
    else:
        batches = [prices.assess(scenario, failed) for failed in _samples(scenario, trials)]
        outcomes = Outcomes(*map(np.concatenate, zip(*batches, strict=True)))
        result = _sampled_result(outcomes)
    delivered, routed, direct = (
        float(np.average(values, weights=weight))
        for values in (outcomes.delivered, outcomes.routed, outcomes.cut_off_direct)
    )
    return replace(result, delivered=min(delivered, 1.0), delivered_routing=routed, cut_off_direct=direct), outcomes


def _exact_result(outcomes: Outcomes, weight: Floats) -> ScenarioResult:
    routable = np.isfinite(outcomes.cost)
    share, joined = (
        1 - min(float(weight[~holds].sum()), 1) if holds.any() else 0.0 for holds in (routable, outcomes.connected)
    )
    mean = float(np.average(outcomes.cost[routable], weights=weight[routable])) if routable.any() else None
    interval = None if mean is None else (mean, mean)
    return ScenarioResult(share, (share, share), mean, interval, joined, (joined, joined), True, len(weight))


def _sampled_result(outcomes: Outcomes) -> ScenarioResult:
    runs = len(outcomes.cost)
    cost = outcomes.cost[np.isfinite(outcomes.cost)]
    share = len(cost) / runs
    joined = int(outcomes.connected.sum()) / runs
    mean = float(cost.mean()) if len(cost) else None
    return ScenarioResult(
        share, share_interval(share, runs), mean, mean_interval(cost), joined, share_interval(joined, runs), False, runs
    )


def _with_losses(result: ScenarioResult, outcomes: Outcomes, all_lost: float, has_spokes: bool) -> ScenarioResult:
    """Adds the mean over all outcomes. It has none where flow is lost at an infinite cost."""
    if np.isinf(all_lost):
        if result.routable < 1:
            return result
        return replace(
            result, expected_routing=result.routing_cost, expected_routing_interval=result.routing_cost_interval
        )
    expected = result.delivered_routing + (1 - result.delivered) * all_lost
    interval: Interval | None = (expected, expected)
    if has_spokes and not result.exact:
        interval = mean_interval(outcomes.routed + (1 - outcomes.delivered) * all_lost)
    elif not result.exact:
        # All flow is routed or none. The mean falls with τ and rises with R, so it takes opposite ends of theirs.
        least_share, most_share = result.routable_interval
        least, most = result.routing_cost_interval or (0, all_lost)
        interval = most_share * least + (1 - most_share) * all_lost, least_share * most + (1 - least_share) * all_lost
    return replace(result, expected_routing=expected, expected_routing_interval=interval)


def _with_empty_space(result: ScenarioResult, instance: Instance, network: Network, tariff: Tariff) -> ScenarioResult:
    """The expected model pays for it in every outcome."""
    if tariff.vehicles is None or result.expected_routing is None:
        return result
    empty = tariff.vehicles.cost(Router(instance, network, tariff).intact.loads)
    interval = result.expected_routing_interval
    return replace(
        result,
        expected_routing=result.expected_routing + empty,
        expected_routing_interval=interval and (interval[0] + empty, interval[1] + empty),
    )


def _samples(scenario: Scenario, trials: Trials) -> Iterator[Bools]:
    """Every scenario starts from the same seed: its result does not depend on which others are run."""
    random = seeded(trials.seed)
    step = _DRAWS_AT_ONCE // scenario.events + 1
    for first in range(0, trials.runs, step):
        yield scenario.sample(random.random_sample((min(step, trials.runs - first), scenario.events)))


def _losses(
    scenario: Scenario, prices: OutcomePrices, parts: list[tuple[int, ...]], probability: Floats, intact: float
) -> tuple[Loss, ...]:
    outcomes = prices.assess(scenario, np.eye(len(parts) + 1, len(parts), dtype=bool))
    cost = outcomes.cost
    connected = outcomes.connected
    return tuple(
        Loss(
            parts[part],
            float(probability[part]),
            float(cost[part]) - intact if np.isfinite(cost[part]) else None,
            bool(connected[-1] and not connected[part]),
            float(outcomes.delivered[part]),
        )
        for part in np.lexsort((-cost[:-1], outcomes.delivered[:-1]))
    )
