"""The process that callback_search starts. An assignment comes in, and lines of JSON go out."""

import json
import os
import pickle
import sys
import threading
import time
from dataclasses import asdict, replace
from typing import IO, Any

from bnc.arrays import Floats
from bnc.engine import Progress, Statistics
from bnc.engine.stages import Run, load_outside, solve_outside
from bnc.errors import InputError
from bnc.models.costing import Costing
from bnc.solving.callbacks.search import Assignment
from bnc.solving.choice import heuristics_for
from bnc.solving.encoding import candidate_columns, encode

_SECONDS_BETWEEN_REPORTS = 0.1


def work(assignment: Assignment, channel: IO[str]) -> None:
    """Solves the assignment, and writes a line to `channel` for each better network, now and then, and at the end."""
    load_outside(assignment.method.engine)
    # After the imports: on Windows, a pending read of standard input can block the loading of libraries.
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    limits = assignment.limits
    startup = time.time() - assignment.sent_at
    if limits.seconds is not None:
        limits = replace(limits, seconds=max(limits.seconds - startup, 0))
    run = Run(limits)
    costing = Costing(assignment.instance, assignment.model, assignment.method.threads)
    run.stats = Statistics(cuts={"cutset": 0, "routing": 0}, startup_seconds=startup)
    heuristics = heuristics_for(costing)
    if assignment.start:
        heuristics.offer(assignment.start)
    encoding = encode(costing, heuristics, candidate_columns(costing, heuristics), assignment.method)
    reported = 0.0

    def send(bound: float, **fields: Any) -> None:
        print(json.dumps({"bound": bound, "stats": asdict(run.stats), **fields}), file=channel, flush=True)

    def report(progress: Progress, best: Floats | None) -> None:
        nonlocal reported
        if progress.found_by and best is not None:
            send(progress.bound, open_nodes=progress.open_nodes, **asdict(encoding.design.network(best)))
        elif progress.seconds > reported + _SECONDS_BETWEEN_REPORTS:
            reported = progress.seconds
            send(progress.bound, open_nodes=progress.open_nodes)

    start = encoding.vector(assignment.start)
    status, bound = solve_outside(assignment.method.engine, encoding.problem, run, encoding.size, start, report)
    send(bound, open_nodes=0, status=status.value)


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
