"""The span of time that a list of shipments covers."""

import re
from collections.abc import Iterable
from datetime import date, timedelta

from bnc.io.cells.grid import Cell, Grid
from bnc.io.cells.numbers import NOT_AVAILABLE
from bnc.io.cells.table import Table
from bnc.io.cells.vocabulary import title_words

DAY_LENGTH = 10
"""No more of a cell's characters are needed to tell its day."""

_YEAR_FIRST = re.compile(r"((?:19|20|21)\d\d)(?:[-/.](\d\d?)[-/.](\d\d?)|(\d\d)(\d\d)(?:\.0)?$)")
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.]((?:19|20|21)\d\d)")


def date_column(table: Table) -> int | None:
    """The first that holds dates. Eight bare digits are one only under a title that says so."""
    for column in table.unused_columns:
        words = set(title_words(table.header[column]))
        cells = [str(row[column]) for row in table.first_rows if column < len(row)]
        cells = [cell for cell in cells if cell and cell not in NOT_AVAILABLE]
        are_digits = any(cell.removesuffix(".0").isdigit() for cell in cells)
        if words & {"birth", "dob"} or (are_digits and not words & {"date", "day", "datum"}):
            continue
        if cells and all(_YEAR_FIRST.match(cell) or _YEAR_LAST.match(cell) for cell in cells):
            return column
    return None


def note_span(grid: Grid, title: Cell, cells: Iterable[Cell]) -> None:
    """Costs are for one period, so the user must know how long a one the flows cover."""
    texts = {str(cell)[:DAY_LENGTH] for cell in set(cells)}
    readings = [_days(texts, day_first) for day_first in (True, False)]
    # Of 03/04 and 04/03, the reading that makes most of them dates and then the closest together.
    days = max(readings, key=lambda days: (len(days), min(days) - max(days) if days else timedelta()))
    if not days:
        return
    first = min(days)
    last = max(days)
    if len(days) > 1 and all(day.day == 1 for day in days):
        # Each stands for its month.
        last = (last + timedelta(31)).replace(day=1) - timedelta(1)
    count = (last - first).days + 1
    if count == 1:
        grid.note(f"{grid.title}: by {title!r}, all rows are of one day, {first}. Costs must be for a day too.")
        return
    grid.note(
        f"{grid.title}: by {title!r}, its rows cover the {count:,} days from {first} to {last}. Flows and costs must "
        f"be for the same period: --flow-scale {1 / count:.6g} makes the flows those of an average day."
    )


def _days(texts: Iterable[str], day_first: bool) -> set[date]:
    days = set()
    for text in texts:
        if found := _YEAR_FIRST.match(text):
            year, month, day = map(int, filter(None, found.groups()))
        elif found := _YEAR_LAST.match(text):
            month, day, year = map(int, found.groups())
            month, day = (day, month) if day_first else (month, day)
        else:
            continue
        try:
            days.add(date(year, month, day))
        except ValueError:
            continue
    return days
