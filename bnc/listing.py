"""Long lists in messages."""

from collections.abc import Sequence


def first_few(items: Sequence[str], most: int, separator: str = ", ") -> str:
    """The items with commas between them. Those beyond `most` are only counted."""
    shown = separator.join(items[:most])
    if len(items) > most:
        return f"{shown} and {len(items) - most:,} more"
    return shown


def plural(count: int, noun: str) -> str:
    """A count with its noun: 1 hub, 2 hubs."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"
