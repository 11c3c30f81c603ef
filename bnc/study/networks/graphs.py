"""A network for other programs: networkx, and GeoJSON for a GIS."""

from typing import TYPE_CHECKING, Any

from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.data.network import Network
from bnc.data.solution import Solution
from bnc.study.networks.routed_network import RoutedNetwork

if TYPE_CHECKING:
    import networkx as nx


def to_networkx(
    instance: Instance, solution: Solution | Network, model: Model | None = None, *, allocation: bool = False
) -> "nx.Graph[Any]":
    """The backbone as a graph, with loops as self-loops. Nodes go by name if they have distinct ones, else from 0.

    Nodes have `number` (from 0), `name`, `hub` and, if known, `pos`; hubs also `cost` and `flow`. Edges have `kind`
    ("link"), `flow`, `distance`, `cost` and `failure`. With `allocation`, the other nodes are there too, with edges
    of the kind "allocation" to the hubs that serve them. A bare network is routed by `model`, or else as unprotected.
    """
    import networkx as nx

    routed = RoutedNetwork.of(instance, solution, model)
    instance = routed.instance
    graph: nx.Graph[Any] = nx.Graph(name=instance.name)
    keys = instance.names if instance.names and len(set(instance.names)) == instance.n else range(instance.n)
    flows = routed.routes.hub_flows
    for node in range(instance.n) if allocation else routed.network.hubs:
        graph.add_node(keys[node], number=node, name=instance.name_of(node), hub=node in flows)
        if instance.coordinates is not None:
            graph.nodes[keys[node]]["pos"] = tuple(instance.coordinates[node].tolist())
        if node in flows:
            graph.nodes[keys[node]].update(cost=float(instance.hub_cost[node]), flow=flows[node])
    for (k, l), flow in routed.routes.link_flows.items():
        figures = {"distance": instance.distance, "cost": instance.link_cost, "failure": instance.failure}
        graph.add_edge(
            keys[k], keys[l], kind="link", flow=flow, **{name: float(each[k, l]) for name, each in figures.items()}
        )
    for (node, hub), both_ways in routed.routes.allocation.items() if allocation else ():
        if node not in flows:
            graph.add_edge(
                keys[node],
                keys[hub],
                kind="allocation",
                flow=sum(both_ways),
                distance=float(instance.distance[node, hub]),
            )
    return graph
