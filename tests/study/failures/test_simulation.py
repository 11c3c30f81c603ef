import itertools

import networkx as nx
import numpy as np
import pytest

import bnc
from bnc import Network, Trials
from bnc.study.comparing.envelope import Line, cheapest_ranges
from separation.rerouting import Rerouter
from tests.models.test_routes import cheapest_chain
from tests.support import all_links, random_arrays

# The paper's example: hubs k, l, m, q in a ring, with loops at l and m.
RING = Network(range(4), [(0, 1), (0, 3), (1, 2), (2, 3), (1, 1), (2, 2)])


def instance_for(seed, n=4, **changes):
    distance, flow, options = random_arrays(seed, n)
    return bnc.make_instance(distance, flow, **(options | {"hub_costs": 1, "link_costs": 1} | changes))


def outcomes(name, network, p):
    """Probability, surviving links and surviving hubs, straight from the definitions."""
    parts = [(hub, hub) for hub in network.hubs] if name == "fs2" else network.links
    for fails in itertools.product([False, True], repeat=len(parts)):
        failed, chance = set(itertools.compress(parts, fails)), 1.0
        for k, l in parts:
            strained = name == "fs3" and k == l and any(k in link and link[0] != link[1] for link in failed)
            risk = min(1.5 * p[k, l], 1) if strained else p[k, l]
            chance *= risk if (k, l) in failed else 1 - risk
        down = {k for k, _ in failed} if name == "fs2" else set()
        if name == "fs4":
            ends = [sum(link.count(hub) for link in network.links) for hub in network.hubs]
            down = {hub for hub in network.hubs if sum(link.count(hub) for link in failed) >= 0.75 * ends[hub]}
        yield (
            chance,
            [link for link in network.links if link not in failed and not down & set(link)],
            set(network.hubs) - down,
        )


def routing_cost(instance, links):
    return sum(instance.flow[o, d] * cheapest_chain(instance, links, o, d) for o, d in np.argwhere(instance.flow))


@pytest.mark.parametrize("name", ["fs1", "fs2", "fs3", "fs4"])
@pytest.mark.parametrize("seed", range(3))
def test_exact_results_equal_the_definitions(seed, name):
    instance = instance_for(seed)
    routable = cost = connected = 0
    for chance, links, hubs in outcomes(name, RING, instance.failure):
        graph = nx.Graph(links)
        graph.add_nodes_from(hubs)
        connected += chance * (bool(hubs) and nx.is_connected(graph))
        if links:
            routable, cost = routable + chance, cost + chance * routing_cost(instance, links)
    result = bnc.simulate(instance, RING).scenarios[name]
    assert result.exact
    assert (result.routable, result.routing_cost, result.connected) == pytest.approx(
        (routable, cost / routable, connected)
    )


def test_sampling_intervals_cover_the_exact_values():
    instance = instance_for(1, failure="random:1")
    exact, covered = bnc.simulate(instance, RING).scenarios, []
    for seed in range(40):
        for name, result in bnc.simulate(instance, RING, Trials(runs=1500, seed=seed, sample=True)).scenarios.items():
            for figure in ("routable", "routing_cost", "connected"):
                low, high = getattr(result, f"{figure}_interval")
                covered.append(low <= getattr(exact[name], figure) <= high)
    assert 0.9 < np.mean(covered) < 0.995


def test_seeded_and_independent_of_the_other_scenarios():
    instance, network = instance_for(2, 6), Network(range(6), all_links(6))
    everything = bnc.simulate(instance, network, Trials(runs=300, seed=4)).scenarios
    assert not everything["fs3"].exact and everything["fs2"].exact
    assert (
        bnc.simulate(instance, network, Trials(runs=300, seed=4, scenarios=("fs3",))).scenarios["fs3"]
        == everything["fs3"]
    )
    assert bnc.simulate(instance, network, Trials(runs=300, seed=5)).scenarios["fs3"] != everything["fs3"]


def test_each_distinct_outcome_is_priced_once(monkeypatch):
    priced, reroute = [], Rerouter.__call__
    monkeypatch.setattr(
        Rerouter, "__call__", lambda self, alive: priced.extend(map(bytes, alive)) or reroute(self, alive)
    )
    bnc.simulate(instance_for(0), RING, Trials(sample=True))
    assert 0 < len(priced) == len(set(priced))


def test_losses_are_ranked_and_say_what_splits():
    instance, path = instance_for(3), Network(range(3), [(0, 1), (1, 2), (0, 0)])
    result = bnc.simulate(instance, path)
    for loss in result.link_losses:
        rest = [link for link in path.links if link != loss.nodes]
        assert loss.extra_cost == pytest.approx(routing_cost(instance, rest) - result.intact_cost, abs=1e-6)
        assert loss.splits_backbone == (loss.nodes != (0, 0))
    extra = [loss.extra_cost for loss in result.hub_losses]
    assert extra == sorted(extra, reverse=True)
    assert {loss.nodes for loss in result.hub_losses if loss.splits_backbone} == {(1,)}


@pytest.mark.parametrize("sample", [False, True])
def test_certain_failure_leaves_no_cost(sample):
    for result in bnc.simulate(instance_for(0, failure=1), RING, Trials(sample=sample)).scenarios.values():
        assert (result.routable, result.routing_cost) == (0, None)


@pytest.mark.parametrize("seed", range(20))
def test_cheapest_ranges_agree_with_evaluation(seed):
    random = np.random.default_rng(seed)
    lines = {str(number): Line(*random.integers(0, 8, 2).astype(float)) for number in range(5)}
    ranges = cheapest_ranges(lines)
    assert [span.start for span in ranges] == [0, *(span.end for span in ranges[:-1])]
    for q in random.uniform(0, 10, 50):
        span = next(span for span in ranges if span.end is None or q < span.end)
        assert lines[span.design](q) == pytest.approx(min(line(q) for line in lines.values()))
