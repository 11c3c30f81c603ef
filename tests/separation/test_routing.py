import gc
import itertools
import weakref

import numpy as np
import pytest
from scipy.optimize import linprog

from separation.native import lib
from separation.paths import Demand, PathCosts
from separation.routing import RoutingOracle
from tests.support import all_links

KERNELS = pytest.mark.parametrize("with_backup", [False, True])


class Case:
    """Random costs and a random point, with one group for each commodity."""

    def __init__(self, seed, n, with_backup):
        random = np.random.default_rng(seed)
        self.n, self.links, self.with_backup = n, all_links(n), with_backup
        factor = random.choice([0, 0.05, 0.3, 0.7, 1], (n, n)) if seed % 2 else random.uniform(0, 0.3, (n, n))
        factor = np.triu(factor) + np.triu(factor, 1).T + (not with_backup)
        transfer = random.uniform(0, 40, (n, n))
        transfer[0, 1] = transfer[1, 0] = np.inf
        self.costs = PathCosts(*random.uniform(0, 100, (2, n, n)), transfer, factor, with_backup)
        self.demand = Demand(np.arange(n), random.permutation(n), random.uniform(1, 5, n), np.arange(n + 1))
        self.column = np.zeros((n, n), int)
        for e, (k, l) in enumerate(self.links):
            self.column[k, l] = self.column[l, k] = n + e
        z = np.clip(random.uniform(-0.5, 1.3, n), 0, 1)
        if n > 12:
            z[random.random(n) < 0.8] = 0
        y = [min(z[k], z[l]) * np.clip(random.uniform(-0.4, 1.5), 0, 1) for k, l in self.links]
        self.x = np.concatenate([z, y])
        self.x[self.column[0, 1]] = 0

    def cuts(self, x, columns=None, ceiling=np.inf, tolls=None):
        """Dense coefficients and right-hand sides."""
        columns = self.column if columns is None else columns
        (batch,) = RoutingOracle(self.costs, np.arange(self.n), columns, len(x), ceiling).cuts(x, self.demand, tolls)
        dense = np.zeros((self.n, len(x) + self.n))
        dense[np.repeat(np.arange(self.n), np.diff(batch.starts)), batch.columns] = batch.values
        assert np.array_equal(dense[:, len(x) :], np.eye(self.n))
        return dense[:, : len(x)], batch.lower

    def choices(self, r):
        """Each way to route commodity r: its cost, and the columns that it needs."""
        costs, demand = self.costs, self.demand
        arc = costs.collect[demand.origin[r]][:, None] + costs.transfer + costs.deliver[demand.destination[r]]
        path = {e: demand.flow[r] * min(arc[e], arc[e[::-1]]) for e in self.links if e != (0, 1)}
        if not self.with_backup:
            return [(costs.factor[e] * path[e], {*e, self.column[e]}) for e in path]
        return [
            ((1 - costs.factor[e]) * path[e] + costs.factor[e] * path[f], {*e, *f, self.column[e], self.column[f]})
            for e, f in itertools.permutations(path, 2)
        ]


@KERNELS
@pytest.mark.parametrize("seed", range(40))
def test_the_cut_has_the_value_of_a_plain_lp(seed, with_backup):
    case = Case(seed, 7, with_backup)
    case.x[:4] = np.maximum(case.x[:4], 0.75)
    for link in [(0, 0), (1, 1), (2, 2), (3, 3), (2, 3)]:
        case.x[case.column[link]] = 0.6
    coefficients, lower = case.cuts(case.x)
    for r in range(case.n):
        cost, needs = zip(*case.choices(r), strict=True)
        uses = [[column in need for need in needs] for column in range(len(case.x))]
        plain = linprog(cost, A_ub=np.array(uses, float), b_ub=case.x, A_eq=np.ones((1, len(cost))), b_eq=[1])
        assert lower[r] - coefficients[r] @ case.x == pytest.approx(plain.fun, rel=1e-8)


