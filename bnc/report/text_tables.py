"""Simulations and comparisons as rows of text, for the terminal and the report alike."""

from collections.abc import Callable
from dataclasses import replace
from itertools import zip_longest

from bnc.data.connectivity import edge_connectivity
from bnc.data.instance import Instance
from bnc.engine import Status
from bnc.listing import first_few
from bnc.report.text_table import TextTable
from bnc.report.words import amount, chance, percent
from bnc.study.comparing.comparison import MEAN, Comparison, Design
from bnc.study.comparing.envelope import Range
from bnc.study.failures.estimates import Interval
from bnc.study.failures.scenarios import SCENARIOS
from bnc.study.failures.simulation import Loss, Simulation

_LOSSES_SHOWN = 5
_ITEMS_SHOWN = 30
_LARGEST_Q = 1e6
INTACT_MEANING = (
    "These routing costs are over the cheapest chains of links. A model's total cost differs: it adds hubs and "
    "links, and its routing allows for failures, or takes one link to a route."
)
PHI_MEANING = (
    "Φ(q) is the expected total cost: hubs and links, routing after failures and, "
    "for the flow that is cut off, direct delivery at 1 + q times its usual cost."
)


def view_name(view: str) -> str:
    """A scenario's name with its meaning."""
    return "Mean of the scenarios" if view == MEAN else f"{view.upper()}: {SCENARIOS[view]}"


def simulation_tables(instance: Instance, simulation: Simulation) -> list[TextTable]:
    """The scenarios, then the links and the hubs whose loss costs most."""

    def estimate(value: float | None, interval: Interval | None, show: Callable[[float | None], str]) -> str:
        wide = interval and interval[0] < interval[1]
        return show(value) + (f"\n{show(interval[0])} to {show(interval[1])}" if interval and wide else "")

    def losses(what: str, listed: tuple[Loss, ...]) -> TextTable:
        fails = "fails in FS2 only" if what == "hub" and instance.hub_failure is None else "fails"
        rows = [
            [
                " – ".join(map(instance.label, loss.nodes)),
                percent(loss.probability, 1),
                _consequence(loss),
                "yes" if loss.splits_backbone else "no",
            ]
            for loss in listed[:_LOSSES_SHOWN]
        ]
        return TextTable(f"{what.title()}s whose loss costs most", [what, fails, "extra routing", "splits hubs"], rows)

    rows = [
        [
            view_name(name),
            estimate(result.routable, result.routable_interval, _share),
            estimate(result.routing_cost, result.routing_cost_interval, amount),
            estimate(result.connected, result.connected_interval, _share),
            "exact" if result.exact else f"{result.outcomes:,} runs\n95% interval",
        ]
        for name, result in simulation.scenarios.items()
    ]
    if joint := simulation.scenarios.get("joint"):
        with_losses = estimate(joint.expected_routing, joint.expected_routing_interval, amount)
        rows.append(["JOINT, with lost flow", "", with_losses, "", ""])
    title = f"After failures (routing cost when nothing fails: {amount(simulation.intact_cost)})"
    header = ["scenario", "routable τ", "routing cost R", "stays connected", "method"]
    results = list(simulation.scenarios.values())
    if any(abs(result.delivered - result.routable) > 1e-9 for result in results):
        # With spokes, part of the flow can be cut off.
        header.insert(2, "flow delivered")
        for row, result in zip_longest(rows, results):
            row.insert(2, _share(result.delivered) if result else "")
    return [
        TextTable(title, header, rows),
        losses("link", simulation.link_losses),
        losses("hub", simulation.hub_losses),
    ]


def _consequence(loss: Loss) -> str:
    if loss.extra_cost is not None:
        return amount(loss.extra_cost)
    return f"cuts off {chance(1 - loss.delivered)} of the flow" if loss.delivered else "no route left"


def design_table(comparison: Comparison) -> TextTable:
    """A column for each distinct network."""
    columns = [_design_facts(comparison, design) for design in comparison.ranking]
    rows = [[label, *(column[label] for column in columns)] for label in (columns[0] if columns else ())]
    return TextTable("The networks, by operating cost", ["", *map(comparison.title, comparison.ranking)], rows)


def overview_table(comparison: Comparison) -> TextTable:
    """A row for each distinct network, with the few figures that set it apart."""
    columns = ["hubs / links / loops", "edge connectivity", "operating cost", "above the cheapest"]
    rows = []
    for design in comparison.ranking:
        facts = _design_facts(comparison, design)
        rows.append([comparison.title(design), *(facts[column] for column in columns)])
    return TextTable("The networks at a glance", ["", *columns], rows)


