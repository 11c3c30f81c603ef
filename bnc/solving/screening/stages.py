"""The screening stages, by the names under which a model asks for them.

Each takes what is known so far, and returns that with what it has found. One that would not pay on this instance
returns what it was given.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from bnc.data.network import Network
from bnc.engine.stages import Run
from bnc.formulations.design_columns import DesignColumns
from bnc.models.costing import Costing
from bnc.models.tuning import ScreeningParams
from bnc.solving.encoding import candidate_columns
from bnc.solving.heuristics.best_network import Heuristics
from bnc.solving.screening.bundle_screening import BundleScreening, Task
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
        assert self.heuristics.best is not None
        return candidate_columns(self.costing, self.heuristics, np.append(known.hubs, self.heuristics.best.hubs))

    def is_worth_screening(self, hubs: int) -> bool:
        """With fewer candidates, the tree alone is quicker."""
        with_chains = self.costing.paths.with_chains
        return hubs >= (self.params.from_hubs_with_chains if with_chains else self.params.from_hubs)


def simple_bound(context: Context, known: Screened) -> Screened:
    """The cheapest hubs, with every link open. On a large instance, the first rounds of cuts take long to do better."""
    return replace(known, bound=max(known.bound, context.costing.simple_bound(context.run.poll)))


def free_links(context: Context, known: Screened) -> Screened:
    """A quick bound, fewer hubs and a network from the model with free links, before the slow stages."""
    costing = context.costing
    is_slow = context.links_matter or costing.paths.with_chains
    if not is_slow or len(costing.commodities) <= context.params.many_commodities:
        return known
    from bnc.solving.screening.free_links import screen_with_free_links

    context.run.bound_elsewhere = known.removed_bound
    hubs = context.columns(known).hubs
    found = screen_with_free_links(costing, context.heuristics.value, hubs, context.run, context.debug)
    return known.narrowed(found) if found else known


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


def _by_bundle(context: Context, known: Screened, with_links: bool) -> Screened:
    context.run.bound_elsewhere = known.removed_bound
    design = context.columns(known)
    seeds = known.hub_cuts if known.hub_cuts and known.hub_cuts.covers(design.hubs) else None
    task = Task(design, with_links, seeds=seeds, groups=seeds.groups if seeds else None)
    screening = BundleScreening(context.costing, context.heuristics, task, context.run, context.debug)
    return known.narrowed(screening.screen())


STAGES: dict[str, Callable[[Context, Screened], Screened]] = {
    "simple bound": simple_bound,
    "free links": free_links,
    "better network": better_network,
    "hubs alone": hubs_alone,
    "hubs and links": hubs_and_links,
}
