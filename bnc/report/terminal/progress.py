"""Progress as plain log lines, or as a live display where standard error is a terminal."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TextIO

from bnc.engine import Observer, Progress
from bnc.report.words import amount, percent, printable

if TYPE_CHECKING:
    from bnc.report.units import Units

_COLUMNS = "{:>8} {:>15} {:>15} {:>8} {:>8} {:>7} {:>8} {:>9}  {}"
_SECONDS_BETWEEN_LINES = 2


class LogLines:
    """One line for each better solution, and one every few seconds."""

    def __init__(self, stream: TextIO, title: str) -> None:
        self._stream = stream
        self._title = title
        self._printed: Progress | None = None
        self._latest: Progress | None = None

    def __call__(self, progress: Progress) -> None:
        self._latest = progress
        printed = self._printed
        if not printed or progress.found_by or progress.seconds >= printed.seconds + _SECONDS_BETWEEN_LINES:
            self.flush()

    def flush(self) -> None:
        """Prints the latest event, unless that has been done."""
        progress = self._latest
        if progress is None or progress is self._printed:
            return
        if self._printed is None:
            if self._title:
                print(printable(self._title), file=self._stream)
            self._write("time", "incumbent", "bound", "gap", "nodes", "open", "cuts", "LP iters", "found by")
        self._printed = progress
        self._write(
            f"{progress.seconds:.2f}s",
            amount(progress.objective),
            amount(progress.bound),
            percent(progress.gap),
            progress.nodes,
            progress.open_nodes,
            sum(progress.cuts.values()),
            progress.lp_iterations,
            progress.found_by or "",
        )

    def _write(self, *cells: object) -> None:
        print(_COLUMNS.format(*cells).rstrip(), file=self._stream, flush=True)


@contextmanager
def show_progress(title: str = "", *, transient: bool = False) -> Iterator[Observer]:
    """An observer that shows a search on standard error: live on a terminal, as log lines elsewhere.

    A `transient` display is erased at the end.
    """
    if sys.stderr.isatty():
        from bnc.report.terminal.live import live_display

        with live_display(title, transient) as display:
            yield display
    else:
        log = LogLines(sys.stderr, title)
        yield log
        log.flush()


@contextmanager
def observing(
    title: str, quiet: bool, transient: bool = False, units: "Units | None" = None
) -> Iterator[list[Observer]]:
    """The observers for a command: none if it is to be `quiet`. With `units`, it is live and in a planner's words."""
    if quiet:
        yield []
    elif units:
        from bnc.report.terminal.live import live_display

        with live_display(title, transient, units) as display:
            yield [display]
    else:
        with show_progress(title, transient=transient) as observer:
            yield [observer]
