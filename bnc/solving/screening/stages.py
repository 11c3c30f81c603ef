"""The screening stages. bnc.solving.choice says which of them run.

Each takes what is known so far, and returns what it has found, or None if it would not pay on this instance.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from bnc.data.network import Network
from bnc.data.spokes import spoke_mask
from bnc.engine.stages import Run
from bnc.formulations.design_columns import DesignColumns
from bnc.models.costing import Costing
from bnc.models.tuning import ScreeningParams
from bnc.solving.choice import fewest_to_screen, screening_finds_hubs
from bnc.solving.encoding import candidate_columns
from bnc.solving.heuristics.best_network import Heuristics
from bnc.solving.screening.findings import Screened

# Beyond this, cuts with an entry for every link take too much memory.
_MOST_HUBS_WITH_LINKS = 500
# With fewer columns, spokes included, the LP is quicker than the bundle method on cuts without layers.
_MANY_SPOKES = 1500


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
    def best(self) -> Network:
        """Screening starts only once there is a network."""
        assert self.heuristics.best is not None
        return self.heuristics.best

    @property
    def links_matter(self) -> bool:
        """Whether the best network's links make up a notable share of its cost."""
        return self.costing.link_share(self.best) > self.params.notable_link_share

    def columns(self, known: Screened) -> DesignColumns:
        """For the surviving hubs, and for those of the best network, around which the bundle works."""
        spokes = None if known.spokes is None else known.spokes | spoke_mask(self.best, len(known.spokes))
        return candidate_columns(self.costing, self.heuristics, np.append(known.hubs, self.best.hubs), spokes=spokes)


Stage = Callable[[Context, Screened], Screened | None]


def simple_bound(context: Context, known: Screened) -> Screened:
    """The cheapest hubs, with every link open. On a large instance, the first rounds of cuts take long to do better."""
    return replace(known, bound=max(known.bound, context.costing.simple_bound(context.run.poll)))


def better_network(context: Context, known: Screened) -> Screened | None:
    """More local search where the stages after it are slow, since they are quickest around the optimum."""
    if not (context.links_matter or context.heuristics.has_many_hubs):
        return None
    context.heuristics.search_further(context.run.poll)
    return known


def free_links(context: Context, known: Screened) -> Screened | None:
    """A quick bound, fewer hubs and a network from the model with free links, before the slow stages."""
    if len(context.costing.commodities) <= context.params.many_commodities:
        return None
    from bnc.solving.screening.relaxations import screen_with_free_links

    hubs = context.columns(known).hubs
    found = screen_with_free_links(context.costing, context.heuristics, hubs, context.run, context.debug)
    if found is None and screening_finds_hubs(context.costing):
        # The first network was left unimproved, in the hope of this stage's hubs.
        context.heuristics.search_further(context.run.poll)
    return known.narrowed(found) if found else known


def hubs_alone(context: Context, known: Screened) -> Screened | None:
    """The bundle method over hubs and loops, where links cost little or are too many."""
    if context.links_matter and len(context.columns(known).hubs) <= _MOST_HUBS_WITH_LINKS:
        return None
    return _by_bundle(context, known, with_links=False)


def hubs_and_links(context: Context, known: Screened) -> Screened | None:
    """The bundle method with a column for every link, where those matter."""
    if not (context.links_matter and fewest_to_screen(context.costing) <= len(known.hubs) <= _MOST_HUBS_WITH_LINKS):
        return None
    return _by_bundle(context, known, with_links=True)


def spokes_alone(context: Context, known: Screened) -> Screened:
    """Under single allocation: facility location, with one cut for all the transfer."""
    from bnc.solving.heuristics.spoke_networks import OneHubHeuristics
    from bnc.solving.screening.spoke_screening import SpokeScreening

    assert isinstance(context.heuristics, OneHubHeuristics)
    screening = SpokeScreening(context.costing, context.heuristics, context.run, context.debug)
    return known.narrowed(screening.screen(known.hubs))


def every_hub(context: Context, known: Screened) -> Screened:
    """With several spokes for a node: the same model with no limit on them, which is nearly as dear but smaller."""
    from bnc.solving.screening.relaxations import screen_with_all_spokes

    hubs = context.columns(known).hubs
    found = screen_with_all_spokes(context.costing, context.heuristics, hubs, context.run, context.debug)
    return known.narrowed(found) if found else known


def hubs_links_and_spokes(context: Context, known: Screened) -> Screened | None:
    """The bundle method with all columns, where the LP would be slower."""
    costing = context.costing
    is_large = context.columns(known).width >= _MANY_SPOKES
    if costing.rules.has_home_hub_cuts:
        pays = context.links_matter or (is_large and costing.paths.may_fail and not costing.links_are_free)
    else:
        pays = context.links_matter and is_large
    return _by_bundle(context, known, with_links=True) if pays else None


def _by_bundle(context: Context, known: Screened, with_links: bool) -> Screened:
    from bnc.solving.screening.bundle_screening import BundleScreening, Task

    task = Task(context.columns(known), with_links)
    screening = BundleScreening(context.costing, context.heuristics, task, context.run, context.debug)
    return known.narrowed(screening.screen())


STAGES: dict[str, Stage] = {
    "simple bound": simple_bound,
    "free links": free_links,
    "better network": better_network,
    "hubs alone": hubs_alone,
    "hubs and links": hubs_and_links,
    "spokes alone": spokes_alone,
    "every hub": every_hub,
    "hubs, links and spokes": hubs_links_and_spokes,
}
