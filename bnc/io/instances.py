"""Reading an instance, with its side files."""

import os
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from bnc.atomic import StrPath
from bnc.data.arguments import described
from bnc.data.attributes import ARRAYS, ATTRIBUTES, Shape, shaped
from bnc.data.building import build_instance
from bnc.data.dataset import Dataset
from bnc.data.failure import is_failure_rule
from bnc.data.fingerprint import differing_parts, fingerprint
from bnc.data.instance import Instance
from bnc.data.labels import is_frame
from bnc.data.link_gaps import without_gaps
from bnc.data.naming import NodeFinder, listed_nodes
from bnc.data.options import InstanceOptions, flag, is_new_default
from bnc.errors import InputError
from bnc.io.bundled import here_or_bundled
from bnc.io.cells.node_index import NodeIndex
from bnc.io.datasets import Reader
from bnc.io.formats.spreadsheets import with_sheets_read
from bnc.io.locating import locate
from bnc.io.read_options import ReadOptions
from bnc.io.results.stored_solution import StoredSolution, read_links, read_solution

Parser = Callable[[StrPath, ReadOptions], tuple[Dataset, NodeIndex]]

_READ_OPTIONS = tuple(field.name for field in fields(ReadOptions))
OPTIONS = (*ATTRIBUTES, *_READ_OPTIONS)
_SIDE_ROLES = {attribute.name: role for role, attribute in ARRAYS.items()}
_REPLACING = {**_SIDE_ROLES, "link_cost_per_distance": "link_cost"}
_NODE_COLUMNS = {attribute.name: attribute.role for attribute in shaped(Shape.NODES)}
LINK_COST_OPTIONS = {"link_costs", "link_cost_per_distance"}
"""Either of them replaces the other."""
_NETWORKS = tuple(attribute.name for attribute in shaped(Shape.NETWORK))


def read_instance(path: StrPath | Any, **options: Any) -> Instance:
    """Reads an instance from a file of any format in docs/formats.md, or from a pandas or polars DataFrame with a row
    for each pair or shipment. A name such as "towns25.txt" or "ap25" finds a bundled instance or fetches a benchmark.

    It takes every option of `make_instance`, where all but plain numbers may also name files, and these:

        format=                     the layout of a text file, where the file does not settle it
        node_table=, distances=     files or DataFrames that go with a table or matrix of flows
        drop_unused_nodes=          leave out the nodes that no flow names
        roads=                      "one-way" or "two-way", for the rows of a road network
        count_rows=                 each row is one unit of flow
        skip_incomplete=            leave out rows with a blank end, or a place that the node table lacks
        pair_distance=              "shortest" or "median", where a pair's rows give several distances
        sheet=, column=             which to read for a role, as in column={"flow": "Tonnes"}
        decimal=                    "point" or "comma", where the numbers do not show it
        encoding=                   the code page of a file that is not Unicode
    """
    return read_located(path, options)


def read_located(
    path: StrPath | Any,
    options: dict[str, Any],
    defaults: Callable[[Dataset], dict[str, Any]] = lambda _: {},
    parse: Parser | None = None,
) -> Instance:
    """As `read_instance`, with the `defaults` and `parse` of `read_with_data`."""
    if not is_frame(path) and not isinstance(path, str | os.PathLike):
        raise InputError(
            f"read_instance takes a file's name or a pandas or polars DataFrame, and this is {described(path)}; "
            "for arrays, use make_instance"
        )
    notices: list[str] = []
    source = path if is_frame(path) else locate(path, notices.append)
    instance = read_with_data(source, options, parse or parse_file, defaults)[0]
    return replace(instance, notices=(*notices, *instance.notices))


