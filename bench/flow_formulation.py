"""Single allocation as it is usually handed to a MIP solver: Ernst and Krishnamoorthy's three-index flows.

x[i,k] puts node i at hub k, and f[i,k,l] is the flow from origin i on the link from k to l. The flows may pass through
other nodes on their way, so the model is right only for distances that obey the triangle inequality.
"""

import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from bnc import Instance
from bnc.engine import Columns, Problem, Row, Rows

_GAP = 1e-6


@dataclass(frozen=True)
class Outcome:
    """How a MIP solver ended. Its seconds leave out building the model."""

    seconds: float
    objective: float
    bound: float

    @property
    def gap(self) -> float:
        return 1 - self.bound / self.objective

    @property
    def optimal(self) -> bool:
        return self.gap <= 2 * _GAP


def flow_problem(instance: Instance, hubs: int | None) -> Problem:
    """The model, with this many hubs if any number is given."""
    n = instance.n
    options = instance.options
    sent = instance.flow.sum(axis=1)
    received = instance.flow.sum(axis=0)
    spoke_cost = options["collection"] * sent[:, None] * instance.distance
    spoke_cost += options["distribution"] * received[:, None] * instance.distance.T
    spoke_cost += np.diag(instance.hub_cost)
    cost = np.append(spoke_cost, np.tile(options["alpha"] * instance.distance.ravel(), n))
    is_spoke = np.arange(len(cost)) < n * n
    x = np.arange(n * n).reshape(n, n)
    f = n * n + np.arange(n**3).reshape(n, n, n)

    rows = [Row(x[node], lower=1, upper=1) for node in range(n)]
    for node, hub in np.ndindex(n, n):
        others = np.arange(n) != hub
        if node != hub:
            rows.append(Row([x[node, hub], x[hub, hub]], [1, -1], upper=0))
        # What leaves the hub, less what arrives, is what the origin hands in there less what is delivered from there.
        delivered = instance.flow[node].copy()
        delivered[node] -= sent[node]
        columns = np.concatenate([f[node, hub, others], f[node, others, hub], x[:, hub]])
        values = np.concatenate([np.ones(n - 1), -np.ones(n - 1), delivered])
        rows.append(Row(columns, values, lower=0, upper=0))
    if hubs is not None:
        rows.append(Row(np.diag(x), lower=hubs, upper=hubs))
    if instance.capacity is not None:
        for hub in range(n):
            load = sent.copy()
            load[hub] -= instance.capacity[hub]
            rows.append(Row(x[:, hub], load, upper=0))
    return Problem(Columns(cost, upper=np.where(is_spoke, 1, np.inf), integer=is_spoke), rows)


def solve_with_highs(problem: Problem, limit: float) -> Outcome:
    """As scipy ships it."""
    columns = problem.columns
    rows: Rows = problem.rows
    matrix = sparse.csr_array((rows.values, rows.columns, rows.starts), shape=(len(rows), len(columns)))
    started = time.perf_counter()
    result = milp(
        columns.cost,
        constraints=LinearConstraint(matrix, rows.lower, rows.upper),
        integrality=columns.integer,
        bounds=Bounds(columns.lower, columns.upper),
        options={"time_limit": limit, "mip_rel_gap": _GAP},
    )
    return Outcome(time.perf_counter() - started, result.fun or np.inf, result.mip_dual_bound or 0.0)


def solve_with_scip(problem: Problem, limit: float) -> Outcome:
    """With its default settings."""
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "flows.lp")
        problem.write(path)
        model.readProblem(str(path))
    model.setParams({"limits/time": limit, "limits/gap": _GAP})
    started = time.perf_counter()
    model.optimize()
    return Outcome(time.perf_counter() - started, model.getPrimalbound(), max(model.getDualbound(), 0.0))
