"""Places and links by name, for sentences."""

from collections.abc import Iterable

from bnc.data.instance import Instance
from bnc.listing import first_few
from bnc.models.flows import Pair

NAMED = 12
"""A longer list is cut short."""


def names(instance: Instance, nodes: Iterable[int], most: int = NAMED) -> str:
    """With commas between them."""
    return first_few([place_name(instance, node) for node in nodes], most)


def place_name(instance: Instance, node: int) -> str:
    """A bare number would read as an amount."""
    return instance.name_of(node) if instance.names else f"node {node + 1}"


def link_name(instance: Instance, link: Pair) -> str:
    """By its two hubs."""
    return " – ".join(map(instance.name_of, link))
