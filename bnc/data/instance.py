"""A problem with every cost settled."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from bnc.arrays import Floats
from bnc.data.naming import NodeFinder, given_network
from bnc.data.network import Network
from bnc.data.notebook import facts_html
from bnc.data.restrictions import Restrictions

if TYPE_CHECKING:
    from bnc.data.dataset import Dataset
    from bnc.data.options import InstanceOptions


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Instance:
    """A problem with every cost settled, made by `make_instance` or `read_instance`.

    Arrays are read-only and index nodes from 0. A unit of `flow[o, d]` over the arc (k, l) costs
    `collection * distance[o, k] + transfer[k, l] + distribution * distance[l, d]`.

    `hub_cost` and the symmetric `link_cost`, with loops on its diagonal, are infinite where forbidden. `failure`
    is each link's probability of failure. `name`, `names` and `coordinates` serve only to show it. `notices` says
    what was assumed and what looks wrong, and `options` what it was made with.

    The three cost factors include the `unit_cost`. `hub_failure` and `lost_cost` are None unless given.
    `restrictions` holds the `candidates`, `open_hubs` and `open_links`. With `geographic`, the coordinates are
    longitude and latitude. `existing_hubs` are those that the data marks as there today, kept open or not.

    `max_spoke` is the longest spoke, and `capacity` what each hub can collect under single allocation, infinite
    where it has no limit. Both are None unless given. `capacity_fault` says why the data's capacities could not be
    read. `ids` are what the data calls the nodes besides their names. `terms` holds whatever is given for sorting,
    direct lanes, vehicles, time and change; see `value_of`. `recipe` is the raw data and options, from which a
    sweep makes variants. A plan's `units` are the words that it shows beside figures.
    """

    name: str
    names: tuple[str, ...] | None
    coordinates: Floats | None
    distance: Floats
    flow: Floats
    collection: float
    distribution: float
    transfer: Floats
    hub_cost: Floats
    link_cost: Floats
    failure: Floats
    notices: tuple[str, ...]
    options: Mapping[str, Any]
    unit_cost: float = 1.0
    geographic: bool = False
    hub_failure: Floats | None = None
    lost_cost: float | None = None
    restrictions: Restrictions = field(default_factory=Restrictions)

    existing_hubs: tuple[int, ...] = ()
    max_spoke: float | None = None
    capacity: Floats | None = None
    capacity_fault: str | None = None
    ids: tuple[str, ...] | None = None
    terms: Mapping[str, Any] = field(default_factory=dict)
    units: Mapping[str, str] | None = None
    recipe: "tuple[Dataset, InstanceOptions] | None" = None

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {', '.join(self._facts().values())}>"

    def _repr_html_(self) -> str:
        return facts_html(self.name, self._facts(), self.notices)

    def _facts(self) -> dict[str, str]:
        flows = f"{np.count_nonzero(self.flow):,} flows of {self.flow.sum():,.6g} in all"
        facts = {"nodes": f"{self.n:,} nodes", "demand": flows}
        if (candidates := self.restrictions.candidates) is not None:
            facts["sites"] = f"{len(candidates)} candidates"
        return facts | (
            {"open": f"{len(self.restrictions.open_hubs)} open hubs"} if self.restrictions.open_hubs else {}
        )

    @property
    def direct_cost(self) -> float:
        """What it would cost to send all flow straight to its destination."""
        return self.unit_cost * float((self.flow * self.distance).sum())

    @property
    def unit_loss(self) -> float:
        """What a lost unit of flow costs: the `lost_cost`, or else no less than any route over one link."""
        if self.lost_cost is not None:
            return float(self.lost_cost)
        longest = self.distance.max()
        dearest = (self.collection + self.distribution) * longest + self.transfer.max()
        sort_cost, sort_hours = (np.max(self.terms.get(name, 0)) for name in ("sort_cost", "sort_hours"))
        hours = 3 * longest / self.terms.get("speed", np.inf) + 2 * sort_hours
        return float(dearest + 2 * sort_cost + self.terms.get("hour_cost", 0) * hours)

    @property
    def direct_load(self) -> float | None:
        """Only whole loads of so many units may go direct. None where any amount may."""
        return self.terms.get("direct_load") or self.terms.get("vehicle")

    @property
    def link_vehicle(self) -> float | None:
        """The units that a vehicle between hubs holds. None where nothing is paid in whole vehicles."""
        return self.terms.get("link_vehicle") or self.terms.get("vehicle")

    def value_of(self, name: str) -> Any:
        """A price or limit that only some instances have, such as "sort_cost". None unless it is given."""
        return self.terms[name] if name in self.terms else vars(self).get(name)

    def node(self, name: str | int) -> int:
        """The index of the node with this name, id or number from 1. Every option takes it for that node."""
        return NodeFinder(self, self.name)(name)

    def network(
        self,
        hubs: Iterable[str | int] = (),
        links: Iterable[Sequence[str | int]] = (),
        spokes: Iterable[Sequence[str | int]] | Mapping[str, str] = (),
    ) -> Network:
        """A network from names, or numbers from 1. The ends of its `links` are `hubs` too. `spokes` pairs nodes with
        their hubs.
        """
        find = NodeFinder(self, self.name)
        return given_network({"hubs": hubs, "links": links, "spokes": spokes}, find, "the network")

    def name_of(self, node: int) -> str:
        """The node's name, or else its number from 1."""
        return self.names[node] if self.names else str(node + 1)

    @property
    def n(self) -> int:
        """The number of nodes."""
        return len(self.flow)

    def label(self, node: int) -> str:
        """The node as people see it: its number from 1, with its name if it has one. A plan shows only the name."""
        return f"{node + 1} {self.names[node]}" if self.names and not self._is_plan else self.name_of(node)

    def link_label(self, k: int, l: int) -> str:
        """A link as people see it: by its ends' numbers from 1, and in a plan by their names."""
        return f"{self.name_of(k)} – {self.name_of(l)}" if self._is_plan else f"{k + 1}-{l + 1}"

    @property
    def _is_plan(self) -> bool:
        return bool(self.options.get("own_loops"))
