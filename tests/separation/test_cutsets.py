import itertools

import numpy as np
import pytest

from bnc import Model
from separation.cutsets import violated_cutsets
from tests.support import feasible_link_sets


def random_point(seed, n):
    random = np.random.default_rng(seed)
    z = np.clip(random.uniform(-0.2, 1.8, n), 0, 1)
    y = np.triu(np.clip(random.uniform(-0.6, random.choice([1, 3]), (n, n)), 0, 1))
    return z, (y + np.triu(y, 1).T) * np.minimum.outer(z, z)


def violation(inside, k, l, z, y, lam):
    need = lam * (z[k] if l is None else z[k] + z[l] - 1)
    return need - y[np.ix_(inside, ~inside)].sum() - y[k, k]


@pytest.mark.parametrize("seed", range(150))
def test_finds_a_violated_cutset_whenever_enumeration_does(seed):
    n, lam = 2 + seed % 7, 2 + seed % 3
    z, y = random_point(seed, n)
    worst = max(
        violation(inside, k, l, z, y, lam)
        for inside in map(np.array, itertools.product([False, True], repeat=n))
        for k in np.flatnonzero(inside)
        for l in np.flatnonzero(~inside)
    )
    found = [violation(cut.inside, cut.inner, cut.outer, z, y, lam) for cut in violated_cutsets(z, y, lam)]
    assert all(amount > 0 for amount in found)
    if worst > 1e-5 and np.count_nonzero(z) > 1:
        assert max(found) >= worst - 1e-9


@pytest.mark.parametrize("lam", [2, 3, 4])
def test_no_cut_removes_a_feasible_network(lam):
    cuts = [cut for seed in range(40) for cut in violated_cutsets(*random_point(seed, 5), lam)]
    assert {cut.outer is None for cut in cuts} == {True, False} or lam == 4
    for size in range(1, 6):
        for hubs in itertools.combinations(range(5), size):
            links, y = feasible_link_sets(hubs, Model(lam=lam))
            for cut in cuts:
                counted = [cut.inside[k] != cut.inside[l] or k == l == cut.inner for k, l in links]
                both_open = cut.inner in hubs and (cut.outer is None or cut.outer in hubs)
                assert (y[:, counted].sum(axis=1) >= lam * both_open).all()


def test_the_network_that_the_papers_separation_removes_is_kept():
    y = np.zeros((4, 4))
    y[:2, :2] = 1
    assert violated_cutsets(np.array([1.0, 1, 0, 0]), y, 2) == []


def test_a_hub_without_links_is_found():
    y = np.zeros((4, 4))
    y[:3, :3] = 1
    assert any(cut.inside.tolist() == [False, False, False, True] for cut in violated_cutsets(np.ones(4), y, 2))


def test_two_separate_triangles_are_found():
    y = np.kron(np.eye(2), np.ones((3, 3)))
    assert {tuple(np.flatnonzero(cut.inside)) for cut in violated_cutsets(np.ones(6), y, 2)} == {(0, 1, 2), (3, 4, 5)}
