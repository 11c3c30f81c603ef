import itertools

import networkx as nx
import numpy as np
import pytest

from separation import cut_tree


def random_graph(seed):
    random = np.random.default_rng(seed)
    n = int(random.integers(2, 13))
    density = random.choice([0.15, 0.4, 0.9])
    edges = np.array([pair for pair in itertools.combinations(range(n), 2) if random.random() < density], int)
    return n, edges.reshape(-1, 2), random.integers(1, random.choice([2, 4, 50]), len(edges))


def crossing_capacity(side, edges, capacity):
    return capacity[side[edges[:, 0]] != side[edges[:, 1]]].sum()


@pytest.mark.parametrize("scale", [1, 1e-14, 0.1, 1e12])
@pytest.mark.parametrize("seed", range(30))
def test_both_sides_of_every_tree_edge_have_its_capacity(seed, scale):
    n, edges, capacity = random_graph(seed)
    tree = cut_tree(n, edges, capacity * scale)
    for node, (parent, weight, side) in enumerate(zip(tree.parent, tree.weight, tree.sides, strict=True), 1):
        assert side[node] and not side[parent]
        assert crossing_capacity(side, edges, capacity) == pytest.approx(weight / scale)


@pytest.mark.parametrize("seed", range(30))
def test_all_pairs_values_equal_networkx(seed):
    n, edges, capacity = random_graph(seed)
    graph = nx.empty_graph(n)
    graph.add_weighted_edges_from(((k, l, int(c)) for (k, l), c in zip(edges, capacity, strict=True)), "capacity")
    tree = cut_tree(n, edges, capacity)
    for k, l in itertools.combinations(range(n), 2):
        assert tree.weight[tree.sides[:, k] != tree.sides[:, l]].min() == nx.minimum_cut_value(graph, k, l)


def test_unit_k4_gives_a_star():
    tree = cut_tree(4, list(itertools.combinations(range(4), 2)), np.ones(6))
    assert sorted(degree for _, degree in nx.Graph(enumerate(tree.parent, 1)).degree) == [1, 1, 1, 3]
    assert tree.weight.tolist() == [3, 3, 3]


def test_one_node_has_no_edges():
    assert cut_tree(1, [], []).sides.shape == (0, 1)


def test_isolated_nodes_loops_and_parallel_edges():
    assert sorted(cut_tree(4, [(0, 1), (1, 0), (2, 2)], [1, 2, 5]).weight) == [0, 0, 3]


@pytest.mark.parametrize(("edges", "capacity"), [([(0, 2)], [1]), ([(0, 1)], [-1]), ([(0, 1)], [np.nan]), ([], [1])])
def test_bad_graphs_are_refused(edges, capacity):
    with pytest.raises(ValueError):
        cut_tree(2, edges, capacity)


def test_an_lps_rounding_is_zero_and_a_real_fault_names_its_edge():
    assert cut_tree(3, [(0, 1), (1, 2)], [1, -1e-17]).weight.tolist() == [1, 0]
    with pytest.raises(ValueError, match=r"edge 1, \(1, 2\) with capacity -0.5"):
        cut_tree(3, [(0, 1), (1, 2)], [1, -0.5])
    with pytest.raises(ValueError, match=r"edge 0, \(0.5, 1\)"):
        cut_tree(3, [(0.5, 1)], [1])
