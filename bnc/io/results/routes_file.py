"""Routes as CSV or a workbook, with nodes numbered from 1."""

from collections.abc import Sequence
from itertools import groupby

from bnc.atomic import StrPath
from bnc.data.instance import Instance
from bnc.io.endings import ending_of
from bnc.io.results.csv_output import write_csv
from bnc.models.routes import Routes
from bnc.models.routing import Route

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


def named_path(instance: Instance, route: Route, hubs: Sequence[int] | None) -> str | None:
    """The places that flow passes, each named once even where it is both the origin and a hub."""
    if not hubs:
        return None
    stops = [node for node, _ in groupby((route.origin, *hubs, route.destination))]
    return " > ".join(map(instance.name_of, stops))


def write_routes(instance: Instance, routes: Routes, path: StrPath) -> None:
    """A row for each commodity. The ending of `path` decides between CSV and a workbook."""
    names = instance.names or ("",) * instance.n

    def cells(route: Route) -> list[object]:
        def whole_path(hubs: tuple[int, ...] | None) -> str:
            # With dashes, a spreadsheet would turn some paths into dates.
            return " > ".join(str(node + 1) for node in (route.origin, *hubs, route.destination)) if hubs else ""

        return [
            route.origin + 1,
            route.destination + 1,
            names[route.origin],
            names[route.destination],
            route.flow,
            whole_path(route.primary),
            route.primary_cost,
            route.failure,
            whole_path(route.backup),
            route.backup_cost,
            route.expected_cost,
            named_path(instance, route, route.primary),
        ]

    if ending_of(path) == ".xlsx":
        from bnc.io.results.table_files import write_workbook

        write_workbook({"routes": (_HEADER, map(cells, routes))}, path)
    else:
        write_csv(path, _HEADER, map(cells, routes))
