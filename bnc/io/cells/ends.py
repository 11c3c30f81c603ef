"""Which two columns name the ends of a row, where an export has many that speak of them."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from bnc.io.cells.grid import Cell
from bnc.io.cells.vocabulary import fit, marks_end, phrases, title_words

ENDS = ("origin", "destination")

_LABEL_WORDS = ("name", "", "code", "cd", "id", "no", "number")
"""What may follow a place in a title, the most readable first."""
_PLACE_WORDS = phrases(
    "node, city, town, site, location, loc, zone, taz, station, stn, dock, depot, terminal, airport, port, place,"
    "stop, hub, branch, facility, warehouse, plant, point, area, region, zip, postcode, postal, tract, census,"
    "community, c"
)
_DATE_OR_TIME = re.compile(r"\d{4}[-/.]\d\d?[-/.]\d\d?\b|\d\d?([-/.])\d\d?\1\d{4}\b|\d\d?:\d\d\b|\d{4}-\d\d-\d\dT")


class EndPair(NamedTuple):
    """Two columns whose titles differ only in the words that `marks` the ends."""

    origin: int
    destination: int
    marks: tuple[str, str]
    place: tuple[str, ...]
    """Their other words, but for the `label`."""
    label: str


def holds_times(column: int, below: Sequence[Sequence[Cell]]) -> bool:
    """Whether the first rows have only dates or times there."""
    cells = [str(row[column]) for row in below if column < len(row) and row[column] != ""]
    return bool(cells) and all(map(_DATE_OR_TIME.match, cells))


def end_pairs(header: Sequence[Cell], below: Sequence[Sequence[Cell]]) -> list[EndPair]:
    """Such as start_station_name and end_station_name, the likeliest first. Times and coordinates are no places."""
    sides: list[dict[tuple[str, ...], list[tuple[int, str]]]] = [{}, {}]
    for column, title in enumerate(header):
        words = title_words(title)
        for side, end in zip(sides, ENDS, strict=True):
            mark = next((word for word in (*words[:1], *words[-1:]) if marks_end(word, end)), None)
            if mark and not holds_times(column, below):
                rest = list(words)
                rest.remove(mark)
                side.setdefault(tuple(rest), []).append((column, mark))
    pairs = []
    for rest_words, origins in sides[0].items():
        destinations = sides[1].get(rest_words, [])
        place = tuple(word for word in rest_words if word not in _LABEL_WORDS)
        if not set(place) <= _PLACE_WORDS or len(origins) != len(destinations):
            continue
        label = next((word for word in rest_words if word in _LABEL_WORDS), "")
        for (origin, first), (destination, second) in zip(origins, destinations, strict=True):
            if origin != destination:
                pairs.append(EndPair(origin, destination, (first, second), place, label))

    def rank(pair: EndPair) -> tuple[bool, int, int]:
        is_usual = fit(header[pair.origin], "origin") == fit(header[pair.destination], "destination") > 1
        return not is_usual, len(pair.place), _LABEL_WORDS.index(pair.label)

    return sorted(pairs, key=rank)


def evident_pair(pairs: Sequence[EndPair], header: Sequence[Cell]) -> EndPair | None:
    """The first, unless another names other places just as well, as shipper does beside origin."""
    if not pairs:
        return None
    first = pairs[0]

    def is_rival(pair: EndPair) -> bool:
        if fit(header[pair.origin], "origin") < fit(header[first.origin], "origin"):
            return False
        return pair.marks != first.marks or (len(pair.place) == len(first.place) and pair.place != first.place)

    return None if any(map(is_rival, pairs[1:])) else first