def remade(
    instance: Instance, options: dict[str, Any], defaults: Callable[[Dataset], dict[str, Any]] = lambda _: {}
) -> Instance:
    """The instance from its own raw data, with `options` in place of those that it was made with."""
    if unusable := sorted(options.keys() & _READ_OPTIONS):
        raise InputError(f"{unusable[0]} says how to read a file, and an Instance has been read already; leave it out")
    if instance.recipe is None or differing_parts(fingerprint(instance), fingerprint(build_instance(*instance.recipe))):
        raise InputError(
            f"{instance.name} was changed after it was made, so it cannot be made again under other options; "
            "give those to make_instance"
        )
    data, earlier = instance.recipe
    kept = {
        name: value
        for name, value in earlier.given.items()
        if value is not None and not (np.isscalar(value) and value == ATTRIBUTES[name].default)
    }
    if options.keys() & LINK_COST_OPTIONS:
        kept = {name: value for name, value in kept.items() if name not in LINK_COST_OPTIONS}
    index = NodeIndex.of(data, data.name)
    return read_with_data(data.name, kept | options, lambda *_: (data, index), defaults)[0]


def parse_file(path: StrPath, options: ReadOptions) -> tuple[Dataset, NodeIndex]:
    """The raw data, before any cost option."""
    return Reader(options).dataset(path)


def remembering_parser() -> Parser:
    """A `parse_file` for one file, which reads it once for each way of reading it."""
    known: dict[tuple[object, ...], tuple[Dataset, NodeIndex]] = {}

    def parse(path: StrPath, options: ReadOptions) -> tuple[Dataset, NodeIndex]:
        way = tuple(id(value) if is_frame(value) else repr(value) for value in vars(options).values())
        if way not in known:
            known[way] = parse_file(path, options)
        return known[way]

    return parse


def read_with_data(
    path: StrPath,
    options: dict[str, Any],
    parse: Parser = parse_file,
    defaults: Callable[[Dataset], dict[str, Any]] = lambda _: {},
) -> tuple[Instance, Dataset]:
    """The instance, and the file's own data before any option.

    `parse` may be a cached `parse_file`. `defaults` gives options to add, once the data is known.
    """
    reading = {name: value for name, value in options.items() if name in _READ_OPTIONS and value is not None}
    building = {
        name: value if name in (*_NODE_COLUMNS, *_NETWORKS, "allocation") else _as_number(value)
        for name, value in options.items()
        if name not in _READ_OPTIONS
    }
    files = {name: options[name] for name in file_options(options)}
    checked = InstanceOptions(building, _READ_OPTIONS)
    read_options = ReadOptions(**reading)
    data, index = parse(path, read_options)
    reader = Reader(read_options)
    # The data's own gaps do not matter where an option replaces its values.
    replaced = {role for name, role in _REPLACING.items() if options.get(name) is not None}
    link_gaps = {role: gaps for role, gaps in data.link_gaps.items() if role not in replaced}
    for name in sorted(files.keys() & _SIDE_ROLES):
        role = _SIDE_ROLES[name]
        values, gaps = without_gaps(reader.side_file(files[name], role, index), str(files[name]), role)
        building[name] = values
        link_gaps |= gaps
        needed = min(checked.nodes or data.n, data.n)
        if len(values) < needed or (len(values) > needed and checked.nodes is None):
            raise InputError(
                f"{files[name]}: it covers {len(values)} nodes, but {needed} are in use; "
                f"give {flag(name)} a file of that size, or cut both with --nodes"
            )
    if _names_own_column(options.get("capacity")):
        if "capacity" not in data.values:
            raise InputError(
                data.capacity_fault or f"{index.source}: it has no capacities; give --capacity a number or a file"
            )
        building["capacity"] = data.values["capacity"]
    for name in building.keys() & _NODE_COLUMNS:
        building[name] = _chosen_nodes(name, building[name], name in files, data, reader)
    for role in sorted(read_options.column.keys() - data.named_columns - reader.named):
        raise InputError(
            f"{index.source}: no header has the column of --column '{role}={read_options.column[role]}'; correct it"
        )
    notices = (*data.notices, *reader.notices)
    for (file, role), sheet in reader.sheets_read.items():
        notices = with_sheets_read(notices, file, [sheet], role)
    for name in _NETWORKS:
        read = read_links if name == "candidate_links" else read_solution
        if name in files:
            building[name] = read(here_or_bundled(files[name]))
        elif is_frame(building.get(name)):
            building[name] = read(building[name])
        if isinstance(building.get(name), StoredSolution):
            notices = building[name].with_reading_notices(notices, data, flag(name))
            building[name] = building[name].network(data)
    instance = build_instance(
        replace(data, notices=notices, link_gaps=link_gaps, titles={**data.titles, **reader.titles}),
        InstanceOptions(defaults(data) | building),
    )
    # Whole paths, so that `check` finds the files from any folder.
    recorded = {name: value for name, value in reading.items() if not (is_frame(value) or is_new_default(name, value))}
    recorded |= {
        name: str(Path(file).resolve()) for name, file in files.items() if name not in (*_NODE_COLUMNS, *_NETWORKS)
    }
    notices = _without_folders(instance.notices, [path, *files.values()])
    return replace(instance, options={**instance.options, **recorded}, notices=notices), data


