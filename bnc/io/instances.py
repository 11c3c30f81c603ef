"""Reading an instance, with its side files."""

import os
from collections.abc import Callable
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from bnc.atomic import StrPath
from bnc.data.building import build_instance
from bnc.data.dataset import Dataset
from bnc.data.failure import is_failure_rule
from bnc.data.instance import Instance
from bnc.data.options import InstanceOptions, flag
from bnc.errors import InputError
from bnc.io.cells.node_index import NodeIndex
from bnc.io.datasets import Reader
from bnc.io.read_options import ReadOptions

_READ_OPTIONS = tuple(field.name for field in fields(ReadOptions))
OPTIONS = (*(field.name for field in fields(InstanceOptions)), *_READ_OPTIONS)
_SIDE_ROLES = {"hub_costs": "hub_cost", "link_costs": "link_cost", "failure": "failure"}


def read_instance(path: StrPath, **options: Any) -> Instance:
    """Reads an instance from a file of any format in docs/formats.md.

    It takes every option of `make_instance`, where costs and probabilities may also name files, and these:

        format=                     the layout of a text file, where the file does not settle it
        node_table=, distances=     files that go with a table or matrix of flows
        sheet=, column=             which to read for a role, as in column={"flow": "Tonnes"}
        decimal=                    "point" or "comma", where the numbers do not show it
        encoding=                   the code page of a file that is not Unicode
    """
    return read_with_data(path, options)[0]


def parse_file(path: StrPath, options: ReadOptions) -> tuple[Dataset, NodeIndex]:
    return Reader(options).dataset(path)


def read_with_data(
    path: StrPath,
    options: dict[str, Any],
    parse: Callable[[StrPath, ReadOptions], tuple[Dataset, NodeIndex]] = parse_file,
) -> tuple[Instance, Dataset]:
    """The instance, and the file's own data before any option. `parse` may be a cached `parse_file`."""
    reading = {name: value for name, value in options.items() if name in _READ_OPTIONS and value is not None}
    building = {name: _as_number(value) for name, value in options.items() if name not in _READ_OPTIONS}
    files = {name: options[name] for name in file_options(options)}
    checked = InstanceOptions(**building)
    read_options = ReadOptions(**reading)
    data, index = parse(path, read_options)
    reader = Reader(read_options)
    for name in sorted(files.keys() & _SIDE_ROLES):
        values = building[name] = reader.side_file(files[name], _SIDE_ROLES[name], index)
        needed = min(checked.nodes or data.n, data.n)
        if len(values) < needed or (len(values) > needed and checked.nodes is None):
            raise InputError(
                f"{files[name]}: it covers {len(values)} nodes, but {needed} are in use; "
                f"give {flag(name)} a file of that size, or cut both with --nodes"
            )
    instance = build_instance(replace(data, notices=(*data.notices, *reader.notices)), InstanceOptions(**building))
    # Whole paths, so that `check` finds the files from any folder.
    recorded = reading | {name: str(Path(file).resolve()) for name, file in files.items()}
    return replace(instance, options={**instance.options, **recorded}), data


def file_options(options: dict[str, Any]) -> list[str]:
    """The options whose values name files."""
    values = {name: _as_number(options.get(name)) for name in _SIDE_ROLES}
    values |= {name: options.get(name) for name in ("node_table", "distances")}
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
