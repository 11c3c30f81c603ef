"""Facility location by Benders cuts on bnc's engine: python docs/benders.py"""

import numpy as np

from bnc.engine import Columns, Problem, Row, solve


def location_problem(opening_cost, serving_cost):
    """`serving_cost[customer, site]` is not negative. The columns are the sites, then each customer's cost."""
    customers, sites = serving_cost.shape
    columns = Columns(
        [*opening_cost, *np.ones(customers)],
        upper=[*np.ones(sites), *serving_cost.max(axis=1)],
        integer=[True] * sites + [False] * customers,
        names=[f"open_{site}" for site in range(sites)] + [f"cost_{customer}" for customer in range(customers)],
    )

    def benders_cuts(point):
        """Fills each customer's need from the cheapest sites. The last site that it takes gives the price."""
        is_open = point.x[:sites]
        for customer, costs in enumerate(serving_cost):
            order = np.argsort(costs)
            last = np.searchsorted(np.cumsum(is_open[order]), 1 - 1e-9)
            price = costs[order[min(last, sites - 1)]]
            # Valid for any price: the customer pays it, less what the open sites would save on it.
            savings = np.maximum(price - costs, 0)
            yield Row([*range(sites), sites + customer], [*savings, 1], lower=price)

    def with_true_costs(x):
        """Prices a choice of sites from the data, whatever the LP says."""
        is_open = x[:sites] > 0.5
        cheapest = serving_cost.min(axis=1, where=is_open, initial=serving_cost.max())
        return np.concatenate([is_open, cheapest])

    at_least_one_site = Row(range(sites), lower=1)
    return Problem(columns, [at_least_one_site], required={"Benders": benders_cuts}, complete=with_true_costs)


def random_costs(sites, customers, seed=0):
    """The opening costs and the serving costs."""
    random = np.random.default_rng(seed)
    return random.uniform(1, 3, sites), random.uniform(0, 2, (customers, sites))


if __name__ == "__main__":
    SITES = 20
    result = solve(location_problem(*random_costs(SITES, customers=50)))
    print(f"{result.status}: sites {np.flatnonzero(result.x[:SITES] > 0.5).tolist()} cost {result.objective:.2f}")
