"""Reading a solution back, or a network that someone typed: only `hubs` and `links` are needed."""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from bnc.atomic import StrPath
from bnc.data.fingerprint import differing_parts, fingerprint
from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.data.network import Network
from bnc.errors import InputError
from bnc.io.cells.json_file import parse_json, require_format
from bnc.io.cells.text import decode, read_bytes
from bnc.io.results.solution_file import FORMAT, VERSION
from bnc.verify.checker import Verdict, check, cost_differences

_COST_PARTS = ("hubs", "links", "routing")


@dataclass(frozen=True)
class StoredSolution:
    """A solution file at `source`. `document` is all of it, as JSON gives it, with nodes numbered from 1."""

    source: str
    document: Mapping[str, Any]

    @property
    def options(self) -> Mapping[str, Any]:
        """The options that it was solved with."""
        return self.document.get("options") or {}

    def network(self, instance: Instance) -> Network:
        """The stored network; `instance` gives the numbers of nodes that it lists by name."""
        return Network(*self._listed(instance))

    def foreign_parts(self, instance: Instance) -> list[str]:
        """The parts of `instance` that are not the ones that were solved."""
        return differing_parts(self.document.get("fingerprint") or {}, fingerprint(instance))

    def check(self, instance: Instance, model: Model | None = None) -> Verdict:
        """Checks the network, under the recorded model by default, and all that the file says about it."""
        hubs, links = self._listed(instance)
        verdict = check(instance, Network(hubs, links), model or Model.from_options(self.options))
        problems = [f"hub {hub + 1} is listed twice" for hub, count in Counter(hubs).items() if count > 1]
        problems += [f"link {k + 1}-{l + 1} is listed twice" for (k, l), count in Counter(links).items() if count > 1]
        if parts := self.foreign_parts(instance):
            problems.append(
                f"the solution belongs to another instance, or other options: the {', '.join(parts)} differ"
            )
        problems += verdict.problems
        if verdict.costs:
            claimed = {**(self.document.get("costs") or {}), "objective": self.document.get("objective")}
            stated = {part: claimed[part] for part in (*_COST_PARTS, "objective") if claimed.get(part) is not None}
            problems += cost_differences(stated, verdict.costs)
            if (bound := self.document.get("bound") or 0) > verdict.costs.total * (1 + 1e-7):
                problems.append(f"the stated bound {bound:.10g} exceeds the network's own cost")
        return Verdict(tuple(problems), verdict.costs, verdict.edge_connectivity)

    def _listed(self, instance: Instance) -> tuple[list[int], list[tuple[int, int]]]:
        hubs, links = self.document.get("hubs"), self.document.get("links")
        if hubs is None or links is None:
            raise InputError(f'{self.source}: it holds no network; give a file with "hubs" and "links"')
        ends = [sorted(self._node(end, instance) for end in link) for link in links]
        return [self._node(hub, instance) for hub in hubs], [(k, l) for k, l in ends]

    def _node(self, entry: int | str, instance: Instance) -> int:
        if isinstance(entry, int):
            return entry - 1
        found = [node for node, name in enumerate(instance.names or ()) if name.casefold() == entry.strip().casefold()]
        if len(found) != 1:
            raise InputError(f"{self.source}: {entry!r} names {len(found)} nodes; give the node's number, unquoted")
        return found[0]


def read_solution(path: StrPath) -> StoredSolution:
    """Reads a solution file, or JSON with only `hubs` and `links`."""
    source = str(path)
    document = parse_json(decode(read_bytes(path), source, []), source)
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
    for field, (is_valid, description) in expected.items():
        if document.get(field) is not None and not is_valid(document[field]):
            raise InputError(f'{source}: "{field}" must be {description}; correct it')
    try:
        Model.from_options(document.get("options") or {})
    except InputError as error:
        raise InputError(f'{source}, "options": {error}') from None
    return StoredSolution(source, document)


def _is_number(value: object) -> bool:
    return (type(value) is float and math.isfinite(value)) or (type(value) is int and abs(value) < 1e300)


def _is_number_table(value: object) -> bool:
    return isinstance(value, dict) and all(map(_is_number, value.values()))


def _is_node_list(value: object) -> bool:
    return isinstance(value, list) and all(type(node) in (int, str) for node in value)


def _is_link_list(value: object) -> bool:
    return isinstance(value, list) and all(_is_node_list(link) and len(link) == 2 for link in value)
