"""A table for the terminal or a page."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TextTable:
    """Cells that are ready to show. In a `numeric` one, all columns but the first are aligned right."""

    title: str
    header: list[str]
    rows: list[list[str]]
    numeric: bool = True
