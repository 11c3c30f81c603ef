"""Numbers and users' text, made fit to show."""

import math
import re
import shutil
from collections.abc import Sequence
from textwrap import wrap

MARGIN = 12
_WIDEST = 100
# Spaces that do not break, and the two joiners that Persian and the Indic scripts spell with.
_HARMLESS = "\u00a0\u202f\u3000\u200c\u200d"


def amount(value: float | None) -> str:
    """Thousands apart and two decimals, or more digits where those would hide the value."""
    if value is None or not math.isfinite(value):
        return "-"
    return f"{value:,.2f}" if value == 0 or 1 <= abs(value) < 1e15 else f"{value:.6g}"


def chance(probability: float) -> str:
    """Never rounds a risk away, and never needs an exponent."""
    if 0 < probability < 1e-5:
        return "under 0.001%"
    if 1 - 1e-5 < probability < 1:
        return "over 99.999%"
    return f"{100 * probability:.3f}".rstrip("0").removesuffix(".") + "%"


def share(part: float) -> str:
    """To one decimal, unless that would hide how near it is to nothing or to all."""
    return chance(round(part, 3) if 0.01 < part < 0.99 else part)


def percent(part: float | None, digits: int = 2) -> str:
    """With so many decimals."""
    return "-" if part is None or not math.isfinite(part) else f"{100 * part:.{digits}f}%"


def percent_at_most(part: float, digits: int = 2) -> str:
    """Rounded up, so that a claim of "at most" stays true."""
    steps = 10 ** (digits + 2)
    return percent(math.ceil(part * steps) / steps if math.isfinite(part) else part, digits)


def printable(text: str) -> str:
    """Keeps a name from moving the cursor or changing the terminal."""
    return "".join(char if char.isprintable() or char in _HARMLESS else repr(char)[1:-1] for char in text)


def screen_width() -> int:
    """The terminal's, but no wider than reads well."""
    return max(min(shutil.get_terminal_size().columns, _WIDEST), 40)


def paragraph(text: str, width: int, indent: str = "  ") -> list[str]:
    """Lines that break between words only, and never at the dash in a link's name."""
    # Printable text holds no NUL, so that can stand for the spaces at which no line may break.
    tied = printable(text).replace(" – ", "\0–\0")
    lines = wrap(tied, width, subsequent_indent=indent, break_on_hyphens=False, break_long_words=False)
    return [line.replace("\0", " ") for line in lines]


def wrapped(items: Sequence[str], most_lines: int = 3) -> list[str]:
    """The items with commas between them, in lines that never split one. Those beyond the last line are counted."""
    lines: list[list[str]] = []
    for item in items:
        if lines and len(", ".join([*lines[-1], item])) < screen_width() - MARGIN:
            lines[-1].append(item)
        else:
            lines.append([item])
    shown = [", ".join(line) for line in lines]
    if len(lines) > most_lines:
        shown[most_lines - 1 :] = [f"and {sum(map(len, lines[most_lines - 1 :])):,} more"]
    return [line + "," for line in shown[:-1]] + shown[-1:]


def labelled(sections: Sequence[tuple[str, Sequence[str]]]) -> str:
    """Blocks of lines, each with its label in the left margin."""
    return "\n".join(
        f"{'' if number else label:<{MARGIN - 1}} {line}"
        for label, texts in sections
        for number, line in enumerate(line for text in texts for line in paragraph(text, screen_width() - MARGIN))
    )


def without_flags(text: str) -> str:
    """For readers who never see a command: flags in brackets go, and so do the clauses that tell how to use one."""
    plain = re.sub(r" \(--[^()]*\)", "", text)
    sentences = [re.sub(r"; [^;]*--[a-z].*", ".", each) for each in re.split(r"(?<=[.?]) (?=[A-Z])", plain)]
    return " ".join(sentence for sentence in sentences if not re.search(r"(^| )--[a-z]", sentence))
