"""Every input that shapes an instance, declared once.

Flags, keywords, side files, columns of a node table, fields of a native file, fingerprints, format versions and the
reference in the manual all loop over `ATTRIBUTES`. CONTRIBUTING.md shows how to add one.
"""

import math
from enum import Enum
from functools import partial
from typing import NamedTuple

from bnc.data.validation import LARGEST_NUMBER
from bnc.listing import plural


class Shape(Enum):
    """What kind of value an attribute takes, in the words of the manual."""

    SWITCH = "switch"
    WHOLE = "whole number"
    NUMBER = "number"
    PER_NODE = "for each node"
    PER_LINK = "for each link"
    NODES = "list of nodes"
    NETWORK = "network"
    CHOICE = "choice"


class Headers(NamedTuple):
    """What people call a column, as phrases with commas between them.

    A `clear` phrase fits anywhere in a title, and a `short` one only as the whole title. No title with a `foreign`
    word fits.
    """

    clear: str = ""
    short: str = ""
    foreign: str = ""


class Attribute(NamedTuple):
    """`name` is the keyword, and with hyphens the flag."""

    name: str
    shape: Shape
    help: str
    default: object = None
    since: int = 1
    """The first format version that has it."""
    group: str = "instance"
    """Its section in a command's help."""
    least: float = 0
    most: float = LARGEST_NUMBER
    infinite: bool = False
    role: str = ""
    """Where the data can hold it too: its name in --column and --sheet, in a native file and in an Instance."""
    quantity: str = ""
    """What messages call one value."""
    headers: Headers = Headers()
    rest: float | None = None
    """What a node gets that a table leaves out. None where all must be listed."""
    rest_means: str = ""
    part: str = ""
    """Its name in a fingerprint, unless it only acts through the distances, flows and costs."""
    shown_in_plan: bool = True
    positive: bool = False
    needs: tuple[str, ...] = ()
    """The options without which it means nothing. The data's own values are left out without the first of them."""
    only_expected: bool = False
    """The other models refuse it."""


_RESTRICTIONS = "restrictions, by name, id or number"
_SPOKES = "spokes, from a node to its hubs"

_PRICES = "sorting, direct lanes, vehicles and time"
_CHANGE = "the cost of change"

_term = partial(Attribute, since=4, group=_PRICES)
_change = partial(Attribute, since=4, group=_CHANGE, only_expected=True)

