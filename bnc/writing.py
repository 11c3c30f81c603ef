"""The page and the GeoJSON of a result, from Python."""

import os

from bnc.atomic import StrPath, require_path, write_text
from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.data.network import Network
from bnc.data.solution import Solution
from bnc.errors import InputError
from bnc.extras import require_extra
from bnc.io.cells.json_file import to_json
from bnc.study.comparing.comparison import Comparison
from bnc.study.networks.geojson import geojson_document
from bnc.study.networks.routed_network import RoutedNetwork


def write_geojson(instance: Instance, solution: Solution | Network, path: StrPath, model: Model | None = None) -> None:
    """Writes to `path` what `solve --geojson` does. A bare network is routed by `model`, or else as unprotected."""
    require_path(path)
    write_text(path, to_json(geojson_document(RoutedNetwork.of(instance, solution, model))))


def write_report(
    instance: Instance | Comparison,
    solution: Solution | Network | StrPath,
    path: StrPath | None = None,
    model: Model | None = None,
) -> None:
    """Writes the page of `solve --report`, or as `write_report(comparison, path)` that of `compare --report`.

    A bare network is routed by `model`, or else as unprotected. It needs the `page` extra, and for a comparison `plot`.
    """
    require_extra("jinja2", "page", "bnc.write_report")
    from bnc.report.pages.network_page import network_page

    if isinstance(instance, Comparison) and isinstance(solution, str | os.PathLike):
        require_extra("matplotlib", "plot", "bnc.write_report")
        from bnc.report.pages.comparison_page import write_comparison_page

        write_comparison_page(instance, solution)
    elif isinstance(instance, Comparison) or path is None:
        raise InputError(
            "write_report takes an Instance, a Solution and a file's name, or a Comparison and a file's name"
        )
    else:
        require_path(path)
        write_text(path, network_page(RoutedNetwork.of(instance, solution, model)))
