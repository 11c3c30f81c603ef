"""What is settled before the search: which sites are possible, and what is open already."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from bnc.arrays import Bools
from bnc.data.labels import aligned, by_names, is_labelled
from bnc.data.naming import NodeFinder, Places, given_network, listed_nodes
from bnc.data.network import Network, NodeId, link_ends
from bnc.data.options import InstanceOptions, flag
from bnc.errors import Contradiction, InputError
from bnc.listing import first_few, plural


@dataclass(frozen=True)
class Restrictions:
    """Nodes are numbered from 0. Open hubs and links are in every network, and their costs still count."""

    candidates: tuple[int, ...] | None = None
    """None stands for all nodes."""
    open_hubs: tuple[int, ...] = ()
    """The ends of the open links are among them."""
    open_links: tuple[tuple[int, int], ...] = ()

    candidate_links: tuple[tuple[int, int], ...] | None = None
    """Only these may be built, and any loop. None stands for all links."""

    def __bool__(self) -> bool:
        return self.candidates is not None or bool(self.open_hubs)

    def candidate_mask(self, n: int) -> Bools:
        """Marks the nodes that may be hubs."""
        return np.ones(n, bool) if self.candidates is None else _mask(self.candidates, n)

    def candidate_link_mask(self, n: int) -> Bools:
        """A symmetric matrix of the links that a network may have. What is open already needs no permission."""
        mask = np.eye(n, dtype=bool) | (self.candidate_links is None)
        for k, l in (*(self.candidate_links or ()), *self.open_links):
            mask[k, l] = mask[l, k] = True
        return mask

    def hub_mask(self, n: int) -> Bools:
        """Marks the hubs that must be open."""
        return _mask(self.open_hubs, n)

    def open_mask(self, n: int) -> Bools:
        """A symmetric matrix of the open links."""
        mask = np.zeros((n, n), bool)
        for k, l in self.open_links:
            mask[k, l] = mask[l, k] = True
        return mask


def _mask(nodes: Sequence[int], n: int) -> Bools:
    mask = np.zeros(n, bool)
    mask[list(nodes)] = True
    return mask


class RestrictedData(Places, Protocol):
    """The part of a Dataset that matters here."""

    @property
    def restrictions(self) -> Restrictions: ...


def restrictions_from(
    data: RestrictedData, options: InstanceOptions, n: int, notices: list[str]
) -> tuple[Restrictions, dict[str, Any]]:
    """The options replace what the data says. Also returns them as a file records them, by number from 1."""
    candidates = data.restrictions.candidates
    hubs = data.restrictions.open_hubs
    links = data.restrictions.open_links
    recorded: dict[str, Any] = {}

    def nodes(option: str) -> tuple[int, ...]:
        value = getattr(options, option)
        if is_labelled(value) and getattr(value, "dtype", None) == bool:  # noqa: E721 - a dtype is not a type
            value = aligned(by_names(value, data.names, data.ids), data.names, flag(option))
        find = NodeFinder(data, flag(option))
        found = listed_nodes(value, data.n, find)
        notices.extend(find.notices)
        recorded[option] = [node + 1 for node in found]
        return found

    def given(option: str) -> Network:
        find = NodeFinder(data, flag(option))
        network = given_network(getattr(options, option), find, flag(option))
        notices.extend(find.notices)
        return network

    if isinstance(options.candidates, str) and options.candidates == "all":
        candidates = None
        recorded["candidates"] = "all"
    elif options.candidates is not None:
        candidates = nodes("candidates")
    if isinstance(options.open_hubs, str) and options.open_hubs == "none":
        hubs = ()
        recorded["open_hubs"] = []
    elif options.open_hubs is not None:
        hubs = nodes("open_hubs")
    if options.open is not None:
        network = given("open")
        hubs = (*hubs, *network.hubs)
        links = network.links
        recorded["open"] = {"hubs": [hub + 1 for hub in network.hubs], "links": (link_ends(network) + 1).tolist()}
    hubs = tuple(sorted({*hubs, *(end for link in links for end in link)}))
    if hubs and hubs[-1] >= n:
        raise InputError(
            f"--nodes {n} leaves out node {hubs[-1] + 1}, which is an open hub; keep more nodes, or free it"
        )
    existing = data.restrictions.open_hubs
    freed = [hub for hub in existing if hub not in hubs]
    excludes_none = options.exclude_hubs is None or (
        isinstance(options.exclude_hubs, str) and options.exclude_hubs == "none"
    )
    excluded = () if excludes_none else nodes("exclude_hubs")
    if closed := [hub for hub in hubs if hub in excluded]:
        if options.open_hubs is not None or options.open is not None or links:
            raise Contradiction(
                f"--exclude-hubs rules out {_shown(closed, data.names)}, which must also stay open; drop one of the two"
            )
        notices.append(f"--exclude-hubs closes what the data marks as existing: {_shown(closed, data.names)}.")
        hubs = tuple(hub for hub in hubs if hub not in excluded)
    if freed:
        notices.append(
            f"--open-hubs replaces the data's existing hubs, so these may close: {_shown(freed, data.names)}. "
            "List them too to keep them."
        )
    if candidates is not None:
        # A hub that is there today needs no permission to be built.
        allowed = {*candidates, *(hub for hub in existing if hub in hubs)}
        candidates = tuple(NodeId(node) for node in sorted(allowed) if node < n and node not in excluded)
        notices.append(
            f"Only {len(candidates)} of the {n} nodes may be hubs: {_shown(candidates, data.names)} (--candidates)."
        )
    elif excluded:
        candidates = tuple(NodeId(node) for node in range(n) if node not in excluded)
        notices.append(f"These may not be hubs: {_shown(excluded, data.names)} (--exclude-hubs).")
    if hubs:
        kept = f", with {plural(len(links), 'link')} (--open)" if links else " (--open-hubs)"
        notices.append(f"Open in any case, and paid for: {_shown(hubs, data.names)}{kept}.")
    buildable = None
    if options.candidate_links is not None:
        listed = given("candidate_links")
        recorded["candidate_links"] = (link_ends(listed) + 1).tolist()
        buildable = tuple((k, l) for k, l in listed.links if k != l and l < n)
        notices.append(f"Only {plural(len(buildable), 'link')} between hubs may be built (--candidate-links).")
    return Restrictions(candidates, tuple(map(NodeId, hubs)), links, buildable), recorded


def _shown(nodes: Sequence[int], names: Sequence[str] | None) -> str:
    return first_few([names[node] if names else str(node + 1) for node in nodes], 6) or "none"
