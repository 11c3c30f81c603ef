"""What the models share whose routes each take one link."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bnc.arrays import Floats
from bnc.data.instance import Instance
from bnc.data.spokes import within_reach
from separation.paths import Layers, PathCosts

ONE_LINK_STAGES = ("simple bound", "better network", "free links", "hubs alone", "hubs and links")


def legs_of(instance: Instance, out_of_reach: float) -> tuple[Floats, Floats]:
    """Each node's first and last legs, by hub. Those beyond the longest spoke cost `out_of_reach`.

    That stands in for infinity, which the kernels cannot subtract. It must be so much that no commodity with a proper
    route would take such a leg: prices are then exact at every feasible network, and rows bar the others.
    """
    collect = instance.collection * instance.distance
    deliver = instance.distribution * instance.distance.T
    if instance.max_spoke is None:
        return collect, deliver
    reach = within_reach(instance)
    return np.where(reach, collect, out_of_reach), np.where(reach, deliver, out_of_reach)


def dearest_route(instance: Instance) -> float:
    """No unit costs more over one link."""
    return replace(instance, lost_cost=None).unit_loss


def one_link_paths(
    instance: Instance, factor: Floats, with_backup: bool = False, layers: Layers | None = None
) -> PathCosts:
    """The instance's legs and transfers for the kernels. `PathCosts` explains the other arguments."""
    out_of_reach = 0.0
    if instance.max_spoke is not None:
        # A primary link counts with 1 - p only, so a leg out of reach must make up for that.
        weight = 1 / (1 - factor.max()) if with_backup else factor.max()
        out_of_reach = 2 * weight * dearest_route(instance)
    return PathCosts(*legs_of(instance, out_of_reach), instance.transfer, factor, with_backup, layers)


def cheapest_routing(instance: Instance, paths: PathCosts, poll: Callable[[], None]) -> float:
    """With every hub and link open, and no allowance for failures."""
    # One more step back from each first hub gives the least cost from each origin.
    least = PathCosts(paths.collect, paths.onward(poll), paths.collect, paths.factor).onward(poll).T
    return float((instance.flow * least).sum())


def dearest_routing(instance: Instance, paths: PathCosts) -> float:
    """With each leg of every route at its longest."""
    collect = paths.collect.max(axis=1)
    deliver = paths.deliver.max(axis=1)
    return float((instance.flow * (collect[:, None] + paths.transfer.max() + deliver)).sum())
