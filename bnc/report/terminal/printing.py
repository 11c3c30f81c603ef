"""Tables and a progress bar, through rich."""

import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext

from rich import box
from rich.console import Console
from rich.progress import (
    BarColumn,
    MofNCompleteColumn,
    Progress,
    SpinnerColumn,
    TaskProgressColumn,
    TextColumn,
    TimeElapsedColumn,
)
from rich.table import Table
from rich.text import Text

from bnc.report.text_table import TextTable
from bnc.report.words import paragraph, printable, screen_width

_PIPED_WIDTH = 130
_SECONDS_BETWEEN_LINES = 5


def print_tables(tables: Iterable[TextTable]) -> None:
    console = Console(width=None if sys.stdout.isatty() or "COLUMNS" in os.environ else _PIPED_WIDTH)
    for each in tables:
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        for number, title in enumerate(each.header):
            table.add_column(_text(title), justify="right" if number and each.numeric else "left", overflow="fold")
        for row in each.rows:
            table.add_row(*map(_text, row))
        console.print(Text(printable(each.title), "bold"), table, "")


def print_paragraphs(texts: Iterable[str]) -> None:
    for text in texts:
        print(*paragraph(text, screen_width()), sep="\n")


def _text(cell: str) -> Text:
    """Text objects are never read as markup."""
    return Text("\n".join(map(printable, cell.split("\n"))))


@contextmanager
def progress_bar(done: int, total: int, quiet: bool) -> Iterator[Callable[[], None]]:
    """Yields a function to call after each step. Away from a terminal it prints a line now and then."""
    live = sys.stderr.isatty() and not quiet
    printed = time.monotonic()
    columns = (*Progress.get_default_columns(), MofNCompleteColumn(), TimeElapsedColumn())
    bar = Progress(*columns, console=Console(stderr=True), disable=not live)
    task = bar.add_task("sweep", total=total, completed=done)

    def advance() -> None:
        nonlocal printed
        bar.advance(task)
        if not (live or quiet) and time.monotonic() > printed + _SECONDS_BETWEEN_LINES:
            printed = time.monotonic()
            print(f"{bar.tasks[0].completed:.0f} of {total} runs", file=sys.stderr, flush=True)

    with bar if live else nullcontext():
        yield advance


@contextmanager
def working_on(task: str) -> Iterator[None]:
    """Shows that a long step goes on: with its seconds on a terminal, and as one line elsewhere."""
    if not sys.stderr.isatty():
        print(f"{printable(task)} ...", file=sys.stderr, flush=True)
        yield
        return
    columns = SpinnerColumn(), TextColumn("{task.description}", markup=False), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as display:
        display.add_task(printable(task), total=None)
        yield


@contextmanager
def share_bar(task: str) -> Iterator[Callable[[float], None]]:
    """Yields a function to call with the share that is done. The bar is erased at the end."""
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as display:
        shown = display.add_task(printable(task), total=1)
        yield lambda share: display.update(shown, completed=share)
