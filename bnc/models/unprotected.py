"""`unprotected`: a commodity takes its cheapest link, and nothing fails."""

from functools import cached_property

import numpy as np

from bnc.models.flows import Flows
from bnc.models.one_link import OneLinkRules
from bnc.models.router import Router
from separation.paths import PathCosts


class Unprotected(OneLinkRules):
    """The `ModelRules` of `unprotected`."""

    @cached_property
    def paths(self) -> PathCosts:
        return self._paths(np.ones_like(self.tariff.transfer))

    def flows(self, router: Router) -> Flows:
        return router.route(one_link=True)
