"""What people call their columns and sheets."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import pairwise

from bnc.data.attributes import ATTRIBUTES
from bnc.data.keys import key
from bnc.errors import InputError
from bnc.io.cells.grid import Cell


def phrases(text: str) -> frozenset[str]:
    """Those between its commas."""
    return frozenset(phrase.strip() for phrase in text.split(",") if phrase)


_DECLARED = {attribute.role: attribute.headers for attribute in ATTRIBUTES.values() if attribute.role}


# A role's clear words fit anywhere in a title. Its short ones fit only as the whole title.
_CLEAR = {
    **{role: phrases(headers.clear) for role, headers in _DECLARED.items()},
    "origin": phrases("origin, orig, source, src, sender, shipper, origen, origine, herkunft, quelle"),
    "destination": phrases("destination, dest, dst, target, sink, receiver, consignee, destino, ziel"),
    "flow": phrases(
        "flow, flows, demand, demands, volume, traffic, quantity, qty, packages, parcels, shipments, passengers, pax,"
        "trips, tonnage, wij, menge, nachfrage, flujo, demanda, flux, demande"
    ),
    "distance": phrases(
        "distance, distances, dist, mileage, dij, cij, var cost, varcost, variable cost, unit cost, transport cost,"
        "entfernung, distanz, distancia"
    ),
    "latitude": phrases("latitude, lat, breitengrad, latitud"),
    "longitude": phrases("longitude, lon, long, lng, langengrad, longitud"),
    "x": phrases("easting, xcoord"),
    "y": phrases("northing, ycoord"),
}
_SHORT = {
    **{role: phrases(headers.short) for role, headers in _DECLARED.items()},
    "origin": phrases("from, fromnode, fromzone, o, i, start, departure, init, tail, von, de"),
    "destination": phrases("to, tonode, tozone, d, j, end, arrival, term, head, nach"),
    "flow": phrases(
        "w, od, o d, amount, weight, load, tons, tonnes, units, pallets, orders, value, count, freq, obs value"
    ),
    "distance": phrases("km, kilometres, kilometers, miles, mi, length, c"),
    "directed": phrases("directed, is directed, oneway, one way, is oneway"),
    "x": phrases("x"),
    "y": phrases("y"),
    "id": phrases("id, node id, city id, site id, location id, no, nr, number, index, code, node number, iata"),
    "name": phrases(
        "name, names, node, nodes, city, town, site, location, place, label, hub, depot, airport, station, zone,"
        "node name, city name, site name, location name, hub name, stadt, ort, ville, ciudad"
    ),
}
_FILLERS = phrases("node, city, town, site, location, zone, id, name, code, matrix, table, coord, coordinate, km, m")
# In "fixed link cost", the fixed cost is not a hub's; "origin latitude" is not the origin.
_EXCLUDED = {
    **{role: phrases(headers.foreign) for role, headers in _DECLARED.items()},
    "flow": phrases("free, time, id"),
    "origin": _CLEAR["latitude"] | _CLEAR["longitude"] | {"x", "y"},
    "destination": _CLEAR["latitude"] | _CLEAR["longitude"] | {"x", "y"},
}
# These mark an end only where another title has the opposite mark.
_PAIRED_MARKS = {
    "origin": phrases("pickup, pu, dep, load, loading, collection, starting, begin, ori"),
    "destination": phrases("dropoff, do, arr, unload, unloading, delivery, ending, stop, des"),
}
_END_MARKS = ({"1", "2"}, {"0", "1"}, {"a", "b"})
# R's long tables start with Var1 and Var2, and pandas' with level_0 and level_1.
_PLACES = phrases("node, city, town, site, location, zone, id, name, code, airport, port, station, place, var, level")
_EXACT = 2
_PARTIAL = 1


def fit(title: Cell, role: str) -> int:
    """How well a column's or sheet's title fits a role; 0 if not at all."""
    if not isinstance(title, str) or len(title) > 100:
        return 0
    words = title_words(title)
    bare = title_words(re.sub(r"[(\[].*", "", title))
    if _EXCLUDED.get(role, frozenset()).intersection(words):
        return 0
    clear = _CLEAR.get(role, frozenset())
    cores = {" ".join(bare)}
    if role not in ("id", "name"):
        cores.add(" ".join(word for word in bare if word not in _FILLERS))
    if cores & (clear | _SHORT.get(role, frozenset())):
        return _EXACT
    has_clear_phrase = any(f" {phrase} " in f" {' '.join(words)} " for phrase in clear)
    return _PARTIAL if has_clear_phrase else 0


def choose(titles: Sequence[Cell], role: str, wanted: str | None, flag: str, where: str) -> int | None:
    """The index of the title that `wanted` names, or else of the only one that fits the role best."""
    if wanted is not None:
        fitting = [index for index, title in enumerate(titles) if key(title) == key(wanted)]
    else:
        fits = [fit(title, role) for title in titles]
        fitting = [index for index, value in enumerate(fits) if value == max(fits) > 0]
    if role in ("name", "id"):
        fitting = [index for index in fitting if key(titles[index]) == role] or fitting
    if len(fitting) > 1:
        names = [str(titles[index]) for index in fitting]
        remedy = f"choose with {flag} '{role}={names[0]}'" if len(set(map(key, names))) > 1 else "rename one"
        raise InputError(f"{where}: {' and '.join(map(repr, names))} could each be the {role}; {remedy}")
    return fitting[0] if fitting else None


def numbered_ends(titles: Sequence[Cell]) -> dict[str, int]:
    """The origin's and destination's columns where only a mark tells them apart: node1 and node2, city_a and city_b."""
    words = list(map(title_words, titles))
    if not any(fit(title, end) for title in titles for end in ("origin", "destination")):
        for column, (first, second) in enumerate(pairwise(words)):
            stem = first[:-1]
            twins = stem and stem == second[:-1] and {first[-1], second[-1]} in _END_MARKS
            if twins and stem[-1] in _PLACES and sum(each[:-1] == stem for each in words) == 2:
                origin, destination = (column, column + 1) if first < second else (column + 1, column)
                return {"origin": origin, "destination": destination}
        letters = len(words) == 4 and all(len(str(title)) <= 2 for title in titles[:2])
        if letters and all(any(fit(title, role) for title in titles[2:]) for role in ("flow", "distance")):
            return {"origin": 0, "destination": 1}
    return {}


def marks_end(word: str, end: str) -> bool:
    """Whether a word of a title says that the column is about this end of a row: "origin" or "destination"."""
    return word in _CLEAR[end] or word in _SHORT[end] or word in _PAIRED_MARKS[end]


def names_zones(title: Cell) -> bool:
    """Whether a column holds zones, as in zone_id or o_zone_id, as opposed to the nodes of a road network."""
    return any(word in ("zone", "taz", "fromzone", "tozone") for word in title_words(title))


def end_and_axis(title: Cell) -> tuple[str, str] | None:
    """For a title such as start_lat or DestinationLongitude: which end of a row it places, and along which axis."""
    words = title_words(title)
    for axis in ("longitude", "latitude", "x", "y"):
        rest = [word for word in words if not fit(word, axis)]
        if len(rest) == len(words) - 1:
            for end, marks in (("origin", ("1", "a")), ("destination", ("2", "b"))):
                if any(word in marks or marks_end(word, end) for word in rest):
                    return end, axis
    return None


def is_total(cell: Cell) -> bool:
    """Whether it is the label of a row or column of sums."""
    # "All" is pandas' margin, but "ALL" is an airport.
    return cell == "All" or key(cell).rstrip(":") in ("total", "totals", "grand total", "sum", "summe", "gesamt")


def title_words(title: Cell) -> list[str]:
    """In small letters without accents, however they are joined: PULocationID gives pu, location and id."""
    if not isinstance(title, str):
        return []
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", title)
    plain = unicodedata.normalize("NFKD", spaced).encode("ascii", "ignore").decode().lower()
    return re.findall(r"[a-z]+|\d+", re.sub(r"(pick|drop)[^a-z]+(up|off)", r"\1\2", plain))
