"""The files that show one network, for `plan`, `solve` and `check`. Their code is loaded only when one is asked for."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING

import numpy as np

from bnc.atomic import write_text
from bnc.cli.notices import tell
from bnc.data.instance import Instance
from bnc.errors import InputError
from bnc.extras import require_extra
from bnc.io.endings import ending_of, require_ending

if TYPE_CHECKING:
    from bnc.study.networks.routed_network import RoutedNetwork
    from bnc.study.planning.answer import Answer

_FLAGS = ("routes", "tables", "geojson", "plot", "report")
# Measured on a million flows: the seconds that each file takes for one of them, as CSV and as a workbook.
_SECONDS_PER_FLOW = {"routes": (8e-6, 11e-6), "tables": (6e-6, 7e-6), "report": (3e-6, 3e-6)}
_SECONDS_FOR_A_PICTURE = 1.5
_LONG_SECONDS = 2


def add_arguments(parser: ArgumentParser) -> None:
    """Declares the flags for tables, GeoJSON, a picture and a page."""
    add = parser.add_argument_group("files for people").add_argument
    add(
        "--tables",
        metavar="PATH",
        help="hubs, links, allocation, routes and outages: an .xlsx, or a folder of CSV files",
    )
    add("--geojson", metavar="PATH", help="nodes, links and allocation for a GIS")
    add("--plot", metavar="IMAGE", help="draw the network, as png, svg or pdf")
    add("--report", metavar="HTML", help="a self-contained page about the network")


def wanted(arguments: Namespace) -> bool:
    """Whether any of those files was asked for."""
    return any(getattr(arguments, name, None) for name in _FLAGS)


def picture_destinations(arguments: Namespace) -> list[str | None]:
    """The files of --plot and --report. Refuses a wrong ending or a missing extra."""
    require_ending(arguments.report, "html")
    if arguments.report:
        require_extra("jinja2", "page", "--report")
    if arguments.plot:
        require_extra("matplotlib", "plot", "--plot")
        from bnc.report.figures.style import require_image_type

        require_image_type(arguments.plot)
    return [arguments.plot, arguments.report]


def _require_routes_file(path: str | None) -> None:
    """Refuses a wrong ending for --routes, or a workbook that could not be written."""
    require_ending(path, "csv", "xlsx")
    if ending_of(path or "") == ".xlsx":
        from bnc.io.results.workbook_file import require_workbook_writer

        require_workbook_writer()


def destinations(arguments: Namespace, sheets: Iterable[str] = ()) -> list[str | None]:
    """Refuses what could not be written, before any work is spent. `sheets` names those that `solve` lacks."""
    routes = getattr(arguments, "routes", None)
    _require_routes_file(routes)
    require_ending(arguments.geojson, "geojson")
    files = [routes, arguments.geojson, *picture_destinations(arguments)]
    if arguments.tables:
        from bnc.io.results.table_files import table_destinations
        from bnc.study.networks.tables import HEADERS

        files += map(str, table_destinations(arguments.tables, dict.fromkeys([*HEADERS, *sheets])))
    return files


def writing_seconds(arguments: Namespace, instance: Instance) -> float:
    """About how long the files will take."""
    seconds = _SECONDS_FOR_A_PICTURE if arguments.plot else 0.0
    for name, rates in _SECONDS_PER_FLOW.items():
        if path := getattr(arguments, name, None):
            seconds += int(np.count_nonzero(instance.flow)) * rates[ending_of(path) == ".xlsx"]
    return seconds


def require_suitable(arguments: Namespace, instance: Instance) -> None:
    """Refuses an output that this instance cannot give, before the search."""
    if arguments.geojson:
        from bnc.study.networks.geojson import require_geographic

        require_geographic(instance)


def tell_of_fonts(instance: Instance) -> None:
    """Says so where a picture cannot show some of the names."""
    from bnc.report.figures.style import font_notice

    if notice := font_notice(instance.names or ()):
        tell(notice)


def write(arguments: Namespace, routed: "RoutedNetwork | None", answer: "Answer | None" = None) -> None:
    """Writes every file that was asked for, or says why there is none. With an `answer` they are in a planner's words.

    One that cannot be written does not stop the others.
    """
    paths = {name: path for name in _FLAGS if (path := getattr(arguments, name, None))}
    if routed is None:
        tell(f"There is no network to show, so --{name} writes nothing." for name in paths)
        return
    is_slow = writing_seconds(arguments, routed.instance) > _LONG_SECONDS and not getattr(arguments, "quiet", False)
    errors = []
    for name, path in paths.items():
        try:
            with _working_on(f"Writing {path}") if is_slow else nullcontext():
                _write_one(name, path, routed, answer)
        except InputError as error:
            errors.append(error)
    if errors:
        raise errors[0]


def _working_on(task: str) -> AbstractContextManager[None]:
    from bnc.report.terminal.printing import working_on

    return working_on(task)


def _write_one(name: str, path: str, routed: "RoutedNetwork", answer: "Answer | None") -> None:
    if name == "routes":
        from bnc.io.results.routes_file import write_routes

        write_routes(routed.instance, routed.routes, path)
    elif name == "tables":
        from bnc.io.results.table_files import write_tables
        from bnc.report.plan_tables import plan_sheets
        from bnc.study.networks.tables import sheets_of

        write_tables(plan_sheets(answer) if answer else sheets_of(routed), path)
    elif name == "geojson":
        from bnc.io.cells.json_file import to_json
        from bnc.study.networks.geojson import geojson_document

        write_text(path, to_json(geojson_document(routed)))
    elif name == "plot":
        from bnc.report.figures.network_plot import titled_figure
        from bnc.report.figures.style import house_style, save_figure

        tell_of_fonts(routed.instance)
        with house_style():
            save_figure(titled_figure(routed), path)
    else:
        from bnc.report.pages.network_page import network_page
        from bnc.report.pages.plan_page import plan_page

        write_text(path, plan_page(answer) if answer else network_page(routed))
