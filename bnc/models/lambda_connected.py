"""`lambda`: the backbone satisfies the λ-cutsets, and a link's paths cost 1 + βp times as much."""

from collections.abc import Iterator
from functools import cached_property

from bnc.arrays import Floats
from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.models.flows import Flows
from bnc.models.one_link import OneLinkRules
from bnc.models.router import LinkCosts, Router
from bnc.models.tariff import Tariff
from separation.paths import PathCosts


class LambdaConnected(OneLinkRules):
    """The `ModelRules` of `lambda`."""

    def __init__(self, instance: Instance, model: Model, tariff: Tariff) -> None:
        super().__init__(instance, model, tariff, min_hubs=model.lam, lam=model.lam)

    @cached_property
    def paths(self) -> PathCosts:
        return self._paths(1 + self._model.beta * self._instance.failure)

    def flows(self, router: Router) -> Flows:
        return router.route_by_values(self._with_surcharge)

    def _with_surcharge(self, link_costs: LinkCosts, failure: Floats) -> Iterator[Floats]:
        return ((1 + self._model.beta * p) * cost for cost, p in zip(link_costs(), failure, strict=True))
