"""The native instance format: JSON."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from bnc.arrays import Floats
from bnc.data.attributes import ARRAYS, NEWEST_VERSION, Shape
from bnc.data.dataset import Dataset
from bnc.data.geography import euclidean_distances, evidently_geographic, great_circle_distances
from bnc.data.naming import NodeFinder, given_network, listed_nodes
from bnc.data.restrictions import Restrictions
from bnc.data.validation import LARGEST_NUMBER, checked_array, require_node_count
from bnc.errors import InputError
from bnc.io.cells.json_file import parse_json, require_format, to_json

FORMAT = "bnc-instance"
_ARRAYS = ("coordinates", "distance", "flow", *ARRAYS)
# The first format version of each field that version 1 lacks.
_SINCE = {role: attribute.since for role, attribute in ARRAYS.items() if attribute.since > 1}
_SINCE |= dict.fromkeys(("geographic", "candidates", "open_hubs", "open_links"), 2)
_FIELDS = tuple(dict.fromkeys(("format", "version", "name", "source", "names", "ids", *_ARRAYS, *_SINCE)))


def parse_native(text: str, source: str) -> Dataset:
    """Any version up to this release's. Errors name the file and the field."""
    document = parse_json(text, source)
    require_format(document, source, FORMAT, NEWEST_VERSION)
    try:
        return _dataset(document, Path(source).stem)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def native_text(data: Dataset, source: str | None = None) -> str:
    """`source` credits where the data came from."""
    document: dict[str, Any] = {"format": FORMAT, "version": 1, "name": data.name}
    if source:
        document["source"] = source
    if data.names:
        document["names"] = list(data.names)
    if data.names and data.ids:
        document["ids"] = list(data.ids)
    arrays = {"coordinates": data.coordinates, "distance": data.distance, "flow": data.flow, **data.values}
    for field in _ARRAYS:
        if (array := arrays.get(field)) is not None:
            plain = (array * data.distance_scale if field == "distance" else array).astype(object)
            plain[np.isinf(array)] = None
            document[field] = plain.tolist()
    if data.geographic and not evidently_geographic(data.coordinates, data.distance * data.distance_scale):
        document["geographic"] = True
    if (settled := data.restrictions).candidates is not None:
        document["candidates"] = [node + 1 for node in settled.candidates]
    if settled.open_hubs:
        document["open_hubs"] = [node + 1 for node in settled.open_hubs]
        document["open_links"] = [[k + 1, l + 1] for k, l in settled.open_links]
    document["version"] = max(_SINCE.get(field, 1) for field in document)
    return to_json(document)


def _dataset(document: dict[str, Any], default_name: str) -> Dataset:
    unknown = [field for field in document if field not in _FIELDS]
    notices = [f"Fields {unknown} are not read; the known ones are {', '.join(_FIELDS)}."] if unknown else []
    arrays = {field: _array(document[field], field) for field in _ARRAYS if document.get(field) is not None}
    if "flow" not in arrays or not {"distance", "coordinates"} & arrays.keys():
        raise InputError('an instance needs "flow", and one of "distance" and "coordinates"; add what is missing')
    if not isinstance(geographic := document.get("geographic", False), bool):
        raise InputError('"geographic" must be true or false')
    if "distance" not in arrays:
        shape = (len(arrays["flow"]), 2)
        points = checked_array(arrays["coordinates"], "coordinates", shape, least=-LARGEST_NUMBER)
        arrays["distance"] = (great_circle_distances if geographic else euclidean_distances)(points)
        notices.append(
            f"Distances are {'great-circle kilometres' if geographic else 'straight lines'} between the coordinates."
        )
    name = document.get("name") or default_name
    if not isinstance(name, str):
        raise InputError('"name" must be text')
    data = Dataset(
        name=name,
        names=_labels(document, "names"),
        ids=_labels(document, "ids"),
        geographic=geographic,
        notices=tuple(notices),
        coordinates=arrays.get("coordinates"),
        distance=arrays["distance"],
        flow=arrays["flow"],
        values={role: array for role, array in arrays.items() if role in ARRAYS},
    )
    geographic |= evidently_geographic(data.coordinates, data.distance)
    return replace(data, geographic=geographic, restrictions=_restrictions(document, data))


def _labels(document: dict[str, Any], field: str) -> tuple[str, ...] | None:
    labels = document.get(field)
    if labels is not None and not (isinstance(labels, list) and all(type(each) in (str, int) for each in labels)):
        raise InputError(f'"{field}" must be a list with one text for each node')
    return None if labels is None else tuple(map(str, labels))


def _restrictions(document: dict[str, Any], data: Dataset) -> Restrictions:
    candidates, hubs = (
        None if document.get(field) is None else listed_nodes(document[field], data.n, NodeFinder(data, field))
        for field in ("candidates", "open_hubs")
    )
    links = given_network(document.get("open_links") or (), NodeFinder(data, "open_links"), "open_links").links
    return Restrictions(candidates, hubs or (), links)


def _array(value: Any, field: str) -> Floats:
    """Strict about types: numpy would take true, "3" and a misplaced null for numbers."""
    if not isinstance(value, list):
        raise InputError(f'"{field}" must be a list with one entry for each node')
    require_node_count(len(value), field)
    is_vector = field in ARRAYS and ARRAYS[field].shape is Shape.PER_NODE
    null_is_infinite = field in ARRAYS and ARRAYS[field].infinite
    allowed = {int, float, type(None)} if null_is_infinite else {int, float}
    rows = [value] if is_vector else value
    width = 2 if field == "coordinates" else len(value)
    for number, row in enumerate(rows, 1):
        place = f"{field}, entry" if is_vector else f"{field}, row {number}, column"
        if not isinstance(row, list) or len(row) != width:
            raise InputError(f"{field}, row {number} must be a list of {width} numbers")
        if not set(map(type, row)) <= allowed:
            column = next(i for i, entry in enumerate(row) if type(entry) not in allowed)
            raise InputError(f"{place} {column + 1} is {repr(row[column])[:40]}; give a number")
    if null_is_infinite:
        rows = [[np.inf if entry is None else entry for entry in row] for row in rows]
    try:
        return np.array(rows[0] if is_vector else rows, float)
    except OverflowError:
        raise InputError(f"{field} holds a number that is too large; give one below {LARGEST_NUMBER:g}") from None
