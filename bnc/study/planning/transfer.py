"""One scenario's network in another scenario, which may have other places and other rules."""

import math

from bnc.data.change import with_every_node_served
from bnc.data.instance import Instance
from bnc.data.keys import key
from bnc.data.model import Model
from bnc.data.network import Costs, Network
from bnc.data.spokes import has_flow, with_spokes
from bnc.models.costing import Costing
from bnc.study.planning.defaults import can_fail
from bnc.verify.checker import check
from separation.paths import Accuracy


def node_numbers(source: Instance, target: Instance) -> dict[int, int]:
    """For each place that both have, by its name: its number in the `target`."""
    if source.names == target.names:
        return {node: node for node in range(min(source.n, target.n))}
    numbers = {key(target.name_of(node)): node for node in range(target.n)}
    return {node: numbers[name] for node in range(source.n) if (name := key(source.name_of(node))) in numbers}


def transferred(network: Network, source: Instance, target: Instance, model: Model) -> Network | None:
    """None if the target lacks one of its hubs. Places that are new there go to their nearest hubs."""
    number = node_numbers(source, target)
    if not number.keys() >= set(network.hubs):
        return None
    backbone = Network(map(number.__getitem__, network.hubs), [(number[k], number[l]) for k, l in network.links])
    if model.allocation == "multiple" or not network.spokes:
        return with_spokes(target, backbone, model)
    needs_spoke = has_flow(target)
    spokes = [
        (number[node], number[hub]) for node, hub in network.spokes if node in number and needs_spoke[number[node]]
    ]
    return with_every_node_served(target, Network(backbone.hubs, backbone.links, spokes))


def costs_if_allowed(instance: Instance, model: Model, network: Network) -> Costs | None:
    """None where it breaks a restriction."""
    verdict = check(instance, network, model)
    if not verdict.feasible or not can_fail(instance):
        return verdict.costs if verdict.feasible else None
    return priced_with_failures(instance, model, network)


def priced_with_failures(instance: Instance, model: Model, network: Network) -> Costs | None:
    """By the solver's code, since the checker would only sample them. None if it has no finite cost."""
    costing = Costing(instance, model, threads=None)
    costing.aim(Accuracy(workers=costing.workers))
    costs = costing.price(network, final=True).costs
    return costs if math.isfinite(costs.total) else None
