"""The checker on spokes and loads."""

import math

import numpy as np
import pytest

import bnc

LINE = np.abs(np.subtract.outer([0, 1, 10, 11], [0, 1, 10, 11]))
ALL_LINKS = [(0, 0), (0, 2), (2, 2)]
HOMES = [(1, 0), (3, 2)]


def line(**options):
    usual = {"hub_costs": 0, "link_costs": 0, "no_handling": True, "failure": 0, "names": list("abcd")}
    return bnc.make_instance(LINE, np.ones((4, 4)), **(usual | options))


def test_the_cost_under_single_allocation():
    # Eight legs of 1 each way, and eight flows over the link of 10 at half the rate.
    network = bnc.Network([0, 2], ALL_LINKS, spokes=HOMES)
    assert bnc.check(line(), network, bnc.Model("unprotected", allocation="single")).costs.total == 16 + 40


def test_a_network_without_spokes_takes_the_nearest_hubs():
    model = bnc.Model("unprotected", allocation="single")
    assert bnc.check(line(), bnc.Network([0, 2], ALL_LINKS), model).costs.total == 56


@pytest.mark.parametrize(
    ("options", "links", "spokes", "words"),
    [
        ({}, ALL_LINKS, [(1, 0)], "none for d"),
        ({}, ALL_LINKS, [(1, 0), (3, 1)], "d to b"),
        ({}, ALL_LINKS, [*HOMES, (1, 2)], "b has 2"),
        ({}, ALL_LINKS, [*HOMES, (0, 2)], "a has 2"),
        ({"max_spoke": 5}, ALL_LINKS, [(1, 2), (3, 2)], "b to c is 9"),
        ({"capacity": 7.99}, ALL_LINKS, HOMES, "load of 8"),
        ({}, [(0, 0), (2, 2)], HOMES, "from a to c"),
        ({}, [(0, 2), (2, 2)], HOMES, "from a to a"),
    ],
)
def test_each_fault_is_named(options, links, spokes, words):
    verdict = bnc.check(line(**options), bnc.Network([0, 2], links, spokes), bnc.Model("unprotected", allocation=1))
    assert words in " ".join(verdict.problems)


def test_flow_without_a_chain_is_lost_or_refused():
    split = bnc.Network([0, 2], [(0, 0), (2, 2)], HOMES)
    model = bnc.Model("expected", allocation="single")
    assert bnc.check(line(lost_cost=100), split, model).costs.total == 8 + 800
    assert "chain of links" in bnc.check(line(lost_cost=math.inf), split, model).problems[0]


def test_part_of_the_flow_is_cut_off_in_a_simulation():
    instance = line(hub_failure=[0.1, 0, 0, 0], lost_cost=100)
    network = bnc.Network([0, 2], ALL_LINKS, HOMES)
    simulation = bnc.simulate(instance, network)
    joint = simulation.scenarios["joint"]
    # With hub a down, only the four flows between c and d are left, and they cost 4.
    assert (joint.routable, joint.delivered) == pytest.approx((0.9, 0.9 + 0.1 / 4))
    assert joint.expected_routing == pytest.approx(0.9 * 56 + 0.1 * (4 + 1200))
    assert joint.expected_routing == pytest.approx(bnc.check(instance, network, "expected").costs.routing)
    assert [loss.delivered for loss in simulation.hub_losses] == [0.25, 0.25]
    phi = bnc.Comparison(instance, [], bnc.Trials(), {"ours": network}).phi("joint")["ours"]
    assert (phi.at_zero, phi.slope) == pytest.approx((0.9 * 56 + 0.1 * (4 + LINE.sum() - 2), 0.1 * (LINE.sum() - 2)))
