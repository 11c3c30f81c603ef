"""TNTP, the format of Transportation Networks for Research: trips, nodes and road links."""

import re
from dataclasses import replace

from bnc.data.validation import require_node_count
from bnc.errors import InputError
from bnc.io.cells.delimited import refuse_too_many_cells
from bnc.io.cells.grid import Cell, Grid
from bnc.io.cells.numbers import parse_numbers

Lines = list[tuple[int, str]]
_TAG = re.compile(r"<([A-Z][A-Z ]+)>\s*(\S*)", re.IGNORECASE)
_START = re.compile(r"^\s*<(NUMBER OF (ZONES|NODES|LINKS)|END OF METADATA)>", re.IGNORECASE | re.MULTILINE)
_NODE_HEADER = re.compile(r"[~\s]*node\w*\s+x\w*\s+y\w*\s*;?\s*", re.IGNORECASE)
_NODE_ROW = re.compile(r"\d+(\s+[-+.\deE]+){2}\s*;?")
_LINK_COLUMNS = ("origin", "destination", "capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "type")


def parse_tntp(text: str, file: Grid, every_zone: bool) -> dict[str, Grid] | None:
    """The one table that a TNTP file holds, under its role. `file` is an empty grid that stands for the file."""
    has_tags = _START.search(text, 0, 2000)
    if not has_tags and not _lists_nodes(text, file.source):
        return None
    refuse_too_many_cells(text, file.source, " ")
    lines = [(number, line.partition("~")[0].strip()) for number, line in enumerate(text.split("\n"), 1)]
    tags = {tag[1].upper(): (number, tag[2]) for number, line in lines[:100] if (tag := _TAG.match(line))}
    if not has_tags:
        return {"nodes": _nodes(file, _below_header(text, lines))}
    body = [(number, line) for number, line in lines[max(tags.values(), default=(0,))[0] :] if line]

    def stated(tag: str) -> float | None:
        if tag not in tags:
            return None
        return float(parse_numbers(file, [tags[tag][1]], lambda _: f"{file.source}, line {tags[tag][0]}")[0])

    if body and body[0][1].lower().startswith("origin"):
        return {"flow": _trips(file, body, stated("NUMBER OF ZONES"), stated("TOTAL OD FLOW"), every_zone)}
    return {"distance": _links(file, body, stated("NUMBER OF LINKS"), stated("FIRST THRU NODE"))}


def _lists_nodes(text: str, source: str) -> bool:
    """A file of nodes has no tags, and may lack its header or its semicolons, though not its name as well."""
    lines = [line.strip() for line in text[:2000].split("\n")[:20] if line.strip()]
    headers = [line for line in lines if _NODE_HEADER.fullmatch(line)]
    rows = [line for line in lines if _NODE_ROW.fullmatch(line)]
    if any(line.endswith(";") for line in headers):
        return True
    is_marked = ".tntp" in source or all(line.endswith(";") for line in rows)
    return is_marked and len(rows) > 1 and len(rows) >= len(lines) - 2


def _below_header(text: str, lines: Lines) -> Lines:
    top = text[:2000].split("\n")
    return lines[next((at + 1 for at, line in enumerate(top) if _NODE_HEADER.fullmatch(line)), 0) :]


def _trips(file: Grid, body: Lines, zones: float | None, total: float | None, every_zone: bool) -> Grid:
    rows: list[tuple[int, list[Cell]]] = []
    origin = ""
    named: set[int] = set()
    for number, line in body:
        if start := re.match(r"origin\s*(\d+)", line, re.IGNORECASE | re.ASCII):
            origin = start[1]
            line = line[start.end() :]
        for entry in filter(str.strip, line.split(";")):
            destination, colon, value = map(str.strip, entry.partition(":"))
            if not (colon and _is_zone(origin) and _is_zone(destination)):
                raise InputError(
                    f"{file.source}, line {number}: expected `zone : trips;` under `Origin zone`, with zones "
                    "numbered from 1; correct it"
                )
            named.update((int(origin), int(destination)))
            if zones is not None and len(named) > zones:
                raise InputError(
                    f"{file.source}, line {number}: more zones than <NUMBER OF ZONES> says; correct one or the other"
                )
            rows.append((number, [origin, destination, value]))
    trips = parse_numbers(file, [cells[2] for _, cells in rows], lambda row: f"{file.source}, line {rows[row][0]}")
    if total is not None and not abs(trips.sum() - total) <= 1e-4 * total + 0.5:
        raise InputError(
            f"{file.source}, line {body[-1][0]}: the trips add up to {trips.sum():,.10g}, but <TOTAL OD FLOW> is "
            f"{total:,.10g}; get the whole file if it was cut short, or correct the total"
        )
    if every_zone and zones is not None:
        require_node_count(int(zones) if abs(zones) < 1e9 else 0, file.source)
        # Where the zones are not simply numbered from 1, those without trips cannot be known.
        if max(named, default=0) <= zones:
            rows += [(1, [str(zone), str(zone), "0"]) for zone in range(1, int(zones) + 1) if zone not in named]
    elif not every_zone:
        rows = [row for row, value in zip(rows, trips, strict=True) if value]
    return replace(file.part(("origin", "destination", "flow"), rows), names_every_zone=True)


def _is_zone(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < 16 and int(text) >= 1


def _links(file: Grid, body: Lines, count: float | None, first_through_node: float | None) -> Grid:
    rows = [(number, _fields(line)[: len(_LINK_COLUMNS)]) for number, line in body]
    if count is not None and count != len(rows):
        raise InputError(
            f"{file.source}: {len(rows):,} links, but <NUMBER OF LINKS> is {count:,.10g}; get the whole file if it was "
            "cut short, or correct the count"
        )
    file.note(f"{file.source}: TNTP road links, each one-way. Their lengths count, or what --column distance= names.")
    first = int(first_through_node) if first_through_node and 1 < first_through_node < 1e15 else 1
    return replace(file.part(_LINK_COLUMNS, rows), first_through_node=first)


def _nodes(file: Grid, lines: Lines) -> Grid:
    file.note(f"{file.source}: TNTP nodes. If X and Y are degrees, give --column longitude=X --column latitude=Y.")
    return file.part(("id", "X", "Y"), [(number, cells[:3]) for number, line in lines if (cells := _fields(line))])


def _fields(line: str) -> list[Cell]:
    return list(line.replace(";", " ").split())
