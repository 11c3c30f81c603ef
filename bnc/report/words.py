"""Numbers and users' text, made fit to show."""

import math
from collections.abc import Sequence


def amount(value: float | None) -> str:
    """Two decimals, or more digits where those would hide the value."""
    if value is None or not math.isfinite(value):
        return "-"
    return f"{value:.2f}" if value == 0 or 1 <= abs(value) < 1e15 else f"{value:.6g}"


def percent(share: float | None, digits: int = 2) -> str:
    return "-" if share is None or not math.isfinite(share) else f"{100 * share:.{digits}f}%"


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def printable(text: str) -> str:
    """Keeps a name from moving the cursor or changing the terminal."""
    return "".join(char if char.isprintable() or char == "\u00a0" else repr(char)[1:-1] for char in text)


def wrapped(items: Sequence[str], width: int = 84) -> list[str]:
    """The items with commas between them, in lines that never split one."""
    lines: list[str] = []
    for item in items:
        if lines and len(lines[-1]) + len(item) + 2 <= width:
            lines[-1] += ", " + item
        else:
            lines.append(item)
    return [line + "," for line in lines[:-1]] + lines[-1:]


def labelled(sections: Sequence[tuple[str, Sequence[str]]]) -> str:
    """Blocks of lines, each with its label in the left margin."""
    width = max(len(label) for label, _ in sections) + 2
    return "\n".join(
        f"{'' if number else label:<{width}}{printable(line)}"
        for label, lines in sections
        for number, line in enumerate(lines)
    )
