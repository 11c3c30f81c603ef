"""Reading a solution back, or a network that someone typed: only `hubs` and `links` are needed."""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from bnc.atomic import StrPath
from bnc.data.dataset import Dataset
from bnc.data.fingerprint import differing_parts, fingerprint
from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.data.naming import node_finder
from bnc.data.network import Network
from bnc.errors import InputError
from bnc.io.cells.json_file import parse_json, require_format
from bnc.io.cells.text import decode, read_bytes
from bnc.io.datasets import Reader
from bnc.io.read_options import ReadOptions
from bnc.io.results.solution_file import FORMAT, VERSION
from bnc.verify.checker import Verdict, check, cost_differences

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_COST_PARTS = ("hubs", "links", "routing")


@dataclass(frozen=True)
class StoredSolution:
    """A solution file at `source`. `document` is all of it, as JSON gives it, with nodes numbered from 1.

    `places` says where a table of links names each node.
    """

    source: str
    document: Mapping[str, Any]
    places: Mapping[str, str] = field(default_factory=dict, repr=False, compare=False)

    @property
    def options(self) -> Mapping[str, Any]:
        """The options that it was solved with."""
        return self.document.get("options") or {}

    def network(self, instance: Instance | Dataset) -> Network:
        """The stored network; `instance` gives the numbers of nodes that it lists by name."""
        return Network(*self._listed(instance))

    def foreign_parts(self, instance: Instance) -> list[str]:
        """The parts of `instance` that are not the ones that were solved."""
        return differing_parts(self.document.get("fingerprint") or {}, fingerprint(instance))

    def check(self, instance: Instance, model: Model | None = None) -> Verdict:
        """Checks the network, under the recorded model by default, and all that the file says about it."""
        hubs, links = self._listed(instance)
        model = model or Model.from_options(self.options)
        verdict = check(instance, Network(hubs, links), model)
        problems = [f"hub {hub + 1} is listed twice" for hub, count in Counter(hubs).items() if count > 1]
        problems += [f"link {k + 1}-{l + 1} is listed twice" for (k, l), count in Counter(links).items() if count > 1]
        if parts := self.foreign_parts(instance):
            problems.append(
                f"the solution belongs to another instance, or other options: the {', '.join(parts)} differ"
            )
        problems += verdict.problems
        totals = {part: self.document.get(part) for part in ("objective", "bound")}
        claimed = {**(self.document.get("costs") or {}), **totals}
        stated = {part: claimed[part] for part in (*_COST_PARTS, *totals) if claimed.get(part) is not None}
        # The expected model states an upper bound as its objective.
        doubt = stated.get("objective", 0) - stated.get("bound", float("inf")) if model.kind == "expected" else 0
        return replace(verdict, problems=(*problems, *cost_differences(stated, verdict, max(doubt, 0))))

    def _listed(self, instance: Instance | Dataset) -> tuple[list[int], list[tuple[int, int]]]:
        hubs, links = self.document.get("hubs"), self.document.get("links")
        if hubs is None or links is None:
            raise InputError(f'{self.source}: it holds no network; give a file with "hubs" and "links"')
        ends = [sorted(self._node(end, instance) for end in link) for link in links]
        return [self._node(hub, instance) for hub in hubs], [(k, l) for k, l in ends]

    def _node(self, entry: int | str, instance: Instance | Dataset) -> int:
        if isinstance(entry, int):
            return entry - 1
        return node_finder(instance.n, instance.names, self.places.get(entry, self.source))(entry)

    def loop_warnings(self, instance: Instance) -> list[str]:
        """For a typed network, in which loops are easily forgotten."""
        network = self.network(instance)
        loopless = [hub for hub in network.hubs if 0 <= hub < instance.n and (hub, hub) not in network.links]
        if "status" in self.document or not loopless:
            return []
        name = instance.name_of(loopless[0])
        return [
            f"Warning: {self.source} has no loop at {len(loopless)} of its {len(network.hubs)} hubs, so no flow can "
            f"pass through such a hub alone, which makes it look dearer. If flow does, add a link like {name},{name}."
        ]


def read_solution(path: StrPath) -> StoredSolution:
    """Reads a solution file, JSON with only `hubs` and `links`, or a CSV file or sheet of links (From, To)."""
    source, content = str(path), read_bytes(path)
    text = "" if content.startswith(_WORKBOOKS) else decode(content, source, [])
    if not (text.lstrip().startswith(("{", "[")) or source.lower().endswith(".json")):
        return _typed_network(source)
    document = parse_json(text, source)
    require_format(document, source, FORMAT, VERSION)
    expected: dict[str, tuple[Callable[[object], bool], str]] = {
        "hubs": (_is_node_list, "a list of node numbers, such as [3, 11]"),
        "links": (_is_link_list, "a list of pairs of node numbers, such as [[3, 3], [3, 11]]"),
        "objective": (_is_number, "a number"),
        "bound": (_is_number, "a number"),
        "costs": (_is_number_table, "an object of numbers"),
        "fingerprint": (_is_number_table, "an object of numbers"),
        "options": (lambda value: isinstance(value, dict), "an object"),
    }
    for name, (is_valid, description) in expected.items():
        if document.get(name) is not None and not is_valid(document[name]):
            raise InputError(f'{source}: "{name}" must be {description}; correct it')
    try:
        Model.from_options(document.get("options") or {})
    except InputError as error:
        raise InputError(f'{source}, "options": {error}') from None
    return StoredSolution(source, document)


def _typed_network(source: str) -> StoredSolution:
    from bnc.io.formats.node_lists import linked_labels

    rows = linked_labels(Reader(ReadOptions()).grids(source))
    places = {label: place for row in reversed(rows) for label, place in row}
    # A link may be listed in both directions.
    links = {
        frozenset(label.casefold() for label, _ in row): [label for label, _ in row] for row in rows if len(row) == 2
    }
    hubs = {label.casefold(): label for row in rows for label, _ in row}
    return StoredSolution(source, {"hubs": list(hubs.values()), "links": list(links.values())}, places)


def _is_number(value: object) -> bool:
    return (type(value) is float and math.isfinite(value)) or (type(value) is int and abs(value) < 1e300)


def _is_number_table(value: object) -> bool:
    return isinstance(value, dict) and all(map(_is_number, value.values()))


def _is_node_list(value: object) -> bool:
    return isinstance(value, list) and all(type(node) in (int, str) for node in value)


def _is_link_list(value: object) -> bool:
    return isinstance(value, list) and all(_is_node_list(link) and len(link) == 2 for link in value)
