"""One run's clock, limits, signals and observers, which several searches in a row may share."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from numbers import Real

from bnc.engine.events import Observer, Progress, Statistics, Status
from bnc.engine.signals import Interruption, holding_signals
from bnc.errors import InputError

_SECONDS_OF_SILENCE = 2


class DefaultGap(float):
    """A gap that nobody asked for, which a problem may replace with its own."""


_DEFAULT_GAP = DefaultGap(1e-6)


@dataclass(frozen=True, kw_only=True)
class Limits:
    """When to stop: after `seconds` or `nodes`, or within the relative `gap` of the optimum.

    Unless it is given, the gap is 1e-6, and 1e-4 for the hub model "expected".
    """

    seconds: float | None = None
    nodes: int | None = None
    gap: float = _DEFAULT_GAP

    def __post_init__(self) -> None:
        for name, value in (("seconds", self.seconds), ("nodes", self.nodes), ("gap", self.gap)):
            if not isinstance(value, Real) and (value is not None or name == "gap"):
                raise InputError(f"Limits: {name} is {value!r}; give a number")
        if self.seconds is not None and not self.seconds >= 0:
            raise InputError(f"the time limit must be 0 seconds or more, not {self.seconds}")
        if self.nodes is not None and not self.nodes >= 0:
            raise InputError(f"the node limit must be 0 or more, not {self.nodes}")
        if not 0 <= self.gap < 1:
            raise InputError(f"the gap must be a fraction from 0 to below 1 (0.01 is 1%), not {self.gap}")


class Stopped(BaseException):
    """Unwinds a search from wherever it is. Not an Exception, so that plug-ins do not swallow it."""

    def __init__(self, status: Status) -> None:
        self.status = status


class Run:
    """The clock, limits, statistics and observers of one call to `solve`."""

    def __init__(self, limits: Limits, observers: Iterable[Observer] = ()) -> None:
        self.limits = limits
        self.stats = Statistics()
        self._observers = list(observers)
        self._listeners: list[Observer] = []
        self._latest: Progress | None = None
        self._earlier = Statistics()
        self._started = time.perf_counter()
        self._interruption = Interruption()
        self.reserve: Callable[[], float] = lambda: 0.0
        """Seconds of the time limit to keep for the work that follows the search."""
        self.bound_elsewhere = math.inf
        """A bound on the solutions that earlier stages left out of the present search."""
        self._best_bound = -math.inf

    def add_listener(self, listener: Observer) -> None:
        """It hears of every event but no repeats, which come in the middle of a step."""
        self._listeners.append(listener)

    def continue_from(self, earlier: Statistics) -> None:
        """Statistics go on from an earlier run's. Limits count from now."""
        self._earlier = earlier
        self.stats = replace(earlier, cuts=dict(earlier.cuts))

    def elapsed(self) -> float:
        """Seconds since the run began."""
        return time.perf_counter() - self._started

    def remaining(self) -> float:
        """Seconds until the search has to stop."""
        return math.inf if self.limits.seconds is None else self.limits.seconds - self.elapsed() - self.reserve()

    def end(self) -> None:
        """The time is up now. The search stops at its next poll."""
        self.limits = replace(self.limits, seconds=0)

    def should_stop(self) -> bool:
        return self._interruption.requested or self.remaining() <= 0

    def poll(self) -> None:
        """Raises `Stopped` once the time is up or the user has interrupted. Long work calls it often."""
        if self.should_stop():
            raise Stopped(Status.INTERRUPTED if self._interruption.requested else Status.TIME_LIMIT)
        # One step can take a minute on a large instance, and a silent log looks like a hang.
        if self._latest and self.elapsed() >= self._latest.seconds + _SECONDS_OF_SILENCE:
            self._announce(replace(self._latest, seconds=self.elapsed(), found_by=None), self._observers)

    def poll_before_node(self) -> None:
        """Also heeds the node limit."""
        self.poll()
        if self.limits.nodes is not None and self.stats.nodes - self._earlier.nodes >= self.limits.nodes:
            raise Stopped(Status.NODE_LIMIT)

    def count_cuts(self, family: str, count: int) -> None:
        self.stats.cuts[family] = self.stats.cuts.get(family, 0) + count

    def emit(self, objective: float, bound: float, open_nodes: int, found_by: str | None = None) -> None:
        """Tells the observers where the search stands. The bound that they see never falls."""
        if not (self._observers or self._listeners):
            return
        self._best_bound = min(max(self._best_bound, min(bound, self.bound_elsewhere)), objective)
        stats = self.stats
        progress = Progress(
            objective,
            self._best_bound,
            stats.nodes,
            open_nodes,
            dict(stats.cuts),
            stats.lp_iterations,
            self.elapsed(),
            found_by,
        )
        self._announce(progress, self._observers + self._listeners)

    def _announce(self, progress: Progress, observers: list[Observer]) -> None:
        self._latest = progress
        for observer in observers:
            observer(progress)

    def finish(self) -> Statistics:
        """The statistics, with the time brought up to date."""
        self.stats.seconds = self._earlier.seconds + self.elapsed()
        return self.stats

    @contextmanager
    def catching_signals(self) -> Iterator[None]:
        """Turns Ctrl-C and SIGTERM into a clean stop."""
        with holding_signals() as self._interruption:
            yield
