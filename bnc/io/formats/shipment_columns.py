"""Which columns of a list of shipments hold its ends and its flow."""

from bnc.data.keys import key
from bnc.errors import InputError
from bnc.io.cells.ends import ENDS, end_pairs
from bnc.io.cells.grid import Cell, Grid
from bnc.io.cells.numbers import NOT_AVAILABLE, is_number
from bnc.io.cells.table import Table
from bnc.io.cells.vocabulary import end_and_axis, fit, marks_end, phrases, title_words
from bnc.io.formats.demand_table import has_repeated_pairs
from bnc.io.read_options import ReadOptions

# A column of numbers with one of these words in its title is no flow.
_OTHER_FIGURES = phrases(
    "id, no, nr, num, number, code, cd, ref, key, index, unnamed, zip, date, time, timestamp, year, quarter, month,"
    "week, day, hour, hours, minute, minutes, min, sec, secs, seconds, duration, tripduration, bikeid, age, birth,"
    "birthyear, gender, type, class, flag, status, price, fare, fee, tip, tips, toll, tolls, tax, surcharge, cost,"
    "revenue, rate, speed, lat, lon, lng, latitude, longitude"
)
# What pandas, polars and dplyr call the count of a group.
_COUNTS = ("size", "len", "n", "0")
_AMOUNTS = phrases("tonnes, tons, pallets, weight, kg, units, pieces, teu")
_BACK_WORDS = phrases("back, return, returns, reverse, inbound, in, ba")
_SAMPLED_LABELS = 2000


def settle_columns(table: Table, nodes: Grid | None, options: ReadOptions) -> None:
    """The two ends, and the flow or else that the rows are counted."""
    if nodes is not None and not table.chosen.keys() & ENDS:
        _prefer_known_labels(table, nodes)
    _refuse_bare_positions(table)
    for end in ENDS:
        table.column(end)
    if options.count_rows and table.grid.row_counts is None:
        table.counts_rows = True
    elif not _has_flow(table):
        _count_or_refuse(table)
    if "back_flow" in table.chosen:
        table.column("back_flow")


def _prefer_known_labels(table: Table, nodes: Grid) -> None:
    """Where the ends are given both by name and by id, the node table says which to go by."""
    pairs = end_pairs(table.header, table.first_rows)
    if len(pairs) < 2:
        return
    known = {key(cell) for cells in nodes.rows for cell in cells}

    def share_known(columns: tuple[int, int]) -> float:
        labels = {key(cell) for column in columns for cell in table.labels_in(column)[:_SAMPLED_LABELS]} - {""}
        return len(labels & known) / (len(labels) or 1)

    shares = [share_known((pair.origin, pair.destination)) for pair in pairs]
    if shares[0] < 0.5 < max(shares):
        best = pairs[shares.index(max(shares))]
        table.use("origin", best.origin)
        table.use("destination", best.destination)


def _refuse_bare_positions(table: Table) -> None:
    others = [title for title in table.header if not end_and_axis(title)]
    if len(others) <= len(table.header) - 4 and not table.has("origin"):
        raise InputError(
            f"{table.grid.title}: its rows are trips with positions, but no column names the places at their ends, "
            f"among {', '.join(map(repr, table.header))}; add such columns, as of zones, or name them with "
            "--column origin=NAME --column destination=NAME"
        )


def _has_flow(table: Table) -> bool:
    try:
        return table.has("flow")
    except InputError as error:
        fitting = [title for title in table.header if fit(title, "flow")]
        back = [title for title in fitting if _BACK_WORDS.intersection(title_words(title))]
        if len(fitting) != 2 or len(back) != 1:
            raise
        out = fitting[1 - fitting.index(back[0])]
        raise InputError(
            f"{str(error).rpartition(';')[0]}; if they are the two directions, give --column 'flow={out}' "
            f"--column 'back_flow={back[0]}'"
        ) from None


def _count_or_refuse(table: Table) -> None:
    """Rows are counted unless a column of numbers might be the flow."""
    figures = [column for column in table.unused_columns if _might_be_flow(table, column)]
    if len(figures) == 1 and _names_an_amount(table.header[figures[0]]):
        table.use("flow", figures[0])
        return
    has_repeats = has_repeated_pairs(table)
    others = [row[column] for row in table.first_rows for column in table.unused_columns if column < len(row)]
    lists_lengths = (
        not has_repeats and any(fit(title, "distance") for title in table.header) and all(map(is_number, others))
    )
    if figures or lists_lengths or "back_flow" in table.chosen:
        seen = ", ".join(repr(title) for title in table.header if title != "")
        remedy = "name it with --column flow=NAME"
        if has_repeats or not lists_lengths:
            remedy += " or, if each row is one shipment, give --count-rows"
        raise InputError(f"{table.grid.place(table.header_row)}: no column for the flow among {seen}; {remedy}")
    table.counts_rows = True
    table.grid.note(f"{table.grid.title}: no column is a flow, so each row counts as one unit (--count-rows).")


def _names_an_amount(title: Cell) -> bool:
    """Too vaguely to stand against another column, but clearly enough where it is the only one."""
    return key(title) in _COUNTS or bool(_AMOUNTS.intersection(title_words(title)))


def _might_be_flow(table: Table, column: int) -> bool:
    title = table.header[column]
    words = title_words(title)
    is_about_an_end = len(words) > 1 and any(marks_end(word, end) for word in words[:1] for end in ENDS)
    if _OTHER_FIGURES.intersection(words) and not _counts(words):
        return False
    if fit(title, "distance") or end_and_axis(title) or is_about_an_end:
        return False
    cells: list[Cell] = [cell for cell in table.labels_in(column)[:_SAMPLED_LABELS] if cell not in ("", *NOT_AVAILABLE)]
    return 2 * sum(map(is_number, cells)) > len(cells)


def _counts(words: list[str]) -> bool:
    """As in "no pallets" and "boxes per day", whose other words would speak against a flow."""
    return "per" in words or (len(words) > 1 and words[0] in ("no", "nr", "num", "number"))
