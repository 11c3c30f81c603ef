"""Routes as columns, and as CSV or a workbook with nodes numbered from 1."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from bnc.arrays import Floats
from bnc.atomic import StrPath
from bnc.data.instance import Instance
from bnc.io.endings import ending_of
from bnc.io.results.csv_output import write_csv
from bnc.models.flows import DIRECT, Way
from bnc.models.routes import Routing

ROUTE_COLUMNS = (
    "flow",
    "primary_path",
    "primary_cost",
    "failure_probability",
    "backup_path",
    "backup_cost",
    "expected_cost",
)
_HEADER = ("origin", "destination", "origin_name", "destination_name", *ROUTE_COLUMNS, "route")


class RouteColumns:
    """Each has an entry for each commodity. There can be millions, so no column is made before it is asked for."""

    def __init__(self, instance: Instance, routing: Routing) -> None:
        self._routing = routing
        self._flows = routing.flows
        self._names = [instance.name_of(node) for node in range(instance.n)]

    def ends(self, labels: Sequence[object] | None = None) -> list[list[object]]:
        """The origins and the destinations, by name or under these `labels`."""
        by_node = np.array(self._names if labels is None else labels, object)
        return [by_node[nodes].tolist() for nodes in (self._flows.origin, self._flows.destination)]

    def figures(self, by_name: bool = True) -> list[Sequence[object]]:
        """Those of ROUTE_COLUMNS."""
        flows = self._flows
        failure, otherwise, backups = self._routing.fallbacks
        paths = self.named if by_name else self.numbered
        with np.errstate(invalid="ignore"):
            expected = (1 - failure) * flows.price + failure * otherwise
        primary = paths(self.primaries)
        return [
            self.flow,
            primary,
            self.cost,
            failure.tolist(),
            paths(backups),
            *map(self._costs, (otherwise, expected)),
        ]

    @property
    def flow(self) -> list[float]:
        """All that takes this route."""
        return list(self._flows.flow.tolist())

    @property
    def cost(self) -> list[float | None]:
        """While nothing fails."""
        return self._costs(self._flows.price)

    @property
    def expected_cost(self) -> list[float | None]:
        """Over all outcomes."""
        failure, otherwise, _ = self._routing.fallbacks
        return self._costs((1 - failure) * self._flows.price + failure * otherwise)

    @property
    def primaries(self) -> list[Way | None]:
        """A direct way has no hubs, and undelivered flow has no way."""
        ways = np.fromiter([*self._flows.ways, None, None], object)
        ways[DIRECT] = ()
        return list(ways[self._flows.way].tolist())

    def named(self, ways: Sequence[Way | None], otherwise: str | None = None) -> list[str | None]:
        """The places that flow passes, each named once even where it is both the origin and a hub."""
        names = self._names
        between = {way: " > ".join(names[hub] for hub, _ in groupby(way)) for way in set(ways) if way}
        before = [f"{name} > " for name in names]
        after = [f" > {name}" for name in names]

        def path(origin: int, destination: int, way: Way | None) -> str | None:
            if not way:
                return otherwise if way is None else f"{names[origin]} > {names[destination]} (direct)"
            first = "" if way[0] == origin else before[origin]
            return first + between[way] + ("" if way[-1] == destination else after[destination])

        return list(map(path, self._flows.origin.tolist(), self._flows.destination.tolist(), ways))

    def numbered(self, ways: Sequence[Way | None]) -> list[str | None]:
        """With both ends and every hub. With dashes, a spreadsheet would turn some paths into dates."""
        between = {way: "".join(f"{hub + 1} > " for hub in way) for way in set(ways) if way is not None}
        commodities = zip((self._flows.origin + 1).tolist(), (self._flows.destination + 1).tolist(), ways, strict=True)
        return ["" if way is None else f"{start} > {between[way]}{end}" for start, end, way in commodities]

    def _costs(self, prices: Floats) -> list[float | None]:
        costs = (self._flows.flow * prices).astype(object)
        costs[~np.isfinite(prices)] = None
        return list(costs.tolist())


def write_routes(instance: Instance, routing: Routing, path: StrPath) -> None:
    """A row for each commodity. The ending of `path` decides between CSV and a workbook."""
    columns = RouteColumns(instance, routing)
    ends = [*columns.ends(range(1, instance.n + 1)), *columns.ends(instance.names or ("",) * instance.n)]
    rows = zip(*ends, *columns.figures(by_name=False), columns.named(columns.primaries), strict=True)
    if ending_of(path) == ".xlsx":
        from bnc.io.results.workbook_file import write_workbook

        write_workbook({"routes": (_HEADER, rows)}, path)
    else:
        write_csv(path, _HEADER, rows)
