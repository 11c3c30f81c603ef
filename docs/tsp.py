"""The travelling salesman problem on bnc's engine: python docs/tsp.py [CITIES]"""

import sys

import numpy as np

from bnc import show_progress
from bnc.engine import Columns, Problem, Reliability, Row, Strategy, solve
from separation import cut_tree


def tsp_problem(distance):
    """One binary column for each edge. Every city has two edges, and so has every set of cities."""
    n = len(distance)
    edges = np.transpose(np.triu_indices(n, 1))
    degrees = [Row(np.flatnonzero((edges == city).any(axis=1)), lower=2, upper=2) for city in range(n)]

    def subtour_cuts(point):
        used = point.x > 0
        tree = cut_tree(n, edges[used], point.x[used])
        for side in tree.sides[tree.weight < 2 - 1e-6]:
            yield Row(np.flatnonzero(side[edges[:, 0]] != side[edges[:, 1]]), lower=2)

    def follow_the_lp(point):
        """From each city, go on to the unvisited one that the LP likes best, or else the nearest."""
        appeal = np.zeros((n, n))
        appeal[tuple(edges.T)] = point.x
        appeal += appeal.T - distance / (10 * distance.max())
        tour = [0]
        while len(tour) < n:
            appeal[:, tour[-1]] = -np.inf
            tour.append(appeal[tour[-1]].argmax())
        taken = np.zeros((n, n))
        taken[tour, np.roll(tour, 1)] = 1
        return (taken + taken.T)[tuple(edges.T)]

    return Problem(
        Columns(distance[tuple(edges.T)]),
        degrees,
        required={"subtour": subtour_cuts},
        heuristics={"follow the LP": follow_the_lp},
    )


def random_distances(n, seed=0):
    cities = np.random.default_rng(seed).uniform(0, 1000, (n, 2))
    return np.linalg.norm(cities[:, None] - cities, axis=2)


if __name__ == "__main__":
    n = int(sys.argv[1]) if len(sys.argv) > 1 else 100
    with show_progress(f"a tour of {n} cities") as display:
        result = solve(
            tsp_problem(random_distances(n)), strategy=Strategy(branching=Reliability()), observers=[display]
        )
    print(f"{result.status}: length {result.objective:.2f} after {result.stats.nodes} nodes")
