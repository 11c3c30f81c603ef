"""Screening by a relaxation of the model: one with free links, or one without a limit on spokes.

Every network maps to one of the relaxation that has the same hubs and costs no more. So the relaxation's bound holds
for every network, and a hub that it cannot open below the best true cost is in no better network.
"""

from dataclasses import replace
from itertools import combinations_with_replacement

import numpy as np

from bnc.arrays import Ints
from bnc.data.network import Network
from bnc.engine.stages import Run
from bnc.formulations.design_columns import DesignColumns
from bnc.models.costing import Costing
from bnc.models.tariff import Tariff
from bnc.solving.choice import heuristics_for
from bnc.solving.heuristics.best_network import Heuristics
from bnc.solving.rescaling import Rescale
from bnc.solving.screening.bundle_screening import BundleScreening, Task
from bnc.solving.screening.findings import Screened


def screen_with_free_links(
    costing: Costing, true: Heuristics, hubs: Ints, run: Run, debug: Network | None
) -> Screened | None:
    """What holds for the networks among `hubs`, with the relaxation's best network. None if it is of no use.

    A network maps to the one with all links, of which a route takes one. Those are free, and the model vouches in
    `ModelRules.relaxed` that routing is no dearer.
    """
    tariff, model = costing.rules.relaxed(run.poll)
    free = replace(
        tariff,
        hub_cost=np.where(np.isin(np.arange(costing.instance.n), hubs), tariff.hub_cost, np.inf),
        link_cost=np.where(np.isfinite(tariff.link_cost), 0.0, np.inf),
    )
    relaxed = Costing(costing.instance, model, costing.threads, free)
    heuristics = heuristics_for(relaxed)
    assert true.best is not None
    best_cost = true.value
    heuristics.offer(_with_all_links(true.best, free))
    heuristics.construct(run.poll)
    if heuristics.has_many_hubs:
        heuristics.search_further(run.poll)
    if heuristics.best is None or not 0 < heuristics.value <= best_cost:
        return None
    design = DesignColumns.over(np.flatnonzero(relaxed.usable_hubs(best_cost)), relaxed.usable_links(best_cost))
    debug = debug and _with_all_links(debug, free)
    try:
        task = Task(design, with_links=False, true_cost=best_cost)
        screened = BundleScreening(relaxed, heuristics, task, run, debug).screen()
    except Rescale:
        return None
    # Only hubs mean the same in the relaxation: its loops and its cuts do not carry over.
    return replace(screened, links=None, cuts=None, network=heuristics.best)


def screen_with_all_spokes(
    costing: Costing, heuristics: Heuristics, hubs: Ints, run: Run, debug: Network | None
) -> Screened | None:
    """Likewise for multiple allocation. A network maps to itself without spokes, so its links carry over too."""
    from bnc.solving.heuristics.spoke_networks import SeveralHubsHeuristics

    assert isinstance(heuristics, SeveralHubsHeuristics) and heuristics.best
    unlimited = heuristics.unlimited
    relaxed = unlimited.costing
    unlimited.offer(Network(heuristics.best.hubs, heuristics.best.links))
    if not (unlimited.best and 0 < unlimited.value <= heuristics.value):
        return None
    usable = relaxed.usable_hubs(heuristics.value, np.append(hubs, unlimited.best.hubs))
    design = DesignColumns.over(np.flatnonzero(usable), relaxed.usable_links(heuristics.value))
    with_links = relaxed.link_share(unlimited.best) > costing.tuning.screening.notable_link_share
    task = Task(design, with_links, true_cost=heuristics.value)
    try:
        screened = BundleScreening(relaxed, unlimited, task, run, debug and Network(debug.hubs, debug.links)).screen()
    except Rescale:
        return None
    return replace(screened, cuts=None, network=unlimited.best)


def _with_all_links(network: Network, free: Tariff) -> Network:
    links = combinations_with_replacement(network.hubs, 2)
    return Network(network.hubs, [link for link in links if free.link_cost[link] == 0])