@KERNELS
@pytest.mark.parametrize("seed", range(60))
def test_the_cut_holds_for_every_route(seed, with_backup):
    """Coefficients are not negative, so this covers every network that contains the route."""
    case = Case(seed, 4 + seed % 8 if with_backup or seed % 4 else 16 + seed // 2, with_backup)
    coefficients, lower = case.cuts(case.x)
    assert (coefficients >= 0).all()
    for r in range(case.n):
        assert all(lower[r] - coefficients[r, list(need)].sum() <= cost + 1e-8 for cost, need in case.choices(r))


@KERNELS
@pytest.mark.parametrize("seed", range(3))
def test_cuts_hold_at_every_integer_network_and_are_tight_at_their_own(seed, with_backup):
    case = Case(seed, 4, with_backup)
    coefficients, lower = case.cuts(case.x)
    choices = [case.choices(r) for r in range(case.n)]
    usable = [link for link in case.links if link != (0, 1)]
    for size in range(1 + with_backup, len(usable) + 1):
        for links in itertools.combinations(usable, size):
            opened = {column for link in links for column in (*link, case.column[link])}
            x = np.isin(np.arange(len(case.x)), list(opened)).astype(float)
            true = np.array([min(cost for cost, need in options if need <= opened) for options in choices])
            assert (lower - coefficients @ x <= true + 1e-8).all()
            own_coefficients, own_lower = case.cuts(x)
            assert own_lower - own_coefficients @ x == pytest.approx(true)
            assert case.costs.price(case.demand, np.array(links)).upper == pytest.approx(true)


def test_a_poll_that_raises_stops_the_work(monkeypatch):
    monkeypatch.setattr("separation.routing._WORK_PER_THREAD", 1)
    monkeypatch.setattr("separation.workers._POLL_SECONDS", 0)
    case, count, started = Case(0, 30, True), 10**6, False
    endless = Demand(np.zeros(count), np.ones(count), np.ones(count), np.linspace(0, count, 9))
    oracle = RoutingOracle(case.costs, np.arange(30), case.column, len(case.x), poll=lambda: 1 / (not started))
    started, codes = True, []
    monkeypatch.setattr("separation.routing.check", codes.append)
    with pytest.raises(ZeroDivisionError):
        oracle.cuts(case.x, endless)
    assert codes and set(codes) == {lib.BNC_STOPPED}


@KERNELS
@pytest.mark.parametrize("seed", range(20))
def test_cuts_with_implied_links_and_a_ceiling(seed, with_backup):
    """Only loops have columns, and no commodity is charged more than the ceiling."""
    case, ceiling = Case(seed, 6, with_backup), 150.0 + 20 * seed
    case.x[:4] = np.maximum(case.x[:4], 0.5)
    columns = np.where(np.eye(6, dtype=bool), case.column, -1)
    coefficients, lower = case.cuts(case.x, columns, ceiling)
    real = [*range(6), *columns.diagonal()]
    assert not np.delete(coefficients, real, axis=1).any()
    for r in range(case.n):
        cost, needs = zip(*case.choices(r), (ceiling, set()), strict=True)
        assert all(lower[r] - coefficients[r, list(need)].sum() <= c + 1e-8 for c, need in case.choices(r))
        uses = [[column in need for need in needs] for column in real]
        plain = linprog(cost, A_ub=np.array(uses, float), b_ub=case.x[real], A_eq=np.ones((1, len(cost))), b_eq=[1])
        assert lower[r] - coefficients[r] @ case.x == pytest.approx(plain.fun, rel=1e-8)


def test_an_oracle_can_be_collected_as_part_of_a_cycle():
    """An exported memoryview in a cycle is an error that CPython only reports, or a crash."""
    case = Case(0, 5, False)
    case.cycle, costs = case, weakref.ref(case.costs)
    arrays = [weakref.ref(case.costs.collect), weakref.ref(case.demand.flow)]
    assert not any(isinstance(holder, memoryview) for holder in gc.get_referrers(case.costs.collect))
    del case
    assert costs() is not None
    gc.collect()
    assert costs() is None and [array() for array in arrays] == [None, None]


@pytest.mark.parametrize("seed", range(30))
def test_with_tolls_the_cut_is_as_tight_and_holds_for_every_route(seed):
    case = Case(seed, 5 + seed, False)
    tolls = np.random.default_rng(seed).uniform(0, 30, len(case.x))
    (plain, plain_lower), (coefficients, lower) = case.cuts(case.x), case.cuts(case.x, tolls=tolls)
    assert lower - coefficients @ case.x == pytest.approx(plain_lower - plain @ case.x)
    assert coefficients[:, : case.n].sum() <= plain[:, : case.n].sum() + 1e-3
    for r in range(case.n):
        assert all(lower[r] - coefficients[r, list(need)].sum() <= cost + 1e-8 for cost, need in case.choices(r))


@KERNELS
@pytest.mark.parametrize("seed", range(10))
def test_warm_starts_within_a_group_change_no_value(seed, with_backup):
    case = Case(seed, 9, with_backup)
    case.x[2:6] = np.maximum(case.x[2:6], 0.75)
    case.x[case.column[2:6, 2:6]] = 0.6
    coefficients, lower = case.cuts(case.x)
    together = Demand(case.demand.origin, case.demand.destination, case.demand.flow, [0, case.n])
    (batch,) = RoutingOracle(case.costs, np.arange(case.n), case.column, len(case.x)).cuts(case.x, together)
    value = batch.lower[0] - batch.values[:-1] @ case.x[batch.columns[:-1]]
    assert value == pytest.approx((lower - coefficients @ case.x).sum())


@pytest.mark.parametrize("seed", range(10))
def test_a_support_of_many_hubs(seed):
    case, random = Case(seed, 21, False), np.random.default_rng(seed)
    z = random.uniform(0.02, 0.3, 21)
    x = np.concatenate([z, [min(z[k], z[l]) * random.choice([0, 0.4, 1]) for k, l in case.links]])
    coefficients, lower = case.cuts(x)
    for r in range(0, 21, 4):
        costs, needs = zip(*case.choices(r), strict=True)
        uses = np.array([np.isin(np.arange(len(x)), list(columns)) for columns in needs], float)
        assert (lower[r] - uses @ coefficients[r] <= np.array(costs) * (1 + 1e-9)).all()
        plain = linprog(costs, uses.T, x, np.ones((1, len(costs))), 1)
        assert lower[r] - coefficients[r] @ x == pytest.approx(plain.fun)


@KERNELS
@pytest.mark.parametrize("seed", range(10))
def test_a_network_is_priced_at_its_cheapest_routes(seed, with_backup):
    case, random = Case(seed, 10, with_backup), np.random.default_rng(seed)
    links = [link for link in case.links if link != (0, 1) and random.random() < 0.1 + seed / 12]
    opened = {*range(10), *(case.column[link] for link in links)}
    cheapest = [min(cost for cost, needs in case.choices(r) if needs <= opened) for r in range(10)]
    assert case.costs.price(case.demand, np.array(links)).upper == pytest.approx(cheapest)
