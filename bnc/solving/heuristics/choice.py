"""Which heuristics suit a model. Those for chains and spokes are loaded only when they are needed."""

from dataclasses import replace

from bnc.models.costing import Costing
from bnc.solving.heuristics.best_network import Heuristics


def heuristics_for(costing: Costing) -> Heuristics:
    """Those that choose spokes too, where the model limits them."""
    if not (costing.paths.with_chains or costing.spoke_limit):
        return Heuristics(costing)
    from bnc.solving.heuristics.chain_search import ChainSearch, relinked
    from bnc.solving.heuristics.spoke_links import with_needed_links
    from bnc.solving.heuristics.spoke_networks import OneHubHeuristics, SeveralHubsHeuristics

    if not costing.spoke_limit:
        return Heuristics(costing, ChainSearch(costing))
    link = relinked if costing.paths.with_chains else with_needed_links
    if costing.spoke_limit == 1:
        return OneHubHeuristics(costing, link)
    return SeveralHubsHeuristics(costing, link, heuristics_for(_without_limit(costing)))


def _without_limit(costing: Costing) -> Costing:
    """The same model with multiple allocation. Its prices only guide the search, and rule nothing out."""
    relaxed = Costing(costing.instance, replace(costing.model, allocation="multiple"), costing.threads, costing.tariff)
    relaxed.aim(costing.accuracy, gap=1.0)
    relaxed.should_stop = costing.should_stop
    return relaxed
