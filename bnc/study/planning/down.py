"""The hubs and links that a user asks to take down."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from bnc.data.instance import Instance
from bnc.data.naming import NodeFinder, listed_nodes
from bnc.data.network import Network
from bnc.errors import InputError
from bnc.listing import first_few
from bnc.models.flows import Pair
from bnc.study.networks.outages import Outage


class NamedParts(NamedTuple):
    """With `notices` on entries that could mean two nodes."""

    hubs: tuple[int, ...]
    links: tuple[Pair, ...]
    notices: tuple[str, ...]


def named_parts(instance: Instance, hubs: Any, links: Any) -> NamedParts:
    """`hubs` is one node or several. `links` is one or several, each "A,B" or a pair."""
    find_hub = NodeFinder(instance, "--down-hub")
    find_end = NodeFinder(instance, "--down-link")
    entries = [hubs] if isinstance(hubs, str | int) else list(hubs or ())
    nodes = sorted({node for entry in entries for node in listed_nodes(entry, instance.n, find_hub)})
    is_one_pair = isinstance(links, tuple) and len(links) == 2 and not any(map(_is_link, links))
    pairs = [links] if isinstance(links, str) or is_one_pair else list(links or ())
    ends = sorted({_link(find_end, pair) for pair in pairs})
    return NamedParts(tuple(nodes), tuple(ends), (*find_hub.notices, *find_end.notices))


def _is_link(value: object) -> bool:
    return "," in value if isinstance(value, str) else isinstance(value, Iterable)


def _link(find: NodeFinder, value: Any) -> Pair:
    splits: list[Sequence[Any]] = [list(value)] if isinstance(value, Iterable) and not isinstance(value, str) else []
    if isinstance(value, str):
        # A name may hold a comma itself, so every comma is tried.
        splits = [(value[:at], value[at + 1 :]) for at, mark in enumerate(value) if mark == ","]
    error = InputError(f"--down-link is {value!r}; give its two hubs, as in A,B")
    for ends in splits:
        try:
            if len(ends) == 2:
                k, l = sorted(map(find, ends))
                return k, l
        except InputError as unknown:
            error = unknown
    raise error


def require_parts_of(instance: Instance, network: Network, hubs: Sequence[int], links: Sequence[Pair]) -> None:
    """Refuses to take down what the network does not have."""
    name = instance.name_of
    for hub in hubs:
        if hub not in network.hubs:
            choices = first_few(list(map(name, network.hubs)), 12)
            raise InputError(f"--down-hub: {name(hub)} is no hub of this network; choose from {choices}")
    for k, l in links:
        if (k, l) not in network.links:
            choices = first_few([f"{name(a)} – {name(b)}" for a, b in network.links if a != b], 8)
            remedy = f"choose from {choices}" if choices else "it has none between hubs"
            raise InputError(f"--down-link: this network has no link {name(k)} – {name(l)}; {remedy}")


def outage_document(outage: Outage) -> dict[str, Any]:
    """What --json prints under `down`."""
    return {
        "routing": outage.routing,
        "extra": outage.extra,
        "delivered": outage.delivered,
        "cut_off": outage.cut_off,
        "extra_covers_all_flow": outage.is_priced,
        "hubs": [hub + 1 for hub in outage.hubs],
        "links": [[k + 1, l + 1] for k, l in outage.links],
    }
