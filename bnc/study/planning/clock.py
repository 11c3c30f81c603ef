"""One time limit for all that a plan does."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager

# A search that can have so little of the limit still gets this share of it, though the whole then takes longer.
_LEAST_SHARE = 0.25


class Clock:
    """It runs from the start. `reserve` is the time to keep for the work after the last search."""

    def __init__(self) -> None:
        self.limit = math.inf
        self.reserve = 0.0
        self._started = time.perf_counter()
        self._stopped_at: float | None = None

    def set_limit(self, seconds: float | None) -> None:
        """The limit may be a setting, which is known only once the files are read."""
        self.limit = math.inf if seconds is None else seconds

    @property
    def left(self) -> float:
        """Seconds for searching."""
        spent = (time.perf_counter() if self._stopped_at is None else self._stopped_at) - self._started
        return max(self.limit - min(self.reserve, (1 - _LEAST_SHARE) * self.limit) - spent, 0.0)

    @property
    def reserve_fits(self) -> bool:
        """Whether that work fits into the limit beside a search."""
        return self.reserve <= (1 - _LEAST_SHARE) * self.limit

    def stop(self) -> None:
        """The time that a user spends looking at a plan does not count."""
        self._stopped_at = time.perf_counter()

    @contextmanager
    def running_again(self) -> Iterator[None]:
        """For more work on a plan that has been handed out."""
        if self._stopped_at is not None:
            self._started += time.perf_counter() - self._stopped_at
            self._stopped_at = None
        try:
            yield
        finally:
            self.stop()
