"""The figures that steer the hub solver. They change its speed, and never what it proves.

Most were found by trial on the cases in bench/. To try another value, give `--set screening.patience=4` to bench.speed,
or wrap a call in `with tuned({"screening.patience": 4})`.

The classes do without `eq` and `repr`, since making those methods for so many fields slows every start.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace

from bnc.engine.stages import TreeParams
from separation.params import PricingParams


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ScreeningParams:
    """Which screening stages run, and when the bundle method ends."""

    from_hubs: int = 30
    """With fewer candidates the tree alone is quicker."""
    from_hubs_with_dear_cuts: int = 20
    """Cuts over chains or spokes are dearer, so screening pays sooner."""
    notable_link_share: float = 0.004
    """Links that make up less of the cost are screened without columns, since that loses no more of the bound."""
    many_commodities: int = 8000
    """From here on, the passes over chains take long enough to want a quicker bound first."""
    relaxation_share: float = 0.15
    """A relaxation's rounds end once its own gap is this share of what it leaves out of the true cost."""
    patience: int = 8
    """The rounds end when this many have left more than `stalled` of the gap."""
    stalled: float = 0.8
    """The LP closes the rest faster than a bundle that has slowed to this."""
    many_columns: int = 2500
    """With more left, the LP is so slow that the bundle goes on until `stalled_when_large`."""
    stalled_when_large: float = 0.93
    """Below this pace, even a slow LP does better."""
    blind_gap_per_link_share: float = 1.5
    """Without link columns, a gap of this many times the links' share may be beyond closing, and patience is short."""
    few_columns: int = 40
    """The LP solves so few at once."""
    sample: int = 2500
    """Commodities in a rehearsal: enough to place the multipliers within about 1%."""
    sample_per_node: int = 8
    """Or this many for each node, so that none is missed."""
    sample_per_link: int = 20
    """Or this many for each link of the best network. With fewer, multipliers are fitted to chance."""
    rehearse_from: int = 3
    """A rehearsal pays where there are this many times as many commodities as in its sample."""
    rehearsed_gap: float = 0.003
    """The sample's own error is about this, so closing its gap further is no use."""
    rehearsed_gap_with_failures: float = 0.03
    """Trees of outcomes grow as the gap shrinks, and so would the pass over the true commodities."""
    toll_rounds: int = 4
    """Passes over a small sample, in which the tolls find their level before the first real cuts."""
    toll_sample_per_link: int = 30
    """Commodities in those passes, for each link of the best network."""
    inertia: float = 0.1
    """A free hub moves as slowly as one that costs this share of a network, per hub, and likewise a link."""
    trim: float = 0.01
    """Values below this share of the step are left out of a point, since the kernels' time grows with its support."""
    trim_for_slow_kernels: float = 0.08
    """The same, for pairs of links, for failures and for spokes."""
    sweeps: int = 18
    """Of coordinate ascent in each step. More cost as much as they save in rounds."""
    idle_rounds: int = 3
    """A cut leaves the bundle after this many rounds without a multiplier."""
    stride: float = 0.2
    """The step is steered so that the column that moves most moves by this much."""
    stride_with_links: float = 0.6
    """Some cheap link or spoke always moves most, so the hubs need a longer stride to move at all."""


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SpokeParams:
    """The screening of spokes under single allocation, and their local search."""

    steps: int = 250
    """Of the volume algorithm, in a round that only has to follow the change of the cut. The first takes twice that."""
    probe_steps: int = 150
    """For the networks with one hub, or without it."""
    trial_probes: int = 12
    """Probing ends after so many hubs if it has removed less than `least_yield` of their share of the spokes."""
    least_yield: float = 0.1
    """With less, the rest of the probes would cost more than they save."""
    likely_hub: float = 0.3
    """A hub that is this open in the relaxation is also probed closed."""
    overshoot: float = 1e-3
    """The steps aim this share above the best cost, or they would dwindle just short of it."""
    newest: float = 0.37
    """The weight of a round's cut in the mix, and of its solution in the point at which the next cut is taken."""
    trim: float = 0.02
    """Spokes that are less open are left out of a point, since the kernel's time grows with its support."""
    patience: int = 3
    """The rounds end when this many have left more than screening's `stalled` of the spokes."""
    many_spokes: int = 20_000
    """With more left, the LP is so slow that the rounds go on for as long as they close the gap."""
    bundle_sweeps: int = 120
    """With links too, the bundle method takes over. Its rows for the spokes take many sweeps to settle."""
    bundle_trim_when_large: float = 0.2
    """Its trim from `large_bundle` spokes on, where a pass would otherwise take many seconds."""
    large_bundle: int = 5000
    """All the spokes of about 70 nodes."""
    bundle_growth: float = 40
    """With longer steps, the sweeps no longer settle those rows, and the multipliers go astray."""
    moves_per_node: int = 10
    """Random changes of the hubs, for the first network."""
    home_work: float = 2e6
    """With chains: the sums in one search over hubs, links and homes, for each node. That is about a millisecond."""
    home_tolerance: float = 0.003
    """The share of a network's cost by which a change may be dearer, at the start of such a search."""


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CutParams:
    """How commodities are grouped, and where their cuts are taken."""

    groups_per_node: int = 2
    """More groups take fewer rounds, and make each LP slower."""
    most_groups: int = 300
    """Beyond this the LP's time outweighs the rounds that are saved."""
    most_entries: int = 2_000_000
    """Of one round's cuts, if they were dense. With many columns, this limits the groups."""
    fewest_groups: int = 48
    """But never below this, where the rounds would be too many. Cuts on spokes alone are dense, and get just these."""
    link_slack: float = 0.4
    """With spokes, a cut is taken with the links this share of the way to their ends, so that all flow fits."""
    full_slack_gap: float = 0.05
    """Below this gap the slack shrinks in proportion, since the cuts must become tight."""
    hub_cut_violation: float = 0.01
    """Cuts on hubs alone go on while their mean violation exceeds this, each θ being about 1."""
    root_share_with_chains: float = 0.1
    """Replaces the tree's `root_share` after screening. These cuts are dear and tail off, so branching pays sooner."""
    node_rounds_with_chains: int = 2
    """The LP evades cuts over chains more easily, so a node needs more of them."""
    regions: int = 16
    """With home hubs and chains, cuts are taken between so many regions until the bound stalls."""
    region_trim: float = 0.2
    """A hub that a region uses less than this share of its main one is left out of its LP."""
    mixed_below_gap: float = 0.004
    """With home hubs, all failures are priced by layers until the gap is this small. Outcomes are far slower."""
    firm_link: float = 0.7
    """From then on, links that are at least so open are split into outcomes."""
    negligible_per_gap: float = 2
    """A failure is followed up if it moves this many times the gap, as a share of the mean commodity."""


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class HeuristicParams:
    """How much effort goes into finding networks. It is counted, never timed, so that runs repeat."""

    many_hubs: int = 8
    """Random moves are slow to place more hubs than this, or than half as many if they cannot add and drop any."""
    many_failing_hubs: int = 16
    """Beyond this, a descent over chains runs out of work before it has tried each link once."""
    most_failing_hubs: int = 128
    """Pricing one network of more hubs, with its failures, can take longer than a time limit."""
    most_hubs_for_moves: int = 32
    """Beyond this, too few random moves fit into a call to find anything."""
    sample: int = 1500
    """Commodities that the local search sees: enough to rank networks that differ by a hub."""
    sample_per_pair: int = 4
    """Or this many for each pair of hubs, or it would fit their many links to chance."""
    moves_per_node: int = 3
    """For the first network, and again before a slow screening, which is quickest around the optimum."""
    first_search_at_point: int = 16
    """Only a hard instance gets this far, and has local search again at each doubling."""
    moves_per_point: int = 10
    """In those searches, so that they keep a fixed share of the time."""
    chain_share: float = 2e-2
    """How roughly the descent over chains prices failures: single ones, and the likeliest pairs."""
    chain_work: float = 6e5
    """Searches for a chain in one descent: about a tenth of a second."""
    most_chain_descents: int = 6
    """The most work for one call, in descents, however many moves it is given."""
    promising: float = 1.01
    """A rounded point is improved only if it starts within this factor of the best."""
    near_sites: int = 4
    """A hub tries to move to this many of its nearest candidates."""


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Tuning:
    """All of them."""

    screening: ScreeningParams = field(default_factory=ScreeningParams)
    spokes: SpokeParams = field(default_factory=SpokeParams)
    cuts: CutParams = field(default_factory=CutParams)
    heuristics: HeuristicParams = field(default_factory=HeuristicParams)
    pricing: PricingParams = field(default_factory=PricingParams)
    tree: TreeParams = field(default_factory=TreeParams)

    def bundle_params(self, with_links: bool, spoke_columns: int, is_slow: bool) -> ScreeningParams:
        """Those of `screening`, with the few that links, spokes and a slow kernel change."""
        params = self.screening
        if with_links:
            params = replace(params, stride=params.stride_with_links)
        if is_slow or spoke_columns:
            params = replace(params, trim=params.trim_for_slow_kernels)
        if spoke_columns:
            params = replace(params, sweeps=self.spokes.bundle_sweeps, stalled=params.stalled_when_large)
        if spoke_columns >= self.spokes.large_bundle:
            params = replace(params, trim=self.spokes.bundle_trim_when_large)
        return params


_CURRENT: ContextVar[Tuning | None] = ContextVar("tuning", default=None)


def current_tuning() -> Tuning:
    """The defaults, unless within `tuned`."""
    return _CURRENT.get() or Tuning()


@contextmanager
def tuned(changes: Mapping[str, float]) -> Iterator[None]:
    """Solves within the block use these values, given by names such as "screening.patience"."""
    tuning = current_tuning()
    for name, value in changes.items():
        part, _, figure = name.partition(".")
        tuning = replace(tuning, **{part: replace(getattr(tuning, part), **{figure: value})})
    token = _CURRENT.set(tuning)
    try:
        yield
    finally:
        _CURRENT.reset(token)
