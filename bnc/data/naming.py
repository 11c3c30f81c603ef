"""Nodes and networks as people give them: by name, or by number from 1."""

import csv
from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from bnc.data.network import Network, NodeId
from bnc.errors import InputError

NodeFinder = Callable[[object], int]


def node_finder(
    n: int, names: Sequence[str] | None, where: str, aliases: Mapping[str, int] | None = None
) -> NodeFinder:
    """Text is a name if any node has it, else an alias, else a number from 1.

    A `NodeId` is itself. Any other integer is a number from 1, unless the nodes go by ids that no such number could be.
    """
    by_name: dict[str, list[int]] = {}
    for node, name in enumerate(names or ()):
        by_name.setdefault(_plain(name), []).append(node)

    ids_are_apart = not any(str(number + 1) in by_name for number in range(n))

    def find(entry: object) -> int:
        if isinstance(entry, NodeId):
            if not 0 <= entry < n:
                raise InputError(f"{where}: node {entry + 1} is of another instance; this one has {n} nodes")
            return int(entry)
        if isinstance(entry, Integral) and ids_are_apart and str(entry) in by_name:
            entry = str(entry)
        number = entry
        text = _plain(str(entry))
        if isinstance(entry, str):
            found = by_name.get(text) or ([aliases[text]] if aliases and text in aliases else [])
            if len(found) > 1:
                raise InputError(f"{where}: {entry!r} names {len(found)} nodes; give the node's number")
            if found:
                return found[0]
            number = int(text) if text.isascii() and text.isdigit() and len(text) < 10 else None
        if isinstance(number, Integral) and not isinstance(number, bool) and 1 <= int(number) <= n:
            return int(number) - 1
        from difflib import get_close_matches

        close = get_close_matches(text, by_name, 1) if number is None else []
        remedy = f"give a name, or a number from 1 to {n}" if names else f"give a number from 1 to {n}"
        if close and names:
            remedy = f"did you mean {names[by_name[close[0]][0]]!r}?"
        raise InputError(f"{where}: {entry!r} is not a node; {remedy}")

    return find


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
        parts = value if isinstance(value, Mapping) else {"links": value}
        links = [(find(k), find(l)) for k, l in parts.get("links", ())]
        ties = parts.get("spokes") or ()
        spokes = [(find(node), find(hub)) for node, hub in (ties.items() if isinstance(ties, Mapping) else ties)]
        return Network([*map(find, parts.get("hubs", ())), *(end for link in links for end in link)], links, spokes)
    except InputError:
        raise
    except (TypeError, ValueError):
        raise InputError(f"{what} must be a network, or a list of pairs of nodes") from None


def _plain(name: str) -> str:
    return " ".join(name.casefold().replace("i\u0307", "i").replace("\u0131", "i").split())
