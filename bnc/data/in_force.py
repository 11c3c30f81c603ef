"""The instance as one model sees it."""

from dataclasses import replace

import numpy as np

from bnc.data.instance import Instance
from bnc.data.model import Model, model_on

_CAPACITIES_LEFT_OUT = "The data has hub capacities, which are left out: they count only with --allocation single."


def in_force(instance: Instance, model: Model | None) -> Instance:
    """Without capacities that do not count, and with an infinite cost on the links that are no candidates."""
    if instance.capacity is not None and model_on(instance, model).allocation != "single":
        instance = replace(instance, capacity=None)
    if instance.restrictions.candidate_links is not None:
        allowed = instance.restrictions.candidate_link_mask(instance.n)
        instance = replace(instance, link_cost=np.where(allowed, instance.link_cost, np.inf))
    return instance


def capacity_notices(instance: Instance, model: Model | None) -> list[str]:
    """Says so where the data's capacities do not count."""
    left_out = (instance.capacity is not None or instance.capacity_fault) and model_on(
        instance, model
    ).allocation != "single"
    return [_CAPACITIES_LEFT_OUT] if left_out else []
