import numpy as np
import pytest

import bnc
from bnc.data.generator import generate_dataset

DISTANCE = [[0, 4, 10], [6, 0, 8], [10, 8, 0]]
FLOW = [[2, 1, 0], [3, 0, 4], [0, 10, 0]]


def make(**options):
    return bnc.make_instance(DISTANCE, FLOW, **options)


def test_defaults_follow_the_formulas_and_are_announced():
    instance = make()
    assert instance.transfer.tolist() == [[4, 6, 11], [7, 4, 10], [11, 10, 8]]
    assert instance.hub_cost.tolist() == [13.4] * 3
    # The largest cost over flow share is 6 / (1 / 20) = 120.
    assert instance.link_cost[0, 1] == pytest.approx((100 + 100 * 7 / 0.15 / 120) / 2)
    assert instance.link_cost[0, 2] == 100
    assert instance.link_cost[2, 2] == pytest.approx(100 * 8 * 9 / 120)
    assert len(instance.notices) == 4 and "handling" in instance.notices[-1]


def test_nodes_are_cut_before_self_flows_are_dropped_and_flows_normalised():
    instance = make(nodes=2, drop_self_flows=True, normalize_flows=True, hub_costs=[1, 2, 3], no_handling=True)
    assert instance.flow.tolist() == [[0, 0.25], [0.75, 0]]
    assert instance.hub_cost.tolist() == [1, 2]
    assert instance.transfer.tolist() == [[0, 2], [3, 0]]


def test_link_costs_per_distance_and_loops():
    assert make(link_cost_per_distance=2, loop_cost=7, distance_scale=10).link_cost[0].tolist() == [7, 100, 200]


def test_one_sided_matrices_are_mirrored_and_others_averaged():
    upper = np.triu(np.full((3, 3), 0.2))
    assert (make(failure=upper).failure == 0.2).all()
    assert (make(link_costs=upper.T).link_cost == 0.2).all()
    assert make(link_costs=[[0, 2, 2], [4, 0, 2], [2, 2, 0]]).link_cost[0, 1] == 3


def test_drawn_failures_depend_on_the_seed_alone():
    drawn = make(failure="random:0.3", seed=1).failure
    assert np.array_equal(drawn, drawn.T) and 0 < drawn.min() < drawn.max() < 0.3
    assert np.array_equal(drawn[:2, :2], make(failure="random:0.3", seed=1, nodes=2).failure)
    assert not np.array_equal(drawn, make(failure="random:0.3", seed=2).failure)
    assert set(make(failure="clustered").failure.ravel()) <= {0.05, 0.1, 0.2, 0.3}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"nodes": 4}, "only 3 nodes"),
        ({"alpha": -1}, "--alpha"),
        ({"alpha": np.nan}, "--alpha"),
        ({"failure": 1.5}, "from 0 to 1"),
        ({"failure": "random:2"}, "RHO"),
        ({"hub_costs": [1, 2]}, "size 2, but 3 nodes"),
        ({"hub_costs": [1, 2, 3, 4]}, "--nodes"),
        ({"hub_costs": [1, -2, 3]}, "entry 2 is -2"),
        ({"link_costs": 1, "link_cost_per_distance": 1}, "give one"),
        ({"seed": -1}, "--seed"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(bnc.InputError, match=message):
        make(**options)


def test_bad_arrays_are_refused():
    with pytest.raises(bnc.InputError, match="flow, row 1, column 2 is nan"):
        bnc.make_instance([[0, 1], [1, 0]], [[0, np.nan], [1, 0]])
    with pytest.raises(bnc.InputError, match="distance has size 3 × 3"):
        bnc.make_instance(DISTANCE, [[0, 1], [1, 0]])


def test_generation_is_seeded():
    first, again, other = (generate_dataset(12, seed) for seed in (1, 1, 2))
    assert np.array_equal(first.flow, again.flow) and not np.array_equal(first.flow, other.flow)
    assert len(set(first.names)) == 12
