"""CBC or SCIP in a process of its own, so that a crash or a hang can be reported and survived."""

import json
import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import IO, Any

import numpy as np

from bnc.data.instance import Instance
from bnc.data.method import Method
from bnc.data.model import Model
from bnc.data.network import Network
from bnc.data.solution import SearchEnd
from bnc.engine import Limits, Statistics, Status
from bnc.engine.stages import Run, Stopped
from bnc.errors import InputError, SolverError
from bnc.extras import require_extra
from bnc.models.costing import Costing
from bnc.solving.heuristics.best_network import Heuristics
from bnc.solving.rescaling import Rescale, ScaleWatch
from bnc.verify.checker import check

WORKER = [sys.executable, "-P", "-m", "bnc.solving.callbacks.worker"]
_GRACE_SECONDS = 0.7
# The other solvers' tolerances leave their bounds this far from the true costs, either way.
_TOLERANCE = 1e-5


@dataclass(frozen=True)
class Assignment:
    """All that the worker process needs. `sent_at` lets it take its own start-up off the time limit."""

    instance: Instance
    model: Model
    method: Method
    limits: Limits
    start: Network | None
    sent_at: float = field(default_factory=time.time)


class CallbackSearch:
    """Follows the worker, and believes nothing of its networks and bounds that the checker has not confirmed."""

    def __init__(self, costing: Costing, heuristics: Heuristics, run: Run, method: Method) -> None:
        self._costing = costing
        self._heuristics = heuristics
        self._run = run
        self._method = method
        self._name = method.engine.upper()
        self._watch = ScaleWatch(heuristics)
        self._bound = 0.0

    def solve(self) -> SearchEnd:
        """Starts the worker again whenever a far cheaper network calls for another scale."""
        if self._method.engine == "scip":
            require_extra("pyscipopt", "scip", "--engine scip")
        while self._heuristics.value > 0:
            with suppress(Rescale):
                return self._run_worker()
        return SearchEnd(Status.OPTIMAL, self._heuristics.best, 0.0)

    def _run_worker(self) -> SearchEnd:
        run = self._run
        self._watch = ScaleWatch(self._heuristics)
        self._bound = 0.0
        seconds = None if run.limits.seconds is None else max(run.remaining(), 0)
        # Their solutions may miss our cuts by a little, which takes up some of the gap.
        limits = replace(run.limits, seconds=seconds, gap=max(run.limits.gap - 1e-6, 0))
        assignment = Assignment(
            self._costing.instance, self._costing.model, self._method, limits, self._heuristics.best
        )
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
        with tempfile.TemporaryFile("w+", errors="replace") as errors:
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": errors}
            process = subprocess.Popen(WORKER, env=environment, start_new_session=True, **pipes)  # type: ignore[call-overload]
            sender = threading.Thread(target=_send, args=(assignment, process.stdin), daemon=True)
            sender.start()
            try:
                return self._follow(process, errors)
            finally:
                process.kill()
                process.wait()
                sender.join()
                with suppress(OSError):
                    process.stdin.close()

    def _follow(self, process: "subprocess.Popen[bytes]", errors: IO[str]) -> SearchEnd:
        messages: queue.Queue[bytes] = queue.Queue()
        threading.Thread(target=_forward, args=(process.stdout, messages), daemon=True).start()
        while True:
            try:
                self._run.poll()
            except Stopped as stop:
                if stop.status is Status.INTERRUPTED:
                    return SearchEnd(stop.status, self._heuristics.best, self._bound)
                if self._run.remaining() < -_GRACE_SECONDS:
                    overrun = f"{self._name} overran the time limit and was stopped"
                    return SearchEnd(stop.status, self._heuristics.best, self._bound, overrun)
            try:
                line = messages.get(timeout=0.05)
            except queue.Empty:
                continue
            if not line.endswith(b"\n"):
                raise SolverError(f"{self._name} crashed ({_cause(process.wait(), errors)}); use --engine tree")
            if status := self._receive(json.loads(line)):
                return SearchEnd(status, self._heuristics.best, self._bound)

    def _receive(self, message: dict[str, Any]) -> Status | None:
        if "refusal" in message:
            raise InputError(message["refusal"])
        if "hubs" in message:
            network = Network(message["hubs"], message["links"], message.get("spokes"))
            if problems := check(self._costing.instance, network, self._costing.model).problems:
                raise self._invalid(problems[0])
            self._heuristics.offer(network)
            self._watch()
        value = self._heuristics.value
        claimed = message["bound"]
        status = Status(message["status"]) if "status" in message else None
        if status is Status.INFEASIBLE and np.isfinite(value):
            raise self._invalid(f"it calls the problem infeasible, yet a network costs {value:.10g}")
        if max(claimed, self._bound) > value * (1 + _TOLERANCE):
            raise self._invalid(f"its bound is {claimed:.10g}, yet a network costs {value:.10g}")
        if status is Status.OPTIMAL and not claimed >= value * (1 - self._run.limits.gap - _TOLERANCE):
            raise self._invalid(f"its optimum is {claimed:.10g}, yet its best valid network costs {value:.10g}")
        if status is Status.INFEASIBLE:
            self._bound = np.inf
        elif status is Status.OPTIMAL:
            self._bound = claimed
        elif np.isfinite(self._watch.size):
            # Their error grows with the scale, and the optimum may lie far below it.
            self._bound = max(self._bound, claimed - _TOLERANCE * self._watch.size)
        self._run.stats = Statistics(**message["stats"])
        self._run.emit(value, self._bound, message["open_nodes"], self._method.engine if "hubs" in message else None)
        return status

    def _invalid(self, why: str) -> SolverError:
        return SolverError(f"{self._name} gave an invalid answer: {why}; use --engine tree")


def _send(assignment: Assignment, stream: IO[bytes]) -> None:
    """The pipe stays open afterwards: the worker ends when it closes, as it does if this process dies."""
    with suppress(OSError):
        pickle.dump(assignment, stream)
        stream.flush()


def _forward(stream: IO[bytes], messages: "queue.Queue[bytes]") -> None:
    with stream:
        for line in stream:
            messages.put(line)
    messages.put(b"")


def _cause(code: int, errors: IO[str]) -> str:
    errors.seek(0)
    last_words = errors.read().strip().rpartition("\n")[2][:200]
    ending = signal.strsignal(-code) if code < 0 else f"exit status {code}"
    return f"{ending}: {last_words}" if last_words else str(ending)
