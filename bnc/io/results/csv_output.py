"""CSV files that are safe to open in a spreadsheet."""

import csv
from collections.abc import Iterable, Sequence
from itertools import islice

from bnc.atomic import StrPath, replacing

_ROWS_AT_ONCE = 10_000


def write_csv(
    path: StrPath, header: Sequence[str], rows: Iterable[Sequence[object]], encoding: str = "utf-8-sig"
) -> None:
    """With a byte-order mark by default: Excel takes a file without one for its own code page."""
    with replacing(path) as scratch, scratch.open("w", encoding=encoding, errors="replace", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(header)
        waiting = iter(rows)
        while batch := list(islice(waiting, _ROWS_AT_ONCE)):
            writer.writerows(zip(*map(_safe_column, zip(*batch, strict=True)), strict=True))


def _safe_column(cells: Sequence[object]) -> Sequence[object]:
    """Most columns need no change, and that is quick to see from their first letters."""
    texts = [cell for cell in cells if isinstance(cell, str)]
    if all(letter.isalnum() for letter in {text[0] for text in texts if text}):
        return cells
    return [as_text(cell) if isinstance(cell, str) else cell for cell in cells]


def as_text(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the text as a formula."""
    return "'" + text if text.lstrip()[:1] in ("=", "+", "-", "@") or text[:1] in ("\t", "\r") else text
