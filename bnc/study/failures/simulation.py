"""How a network fares when links and hubs fail."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from bnc.arrays import Bools, Floats, Ints
from bnc.atomic import StrPath
from bnc.data.arguments import as_settings
from bnc.data.failure import seeded
from bnc.data.instance import Instance
from bnc.data.network import Network
from bnc.data.solution import Solution
from bnc.data.validation import require_number, require_whole
from bnc.errors import InputError
from bnc.io.arguments import instance_from, result_from
from bnc.models.chains import Backbone
from bnc.study.failures.estimates import Interval, mean_interval, share_interval
from bnc.study.failures.scenarios import SCENARIOS, Scenario
from bnc.verify.checker import require_usable
from separation.rerouting import Rerouter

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


@dataclass(frozen=True)
class Loss:
    """The loss of one link (two nodes) or one hub (one node)."""

    nodes: tuple[int, ...]
    probability: float
    extra_cost: float | None
    """None if nothing can be routed without it."""
    splits_backbone: bool


@dataclass(frozen=True)
class Simulation:
    """`scenarios` maps each name to its `routable` share, `routing_cost` and `connected` share, with intervals.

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
    network, _ = result_from(network, instance, "the network")
    trials = as_settings(trials, Trials, "trials").on(instance)
    require_usable(instance, network, "the network")
    backbone = Backbone(instance, network)
    costs = instance.flow, backbone.collect, backbone.transfer, backbone.deliver, backbone.ends
    prices = _Prices(Rerouter(*costs))
    hub_failure = (instance.failure.diagonal() if instance.hub_failure is None else instance.hub_failure)[backbone.hubs]
    scenarios = {name: Scenario(name, backbone, hub_failure, trials.gamma) for name in SCENARIOS}
    intact = float(prices.assess(scenarios["fs1"], np.zeros((1, len(network.links)), bool))[0][0])
    results = {name: _run(scenarios[name], trials, prices) for name in _USUAL if name in trials.scenarios}
    if "joint" in trials.scenarios:
        # Only FS2 lends hubs their loops' probabilities.
        own_failure = np.zeros_like(hub_failure) if instance.hub_failure is None else hub_failure
        joint = replace(scenarios["joint"], hub_failure=own_failure)
        all_lost = instance.unit_loss * float(instance.flow.sum())
        results["joint"] = _with_losses(_run(joint, trials, _Prices(Rerouter(*costs, instance.unit_loss))), all_lost)
    return Simulation(
        results,
        intact,
        _losses(scenarios["fs1"], prices, list(network.links), backbone.failure, intact),
        _losses(scenarios["fs2"], prices, [(hub,) for hub in network.hubs], hub_failure, intact),
    )


class _Prices:
    """Prices each distinct set of surviving links once, whichever scenario meets it."""

    def __init__(self, reroute: Rerouter) -> None:
        self._reroute = reroute
        self._known: dict[bytes, int] = {}
        self._cost: list[Floats] = []
        self._component: list[Ints] = []

    def assess(self, scenario: Scenario, failed: Bools) -> tuple[Floats, Bools]:
        """Each outcome's routing cost, and whether its surviving hubs are connected."""
        links, hubs = scenario.survivors(failed)
        known = self._known
        before = len(self._known)
        index = np.array([known.setdefault(row.tobytes(), len(known)) for row in np.packbits(links, axis=1)])
        distinct, first = np.unique(index, return_index=True)
        cost, component = self._reroute(links[first[distinct >= before]])
        self._cost.append(cost)
        self._component.append(component)
        component = np.concatenate(self._component)[index]
        connected = np.where(hubs, component, hubs.shape[1]).min(axis=1) == np.where(hubs, component, -1).max(axis=1)
        return np.concatenate(self._cost)[index], connected


def _run(scenario: Scenario, trials: Trials, prices: _Prices) -> ScenarioResult:
    if scenario.open_events <= MAX_EXACT_EVENTS and not trials.sample:
        failed, weight = scenario.every_outcome()
        cost, connected = prices.assess(scenario, failed)
        routable = np.isfinite(cost)
        share, joined = (
            1 - min(float(weight[~holds].sum()), 1) if holds.any() else 0.0 for holds in (routable, connected)
        )
        mean = float(np.average(cost[routable], weights=weight[routable])) if routable.any() else None
        interval = None if mean is None else (mean, mean)
        return ScenarioResult(share, (share, share), mean, interval, joined, (joined, joined), True, len(weight))

    batches = [prices.assess(scenario, failed) for failed in _samples(scenario, trials)]
    cost = np.concatenate([cost[np.isfinite(cost)] for cost, _ in batches])
    runs = trials.runs
    share = len(cost) / runs
    joined = sum(int(connected.sum()) for _, connected in batches) / runs
    mean = float(cost.mean()) if len(cost) else None
    return ScenarioResult(
        share, share_interval(share, runs), mean, mean_interval(cost), joined, share_interval(joined, runs), False, runs
    )


def _with_losses(result: ScenarioResult, all_lost: float) -> ScenarioResult:
    """It falls with τ and rises with R, so its interval comes from opposite ends of theirs."""

    def total(share: float, routed: float) -> float:
        return share * routed + (1 - share) * all_lost

    routed = all_lost if result.routing_cost is None else result.routing_cost
    (least_share, most_share) = result.routable_interval
    (least, most) = result.routing_cost_interval or (0, all_lost)
    interval = total(most_share, least), total(least_share, most)
    return replace(result, expected_routing=total(result.routable, routed), expected_routing_interval=interval)


def _samples(scenario: Scenario, trials: Trials) -> Iterator[Bools]:
    """Every scenario starts from the same seed: its result does not depend on which others are run."""
    random = seeded(trials.seed)
    step = _DRAWS_AT_ONCE // scenario.events + 1
    for first in range(0, trials.runs, step):
        yield scenario.sample(random.random_sample((min(step, trials.runs - first), scenario.events)))


def _losses(
    scenario: Scenario, prices: _Prices, parts: list[tuple[int, ...]], probability: Floats, intact: float
) -> tuple[Loss, ...]:
    cost, connected = prices.assess(scenario, np.eye(len(parts) + 1, len(parts), dtype=bool))
    return tuple(
        Loss(
            parts[part],
            float(probability[part]),
            float(cost[part]) - intact if np.isfinite(cost[part]) else None,
            bool(connected[-1] and not connected[part]),
        )
        for part in np.argsort(-cost[:-1], kind="stable")
    )
