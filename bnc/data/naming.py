"""Nodes and networks as people give them: by name, by id, or by number from 1."""

import csv
from collections.abc import Iterable, Mapping
from functools import cached_property
from numbers import Integral
from typing import Any, Protocol

import numpy as np

from bnc.data.keys import key
from bnc.data.network import Network, NodeId
from bnc.errors import InputError
from bnc.listing import first_few


class Places(Protocol):
    """The nodes of a Dataset or an Instance, with their `names` and the `ids` that the data gives them besides."""

    @property
    def n(self) -> int: ...
    @property
    def names(self) -> tuple[str, ...] | None: ...
    @property
    def ids(self) -> tuple[str, ...] | None: ...


class NodeFinder:
    """The one way from what a user gives to a node. `where` says who gave it, for errors and notices.

    Text is a name, else an id, else a number from 1. An integer is such a number if it can be, else an id, and a
    `NodeId` is itself. Nodes without names are shown by number, so their numbers come first in text too.
    """

    def __init__(self, places: Places, where: str) -> None:
        self._places = places
        self._where = where
        self._doubts: dict[object, str] = {}

    def __call__(self, entry: object, where: str | None = None) -> NodeId:
        where = where or self._where
        n = self._places.n
        if isinstance(entry, NodeId):
            if not 0 <= entry < n:
                raise InputError(f"{where}: node {entry + 1} is of another instance; this one has {n} nodes")
            return entry
        if isinstance(entry, bool) or not isinstance(entry, str | Integral):
            raise self._unknown(entry, where)
        labelled = self._labelled(str(entry))
        numbered = self._numbered(str(entry))
        if numbered is not None and not (isinstance(entry, str) and labelled and self._places.names):
            if labelled != [numbered] and (labelled or self._has_numbers_as_ids):
                instead = f", not as the id of {self._shown(labelled[0])}" if labelled else ", since it is no id"
                self._doubts[entry] = f"{entry} is taken as {self._shown(numbered)}{instead}"
            return NodeId(numbered)
        if len(labelled) > 1:
            raise InputError(f"{where}: {entry!r} names {len(labelled)} nodes; give the node's number")
        if not (labelled and self._places.names):
            raise self._unknown(entry, where)
        if numbered not in (None, labelled[0]):
            self._doubts[entry] = f"{entry} is taken as the id of {self._shown(labelled[0])}, not as number {entry}"
        return NodeId(labelled[0])

    @property
    def notices(self) -> list[str]:
        """Says which was taken, where an entry could be an id as well as a number."""
        return [f"{self._where}: {first_few(list(self._doubts.values()), 3, '; ')}."] if self._doubts else []

    @cached_property
    def _by_key(self) -> dict[str, list[int]]:
        """A name hides another node's id."""
        known: dict[str, list[int]] = {}
        for labels in (self._places.ids, self._places.names):
            nodes: dict[str, list[int]] = {}
            for node, label in enumerate(labels or ()):
                nodes.setdefault(key(label), []).append(node)
            known |= nodes
        return known

    @cached_property
    def _has_numbers_as_ids(self) -> bool:
        """Ids that a number from 1 could be mistaken for."""
        return any(self._numbered(label) is not None for label in self._by_key)

    def _labelled(self, text: str) -> list[int]:
        nodes = self._by_key.get(key(text.strip()), [])
        names = self._places.names
        return [node for node in nodes if names and names[node] == text] or nodes

    def _numbered(self, text: str) -> int | None:
        """With a leading zero it is a code, unless the nodes have none."""
        text = text.strip()
        if not (text.isascii() and text.isdigit() and len(text) < 10 and 1 <= int(text) <= self._places.n):
            return None
        return None if text[0] == "0" and self._has_numbers_as_ids else int(text) - 1

    def _shown(self, node: int) -> str:
        names = self._places.names
        return f"{names[node]} (number {node + 1} in the data's order)" if names else f"node {node + 1}"

    def _unknown(self, entry: object, where: str) -> InputError:
        from difflib import get_close_matches

        names = self._places.names
        remedy = f"give {'a name, or ' if names else ''}a number from 1 to {self._places.n}"
        text = key(str(entry))
        if names and not text.isdigit() and (close := get_close_matches(text, self._by_key, 1)):
            remedy = f"did you mean {names[self._by_key[close[0]][0]]!r}?"
        elif not names and text == "0":
            remedy += ": where the data counts from 0, add 1 to each"
        return InputError(f"{where}: {entry!r} is not a node; {remedy}")


def listed_nodes(value: Any, n: int, find: NodeFinder) -> tuple[int, ...]:
    """From "A,B,C", one node, several, one truth value for each node, or the hubs of a network or solution."""
    value = getattr(value, "hubs", value)
    if isinstance(value, str):
        try:
            return (find(value),)
        except InputError:
            if "," not in value:
                raise
        value = [entry for entry in next(csv.reader([value], skipinitialspace=True)) if entry.strip()]
    entries = list(value) if isinstance(value, Iterable) else [value]
    if len(entries) == n and all(isinstance(entry, bool | np.bool_) for entry in entries):
        return tuple(np.flatnonzero(entries).tolist())
    return tuple(sorted(set(map(find, entries))))


def given_network(value: Any, find: NodeFinder, what: str) -> Network:
    """From a Network, or from "hubs" and "links" by name or number. The links' ends are hubs too."""
    if hasattr(value, "hubs") and hasattr(value, "links"):
        value = {"hubs": value.hubs, "links": value.links, "spokes": getattr(value, "spokes", ())}
    try:
        parts = value if isinstance(value, Mapping) else _hubs_and_links(value)
        links = [(find(k), find(l)) for k, l in parts.get("links", ())]
        ties: Any = () if parts.get("spokes") is None else parts["spokes"]
        spokes = [(find(node), find(hub)) for node, hub in (ties.items() if hasattr(ties, "items") else ties)]
        hubs = [*map(find, parts.get("hubs", ())), *(end for link in links for end in link)]
        return Network(hubs or [hub for _, hub in spokes], links, spokes)
    except InputError:
        raise
    except (TypeError, ValueError):
        raise InputError(f"{what} must be a network, or a list of pairs of nodes, or one of hubs") from None


def _hubs_and_links(entries: Iterable[Any]) -> dict[str, Any]:
    """A list holds pairs, which are links, or single nodes, which are hubs."""
    listed = list(entries)
    are_hubs = all(isinstance(entry, str | Integral) for entry in listed) and not isinstance(entries, str)
    return {"hubs" if are_hubs else "links": listed}
