"""GeoJSON points or polygons as a table of nodes, with their properties as columns."""

import re
from typing import Any

import numpy as np

from bnc.arrays import Floats
from bnc.data.geography import longitudes_near
from bnc.data.keys import key
from bnc.data.validation import LARGEST_NUMBER
from bnc.errors import InputError
from bnc.io.cells.grid import Cell, Grid
from bnc.io.cells.json_file import parse_json
from bnc.io.cells.limits import MAX_CELLS
from bnc.io.cells.vocabulary import fit

_CROSSING = 270
_AXES = ("longitude", "latitude", "x", "y")
# OGC's names for degrees, and EPSG's most common codes for them.
_IN_DEGREES = re.compile(r"CRS:*(84|83|27)|\b(4326|4258|4269|4283|4267|4167|4612|4617|4674|4490|6318|6668|7844)$")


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
    places = _of_shapes(features, ("Point",)) or _of_shapes(features, ("Polygon", "MultiPolygon"))
    if not places:
        raise InputError(f"{file.source}: no Point or Polygon features in it; export the places as one of those")
    if len(places) < len(features):
        file.note(f"{file.source}: features of other shapes are left out ({len(features) - len(places):,}).")
    positions = {number: _position(feature, number, file) for number, feature in places.items()}
    records = {number: _record(feature) for number, feature in places.items()}
    given = dict.fromkeys(title for record in records.values() for title, value in record.items() if value is not None)
    titles = [title for title in given if not any(fit(title, axis) for axis in _AXES)]
    if len(titles) * len(places) > MAX_CELLS:
        raise InputError(f"{file.source}: more than the limit of {MAX_CELLS:,} values; give a smaller file")
    rows = [
        (number, [_cell(value) for value in (*positions[number], *map(record.get, titles))])
        for number, record in records.items()
    ]
    axes = _AXES[:2] if _is_in_degrees(document, list(positions.values()), file) else _AXES[2:]
    return {"nodes": file.part((*axes, *titles), [row for row in rows if any(row[1])], "feature")}


def _of_shapes(features: list[dict[str, Any]], shapes: tuple[str, ...]) -> dict[int, dict[str, Any]]:
    """By number. A feature without a geometry goes along, so that its missing position is reported."""
    kinds = [_part(feature, "geometry").get("type") for feature in features]
    if not any(kind in shapes for kind in kinds):
        return {}
    return {at + 1: features[at] for at, kind in enumerate(kinds) if kind is None or kind in shapes}


def _record(feature: dict[str, Any]) -> dict[str, Any]:
    """Its own id gives way to a property of that name, but flows may still use it."""
    properties = _part(feature, "properties")
    title = "feature id" if any(key(each) == "id" for each in properties) else "id"
    return {title: feature.get("id"), **properties}


def _position(feature: dict[str, Any], number: int, file: Grid) -> list[Any]:
    geometry = _part(feature, "geometry")
    coordinates = geometry.get("coordinates")
    if geometry.get("type", "Point") == "Point":
        return [*(coordinates if isinstance(coordinates, list) else ()), None, None][:2]
    file.note(f"{file.source}: each polygon stands as a node at its centre of area.")
    try:
        return _centre_of_area([coordinates] if geometry["type"] == "Polygon" else coordinates)
    except (TypeError, ValueError, IndexError, KeyError, OverflowError):
        raise InputError(f"{file.source}, feature {number}: its rings are not lists of positions; mend it") from None


def _centre_of_area(polygons: Any) -> list[float]:
    """By the shoelace formula. Each polygon is its outline, followed by its holes."""
    rings = [
        (np.array([point[:2] for point in ring], float), at > 0) for each in polygons for at, ring in enumerate(each)
    ]
    points = np.vstack([ring for ring, _ in rings])
    if not (np.abs(points) < LARGEST_NUMBER).all():
        raise ValueError
    in_degrees = bool((np.abs(points) <= (180, 90)).all())
    if in_degrees:
        _join_across_antimeridian([ring for ring, _ in rings])
        points = np.vstack([ring for ring, _ in rings])
    total_area = 0.0
    moment = np.zeros(2)
    for ring, is_hole in rings:
        here = ring - points[0]
        following = np.roll(here, -1, axis=0)
        triangles = (here[:, 0] * following[:, 1] - following[:, 0] * here[:, 1]) / 2
        triangles *= np.sign(triangles.sum()) * (-1 if is_hole else 1)
        total_area += triangles.sum()
        moment += triangles @ (here + following) / 3
    centre = points[0] + moment / total_area if total_area > 0 else points.mean(axis=0)
    if in_degrees:
        centre[0] = longitudes_near(centre[0], 0)
    return [float(value) for value in centre]


def _join_across_antimeridian(rings: list[Floats]) -> None:
    """Moves longitudes by whole turns, in place, so that each ring is in one piece and near the widest one."""
    for ring in rings:
        # An edge from -180 to 180 runs along a pole. One that is nearly as long takes the short way round.
        steps = np.diff(ring[:, 0])
        crosses = (np.abs(steps) > _CROSSING) & (np.abs(steps) < 360)
        ring[1:, 0] -= 360 * np.cumsum(np.sign(steps) * crosses)
    widest = max(rings, key=lambda ring: np.ptp(ring[:, 0]))
    middle = (widest[:, 0].min() + widest[:, 0].max()) / 2
    for ring in rings:
        ring[:, 0] += longitudes_near(ring[:, 0].mean(), middle) - ring[:, 0].mean()


def _is_in_degrees(document: dict[str, Any], positions: list[list[Any]], file: Grid) -> bool:
    """Files from before RFC 7946 may name another system. A projection's metres hardly ever fit on the globe."""
    system = str(_part(_part(document, "crs"), "properties").get("name", "CRS84"))
    if _IN_DEGREES.search(system):
        return True
    numbers = [position for position in positions if all(type(value) in (int, float) for value in position)]
    fits = all(abs(x) <= 360 and abs(y) <= 90 for x, y in numbers)
    in_degrees = fits and any(value % 1 for position in numbers for value in position)
    if in_degrees:
        file.note(
            f"{file.source}: positions in {system} are taken as degrees (--column x=longitude --column y=latitude)."
        )
    else:
        file.note(f"{file.source}: positions in {system} are taken as flat (--column longitude=x --column latitude=y).")
    return in_degrees


def _part(owner: dict[str, Any], name: str) -> dict[str, Any]:
    part = owner.get(name)
    return part if isinstance(part, dict) else {}


def _cell(value: object) -> Cell:
    return "" if value is None else " ".join(str(value).split())
