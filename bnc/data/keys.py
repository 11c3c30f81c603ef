"""When two labels are the same."""

import re
import unicodedata


def key(cell: str | float) -> str:
    """A label without the differences that mean nothing: letter case, spacing, 7 against 07 or 7.0."""
    if not isinstance(cell, str):
        return str(int(cell)) if cell.is_integer() else str(cell)
    if whole := re.fullmatch(r"0*(\d+)(?:[.,]0*)?", cell, re.ASCII):
        return whole[1]
    # R writes the id 100000 so.
    if re.fullmatch(r"\d(\.\d+)?[eE]\+\d\d", cell, re.ASCII):
        return key(float(cell))
    # Turkish has a dotted and a dotless i in both cases.
    folded = unicodedata.normalize("NFKC", cell).casefold().replace("i\u0307", "i").replace("\u0131", "i")
    return " ".join(folded.split())
