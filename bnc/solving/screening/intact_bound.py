"""A quick bound for the `expected` model, whose own cuts are slow on large instances.

It is that of `unprotected` with free links, each as cheap as the cheapest chain between its ends. That is valid
because failures only make routing dearer, and a commodity's chain costs no less than such a link between its first
and last hub. Losing the flow must cost no less either.
"""

from dataclasses import replace

import numpy as np

from bnc.data.model import Model
from bnc.data.network import Network
from bnc.engine import Limits
from bnc.engine.stages import Run
from bnc.models.costing import Costing
from bnc.solving.encoding import candidate_columns
from bnc.solving.heuristics.best_network import Heuristics
from bnc.solving.rescaling import Rescale
from bnc.solving.screening.bundle_screening import BundleScreening
from separation.chains import cheapest_chains


def intact_bound(costing: Costing, run: Run) -> tuple[float, Network | None]:
    """With the relaxation's best network, whose hubs make a good start."""
    instance = costing.instance
    if instance.unit_loss < replace(instance, lost_cost=None).unit_loss:
        return 0.0, None
    transfer = cheapest_chains(instance.transfer, run.poll)
    free = replace(instance, transfer=transfer, link_cost=np.zeros_like(transfer))
    relaxed = Costing(free, Model("unprotected", hubs=costing.needs.hubs), costing.threads)
    heuristics = Heuristics(relaxed)
    heuristics.construct(run.poll)
    if heuristics.has_many_hubs:
        heuristics.search_further(run.poll)
    if not 0 < heuristics.value < np.inf:
        return 0.0, None
    inner = Run(
        Limits(
            seconds=max(run.remaining(), 0) if run.limits.seconds else None, gap=costing.tuning.screening.free_links_gap
        )
    )
    inner.add_listener(lambda _: run.poll())
    try:
        screened = BundleScreening(
            relaxed, heuristics, candidate_columns(relaxed, heuristics), False, inner, None
        ).screen()
    except Rescale:
        return 0.0, None
    return min(screened.bound, heuristics.value), heuristics.best
