"""GeoJSON points as a table of nodes, with their properties as columns."""

import re
from typing import Any

from bnc.errors import InputError
from bnc.io.cells.grid import Cell, Grid
from bnc.io.cells.json_file import parse_json
from bnc.io.cells.limits import MAX_CELLS
from bnc.io.cells.vocabulary import fit

_AXES = ("longitude", "latitude", "x", "y")


def parse_geojson(text: str, file: Grid) -> dict[str, Grid] | None:
    """`file` is an empty grid that stands for the file."""
    if text.lstrip()[0] != "{" or '"FeatureCollection"' not in text:
        return None
    document = parse_json(text, file.source)
    if document.get("type") != "FeatureCollection":
        return None
    features = document.get("features")
    if not isinstance(features, list) or not all(isinstance(feature, dict) for feature in features):
        raise InputError(f'{file.source}: "features" must be a list of GeoJSON features; mend the file')
    points = {
        number: each
        for number, each in enumerate(features, 1)
        if _part(each, "geometry").get("type", "Point") == "Point"
    }
    if not points:
        raise InputError(f"{file.source}: no Point features in it; export the places as points, or their centroids")
    if len(points) < len(features):
        file.note(f"{file.source}: features that are not points are left out ({len(features) - len(points):,}).")
    records = {number: {"id": each.get("id"), **_part(each, "properties")} for number, each in points.items()}
    given = dict.fromkeys(title for record in records.values() for title, value in record.items() if value is not None)
    titles = [title for title in given if not any(fit(title, axis) for axis in _AXES)]
    if len(titles) * len(points) > MAX_CELLS:
        raise InputError(f"{file.source}: more than the limit of {MAX_CELLS:,} values; give a smaller file")
    rows = []
    for number, point in points.items():
        position = _part(point, "geometry").get("coordinates")
        values = [*(position if isinstance(position, list) else ()), None, None][:2]
        rows.append((number, [_cell(value) for value in (*values, *map(records[number].get, titles))]))
    # Files from before RFC 7946 may name a projection.
    system = str(_part(_part(document, "crs"), "properties").get("name", "CRS84"))
    axes = _AXES[:2] if re.search(r"CRS84|\b(4326|4258|4269)$", system) else _AXES[2:]
    return {"nodes": file.part((*axes, *titles), [row for row in rows if any(row[1])], "feature")}


def _part(owner: dict[str, Any], name: str) -> dict[str, Any]:
    part = owner.get(name)
    return part if isinstance(part, dict) else {}


def _cell(value: object) -> Cell:
    return "" if value is None else " ".join(str(value).split())