def plausible_ranges(comparison: Comparison, view: str = MEAN) -> list[Range]:
    """A design that wins only at an absurd q wins by a chance too small to have been measured."""
    ranges = [each for each in comparison.cheapest(view) if each.start < _LARGEST_Q]
    return [*ranges[:-1], *(replace(last, end=None) for last in ranges[-1:])]


def cheapest_table(comparison: Comparison) -> TextTable:
    """For each scenario, the values of q at which each network is the cheapest."""
    rows = []
    for view in comparison.views:
        ranges = {each.design: describe_range(each) for each in plausible_ranges(comparison, view)}
        rows.append([view_name(view), *(ranges.get(design.label, "never") for design in comparison.ranking)])
    header = ["", *map(comparison.title, comparison.ranking)]
    return TextTable("The values of q, up to a million, for which each network is cheapest", header, rows)


def network_table(comparison: Comparison) -> TextTable:
    """The hubs, links and loops of each distinct network."""
    name = comparison.instance.name_of
    rows = [
        [
            comparison.title(design),
            first_few([comparison.instance.label(hub) for hub in design.network.hubs], _ITEMS_SHOWN),
            first_few([f"{name(k)} – {name(l)}" for k, l in design.network.links if k != l], _ITEMS_SHOWN) or "none",
            first_few([name(k) for k, l in design.network.links if k == l], _ITEMS_SHOWN) or "none",
        ]
        for design in comparison.ranking
        if design.network
    ]

    return TextTable("Hubs and links", ["", "hubs", "links", "loops"], rows, numeric=False)


def describe_status(design: Design, at_length: bool = False) -> str:
    """How a design's search ended, with its gap if it was not proven."""
    if (solution := design.solution) is None:
        return "given"
    status = solution.status.value.replace("_", " ")
    if solution.network is None:
        return f"{status}: {solution.reason or 'no network was found by then'}" if at_length else status
    proven = solution.status is Status.OPTIMAL and (solution.gap or 0) <= solution.model.default_gap
    return status if proven else f"{status}, gap {percent(solution.gap)}"


def describe_range(span: Range) -> str:
    if span.end is None:
        return f"above {_q(span.start)}" if span.start else "always"
    return f"{_q(span.start)} to {_q(span.end)}"


def _q(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _share(value: float | None) -> str:
    """Never rounds a risk away."""
    return ">99.999%" if value is not None and 0.999995 <= value < 1 else percent(value, 3)


def _design_facts(comparison: Comparison, design: Design) -> dict[str, str]:
    network = design.network
    simulation = design.simulation
    least = comparison.ranking[0].operating_cost
    assert network and simulation and design.densities and design.operating_cost is not None
    phi = comparison.phi(MEAN)[design.label]
    same = [each for each in comparison.designs if each.network == network]
    statuses = dict.fromkeys(map(describe_status, same))
    facts = {
        "status": "; ".join(statuses),
        "hubs / links / loops": f"{len(network.hubs)} / {len(network.links) - network.loops} / {network.loops}",
        "edge connectivity": str(edge_connectivity(network)),
        "density I1 / I2": " / ".join(f"{density:.2f}" for density in design.densities),
        "hubs and links": amount(design.setup_cost),
        "routing cost when nothing fails": amount(simulation.intact_cost),
        "operating cost": amount(design.operating_cost),
        "above the cheapest": percent(design.operating_cost / least - 1 if least else None, 1),
        "total cost, by its own model": "\n".join(amount(each.solution.objective) for each in same if each.solution)
        or "-",
        "price of robustness": percent(comparison.price_of_robustness(design), 1),
    }
    for name, result in simulation.scenarios.items():
        for what, share in (("routable τ", result.routable), ("stays connected", result.connected)):
            facts[f"{name.upper()}: {what}"] = _share(share) if result.exact else f"≈{percent(share)}"
        if network.spokes:
            facts[f"{name.upper()}: flow delivered"] = (
                _share(result.delivered) if result.exact else f"≈{percent(result.delivered)}"
            )
    if joint := simulation.scenarios.get("joint"):
        expected = (design.setup_cost or 0) + (joint.expected_routing or 0)
        facts["JOINT: expected cost"] = amount(expected) if joint.exact else f"≈{amount(expected)}"
    return facts | {"Φ(0), mean": amount(phi.at_zero), "rise of Φ per unit of q": amount(phi.slope)}
