"""The design columns that every formulation starts with: z for hubs, then y for links."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bnc.arrays import Bools, Floats, Ints
from bnc.data.instance import Instance
from bnc.data.network import Network, link_ends
from bnc.data.restrictions import Restrictions


@dataclass(frozen=True, eq=False)
class DesignColumns:
    """Where the candidate hubs and links stand among the columns. Other columns follow them."""

    hubs: Ints
    """Nodes, sorted. Hub i is column i."""
    links: Ints
    """Pairs (i, j) of places in `hubs`, with i ≤ j."""

    @staticmethod
    def over(hubs: Ints, usable: Bools) -> "DesignColumns":
        """`usable` marks links between nodes."""
        return DesignColumns(hubs, np.argwhere(np.triu(usable[np.ix_(hubs, hubs)])))

    @property
    def width(self) -> int:
        """The number of design columns."""
        return len(self.hubs) + len(self.links)

    @cached_property
    def link_column(self) -> Ints:
        """A symmetric matrix over the design's hubs; -1 where a link has no column."""
        columns = np.full((len(self.hubs),) * 2, -1, np.int32)
        i, j = self.links.T
        columns[i, j] = columns[j, i] = np.arange(len(self.hubs), self.width)
        return columns

    def costs(self, instance: Instance) -> Floats:
        """One for each design column."""
        k, l = self.hubs[self.links].T
        return np.concatenate([instance.hub_cost[self.hubs], instance.link_cost[k, l]])

    def least(self, restrictions: Restrictions) -> Floats:
        """1 for the hubs and links that must be open, as far as they have columns."""
        k, l = self.hubs[self.links].T
        n = int(max([*self.hubs, *restrictions.open_hubs])) + 1
        return np.concatenate([restrictions.hub_mask(n)[self.hubs], restrictions.open_mask(n)[k, l]]).astype(float)

    def link_values(self, x: Floats) -> Floats:
        """The links' values as a symmetric matrix."""
        return np.where(self.link_column >= 0, x[self.link_column], 0)

    def open_links(self, x: Floats) -> Ints:
        """Those that an integral x opens, by the places of their hubs."""
        return self.links[x[len(self.hubs) : self.width] > 0.5]

    def network(self, x: Floats) -> Network:
        """What an integral x stands for."""
        return Network(self.hubs[x[: len(self.hubs)] > 0.5].tolist(), self.hubs[self.open_links(x)].tolist())

    def holds(self, network: Network) -> bool:
        """Whether all of the network has columns."""
        return set(network.hubs) <= set(self.hubs.tolist()) and bool((self._columns_of_links(network) >= 0).all())

    def vector(self, network: Network, width: int) -> Floats:
        """The network's hubs and those of its links that have columns, with zeros elsewhere."""
        x = np.zeros(width)
        links = self._columns_of_links(network)
        x[np.searchsorted(self.hubs, network.hubs)] = x[links[links >= 0]] = 1
        return x

    def implications(self) -> Ints:
        """An open link needs both its ends."""
        columns = np.arange(len(self.hubs), self.width)
        (i, j) = self.links.T
        return np.vstack([np.column_stack([columns, i]), np.column_stack([columns, j])[i != j]])

    def _columns_of_links(self, network: Network) -> Ints:
        i, j = np.searchsorted(self.hubs, link_ends(network)).T
        return np.asarray(self.link_column[i, j])