def _names_own_column(capacity: object) -> bool:
    return isinstance(capacity, str) and capacity.casefold() == "capacity"


def _without_folders(notices: tuple[str, ...], sources: list[Any]) -> tuple[str, ...]:
    """Notices name a file by its bare name, unless another file has that too. Errors keep the whole path."""
    paths = {str(source) for source in sources if isinstance(source, str | os.PathLike)}
    names = Counter(Path(path).name for path in paths)
    for path in sorted(paths, key=len, reverse=True):
        if names[Path(path).name] == 1:
            notices = tuple(notice.replace(path, Path(path).name) for notice in notices)
    return notices


def _chosen_nodes(option: str, value: Any, is_file: bool, data: Dataset, reader: Reader) -> Any:
    """A file becomes its nodes, and the name of the node table's own column becomes None."""
    if is_file:
        from bnc.io.formats.node_lists import listed_labels

        find = NodeFinder(data, str(value))
        labels = listed_labels(reader.grids(value, flag(option)), _NODE_COLUMNS[option], reader.options.column)
        nodes = [find(entry.label, entry.place) for entry in labels]
        reader.notices += find.notices
        reader.sheets_read |= {(str(value), flag(option)): entry.sheet for entry in labels if entry.sheet}
        return nodes
    if not isinstance(value, str) or value == ("all" if option == "candidates" else "none"):
        return value
    in_table = {"candidates": data.restrictions.candidates is not None, "open_hubs": data.restrictions.open_hubs}.get(
        option
    )
    if in_table and value.casefold() == _NODE_COLUMNS[option]:
        return None
    try:
        listed_nodes(value, data.n, NodeFinder(data, flag(option)))
    except InputError:
        if Path(value).suffix[1:].isalpha() and "," not in value:
            raise InputError(f"{flag(option)} {value}: no such file or node; check the name and the folder") from None
        raise
    return value


def file_options(options: Mapping[str, Any], folder: Path = Path()) -> list[str]:
    """The options whose values name files. A list of nodes is one if `folder` has a file of that name."""
    values = {name: _as_number(options.get(name)) for name in _SIDE_ROLES}
    values |= {name: options.get(name) for name in ("node_table", "distances", *_NETWORKS)}
    if _names_own_column(values["capacity"]):
        del values["capacity"]
    for name in options.keys() & _NODE_COLUMNS:
        if isinstance(value := options[name], os.PathLike) or (
            isinstance(value, str) and os.path.isfile(folder / value)  # noqa: PTH113 - Path raises on a long list
        ):
            values[name] = value
    return [
        name
        for name, value in values.items()
        if isinstance(value, str | os.PathLike) and not (name == "failure" and is_failure_rule(str(value)))
    ]


def _as_number(value: Any) -> Any:
    """Flags that take a number or a file arrive as text, and so does infinity from JSON."""
    try:
        return float(value) if isinstance(value, str) else value
    except ValueError:
        return value
