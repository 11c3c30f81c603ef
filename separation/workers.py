"""Threads for the kernels, which release the interpreter's lock."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cached_property
from itertools import pairwise
from typing import TypeVar

import numpy as np

from separation.native import Ints

Part = TypeVar("Part")

_POLL_SECONDS = 0.05


class Workers:
    """Threads that outlive a call, since starting one can take milliseconds. They end with this object."""

    def __init__(self, threads: int = 1) -> None:
        self.threads = threads

    @cached_property
    def _pool(self) -> ThreadPoolExecutor:
        return ThreadPoolExecutor(self.threads)

    def share_out(
        self,
        work: Callable[[int, int], Part],
        count: int,
        calls: int,
        poll: Callable[[], None] = lambda: None,
        stop: Ints | None = None,
    ) -> list[Part]:
        """Splits `count` items into ranges, and returns `work(first, last)` for each, in order.

        `poll` may raise to end the work early. The kernels then find `stop[0]` set.
        """
        ranges = pairwise(np.linspace(0, count, calls + 1).round().astype(int).tolist())
        futures = [self._pool.submit(work, first, last) for first, last in ranges]
        try:
            while wait(futures, _POLL_SECONDS).not_done:
                poll()
            return [future.result() for future in futures]
        finally:
            if stop is not None:
                stop[0] = 1
            wait(futures)
