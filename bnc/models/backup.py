"""`backup`: a commodity takes a primary link and, with that link's probability of failure, another one."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from bnc.arrays import Floats
from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.errors import InputError
from bnc.models.flows import Flows
from bnc.models.one_link import OneLinkRules
from bnc.models.router import LinkCosts, Router
from bnc.models.tariff import Tariff
from separation.paths import Layers, PathCosts


class Backup(OneLinkRules):
    """The `ModelRules` of `backup`."""

    def __init__(self, instance: Instance, model: Model, tariff: Tariff) -> None:
        if model.allocation != "multiple":
            raise InputError(
                f"the backup model sends a flow's second path through any hubs, so it cannot go with --allocation "
                f"{model.allocation} or capacities; use --model expected or lambda, or only --max-spoke"
            )
        if instance.max_spoke is not None and instance.failure.max() == 1:
            raise InputError(
                "the backup model cannot take --max-spoke where a link fails for certain; give such links a "
                "probability below 1, or use --model expected"
            )
        super().__init__(instance, model, tariff, min_hubs=2, min_links=2)

    @cached_property
    def paths(self) -> PathCosts:
        return self._paths(self._instance.failure, with_backup=True)

    @cached_property
    def quick_paths(self) -> PathCosts:
        """A commodity in layers, each of which takes its cheapest link as far as that link's share goes.

        With no probability above one half, a commodity costs c₁ + p (c₂ - c₁), where c₁ and c₂ are its two cheapest
        links and p is the first one's. A layer of weight w in which that link has the share s ≥ 1/2 costs
        w (c₁ + (1 - s)(c₂ - c₁)), so layers with Σ w (1 - s) = p are exact at every network. They are strongest at
        fractional points where the shares are 1/2 or 1. A probability above one half counts as its complement, or
        less, which is a relaxation.
        """
        failure = self._instance.failure
        if failure.max() > 0.5:
            failure = np.minimum(failure, 1 - failure.max())
        top = failure.max()
        levels = np.array(sorted({0, failure[failure <= 0.4 * top].max(initial=0), top}))
        steps = np.diff(levels)
        shares = [1 - np.clip((failure - low) / step, 0, 1) / 2 for low, step in zip(levels, steps, strict=False)]
        weight = np.array([1 - 2 * top, *2 * steps])
        share = np.array([np.ones_like(failure), *shares])
        return self._paths(np.ones_like(failure), layers=Layers(weight[weight > 0], share[weight > 0]))

    def relaxed(self, poll: Callable[[], None]) -> tuple[Tariff, Model]:
        """`unprotected`: a mean of two links costs no less than the cheapest one."""
        return self.tariff, replace(self._model, kind="unprotected")

    def flows(self, router: Router) -> Flows:
        return router.route_by_values(self._with_backup)

    def _with_backup(self, link_costs: LinkCosts, failure: Floats) -> Iterator[Floats]:
        """Whatever the primary, its best backup is the cheapest other link."""
        first = second = np.array(np.inf)
        for cost in link_costs():
            second = np.minimum(second, np.maximum(first, cost))
            first = np.minimum(first, cost)
        for cost, p in zip(link_costs(), failure, strict=True):
            # Out of reach, a link that is never used counts as 0 times infinity, which is never the least.
            with np.errstate(invalid="ignore"):
                value = (1 - p) * cost + p * np.where(cost == first, second, first)
            yield value
