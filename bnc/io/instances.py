"""Reading an instance, with its side files."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from bnc.atomic import StrPath
from bnc.hubs.building import build_instance
from bnc.hubs.dataset import Dataset
from bnc.hubs.failure import is_failure_rule
from bnc.hubs.instance import Instance
from bnc.hubs.options import InstanceOptions
from bnc.io.ap_layout import fits_ap, parse_ap
from bnc.io.delimited import split_text
from bnc.io.native import parse_native
from bnc.io.number_stream import NumberStream
from bnc.io.numbers import HUB_COST, LINK_COST, PROBABILITY
from bnc.io.pair_rows import fits_rows, parse_rows
from bnc.io.side_files import side_matrix, side_vector
from bnc.io.text import decode, read_bytes

_SIDE_FILES = {"hub_costs": HUB_COST, "link_costs": LINK_COST, "failure": PROBABILITY}


def read_instance(path: StrPath, **options: Any) -> Instance:
    """Reads a file. `options` are the command line's: alpha=0.2, hub_costs="costs.txt", ..."""
    data = _read_dataset(path)
    if options.get("loop_cost") == "inf":
        options["loop_cost"] = float("inf")
    recorded, notices = {}, list(data.notices)
    for option, quantity in _SIDE_FILES.items():
        value = options.get(option)
        if isinstance(value, str | Path) and not is_failure_rule(str(value)):
            try:
                options[option] = float(str(value))
            except ValueError:
                grid = split_text(decode(read_bytes(value), str(value), notices), str(value))
                options[option] = (side_vector if option == "hub_costs" else side_matrix)(grid, quantity)
                recorded[option] = str(Path(value).resolve())
    instance = build_instance(replace(data, notices=tuple(notices)), InstanceOptions(**options))
    return replace(instance, options={**instance.options, **recorded})


def _read_dataset(path: StrPath) -> Dataset:
    notices: list[str] = []
    text = decode(read_bytes(path), str(path), notices)
    if text.lstrip().startswith("{"):
        return parse_native(text, str(path))
    stream = NumberStream(split_text(text, str(path)))
    data = (parse_rows if fits_rows(stream) and not fits_ap(stream) else parse_ap)(stream, Path(path).stem)
    return replace(data, notices=(*notices, *stream.grid.notices))
