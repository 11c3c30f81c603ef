"""The process that callback_search starts. An assignment comes in, and lines of JSON go out."""

import json
import os
import pickle
import sys
import threading
import time
from dataclasses import asdict, replace
from typing import IO, Any

from bnc.engine import Progress, Statistics
from bnc.engine.callbacks.bridge import Bridge
from bnc.engine.run import Run
from bnc.engine.tolerances import objective_scale
from bnc.errors import InputError
from bnc.hubs.callback_search import Assignment
from bnc.hubs.formulation import candidate_layout, formulate
from bnc.hubs.heuristics import Heuristics
from bnc.hubs.pricing import Pricing

_SECONDS_BETWEEN_REPORTS = 0.1


def work(assignment: Assignment, channel: IO[str]) -> None:
    if assignment.method.engine == "scip":
        from bnc.engine.callbacks.scip import solve_with_scip as solve_with
    else:
        from bnc.engine.callbacks.cbc import solve_with_cbc as solve_with

    # After the imports: on Windows, a pending read of standard input can block the loading of libraries.
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    limits, startup = assignment.limits, time.time() - assignment.sent_at
    if limits.seconds is not None:
        limits = replace(limits, seconds=max(limits.seconds - startup, 0))
    run, pricing = Run(limits), Pricing(assignment.instance, assignment.model, assignment.method.threads)
    run.stats = Statistics(cuts={"cutset": 0, "routing": 0}, startup_seconds=startup)
    heuristics = Heuristics(pricing)
    if assignment.start:
        heuristics.offer(assignment.start)
    formulated = formulate(pricing, heuristics, candidate_layout(pricing, heuristics), assignment.method)
    bridge = Bridge(formulated.problem, run, objective_scale(formulated.size), formulated.vector(assignment.start))
    reported = 0.0

    def send(**fields: Any) -> None:
        print(json.dumps({"bound": bridge.bound, "stats": asdict(run.stats), **fields}), file=channel, flush=True)

    def report(progress: Progress) -> None:
        nonlocal reported
        if progress.found_by and bridge.best is not None:
            send(open_nodes=progress.open_nodes, **asdict(formulated.layout.network(bridge.best)))
        elif progress.seconds > reported + _SECONDS_BETWEEN_REPORTS:
            reported = progress.seconds
            send(open_nodes=progress.open_nodes)

    run.observe(report)
    status = solve_with(bridge)
    send(open_nodes=0, status=status.value)


def _exit_with_parent() -> None:
    """Standard input ends when the parent does, on every platform."""
    os.read(0, 1)
    os._exit(1)


def main() -> None:
    # The solvers print to standard output, so the messages move to a descriptor of their own.
    channel = os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    try:
        work(pickle.load(sys.stdin.buffer), channel)
    except InputError as error:
        print(json.dumps({"refusal": str(error)}), file=channel, flush=True)


if __name__ == "__main__":
    main()
