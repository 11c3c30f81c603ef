"""The live display."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from rich.console import Console, Group
from rich.live import Live
from rich.panel import Panel
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from bnc.engine import Progress
from bnc.report.words import amount, percent, printable

if TYPE_CHECKING:
    from bnc.report.units import Units


class Display:
    """The search only stores its latest event here; rich draws on its own thread."""

    def __init__(self, title: str) -> None:
        self._title = title
        self._started = time.perf_counter()
        self._latest: Progress | None = None
        self._found = ""

    def __call__(self, progress: Progress) -> None:
        self._latest = progress
        if progress.found_by:
            self._found = f"{progress.found_by}, at {progress.seconds:.1f} s"

    def __rich__(self) -> Panel:
        progress = self._latest or Progress(float("inf"), float("-inf"), 0, 0, {}, 0, 0)
        table = Table.grid(padding=(0, 2))
        table.add_column(style="dim")
        for label, text in self._lines(progress, time.perf_counter() - self._started).items():
            table.add_row(label, text)
        bar = ProgressBar(total=1, completed=1 - min(progress.gap, 1))
        return Panel(Group(table, bar), title=Text(printable(self._title)), title_align="left", width=78)

    def _lines(self, progress: Progress, seconds: float) -> dict[str, Text]:
        cuts = ", ".join(f"{count:,} {family}" for family, count in progress.cuts.items())
        return {
            "incumbent": Text.assemble((amount(progress.objective), "bold green"), "  ", (self._found, "dim")),
            "bound": Text(amount(progress.bound), "bold"),
            "gap": Text(percent(progress.gap), "bold yellow"),
            "nodes": Text(f"{progress.nodes:,} done, {progress.open_nodes:,} open"),
            "cuts": Text(cuts or "none"),
            "time": Text(f"{seconds:.1f} s, {progress.lp_iterations:,} LP iterations"),
        }


class PlainDisplay(Display):
    """For a planner."""

    def __init__(self, title: str, units: "Units") -> None:
        super().__init__(title)
        self._units = units
        self._task = "the plan"

    def announce(self, task: str) -> None:
        """Another search begins."""
        self._task = task
        self._latest = None

    def _lines(self, progress: Progress, seconds: float) -> dict[str, Text]:
        return {
            "working on": Text(printable(self._task)),
            "the best so far costs": Text(printable(self._units.cost(progress.objective)), "bold green"),
            "none costs less than": Text(printable(self._units.cost(progress.bound)), "bold"),
            "so it can improve by at most": Text(percent(progress.gap), "bold yellow"),
            "time": Text(f"{seconds:.1f} s; Ctrl-C stops, and keeps the best plan"),
        }


@contextmanager
def live_display(title: str, transient: bool, units: "Units | None" = None) -> Iterator[Display]:
    """Shows a panel on standard error while the block runs. A `transient` one is erased afterwards."""
    display = PlainDisplay(title, units) if units else Display(title)
    with Live(display, console=Console(stderr=True), refresh_per_second=8, redirect_stdout=False, transient=transient):
        yield display
