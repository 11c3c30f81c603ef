"""Which heuristics and screening stages suit a model. Those for chains and spokes are loaded only when needed."""

from dataclasses import replace

import numpy as np

from bnc.engine.stages import TreeParams
from bnc.models.costing import Costing
from bnc.solving.heuristics.best_network import Heuristics


def heuristics_for(costing: Costing) -> Heuristics:
    """Those that choose spokes too, where the model limits them."""
    # With vehicles it only keeps the best network. bnc.solving.vehicle_search does the searching.
    if costing.tariff.vehicles or not (costing.paths.with_chains or costing.spoke_limit):
        return Heuristics(costing)
    from bnc.solving.heuristics.chain_search import ChainSearch, relinked
    from bnc.solving.heuristics.spoke_links import with_needed_links
    from bnc.solving.heuristics.spoke_networks import HomeHubHeuristics, OneHubHeuristics, SeveralHubsHeuristics

    if not costing.spoke_limit:
        return Heuristics(costing, ChainSearch(costing))
    link = relinked if costing.paths.with_chains else with_needed_links
    if costing.spoke_limit == 1:
        return (HomeHubHeuristics if costing.paths.with_chains else OneHubHeuristics)(costing, link)
    return SeveralHubsHeuristics(costing, link, heuristics_for(_without_limit(costing)))


def _without_limit(costing: Costing) -> Costing:
    """The same model with multiple allocation. Its prices only guide the search, and rule nothing out."""
    relaxed = Costing(costing.instance, replace(costing.model, allocation="multiple"), costing.threads, costing.tariff)
    relaxed.aim(costing.accuracy, gap=1.0)
    relaxed.should_stop = costing.should_stop
    return relaxed


def stages_for(costing: Costing) -> tuple[str, ...]:
    """By name, in order. Those of the bundle method need a model in which more links never make routing dearer."""
    if costing.spoke_limit:
        quick = "spokes alone" if costing.spoke_limit == 1 else "every hub"
        return "simple bound", "better network", quick, "hubs, links and spokes"
    if costing.paths.with_chains:
        return "simple bound", "free links", "better network", "hubs alone", "hubs and links"
    return "simple bound", "better network", "hubs alone", "hubs and links"


def fewest_to_screen(costing: Costing) -> int:
    """With fewer candidates, the tree alone is quicker."""
    params = costing.tuning.screening
    return params.from_hubs_with_dear_cuts if costing.paths.with_chains or costing.spoke_limit else params.from_hubs


def screening_finds_hubs(costing: Costing) -> bool:
    """Whether the stage with free links comes first. It places hubs far sooner than a search with failures does."""
    params = costing.tuning.screening
    is_large = len(costing.commodities) > params.many_commodities
    has_choice = np.count_nonzero(np.isfinite(costing.hub_cost)) >= fewest_to_screen(costing)
    return costing.paths.may_fail and is_large and bool(has_choice) and "free links" in stages_for(costing)


def tree_params(costing: Costing, was_screened: bool) -> TreeParams:
    """After screening, the root starts with good cuts and needs no long warm-up."""
    tuning = costing.tuning
    if not costing.paths.with_chains:
        return tuning.tree
    params = replace(tuning.tree, node_rounds=tuning.cuts.node_rounds_with_chains)
    if not was_screened:
        return params
    return replace(params, root_share=tuning.cuts.root_share_with_chains, root_warm_up=2 * params.root_rounds)
