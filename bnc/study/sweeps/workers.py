"""Where a sweep's jobs run: the protocol, and local processes."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from typing import Any, Protocol

from bnc.study.sweeps.jobs import Job

ResultRow = dict[str, Any]
Work = Callable[[Job], ResultRow]


class Workers(Protocol):
    """Anything that can run jobs: this process, local ones, or a cluster."""

    def capacity(self) -> int:
        """How many jobs to keep submitted."""

    def submit(self, work: Work, job: Job) -> Future[ResultRow]:
        """Starts `work` on the job."""

    def crashed(self, error: BaseException) -> bool:
        """Whether a job's error means that its process died."""

    def close(self) -> None:
        """Stops whatever still runs."""


class LocalWorkers:
    """Each process is a pool of its own, so that a crash takes one job with it and no other."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._pools: dict[ProcessPoolExecutor, Future[ResultRow]] = {}
        self._others = set(multiprocessing.active_children())

    def capacity(self) -> int:
        return self._count

    def submit(self, work: Work, job: Job) -> Future[ResultRow]:
        pool = next((pool for pool, last in self._pools.items() if last.done()), None) or ProcessPoolExecutor(
            1, multiprocessing.get_context("spawn"), _serve_parent
        )
        try:
            self._pools[pool] = pool.submit(work, job)
        except BrokenExecutor:
            del self._pools[pool]
            return self.submit(work, job)
        return self._pools[pool]

    def crashed(self, error: BaseException) -> bool:
        return isinstance(error, BrokenExecutor)

    def close(self) -> None:
        if not all(last.done() for last in self._pools.values()):
            for process in set(multiprocessing.active_children()) - self._others:
                process.kill()
        for pool in self._pools:
            pool.shutdown()


def _serve_parent() -> None:
    """Ctrl-C is the parent's to handle, and a worker must not outlive a parent that is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def exit_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=exit_with_parent, daemon=True).start()


class ThisProcess:
    """Runs each job as it is submitted, so a script needs no `__main__` guard."""

    def capacity(self) -> int:
        return 1

    def submit(self, work: Work, job: Job) -> Future[ResultRow]:
        future: Future[ResultRow] = Future()
        try:
            row = work(job)
            future.set_result(row)
        except Exception as error:
            future.set_exception(error)
        else:
            if row["status"] == "interrupted":
                raise KeyboardInterrupt
        return future

    def crashed(self, error: BaseException) -> bool:
        return False

    def close(self) -> None:
        """There is nothing to stop."""