_TABLE = (
    Attribute("nodes", Shape.WHOLE, "use the first N nodes; larger side files are cut alike", least=1),
    Attribute("alpha", Shape.NUMBER, "cost factor between hubs", 0.5),
    Attribute("collection", Shape.NUMBER, "cost factor from an origin to its hub", 1.0),
    Attribute("distribution", Shape.NUMBER, "cost factor from a hub to a destination", 1.0),
    Attribute("no_handling", Shape.SWITCH, "no handling cost at the ends of a link", False, shown_in_plan=False),
    Attribute("normalize_flows", Shape.SWITCH, "divide the flows by their sum", False),
    Attribute("drop_self_flows", Shape.SWITCH, "ignore flow from a node to itself", False),
    Attribute("distance_scale", Shape.NUMBER, "multiplies the distances (0.001 for the AP layout, else 1)"),
    Attribute(
        "hub_costs",
        Shape.PER_NODE,
        "what a hub costs; inf forbids it (a tenth of all flow times its distance; in a plan 0)",
        infinite=True,
        role="hub_cost",
        quantity="hub cost",
        headers=Headers(
            clear="hub cost, hub costs, hubcost, hub fixed cost, fix cost, fixcost, fixed cost, fixed costs, "
            "setup cost, set up cost, opening cost, facility cost, fk, fixkosten, hub rent, hub rental, site cost, "
            "site rent",
            short="cost, costs, f, kosten, rent, rental, lease, miete",
            foreign="link, edge, arc, one, once, oneoff",
        ),
    ),
    Attribute(
        "link_costs",
        Shape.PER_LINK,
        "what a link costs; inf forbids it (the paper's formula; in a plan 0)",
        infinite=True,
        role="link_cost",
        quantity="link cost",
        headers=Headers(clear="link cost, link costs, linkcost, edge cost, edge costs, arc cost, arc costs"),
    ),
    Attribute("link_cost_per_distance", Shape.NUMBER, "instead, a link costs X times its length"),
    Attribute("loop_cost", Shape.NUMBER, "the cost of every loop", infinite=True, shown_in_plan=False),
    Attribute(
        "failure",
        Shape.PER_LINK,
        "the probability that a link is down, or random:RHO or clustered to draw them (0.1; in a plan 0)",
        most=1,
        role="failure",
        quantity="failure probability",
        headers=Headers(clear="failure, failures, probability, probabilities, prob", short="p, risk", foreign="hub"),
    ),
    Attribute("seed", Shape.WHOLE, "for all that is random", 0),
    Attribute("unit_cost", Shape.NUMBER, "money for one unit of flow over one unit of distance", 1.0, since=2),
    Attribute(
        "hub_failure",
        Shape.PER_NODE,
        "the probability that a hub is down (0)",
        since=2,
        most=1,
        role="hub_failure",
        quantity="failure probability",
        headers=Headers(
            clear="hub failure, hub failures, site failure, node failure",
            short="failure, failure probability, outage probability",
        ),
        rest=0.0,
        rest_means="as hubs they never fail",
        part="hub failure probabilities",
    ),
    Attribute(
        "lost_cost",
        Shape.NUMBER,
        "money for a unit that is not delivered (the dearest one-link route); inf if all must be",
        since=2,
        infinite=True,
        part="lost costs",
    ),
    Attribute(
        "candidates",
        Shape.NODES,
        "only these may be hubs, or `all` (the node table's `candidate`)",
        since=2,
        group=_RESTRICTIONS,
        role="candidate",
        headers=Headers(short="candidate, candidates, is candidate, hub candidate, candidate hub"),
    ),
    Attribute(
        "open_hubs",
        Shape.NODES,
        "these must be hubs, or `none` (the node table's `existing`)",
        since=2,
        group=_RESTRICTIONS,
        role="existing",
        headers=Headers(short="existing, is existing, existing hub, existing hubs, open hub, open hubs"),
    ),
    Attribute("open", Shape.NETWORK, "all its hubs and links stay open", since=2, group=_RESTRICTIONS),
    Attribute(
        "connectivity",
        Shape.WHOLE,
        "the backbone survives the loss of any N - 1 links",
        0,
        since=2,
        group=_RESTRICTIONS,
    ),
    Attribute(
        "allocation", Shape.CHOICE, "single, multiple, or the most hubs for a node", "multiple", since=3, group=_SPOKES
    ),
    Attribute(
        "max_spoke",
        Shape.NUMBER,
        "the longest way from a node to a hub that it uses",
        since=3,
        group=_SPOKES,
        infinite=True,
        part="spoke limits",
    ),
    Attribute(
        "capacity",
        Shape.PER_NODE,
        "what a hub can collect from its nodes; it implies --allocation single",
        since=3,
        group=_SPOKES,
        infinite=True,
        role="capacity",
        quantity="capacity",
        headers=Headers(
            clear="capacity, capacities, kapazitat, capacidad, capacite", foreign="link, edge, arc, truck, vehicle"
        ),
        rest=math.inf,
        rest_means="as hubs they have no limit",
        part="capacities",
    ),
    Attribute(
        "exclude_hubs",
        Shape.NODES,
        "these may not be hubs",
        since=3,
        group=_RESTRICTIONS,
        role="excluded",
        headers=Headers(short="exclude, excluded, is excluded, exclude hub, exclude hubs, ruled out"),
    ),
    Attribute("candidate_links", Shape.NETWORK, "only its links may be built", since=3, group=_RESTRICTIONS),
    Attribute("hub_cost_scale", Shape.NUMBER, "multiplies the hub costs", 1.0, since=3),
    Attribute("link_cost_scale", Shape.NUMBER, "multiplies the link costs", 1.0, since=3),
    Attribute("flow_scale", Shape.NUMBER, "multiplies the flows, after --normalize-flows", 1.0, since=3),
    Attribute(
        "own_loops",
        Shape.SWITCH,
        "every hub has its loop, free and never failing, as in a plan",
        False,
        since=3,
        shown_in_plan=False,
    ),
    _term(
        "sort_cost",
        Shape.PER_NODE,
        "money for a unit each time that it passes a hub (0)",
        role="sort_cost",
        quantity="sort cost",
        headers=Headers(clear="sort cost, sort costs, sorting cost, sorting costs, cost per sort, sortierkosten"),
        part="sort costs",
    ),
    _term(
        "direct",
        Shape.NUMBER,
        "flow may skip the hubs, at X times the unit cost (not allowed)",
        part="direct lanes",
        only_expected=True,
    ),
    _term(
        "direct_load",
        Shape.NUMBER,
        "but only in whole loads of X units (the vehicle, else any amount)",
        part="direct loads",
        positive=True,
        needs=("direct",),
    ),
    _term(
        "vehicle",
        Shape.NUMBER,
        "spokes and links are paid in whole vehicles of X units; it implies --allocation single",
        part="vehicle sizes",
        positive=True,
        only_expected=True,
    ),
    _term(
        "link_vehicle",
        Shape.NUMBER,
        "another size between hubs; alone, it leaves the spokes as they are (the vehicle)",
        part="link vehicle sizes",
        positive=True,
        only_expected=True,
    ),
    _term("speed", Shape.NUMBER, "distance in an hour", part="speeds", positive=True),
    _term(
        "sort_hours",
        Shape.PER_NODE,
        "hours that a unit spends at a hub (0)",
        role="sort_hours",
        quantity="number of hours",
        headers=Headers(clear="sort hours, sorting hours, sort time, sorting time, hours per sort, dwell hours"),
        part="sort hours",
        needs=("speed",),
    ),
    _term("promise", Shape.NUMBER, "a unit is on time within X hours; reported, and binds nothing", needs=("speed",)),
    _term(
        "hour_cost",
        Shape.NUMBER,
        "money for a unit and an hour, which makes the plan quicker (0)",
        part="hour costs",
        needs=("speed",),
    ),
    Attribute("today", Shape.NETWORK, "today's network, to compare with and to change", since=4, group=_CHANGE),
    _change(
        "opening_cost",
        Shape.PER_NODE,
        "paid once for a hub that is not there today",
        role="one_off_opening",
        quantity="one-off cost",
        headers=Headers(clear="one off opening, oneoff opening, one time opening, opening cost once, cost to open"),
        rest=0.0,
        rest_means="they cost nothing to open",
        part="opening costs",
        needs=("today", "horizon"),
    ),
    _change(
        "closing_cost",
        Shape.PER_NODE,
        "paid once for a hub of today that goes",
        role="one_off_closing",
        quantity="one-off cost",
        headers=Headers(clear="closing cost, closing costs, closure cost, one off closing, cost to close"),
        rest=0.0,
        rest_means="they cost nothing to close",
        part="closing costs",
        needs=("today", "horizon"),
    ),
    _change(
        "move_cost",
        Shape.NUMBER,
        "paid once for each place that changes its home hub; it needs --allocation single",
        part="move costs",
        needs=("today", "horizon"),
    ),
    _change(
        "horizon",
        Shape.NUMBER,
        "the periods of the data over which those one-off costs are spread",
        part="horizons",
        positive=True,
    ),
    _change("max_changes", Shape.WHOLE, "open or close at most N hubs", part="limits on changes", needs=("today",)),
)

ATTRIBUTES = {attribute.name: attribute for attribute in _TABLE}

ARRAYS = {attribute.role: attribute for attribute in _TABLE if attribute.shape in (Shape.PER_NODE, Shape.PER_LINK)}
"""Those with a value for each node or link, by role."""

TERMS = tuple(attribute for attribute in _TABLE if attribute.since >= 4)
"""Those that an Instance keeps among its `terms`."""
NEWEST_VERSION = max(attribute.since for attribute in _TABLE)


def shaped(*shapes: Shape) -> list[Attribute]:
    """The attributes of these shapes, in the table's order."""
    return [attribute for attribute in _TABLE if attribute.shape in shapes]


def described(attribute: Attribute) -> str:
    """Its help, with its default where that is a plain value."""
    default = attribute.default
    if default is None or attribute.shape is Shape.SWITCH:
        return attribute.help
    return f"{attribute.help} ({default:g})" if isinstance(default, float) else f"{attribute.help} ({default})"


def unlisted_notice(source: str, attribute: Attribute, count: int) -> str:
    """Counts the nodes that got the attribute's `rest`."""
    return f"{source} gives no value for {plural(count, 'node')}: {attribute.rest_means}."
