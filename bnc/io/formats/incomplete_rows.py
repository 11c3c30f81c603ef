"""Rows with a blank end, or with a place that the node table lacks."""

from collections import Counter
from difflib import get_close_matches

import numpy as np

from bnc.arrays import Bools, Floats
from bnc.data.keys import key
from bnc.errors import InputError
from bnc.io.cells.ends import ENDS
from bnc.io.cells.grid import Cell, Grid
from bnc.io.cells.node_index import NodeIndex
from bnc.io.cells.numbers import NOT_AVAILABLE
from bnc.io.cells.table import Table
from bnc.io.formats.demand_table import row_flows
from bnc.listing import first_few, plural

# NA is Namibia, and Nan a province of Thailand.
_NO_NAMES = NOT_AVAILABLE - {"NA", "nan"}
_NAMED = 40
# With more of the flow missing, the tables hardly belong together, and skipping is no remedy.
_MOST_TO_SKIP = 0.5


def with_blank_end(table: Table, nodes: Grid | None) -> Bools:
    """Marks those rows. A mark for a missing value is a blank, unless the node table has a place of that name."""
    ends = [table.cells(end) for end in ENDS]
    blanks = {*ends[0], *ends[1]} & {"", *_NO_NAMES}
    if blanks - {""} and nodes:
        blanks -= {cells[0] for cells in nodes.rows} - {""}
    if not blanks:
        return np.zeros(len(table), bool)
    marked = np.array([first in blanks or last in blanks for first, last in zip(*ends, strict=True)])
    if marked.all():
        raise InputError(f"{table.place('origin')(0)}: no row has both an origin and a destination; fill them in")
    return marked


def complete_rows(table: Table, blank: Table, index: NodeIndex, may_skip: bool) -> Table:
    """The `table` without the rows of unknown places. Those, and the `blank` ones, are all named in one message."""
    ends = [table.cells(end) for end in ENDS]
    labels = {label: key(label) for label in {*ends[0], *ends[1]}}
    known = index.lookup(labels.values())
    strangers = {label for label, each in labels.items() if each not in known}
    if not (strangers or len(blank)):
        return table
    is_strange = np.array([first in strangers or last in strangers for first, last in zip(*ends, strict=True)])
    strange = table.without((~is_strange).tolist())
    lost = float(_flows(blank).sum() + _flows(strange).sum())
    share = lost / (float(_flows(table).sum() + _flows(blank).sum()) or 1)
    faults = []
    if len(blank):
        faults.append(f"{_row_count(blank)} with a blank end")
    if strangers:
        faults.append(f"{_row_count(strange)} with a place that {index.source} lacks: {_by_flow(strange, strangers)}")
    shown = "under 0.01%" if 0 < share < 1e-4 else f"{share:.2%}"
    summary = f"{', and '.join(faults)}. That is {shown} of the flow ({lost:,.10g})"
    if may_skip and not is_strange.all():
        notice = f"{table.grid.title}: left out {summary} (--skip-incomplete)."
        table.grid.note(f"Warning: {notice}" if share > _MOST_TO_SKIP / 10 else notice)
        return table.without(is_strange.tolist())
    first = _first_blank(blank) if len(blank) else _first_stranger(strange, strangers, index, known)
    remedy = "Correct them, or leave them out with --skip-incomplete"
    if share > _MOST_TO_SKIP or is_strange.all():
        remedy = "Check that the right columns are read (--column), and that both tables name the places alike"
    raise InputError(f"{first} In all there {'is' if summary.startswith('1 row ') else 'are'} {summary}. {remedy}")


def _flows(table: Table) -> Floats:
    return np.nansum(row_flows(table), axis=0) if len(table) else np.zeros(0)


def _row_count(table: Table) -> str:
    return plural(int(table.row_counts.sum()), "row")


def _by_flow(table: Table, strangers: set[Cell]) -> str:
    flows = Counter[str]()
    for end in ENDS:
        for label, flow in zip(table.cells(end), _flows(table).tolist(), strict=True):
            if label in strangers:
                flows[_shown(label)] += flow
    return first_few([label for label, _ in flows.most_common()], _NAMED)


def _shown(label: Cell) -> str:
    return repr(label if isinstance(label, str) else key(label))


def _first_blank(table: Table) -> str:
    end = next(end for end in ENDS if table.cells(end)[0] in ("", *_NO_NAMES))
    return f"{table.place(end)(0)}: the {end} is missing."


def _first_stranger(table: Table, strangers: set[Cell], index: NodeIndex, known: dict[str, int]) -> str:
    end = next(end for end in ENDS if table.cells(end)[0] in strangers)
    label = table.cells(end)[0]
    close = get_close_matches(key(label), known, 1)
    hint = f"; did you mean {index.labels[known[close[0]]]!r}?" if close else "."
    return f"{table.place(end)(0)}: {_shown(label)} is not a node of {index.source}{hint}"
