"""The files that show one network, for `solve` and `check`. Their code is loaded only when one is asked for."""

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from bnc.atomic import write_text
from bnc.cli.notices import tell
from bnc.data.instance import Instance
from bnc.extras import require_extra
from bnc.io.endings import ending_of, require_ending

if TYPE_CHECKING:
    from bnc.study.networks.routed_network import RoutedNetwork

_FLAGS = ("tables", "geojson", "plot", "report")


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
    return any(getattr(arguments, name) for name in _FLAGS)


def picture_destinations(arguments: Namespace) -> list[str | None]:
    """The files of --plot and --report. Refuses a wrong ending or a missing extra."""
    require_ending(arguments.report, "html")
    if arguments.plot or arguments.report:
        require_extra("matplotlib", "plot", "--plot" if arguments.plot else "--report")
    if arguments.plot:
        from bnc.report.figures.style import require_image_type

        require_image_type(arguments.plot)
    return [arguments.plot, arguments.report]


def require_routes_file(path: str | None) -> None:
    """Refuses a wrong ending for --routes, or a workbook that could not be written."""
    require_ending(path, "csv", "xlsx")
    if ending_of(path or "") == ".xlsx":
        from bnc.io.results.table_files import require_workbook_writer

        require_workbook_writer()


def destinations(arguments: Namespace) -> list[str | None]:
    """Refuses what could not be written, before any work is spent."""
    require_ending(arguments.geojson, "geojson")
    files = [arguments.geojson, *picture_destinations(arguments)]
    if arguments.tables:
        from bnc.io.results.table_files import table_destinations
        from bnc.study.networks.tables import HEADERS

        files += map(str, table_destinations(arguments.tables, HEADERS))
    return files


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


def write(arguments: Namespace, routed: "RoutedNetwork | None") -> None:
    """Writes every file that was asked for, or says why there is none."""
    if routed is None:
        tell(f"There is no network to show, so --{name} writes nothing." for name in _FLAGS if getattr(arguments, name))
        return
    if arguments.tables:
        from bnc.io.results.table_files import write_tables
        from bnc.study.networks.tables import sheets_of

        write_tables(sheets_of(routed), arguments.tables)
    if arguments.geojson:
        from bnc.io.cells.json_file import to_json
        from bnc.study.networks.geojson import geojson_document

        write_text(arguments.geojson, to_json(geojson_document(routed)))
    if arguments.plot or arguments.report:
        tell_of_fonts(routed.instance)
    if arguments.plot:
        from bnc.report.figures.network_plot import titled_figure
        from bnc.report.figures.style import house_style, save_figure

        with house_style():
            save_figure(titled_figure(routed), arguments.plot)
    if arguments.report:
        from bnc.report.pages.network_page import write_network_page

        write_network_page(routed, arguments.report)
