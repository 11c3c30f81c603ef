"""Notices, on standard error."""

import sys
from collections.abc import Iterable

from bnc.report.words import paragraph, printable, screen_width


def tell(notices: Iterable[str] | str, label: str = "note") -> None:
    """Wrapped for a screen, and one line each for a log."""
    for notice in [notices] if isinstance(notices, str) else notices:
        text = f"{label}: {notice}"
        on_screen = sys.stderr.isatty()
        print(*(paragraph(text, screen_width()) if on_screen else [printable(text)]), sep="\n", file=sys.stderr)
