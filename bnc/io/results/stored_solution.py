"""Reading a solution back, or a network that someone typed: only `hubs` and `links` are needed."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import combinations_with_replacement
from pathlib import Path
from typing import Any

from bnc.atomic import StrPath, require_path
from bnc.data.allocation import is_unsaid
from bnc.data.arguments import as_instance, as_model
from bnc.data.attributes import NEWEST_VERSION
from bnc.data.dataset import Dataset
from bnc.data.fingerprint import differing_parts, fingerprint
from bnc.data.in_force import in_force
from bnc.data.instance import Instance
from bnc.data.keys import key
from bnc.data.labels import is_frame
from bnc.data.model import Model
from bnc.data.naming import NodeFinder
from bnc.data.network import Network
from bnc.data.solution import Solution
from bnc.data.spokes import has_own_loops, spoke_notices, with_spokes
from bnc.engine import Status
from bnc.errors import InputError
from bnc.io.cells.archives import is_workbook, unpacked
from bnc.io.cells.json_file import parse_json, require_format
from bnc.io.cells.text import decode, read_bytes
from bnc.io.datasets import Reader
from bnc.io.formats.spreadsheets import with_sheets_read
from bnc.io.read_options import ReadOptions
from bnc.io.results.solution_file import FORMAT
from bnc.verify.checker import Verdict, check, cost_differences

_COST_PARTS = ("hubs", "links", "routing")
# What a change of model usually brings with it.
_FAILURE_PARTS = ("failure probabilities", "hub failure probabilities", "lost costs")


@dataclass(frozen=True)
class StoredSolution:
    """A solution file at `source`. `document` is all of it, as JSON gives it, with nodes numbered from 1.

    `places` says where a table of links names each node, and `sheets` which of a workbook's were read.
    """

    source: str
    document: Mapping[str, Any]
    places: Mapping[str, str] = field(default_factory=dict, repr=False, compare=False)
    sheets: tuple[str, ...] = field(default=(), repr=False, compare=False)

    @property
    def options(self) -> Mapping[str, Any]:
        """The options that it was solved with."""
        return self.document.get("options") or {}

    @property
    def model(self) -> Model | None:
        """The model that it was solved under, if it records one."""
        return Model.from_options(self.options) if "model" in self.options else None

    def network(self, instance: Instance | Dataset) -> Network:
        """The stored network; `instance` gives the numbers of nodes that it lists by name."""
        return self._network(self._finder(instance))

    def with_reading_notices(
        self, notices: Iterable[str], instance: Instance | Dataset, purpose: str
    ) -> tuple[str, ...]:
        """The instance's `notices`, with what was assumed in reading this file for a `purpose`."""
        find = self._finder(instance)
        self._network(find)
        return (*with_sheets_read(notices, self.source, self.sheets, purpose), *find.notices)

    def _finder(self, instance: Instance | Dataset) -> NodeFinder:
        return NodeFinder(instance if isinstance(instance, Dataset) else as_instance(instance), Path(self.source).name)

    def _network(self, find: NodeFinder) -> Network:
        spokes = [[self._node(end, find) for end in spoke] for spoke in self.document.get("spokes") or ()]
        return Network(*self._listed(find), spokes)

    def is_repriced_by(self, model: Model) -> bool:
        """Whether `model` prices routing in another way than the one that the file's costs come from."""
        own = self.model
        if own is None:
            return False
        loses_spokes = own.allocation != model.allocation == "multiple" and not is_unsaid(model.allocation)
        return loses_spokes or (own.kind, own.surcharge) != (model.kind, model.surcharge)

    def foreign_parts(self, instance: Instance) -> list[str]:
        """The parts of `instance` that are not the ones that were solved."""
        recorded = self.document.get("fingerprint") or {}
        current = in_force(as_instance(instance), self.model)
        # Capacities in the data count or not by the model, so the file says which it was.
        current = replace(current, capacity=instance.capacity if "capacities" in recorded else None)
        return differing_parts(recorded, fingerprint(current))

    def check(self, instance: Instance, model: Model | None = None) -> Verdict:
        """Checks the network, under the recorded model by default, and all that the file says about it.

        Under a model that prices routing in another way, the network is priced anew and the file's costs are left
        aside.
        """
        hubs, links = self._listed(self._finder(instance))
        model = as_model(model) or Model.from_options(self.options)
        repriced = self.is_repriced_by(model)
        verdict = check(instance, self.network(instance), model)
        problems = [f"hub {hub + 1} is listed twice" for hub, count in Counter(hubs).items() if count > 1]
        problems += [f"link {k + 1}-{l + 1} is listed twice" for (k, l), count in Counter(links).items() if count > 1]
        parts = [part for part in self.foreign_parts(instance) if not (repriced and part in _FAILURE_PARTS)]
        if parts:
            problems.append(
                f"the solution belongs to another instance, or other options: the {', '.join(parts)} differ"
            )
        problems += verdict.problems
        if repriced:
            return replace(verdict, problems=tuple(problems))
        totals = {part: self.document.get(part) for part in ("objective", "bound")}
        claimed = {**(self.document.get("costs") or {}), **totals}
        stated = {part: claimed[part] for part in (*_COST_PARTS, *totals) if claimed.get(part) is not None}
        # The expected model states an upper bound as its objective.
        doubt = stated.get("objective", 0) - stated.get("bound", float("inf")) if model.prices_failures else 0
        problems += cost_differences(stated, verdict, max(doubt, 0))
        if verdict.costs and has_own_loops(instance) and "routing" in stated and not problems:
            # A plan has one cost wherever it is shown. The checker may only have sampled, and has confirmed this one.
            verdict = replace(verdict, costs=replace(verdict.costs, routing=stated["routing"]))
        return replace(verdict, problems=tuple(problems))

    def _listed(self, find: NodeFinder) -> tuple[list[int], list[tuple[int, int]]]:
        hubs = self.document.get("hubs")
        links = self.document.get("links")
        if hubs is None or links is None:
            raise InputError(f'{self.source}: it holds no network; give a file with "hubs" and "links"')
        ends = [sorted(self._node(end, find) for end in link) for link in links]
        return [self._node(hub, find) for hub in hubs], [(k, l) for k, l in ends]

    def _node(self, entry: int | str, find: NodeFinder) -> int:
        if isinstance(entry, int):
            return entry - 1
        return find(entry, self.places.get(entry, self.source))

    def as_solution(self, instance: Instance, model: Model, verdict: Verdict) -> Solution | None:
        """What the solver returned, if the file is a solution under `model` and the `verdict` on it found no fault."""
        status = self.document.get("status")
        if not verdict.feasible or verdict.costs is None or model != self.model or status not in list(Status):
            return None
        # Where the checker could only sample, the file's own routing cost is the sharper one.
        routing = (self.document.get("costs") or {}).get("routing", verdict.costs.routing)
        return Solution(
            status=Status(status),
            model=model,
            network=with_spokes(instance, self.network(instance), model),
            costs=replace(verdict.costs, routing=routing),
            bound=self.document.get("bound"),
            options=self.options,
            names=instance.names,
        )

    def spoke_notices(self, instance: Instance, model: Model | None = None) -> list[str]:
        """What is assumed of a file that lists only spokes, or none."""
        name = Path(self.source).name
        notices = (
            [f"{name} lists no links, so all its hubs are taken to be linked."]
            if self.document.get("all_links")
            else []
        )
        return notices + spoke_notices(instance, self.network(instance), model, name)

    def loop_warnings(self, instance: Instance) -> list[str]:
        """For a typed network, in which loops are easily forgotten."""
        network = self.network(instance)
        loopless = [hub for hub in network.hubs if 0 <= hub < instance.n and (hub, hub) not in network.links]
        if "status" in self.document or not loopless or has_own_loops(instance):
            return []
        name = instance.name_of(loopless[0])
        return [
            f"Warning: {self.source} has no loop at {len(loopless)} of its {len(network.hubs)} hubs, so no flow can "
            f"pass through such a hub alone, which makes it look dearer. If flow does, add a link like {name},{name}."
        ]


