"""The screening stages, by the names under which a model asks for them.

Each takes what is known so far, and returns that with what it has found. One that would not pay on this instance
returns what it was given.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from bnc.data.network import Network
from bnc.data.spokes import spoke_mask
from bnc.engine.stages import Run
from bnc.formulations.design_columns import DesignColumns
from bnc.models.catalogue import rules_for
from bnc.models.commodities import Commodities
from bnc.models.costing import Costing
from bnc.models.spoke_rules import separated
from bnc.models.tuning import ScreeningParams
from bnc.solving.encoding import candidate_columns
from bnc.solving.heuristics.best_network import Heuristics
from bnc.solving.screening.findings import Screened


@dataclass(frozen=True)
class Context:
    """What every stage works with. `heuristics` holds the best network, and `debug` a known optimum, if any."""

    costing: Costing
    heuristics: Heuristics
    run: Run
    debug: Network | None

    @property
    def params(self) -> ScreeningParams:
        """The figures that decide which stages run."""
        return self.costing.tuning.screening

    @property
    def links_matter(self) -> bool:
        """Whether the best network's links make up a notable share of its cost."""
        assert self.heuristics.best is not None
        return self.costing.link_share(self.heuristics.best) > self.params.notable_link_share

    def columns(self, known: Screened) -> DesignColumns:
        """For the surviving hubs, and for those of the best network, around which the bundle works."""
        best = self.heuristics.best
        assert best is not None
        spokes = None if known.spokes is None else known.spokes | spoke_mask(best, len(known.spokes))
        return candidate_columns(self.costing, self.heuristics, np.append(known.hubs, best.hubs), spokes=spokes)

    def is_worth_screening(self, hubs: int) -> bool:
        """With fewer candidates, the tree alone is quicker."""
        has_dear_cuts = self.costing.paths.with_chains or self.costing.spoke_limit
        return hubs >= (self.params.from_hubs_with_chains if has_dear_cuts else self.params.from_hubs)


def simple_bound(context: Context, known: Screened) -> Screened:
    """The cheapest hubs, with every link open. On a large instance, the first rounds of cuts take long to do better."""
    return replace(known, bound=max(known.bound, context.costing.simple_bound(context.run.poll)))


def free_links(context: Context, known: Screened) -> Screened:
    """A quick bound, fewer hubs and a network from the model with free links, before the slow stages."""
    costing = context.costing
    if not _pays_to_free_links(context):
        return known
    from bnc.solving.screening.relaxations import screen_with_free_links

    context.run.bound_elsewhere = known.removed_bound
    hubs = context.columns(known).hubs
    found = screen_with_free_links(costing, context.heuristics, hubs, context.run, context.debug)
    if found is None and screening_finds_hubs(costing):
        # The first network was left unimproved, in the hope of this stage's hubs.
        context.heuristics.search_further(context.run.poll)
    return known.narrowed(found) if found else known


def _pays_to_free_links(context: Context) -> bool:
    costing = context.costing
    params = context.params
    best = context.heuristics.best
    assert best is not None
    if costing.paths.with_chains:
        return len(costing.commodities) > params.many_commodities_with_chains
    is_close = costing.link_share(best) <= params.telling_link_share
    is_quick = len(best.hubs) <= params.most_hubs_for_free_links
    return context.links_matter and is_close and is_quick and len(costing.commodities) > params.many_commodities


def better_network(context: Context, known: Screened) -> Screened:
    """More local search where the stages after it are slow, since they are quickest around the optimum."""
    if context.links_matter or context.heuristics.has_many_hubs:
        context.heuristics.search_further(context.run.poll)
    return known


def hubs_alone(context: Context, known: Screened) -> Screened:
    """The bundle method over hubs and loops, where links cost little or are too many."""
    if context.links_matter and len(context.columns(known).hubs) <= context.params.most_hubs_with_links:
        return known
    return _by_bundle(context, known, with_links=False)


def hubs_and_links(context: Context, known: Screened) -> Screened:
    """The bundle method with a column for every link, where those matter."""
    hubs = len(known.hubs)
    if not context.links_matter or not context.is_worth_screening(hubs) or hubs > context.params.most_hubs_with_links:
        return known
    return _by_bundle(context, known, with_links=True)


def spokes_alone(context: Context, known: Screened) -> Screened:
    """Under single allocation: facility location, with one cut for all the transfer."""
    from bnc.solving.heuristics.spoke_networks import SpokeHeuristics
    from bnc.solving.screening.spoke_screening import SpokeScreening

    costing = context.costing
    assert isinstance(context.heuristics, SpokeHeuristics)
    relaxation = costing.rules.relaxed(context.run.poll) if costing.spoke_limit == 1 else None
    if relaxation is None:
        return known
    instance, model = relaxation
    relaxed = separated(instance, rules_for(instance, model).paths)
    commodities = Commodities(instance, may_merge_directions=True, without_legs=True)
    context.run.bound_elsewhere = known.removed_bound
    screening = SpokeScreening(costing, context.heuristics, relaxed, commodities, context.run, context.debug)
    return known.narrowed(screening.screen(known.hubs))


def every_hub(context: Context, known: Screened) -> Screened:
    """With several spokes for a node: the same model with no limit on them, which is nearly as dear but smaller."""
    from bnc.solving.screening.relaxations import screen_with_all_spokes

    if context.costing.spoke_limit == 1:
        return known
    context.run.bound_elsewhere = known.removed_bound
    hubs = context.columns(known).hubs
    found = screen_with_all_spokes(context.costing, context.heuristics, hubs, context.run, context.debug)
    return known.narrowed(found) if found else known


def hubs_links_and_spokes(context: Context, known: Screened) -> Screened:
    """The bundle method with all columns, where links matter and too many are left for the LP."""
    if not context.links_matter or context.columns(known).width < context.params.many_spokes:
        return known
    return _by_bundle(context, known, with_links=True)


def _by_bundle(context: Context, known: Screened, with_links: bool) -> Screened:
    from bnc.solving.screening.bundle_screening import BundleScreening, Task

    context.run.bound_elsewhere = known.removed_bound
    design = context.columns(known)
    task = Task(design, with_links)
    screening = BundleScreening(context.costing, context.heuristics, task, context.run, context.debug)
    return known.narrowed(screening.screen())


STAGES: dict[str, Callable[[Context, Screened], Screened]] = {
    "simple bound": simple_bound,
    "free links": free_links,
    "better network": better_network,
    "hubs alone": hubs_alone,
    "hubs and links": hubs_and_links,
    "spokes alone": spokes_alone,
    "every hub": every_hub,
    "hubs, links and spokes": hubs_links_and_spokes,
}

_STAGES_WITH_SPOKES = ("simple bound", "better network", "spokes alone", "every hub", "hubs, links and spokes")


def screening_finds_hubs(costing: Costing) -> bool:
    """Whether the stage with free links comes first. It places hubs far sooner than a search with failures does."""
    params = costing.tuning.screening
    is_large = len(costing.commodities) > params.many_commodities
    has_choice = np.count_nonzero(np.isfinite(costing.hub_cost)) >= params.from_hubs_with_chains
    return costing.paths.may_fail and is_large and bool(has_choice) and not costing.spoke_limit


def stages_for(costing: Costing) -> tuple[str, ...]:
    """The model's own stages, unless spokes are chosen: those take the same in every model."""
    return _STAGES_WITH_SPOKES if costing.spoke_limit else costing.rules.stages
