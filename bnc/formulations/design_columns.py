"""The design columns that every formulation starts with: z for hubs, then y for links, then x for spokes."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bnc.arrays import Bools, Floats, Ints
from bnc.data.network import Network, link_ends, spoke_ends
from bnc.data.restrictions import Restrictions
from bnc.models.costing import Costing


@dataclass(frozen=True, eq=False)
class DesignColumns:
    """Where the candidate hubs and links stand among the columns. Other columns follow them."""

    hubs: Ints
    """Nodes, sorted. Hub i is column i."""
    links: Ints
    """Pairs (i, j) of places in `hubs`, with i ≤ j."""

    spokes: Ints | None = None
    """Pairs of a node and the place of another node in `hubs`. A hub's own spoke has the hub's column.

    None where spokes are not chosen.
    """
    links_are_implied: bool = False
    """Whether links have no columns, because a network has all that its hubs allow."""

    @staticmethod
    def over(hubs: Ints, usable: Bools) -> "DesignColumns":
        """`usable` marks links between nodes."""
        return DesignColumns(hubs, np.argwhere(np.triu(usable[np.ix_(hubs, hubs)])))

    def with_spokes(self, possible: Bools) -> "DesignColumns":
        """`possible` marks spokes, by node and hub."""
        others = possible & ~np.eye(len(possible), dtype=bool)
        return replace(self, spokes=np.argwhere(others[:, self.hubs]))

    def with_implied_links(self) -> "DesignColumns":
        """Without the links' columns."""
        return replace(self, links=self.links[:0], links_are_implied=True)

    @property
    def link_slice(self) -> slice:
        """The links' columns."""
        return slice(len(self.hubs), len(self.hubs) + len(self.links))

    @property
    def spoke_slice(self) -> slice:
        """The spokes' columns."""
        return slice(self.link_slice.stop, self.width)

    @property
    def width(self) -> int:
        """The number of design columns."""
        return len(self.hubs) + len(self.links) + len(self._spoke_pairs)

    @property
    def _spoke_pairs(self) -> Ints:
        return np.zeros((0, 2), int) if self.spokes is None else self.spokes

    @property
    def usable_links(self) -> Bools:
        """A symmetric matrix over the design's hubs: the links that a network may have."""
        return (self.link_column >= 0) | self.links_are_implied

    def spoke_column(self, nodes: int) -> Ints:
        """Nodes × the design's hubs; -1 where a spoke has no column."""
        columns = np.full((nodes, len(self.hubs)), -1, np.int32)
        columns[tuple(self._spoke_pairs.T)] = np.arange(self.link_slice.stop, self.width)
        columns[self.hubs, np.arange(len(self.hubs))] = np.arange(len(self.hubs))
        return columns

    @cached_property
    def link_column(self) -> Ints:
        """A symmetric matrix over the design's hubs; -1 where a link has no column."""
        columns = np.full((len(self.hubs),) * 2, -1, np.int32)
        i, j = self.links.T
        columns[i, j] = columns[j, i] = np.arange(len(self.hubs), self.link_slice.stop)
        return columns

    def costs(self, costing: Costing) -> Floats:
        """One for each design column. What all hubs would cost if they were closed is in none of them."""
        k, l = self.hubs[self.links].T
        node, place = self._spoke_pairs.T
        hubs = costing.net_hub_cost[self.hubs]
        costs = np.concatenate([hubs, costing.tariff.link_cost[k, l], np.zeros(len(node))])
        if (spoke_cost := costing.spoke_cost) is not None:
            costs[: len(self.hubs)] += spoke_cost[self.hubs, self.hubs]
            costs[self.spoke_slice] = spoke_cost[node, self.hubs[place]]
        return costs

    def least(self, restrictions: Restrictions) -> Floats:
        """1 for the hubs and links that must be open, as far as they have columns."""
        k, l = self.hubs[self.links].T
        n = int(max([*self.hubs, *restrictions.open_hubs])) + 1
        kept = np.concatenate([restrictions.hub_mask(n)[self.hubs], restrictions.open_mask(n)[k, l]])
        return np.pad(kept.astype(float), (0, len(self._spoke_pairs)))

    def link_values(self, x: Floats) -> Floats:
        """The links' values as a symmetric matrix."""
        return np.where(self.link_column >= 0, x[self.link_column], 0)

    def open_links(self, x: Floats) -> Ints:
        """Those that an integral x opens, by the places of their hubs."""
        if self.links_are_implied:
            is_open = x[: len(self.hubs)] > 0.5
            return np.argwhere(np.triu(is_open[:, None] & is_open))
        return self.links[x[self.link_slice] > 0.5]

    def network(self, x: Floats) -> Network:
        """What an integral x stands for."""
        hubs = self.hubs[x[: len(self.hubs)] > 0.5].tolist()
        spokes = []
        if self.spokes is not None:
            node, place = self.spokes[x[self.spoke_slice] > 0.5].T
            spokes = [*zip(hubs, hubs, strict=True), *zip(node.tolist(), self.hubs[place].tolist(), strict=True)]
        return Network(hubs, self.hubs[self.open_links(x)].tolist(), spokes)

    def holds(self, network: Network) -> bool:
        """Whether all of the network has columns."""
        if not set(network.hubs) <= set(self.hubs.tolist()):
            return False
        has_links = self.links_are_implied or (self._columns_of_links(network) >= 0).all()
        return bool(has_links and (self._columns_of_spokes(network) >= 0).all())

    def vector(self, network: Network, width: int) -> Floats:
        """The network's hubs and those of its links and spokes that have columns, with zeros elsewhere."""
        x = np.zeros(width)
        others = np.append(self._columns_of_links(network), self._columns_of_spokes(network))
        x[np.searchsorted(self.hubs, network.hubs)] = x[others[others >= 0]] = 1
        return x

    def implications(self) -> Ints:
        """An open link needs both its ends, and a spoke its hub."""
        columns = np.arange(self.width)
        links = columns[self.link_slice]
        (i, j) = self.links.T
        spokes = np.column_stack([columns[self.spoke_slice], self._spoke_pairs[:, 1]])
        return np.vstack([np.column_stack([links, i]), np.column_stack([links, j])[i != j], spokes])

    def _columns_of_links(self, network: Network) -> Ints:
        i, j = np.searchsorted(self.hubs, link_ends(network)).T
        return np.asarray(self.link_column[i, j])

    def _columns_of_spokes(self, network: Network) -> Ints:
        if self.spokes is None or not network.spokes:
            return np.zeros(0, int)
        node, hub = spoke_ends(network).T
        nodes = max(node.max(), self.hubs.max(), self.spokes.max(initial=0)) + 1
        return np.asarray(self.spoke_column(nodes)[node, np.searchsorted(self.hubs, hub)])
