"""What the models share whose routes each take one link."""

from collections.abc import Callable

from bnc.arrays import Floats
from bnc.data.instance import Instance
from separation.paths import Layers, PathCosts

ONE_LINK_STAGES = ("simple bound", "better network", "free links", "hubs alone", "hubs and links")


def one_link_paths(
    instance: Instance, factor: Floats, with_backup: bool = False, layers: Layers | None = None
) -> PathCosts:
    """The instance's legs and transfers for the kernels. `PathCosts` explains the other arguments."""
    collect = instance.collection * instance.distance
    deliver = instance.distribution * instance.distance.T
    return PathCosts(collect, deliver, instance.transfer, factor, with_backup, layers)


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
