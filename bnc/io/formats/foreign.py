"""Formats that are recognised, but not read."""

import re

_AS_TABLE = "write the data as a CSV table with the columns origin, destination, flow and distance"
_FORMATS = (
    (r"<network\b[^>]*sndlib|<networkStructure", "SNDlib XML", "download the same network in SNDlib's native format"),
    (r"\A\s*<(\?xml|html|!doctype)", "XML or HTML", _AS_TABLE),
    (r"^\s*(param|set)\b[^;\n]*(:=|:\s*\w)", "AMPL data", f"{_AS_TABLE}, as AMPL's `write table` does"),
    (r"^\s*\w+\s*=\s*(#?\[|\{|[\d.]+\s*;)", "OPL data", f"{_AS_TABLE}, or a workbook with OPL's SheetWrite"),
)


def foreign_format(text: str) -> str | None:
    """What it is, and the way out. Asked only once reading has failed: a plain AMPL table reads as it is."""
    for pattern, name, remedy in _FORMATS:
        if re.search(pattern, text[:5000], re.MULTILINE | re.IGNORECASE):
            return f"this is {name}, which is not read; {remedy}"
    return None