def read_solution(path: StrPath) -> StoredSolution:
    """Reads a solution file, JSON with only `hubs` and `links`, or a CSV file or sheet of links (From, To).

    Spokes may stand under `spokes`, or in a sheet or table of node and hub.
    """
    return _read(path, allows_lone_hubs=True)


def read_links(path: StrPath) -> StoredSolution:
    """The same files, where only their links count. A row with one end is then a slip, and no hub by itself."""
    return _read(path, allows_lone_hubs=False)


def _read(path: StrPath, allows_lone_hubs: bool) -> StoredSolution:
    if is_frame(path):
        return _typed_network(path, "the table of links", allows_lone_hubs)
    require_path(path)
    source = str(path)
    content, *others = unpacked(read_bytes(path), source, []).values()
    text = "" if others or is_workbook(content) else decode(content, source, [])
    if not (text.lstrip().startswith(("{", "[")) or source.lower().endswith(".json")):
        return _typed_network(source, source, allows_lone_hubs)
    document = parse_json(text, source)
    require_format(document, source, FORMAT, NEWEST_VERSION)
    expected: dict[str, tuple[Callable[[object], bool], str]] = {
        "hubs": (_is_node_list, "a list of node numbers, such as [3, 11]"),
        "links": (_is_link_list, "a list of pairs of node numbers, such as [[3, 3], [3, 11]]"),
        "spokes": (_is_link_list, "a list of pairs of a node and its hub, such as [[1, 3], [2, 3]]"),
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


def _typed_network(table: StrPath, source: str, allows_lone_hubs: bool) -> StoredSolution:
    from bnc.io.formats.node_lists import linked_labels, lists_links, spoke_labels

    grids = Reader(ReadOptions()).grids(table)
    spokes = spoke_labels(grids)
    homes = list({key(hub.label): hub for _, hub in spokes}.values())
    all_links = bool(spokes) and not lists_links(grids)
    if all_links:
        rows = [list(pair) for pair in combinations_with_replacement(homes, 2)]
    else:
        rows = linked_labels(grids, allows_lone_hubs) + [[hub] for hub in homes]
    cells = [cell for row in rows + spokes for cell in row]
    places = {cell.label: cell.place for cell in reversed(cells)}
    # A link may be listed in both directions.
    links = {frozenset(key(end.label) for end in row): [end.label for end in row] for row in rows if len(row) == 2}
    hubs = {key(hub.label): hub.label for row in rows for hub in row}
    document: dict[str, Any] = {"hubs": list(hubs.values()), "links": list(links.values())}
    if spokes:
        document |= {"spokes": [[end.label for end in row] for row in spokes], "all_links": all_links}
    return StoredSolution(source, document, places, tuple(dict.fromkeys(cell.sheet for cell in cells if cell.sheet)))


def _is_number(value: object) -> bool:
    return (type(value) is float and math.isfinite(value)) or (type(value) is int and abs(value) < 1e300)


def _is_number_table(value: object) -> bool:
    return isinstance(value, dict) and all(map(_is_number, value.values()))


def _is_node_list(value: object) -> bool:
    return isinstance(value, list) and all(type(node) in (int, str) for node in value)


def _is_link_list(value: object) -> bool:
    return isinstance(value, list) and all(_is_node_list(link) and len(link) == 2 for link in value)
