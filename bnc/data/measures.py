"""The measures of a network's cost. Each has one name, and these sentences say how they differ."""

from bnc.data.model import Model

_ROUTING = {
    "unprotected": "gives each route one link, and lets nothing fail",
    "lambda": "gives each route one link, with a surcharge for that link's risk",
    "backup": "gives each route one link, and a second for when that fails",
    "expected": "lets routes take chains of links, and takes the mean over all failures",
}

OPERATING_MEANING = (
    "Operating cost is hubs, links and the routing cost when nothing fails, over the cheapest chains of links. "
    "It is the same measure for every model, where each model's total cost prices routing in its own way."
)
ROUTE_TOTALS_MEANING = (
    "Among the routes, primary_cost is for the path that the model takes while nothing fails, and expected_cost "
    "also counts the detour when it does. Their sums need not equal the routing cost."
)


def total_cost_meaning(model: Model) -> str:
    """What the model minimises."""
    return f"Total cost is hubs, links and the routing cost of this model, which {_ROUTING[model.kind]}."
