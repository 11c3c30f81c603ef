"""Blocks of `i j value` rows, each under a caption such as DEMAND or DISTANCE."""

from bnc.data.keys import key
from bnc.errors import InputError
from bnc.io.cells.grid import Cell, Grid
from bnc.io.cells.numbers import is_number
from bnc.io.cells.vocabulary import fit

_ROLES = ("link_cost", "failure", "flow", "distance")
_CAPTION_WITHIN_ROWS = 50


def captioned_blocks(grid: Grid) -> dict[str, Grid] | None:
    """A table for each role, and one of the nodes. None for any other file."""
    first = next((row for row, cells in enumerate(grid.rows[:_CAPTION_WITHIN_ROWS]) if _is_entry(cells)), 0)
    top = next((row for row in range(first - 1, max(first - 3, -1), -1) if _role(grid.rows[row])), None)
    if top is None:
        return None
    blocks: dict[str, list[tuple[int, list[Cell]]]] = {}
    odd = None
    for row, cells in enumerate(grid.rows[top:], top):
        if _is_entry(cells):
            blocks[next(reversed(blocks))].append((grid.row_numbers[row], cells))
        elif (role := _role(cells)) and role not in blocks:
            blocks[role] = []
        elif not _is_header(cells) and key(cells[0]) not in ("end", "eof", ";"):
            odd = odd or row
    if not blocks.get("flow") or not blocks.get("distance") or _is_matrix(blocks["distance"]):
        return None
    if odd:
        raise InputError(
            f"{grid.place(odd)}: neither a row `i j value` nor a new caption for flows, distances, link costs or "
            "failures; correct it, or remove that block"
        )
    nodes = {key(end): (number, [end]) for rows in blocks.values() for number, cells in rows for end in cells[:2]}
    counts = [row for row, cells in enumerate(grid.rows[:top]) if len(cells) == 1 and is_number(cells[0])]
    if counts and key(grid.rows[counts[0]][0]) != str(len(nodes)):
        raise InputError(f"{grid.place(counts[0])}: the rows name {len(nodes)} nodes, not so many; correct the count")
    order = sorted(nodes, key=lambda each: (len(each), each)) if all(map(str.isdigit, nodes)) else list(nodes)
    tables = {role: grid.part(("origin", "destination", role), rows) for role, rows in blocks.items()}
    return tables | {"nodes": grid.part(("name",), [nodes[each] for each in order])}


def _is_entry(cells: list[Cell]) -> bool:
    return len(cells) == 3 and is_number(cells[2])


def _is_header(cells: list[Cell]) -> bool:
    return len(cells) == 3 and bool(fit(cells[0], "origin"))


def _role(cells: list[Cell]) -> str | None:
    if _is_header(cells) or any(map(is_number, cells)):
        return None
    return next((role for role in _ROLES if fit(" ".join(map(str, cells)), role)), None)


def _is_matrix(rows: list[tuple[int, list[Cell]]]) -> bool:
    """Three nodes' distances are three rows of three numbers too."""
    ends = [key(end) for _, cells in rows for end in cells[:2]]
    return len(rows) == 3 and all(map(is_number, ends)) and (len(set(ends)) > 3 or key(rows[1][1][1]) == "0")
