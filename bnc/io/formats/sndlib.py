"""SNDlib's native format: its nodes and demands."""

import re

import numpy as np

from bnc.data.geography import on_the_globe
from bnc.errors import InputError
from bnc.io.cells.delimited import refuse_too_many_cells
from bnc.io.cells.grid import Cell, Grid
from bnc.io.cells.numbers import parse_numbers

_START = re.compile(r"^\s*(\?SNDlib native format|NODES\s*\(\s*$)", re.IGNORECASE | re.MULTILINE)
_SECTION = re.compile(r"(META|NODES|LINKS|DEMANDS|ADMISSIBLE_PATHS)\s*\(\s*(\)?)", re.IGNORECASE)
_ENTRIES = {
    "NODES": (re.compile(r"([^\s()]+)(?:\s*\(\s*([^\s(),]+)[\s,]+([^\s()]+)\s*\))?"), "node ( longitude latitude )"),
    "DEMANDS": (
        re.compile(r"[^\s()]+\s*\(\s*([^\s()]+)\s+([^\s()]+)\s*\)\s*\S+\s+(\S+)\s+\S+"),
        "demand ( source target ) routing_unit value max_path_length",
    ),
}


def parse_sndlib(text: str, file: Grid) -> dict[str, Grid] | None:
    """A table of nodes and one of flows. `file` is an empty grid that stands for the file."""
    if not _START.search(text, 0, 2000):
        return None
    refuse_too_many_cells(text, file.source, " ")
    rows = _sections(text, file.source)
    if missing := [section for section, found in rows.items() if not found]:
        raise InputError(f"{file.source}: no entries in a {missing[0]} section; give a whole SNDlib network file")
    file.note(
        f"{file.source}: SNDlib nodes and demands, each demand in the direction listed. Its links, with their "
        "capacities, modules and costs, and its routing units, hop limits and admissible paths are not used."
    )
    nodes = rows["NODES"]
    header = ["name"]
    if placed := [(number, cell) for number, cells in nodes for cell in cells[1:]]:
        values = parse_numbers(file, [cell for _, cell in placed], lambda at: f"{file.source}, line {placed[at][0]}")
        # Some of the library's networks have positions on a drawing instead, in whole numbers.
        if on_the_globe(np.reshape(values, (-1, 2))) and (values % 1).any():
            header += ["longitude", "latitude"]
            file.note(f"{file.source}: positions are taken as degrees (--column x=longitude --column y=latitude).")
        else:
            header += ["x", "y"]
            file.note(f"{file.source}: positions are taken as a drawing's (--column longitude=x --column latitude=y).")
    return {"nodes": file.part(header, nodes), "flow": file.part(("origin", "destination", "flow"), rows["DEMANDS"])}


def _sections(text: str, source: str) -> dict[str, list[tuple[int, list[Cell]]]]:
    rows: dict[str, list[tuple[int, list[Cell]]]] = {section: [] for section in _ENTRIES}
    section = None
    number = 0
    for number, whole in enumerate(text.split("\n"), 1):
        line = whole.partition("#")[0].strip()
        if opening := _SECTION.fullmatch(line):
            section = None if opening[2] else opening[1].upper()
        elif line == ")":
            section = None
        elif line and section in _ENTRIES:
            pattern, form = _ENTRIES[section]
            if not (entry := pattern.fullmatch(line)):
                raise InputError(f"{source}, line {number}: expected `{form}`; correct it")
            rows[section].append((number, [part for part in entry.groups() if part]))
    if section in _ENTRIES:
        raise InputError(f"{source}, line {number}: the {section} section is never closed; get the whole file")
    return rows
