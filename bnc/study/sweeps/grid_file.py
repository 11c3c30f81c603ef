"""A sweep's grid, from TOML.

A list is an axis, and the runs are every combination of the axes. A list of tables, under any name
that is not an option's, is an axis whose steps set several options at once; tables nest.
"""

import hashlib
import json
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from math import prod
from pathlib import Path
from typing import Any

from bnc.data.fingerprint import fingerprint
from bnc.data.instance import Instance
from bnc.data.model import MODELS, OWN_OPTIONS, Model
from bnc.data.network import Network, NodeId
from bnc.data.solution import Solution
from bnc.errors import InputError
from bnc.io.bundled import bundled_instance
from bnc.io.cells.json_file import require_format
from bnc.io.cells.text import decode, read_bytes
from bnc.io.instances import OPTIONS, file_options
from bnc.study.sweeps.jobs import SOLVE_OPTIONS

GRID_OPTIONS = ("instance", *SOLVE_OPTIONS, *OPTIONS)
MAX_RUNS = 1_000_000
_TABLE_VALUED = ("sheet", "column")
_NODE_LISTS = ("candidates", "open_hubs", "exclude_hubs")


@dataclass(frozen=True)
class GridRun:
    """One combination of the axes, with the `files` that its options name."""

    id: str
    """Changes with the options and with the content of the files, but not with their folder."""
    options: Mapping[str, Any]
    """As the grid writes them."""
    files: Mapping[str, Path]
    instance: Instance | None = None
    """Where the grid gives one from Python, in place of a file."""


def read_grid(path: Path, data_folder: Path | None = None) -> list[GridRun]:
    """Relative paths start at `data_folder`, or else at the grid's own folder."""
    try:
        document = tomllib.loads(decode(read_bytes(path), str(path), []))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{path}: not valid TOML: {error}; correct it") from None
    return grid_runs(document, str(path), data_folder or path.parent)


def grid_runs(document: Mapping[str, Any], source: str, folder: Path) -> list[GridRun]:
    """Every distinct run of a grid. Options that a run's model ignores do not make it distinct."""
    require_format(document, source, "bnc-grid", 1)
    document = {name: value for name, value in document.items() if name not in ("format", "version")}
    digest = cache(_content_digest)
    sums_of = cache(fingerprint)
    runs = {}
    for options in _expand(document, source):
        if not isinstance(options.get("instance"), str | Instance):
            raise InputError(f'{source}: a run has no instance; add a line such as instance = ["a.json", "b.json"]')
        unused = set(OWN_OPTIONS).difference(MODELS.get(str(options.get("model", Model.kind)), ()))
        options = {name: value for name, value in options.items() if name not in unused}
        instance = options["instance"] if isinstance(options["instance"], Instance) else None
        named = file_options(options, folder) if instance else ("instance", *file_options(options, folder))
        files = {name: _resolve(options[name], folder) for name in named}
        contents: dict[str, object] = {name: digest(file) for name, file in files.items()}
        if instance:
            options["instance"] = instance.name
            contents["instance"] = [sums_of(instance), dict(instance.options)]
        identity = json.dumps([options, contents], sort_keys=True, default=str)
        run = GridRun("r" + hashlib.sha256(identity.encode()).hexdigest()[:16], options, files, instance)
        runs[run.id] = run
    return list(runs.values())


def axis_notices(runs: Sequence[GridRun]) -> Iterator[str]:
    """A list of nodes is an axis like any other list, which is rarely what was meant."""
    for name in _NODE_LISTS:
        steps = [run.options[name] for run in runs if name in run.options and name not in run.files]
        singles = {str(step) for step in steps if isinstance(step, str | int) and "," not in str(step)}
        singles -= {"all", "none"}
        if len(singles) > 1:
            first, second = sorted(singles)[:2]
            yield (
                f"{name} is a list, so each run takes one of its entries. For all of them in every run, "
                f'write {name} = "{first},{second}".'
            )


def _plain(value: Any) -> Any:
    """As a grid's file would have it: paths as text, and a network's nodes as numbers from 1."""
    if isinstance(value, NodeId):
        return value + 1
    if isinstance(value, Network | Solution):
        return _plain(value.links)
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    return str(value) if isinstance(value, Path) else value


def _steps(name: str, value: Any) -> list[Any]:
    """An axis has a step for each entry. The hubs of a network are one step, since they belong together."""
    listed = list(value) if isinstance(value, list | tuple | range | set) else [value]
    if name in _NODE_LISTS:
        listed = [getattr(step, "hubs", step) for step in listed]
        if listed and all(isinstance(step, NodeId) for step in listed):
            listed = [listed]
    return [_plain(step) for step in listed]


def _expand(table: Mapping[str, Any], where: str) -> list[dict[str, Any]]:
    """Options in a nested table take precedence over those around it."""
    axes: list[list[dict[str, Any]]] = []
    nested: list[list[dict[str, Any]]] = []
    for key, value in table.items():
        name = key.replace("-", "_")
        steps = _steps(name, value)
        if not steps:
            raise InputError(f"{where}: {key} is an empty list, which leaves no runs; fill it or remove it")
        tables = all(isinstance(step, dict) for step in steps)
        if name in GRID_OPTIONS and tables == (name in _TABLE_VALUED):
            axes.append([{name: step} for step in steps])
        elif tables:
            nested.append(
                [run for number, step in enumerate(steps, 1) for run in _expand(step, f"{where}, {key} {number}")]
            )
        else:
            close = get_close_matches(name, GRID_OPTIONS, 1)
            remedy = f"did you mean {close[0]}?" if close else f"choose from {', '.join(GRID_OPTIONS)}"
            raise InputError(f"{where}: {key} is not an option, or has the wrong kind of value; {remedy}")
    if prod(map(len, axes + nested)) > MAX_RUNS:
        raise InputError(f"{where}: more than the limit of {MAX_RUNS:,} runs; split the grid")
    runs: list[dict[str, Any]] = [{}]
    for axis in axes + nested:
        runs = [run | step for run in runs for step in axis]
    return runs


def _resolve(name: str, folder: Path) -> Path:
    return folder / name if (folder / name).exists() else bundled_instance(name) or folder / name


def _content_digest(path: Path) -> str | None:
    try:
        return hashlib.sha256(read_bytes(path)).hexdigest()
    except InputError:
        return None
