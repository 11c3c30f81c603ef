"""Notices, on standard error."""

import sys
from collections.abc import Iterable

from bnc.report.words import printable


def tell(notices: Iterable[str]) -> None:
    for notice in notices:
        print(f"note: {printable(notice)}", file=sys.stderr)
