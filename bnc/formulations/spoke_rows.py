"""Rows over spokes: how many a node has, what a hub can hold, and that all flow has a route."""

import numpy as np

from bnc.arrays import Bools, Floats, Ints
from bnc.engine import CoverCuts, Knapsack, Point, Row, Separator
from bnc.formulations.design_columns import DesignColumns
from bnc.models.spoke_rules import SpokeRules

# More commodities than this without a route mostly lack the same few links.
_MOST_ROUTE_ROWS = 60


def spoke_rows(design: DesignColumns, rules: SpokeRules) -> list[Row]:
    """Every node with flow has a spoke, and no more than it may. Without columns for spokes, a hub within reach."""
    if design.spokes is None:
        reached = {tuple(np.flatnonzero(hubs).tolist()) for hubs in rules.possible[rules.served][:, design.hubs]}
        return [Row(hubs, lower=1) for hubs in sorted(reached) if len(hubs) < max(len(design.hubs), 1)]
    columns = design.spoke_column(len(rules.load))[rules.served]
    rows = [Row(own[own >= 0], lower=1, upper=rules.limit or np.inf) for own in columns]
    return rows + [_knapsack_row(knapsack) for knapsack in _knapsacks(design, rules)]


def spoke_separators(design: DesignColumns, rules: SpokeRules) -> dict[str, Separator]:
    """The separators that spokes require, under their names."""
    separators: dict[str, Separator] = {}
    if design.spokes is not None and rules.has_capacities:
        # The LP would let an overload pass that is within its tolerance. A cover cut does not.
        separators["cover"] = CoverCuts(_knapsacks(design, rules))
    if rules.routes_needed and not design.links_are_implied:
        separators["route"] = RouteSeparator(design, rules)
    return separators


def _knapsacks(design: DesignColumns, rules: SpokeRules) -> list[Knapsack]:
    """One for each hub that could be overloaded, and one that says that the open hubs can hold all flow."""
    if not rules.has_capacities:
        return []
    total = float(rules.load.sum())
    columns = design.spoke_column(len(rules.load))
    knapsacks = []
    held = np.zeros(len(design.hubs))
    for place, hub in enumerate(design.hubs.tolist()):
        others = np.flatnonzero(columns[:, place] >= len(design.hubs))
        room = rules.capacity[hub] - rules.load[hub]
        wanted = float(rules.load[others].sum())
        held[place] = rules.load[hub] + min(room, wanted)
        if wanted > room:
            knapsacks.append(Knapsack(columns[others, place], rules.load[others], room, switch=place))
    return [*knapsacks, Knapsack(np.arange(len(held)), -held, -total * (1 - 1e-12))]


def _knapsack_row(knapsack: Knapsack) -> Row:
    """Scaled so that its side, or the switch's coefficient, is 1."""
    scale = abs(knapsack.capacity) or 1.0
    weights = np.asarray(knapsack.weights) / scale
    if knapsack.switch is None:
        return Row(knapsack.columns, weights, upper=knapsack.capacity / scale)
    return Row(np.append(knapsack.columns, knapsack.switch), np.append(weights, -knapsack.capacity / scale), upper=0)


class RouteSeparator:
    """Cuts off the networks in which a commodity has no route.

    Let A be the hubs that its origin uses, and B those of its destination. A network must give one of the two another
    spoke, or else have a link from A to B. With chains, any link will do that leads further than A's chains reach now.
    Where spokes are not chosen, A and B are all candidates within reach, and only the links are left.
    """

    def __init__(self, design: DesignColumns, rules: SpokeRules) -> None:
        self._design = design
        self._rules = rules
        self._spoke_column = design.spoke_column(len(rules.load))

    def __call__(self, point: Point) -> list[Row]:
        design = self._design
        if not point.integral:
            return self._links_between_hubs(point.x)
        used = self._rules.possible[:, design.hubs]
        if design.spokes is not None:
            used = (self._spoke_column >= 0) & (point.x[self._spoke_column] > 0.5)
        linked = design.link_values(point.x) > 0.5
        joined = self._rules.joined(linked)
        unrouted = self._rules.unrouted(used, linked)
        # Commodities whose ends use the same hubs lack the same links, so one stands for them all.
        kind = np.unique(used, axis=0, return_inverse=True)[1].ravel()
        _, first = np.unique(kind[unrouted], axis=0, return_index=True)
        return [self._row(ends, used, joined) for ends in unrouted[first[:_MOST_ROUTE_ROWS]]]

    def _row(self, ends: Ints, used: Bools, joined: Bools) -> Row:
        tails, heads = self._rules.helpful_links(used[ends[0]], used[ends[1]], joined)
        columns = self._design.link_column[np.ix_(tails, heads)].ravel()
        if self._design.spokes is not None:
            columns = np.append(columns, self._spoke_column[ends][~used[ends]])
        return Row(np.unique(columns[columns >= 0]), lower=self._rules.routes_needed)

    def _links_between_hubs(self, x: Floats) -> list[Row]:
        """Under single allocation, two hubs with flow between them need their link, unless routes are chains."""
        design = self._design
        z = x[: len(design.hubs)]
        is_needed = self._rules.needed_links(np.arange(len(self._rules.load))[:, None] == design.hubs)
        needed = np.where(np.eye(len(z), dtype=bool), z, z[:, None] + z - 1)
        rows = []
        for k, l in np.argwhere(np.triu(is_needed & (design.link_values(x) < needed - 1e-3))).tolist():
            link = [column for column in [design.link_column[k, l]] if column >= 0]
            hubs = sorted({k, l})
            rows.append(Row([*link, *hubs], [1] * len(link) + [-1] * len(hubs), lower=1 - len(hubs)))
        return rows
