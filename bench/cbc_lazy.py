"""Counts what goes wrong with CBC's lazy-constraint callback: python -m bench.cbc_lazy [INSTANCES]"""

import argparse
import multiprocessing
import os
from collections import Counter
from typing import Any

import bnc
from bench.process import markdown_header, markdown_row
from bnc.data.generator import generate_dataset
from bnc.engine.callbacks.bridge import Bridge
from bnc.engine.callbacks.cbc import optimise_once, solve_with_cbc
from bnc.engine.run import Run
from bnc.engine.tolerances import objective_scale
from bnc.models.costing import Costing
from bnc.solving.encoding import candidate_columns, encode
from bnc.solving.heuristics.best_network import Heuristics

VERDICTS = ("right", "accepts a violating point", "optimum too high", "false infeasible", "time limit", "crash or hang")
_SECONDS = 10


def attempt(instance: bnc.Instance, model: bnc.Model, formulation: str, lazy: bool, optimum: float) -> None:
    """Runs in a child process, whose exit status is 100 plus the verdict's number."""
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    costing = Costing(instance, model)
    heuristics = Heuristics(costing)
    heuristics.construct()
    encoding = encode(costing, heuristics, candidate_columns(costing, heuristics), bnc.Method(formulation=formulation))
    bridge = Bridge(encoding.problem, Run(bnc.Limits(seconds=_SECONDS)), objective_scale(encoding.size))
    status = optimise_once(bridge, [], lazy=True)[0] if lazy else solve_with_cbc(bridge)
    error = bridge.bound / optimum - 1
    verdict = {"infeasible": 3, "time_limit": 4}.get(status, 1 if error < -1e-5 else 2 if error > 1e-5 else 0)
    os._exit(100 + verdict)


def verdict_for(seed: int, formulation: str, lazy: bool) -> str:
    data = generate_dataset(8, seed, clusters=2)
    model = bnc.Model(lam=2 + seed % 2)
    costs: dict[str, Any] = {
        "hub_costs": 3000 * (1 + seed % 5),
        "link_cost_per_distance": 20 * (seed % 4),
        "loop_cost": 10000 * (seed % 3),
    }
    instance = bnc.make_instance(data.distance, data.flow, name=data.name, names=None, coordinates=None, **costs)
    optimum = bnc.solve(instance, model).objective
    child = multiprocessing.get_context("fork").Process(
        target=attempt, args=(instance, model, formulation, lazy, optimum)
    )
    child.start()
    child.join(_SECONDS + 2)
    child.kill()
    return VERDICTS[child.exitcode - 100] if child.exitcode and child.exitcode >= 100 else VERDICTS[-1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", type=int, nargs="?", default=60)
    seeds = range(parser.parse_args().instances)
    print(markdown_header("formulation", "CBC with", *VERDICTS))
    for formulation in ("projected", "paper"):
        for lazy in (True, False):
            counts = Counter(verdict_for(seed, formulation, lazy) for seed in seeds)
            label = "lazy constraints" if lazy else "cuts, solved again"
            print(markdown_row(formulation, label, *(counts[verdict] for verdict in VERDICTS)), flush=True)


if __name__ == "__main__":
    main()
