"""What a comparison comes to, in sentences, for the terminal and the report alike."""

from statistics import fmean

from bnc.data.connectivity import edge_connectivity
from bnc.engine import Status
from bnc.listing import plural
from bnc.report import text_tables
from bnc.report.words import amount, chance, percent
from bnc.study.comparing.comparison import Comparison, Design

_USUAL_FACTORS = 0.1, 10


def question(comparison: Comparison) -> str:
    """The sentence that leads to the `answers`."""
    verdict = "It depends on" if len(text_tables.plausible_ranges(comparison)) > 1 else "One answer holds for every"
    return (
        f"{verdict} q, the surcharge for delivering directly when the hub network is down "
        "(q = 1 doubles the direct cost). Over the failure scenarios, the lowest expected cost is:"
    )


def answers(comparison: Comparison) -> list[str]:
    """For each range of q, the network that is cheapest then."""
    designs = {design.label: design for design in comparison.designs}
    found = []
    for span in text_tables.plausible_ranges(comparison):
        always = (span.start, span.end) == (0, None)
        described = text_tables.describe_range(span)
        when = f"q from {described}" if span.end else f"q {described}"
        if always:
            when = "any q"
        found.append(f"For {when}: {_recommendation(comparison, designs[span.design])}")
    return found


def remarks(comparison: Comparison) -> list[str]:
    """On the given networks, and on figures that would puzzle."""
    solved = [design for design in comparison.ranking if design.solution]
    found = []
    for design in comparison.designs:
        if design.solution or not solved:
            continue
        twins = [each.name for each in comparison.designs if each.solution and each.network == design.network]
        if twins:
            found.append(f"{design.label} is the same network as {', '.join(twins)}.")
        elif design.operating_cost and solved[0].operating_cost:
            excess = design.operating_cost - solved[0].operating_cost
            share = abs(excess) / solved[0].operating_cost
            found.append(
                f"{design.label} costs {percent(share, 1) if share >= 0.001 else amount(abs(excess))} "
                f"{'more' if excess >= 0 else 'less'} to operate than the cheapest solved network, {solved[0].name}."
            )
    if any((comparison.price_of_robustness(design) or 0) < 0 for design in comparison.ranking):
        found.append(
            "A negative price of robustness means less spent on hubs and links than the unprotected design spends. "
            "It leaves routing out, so compare operating costs to see whether that is a saving."
        )
    return found


def warnings(comparison: Comparison) -> list[str]:
    """On searches that ended without a proof, and on units that look wrong."""
    instance = comparison.instance
    found = [
        f"{design.label}: {text_tables.describe_status(design, at_length=True)}."
        for design in comparison.designs
        if design.solution and design.solution.status is not Status.OPTIMAL
    ]
    found += dict.fromkeys(
        notice for design in comparison.designs if design.solution for notice in design.solution.notices
    )
    solved = [design.solution.model for design in comparison.designs if design.solution]
    if any(model.allocation != "multiple" for model in solved):
        found.append("The backup model is left out, since it cannot go with a limit on allocation.")
    factor = (instance.collection + instance.distribution) / 2 / (instance.unit_cost or 1)
    if instance.unit_cost and not _USUAL_FACTORS[0] <= factor <= _USUAL_FACTORS[1]:
        found.append(
            f"Warning: routes cost about {factor:g} times their distance, but Φ prices direct delivery at the distance "
            f"itself, so it adds kilometres to money. Leave the cost factors near 1, and give --unit-cost "
            f"{factor * instance.unit_cost:g}."
        )
    return found


def _recommendation(comparison: Comparison, design: Design) -> str:
    network = design.network
    simulation = design.simulation
    assert network and simulation
    results = simulation.scenarios.values()
    routable = fmean(each.routable for each in results)
    connected = fmean(each.connected for each in results)
    sampled = "" if all(each.exact for each in results) else " (in a sample)"
    extra = comparison.price_of_robustness(design)
    # A network goes by the strongest protection that it was found to have.
    same = [each for each in comparison.designs if each.network == network]
    named = max(same, key=lambda each: each.solution.model.connectivity if each.solution else -1)
    price = f", and {percent(abs(extra), 0)} {'more' if extra > 0 else 'less'} spent on hubs and links" if extra else ""
    text = (
        f"{named.name}, with {plural(len(network.hubs), 'hub')} and edge connectivity {edge_connectivity(network)}"
        f"{price}. Flow stays routable {chance(routable)} of "
        f"the time, and the backbone stays connected {chance(connected)}{sampled}."
    )
    if len(network.hubs) > 1 and not edge_connectivity(network):
        text += " Its backbone is split: the hubs are not all connected even when nothing fails (see --connectivity)."
    others = [other.name for other in same if other is not named]
    return text + (f" Same network: {', '.join(others)}." if others else "")
