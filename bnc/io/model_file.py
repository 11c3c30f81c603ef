"""The paper's formulation as an LP or MPS file."""

import gzip
import tempfile
from pathlib import Path

import numpy as np

from bnc.atomic import StrPath, replacing
from bnc.engine.mip_model import build_model, silenced_output
from bnc.errors import InputError
from bnc.hubs.instance import Instance
from bnc.hubs.layout import Layout
from bnc.hubs.method import Method
from bnc.hubs.model import Model
from bnc.hubs.paper import PaperFormulation
from bnc.hubs.pricing import Pricing

_COMMENT_MARKS = {".lp": b"\\ ", ".mps": b"* "}
CUTSET_WARNING = (
    "The cutsets are not all in this file: it has only those around single hubs. "
    "Its optimum is a lower bound, and its network may be too weakly connected."
)


def write_model(instance: Instance, model: Model, method: Method, path: StrPath) -> None:
    if (suffix := Path(path).suffix.lower()) not in _COMMENT_MARKS:
        raise InputError(f"{path}: cannot tell the format; end the name in .lp or .mps")
    pricing = Pricing(instance, model)
    layout = Layout.over(np.flatnonzero(np.isfinite(instance.hub_cost)), pricing.usable_links())
    if not len(layout.links):
        raise InputError(f"{instance.name}: every link is forbidden, so there is no model to write; allow some")
    formulation = PaperFormulation(pricing, layout, method)
    with tempfile.TemporaryDirectory() as folder, silenced_output():
        # CBC looks for the format anywhere in the path, and may add a suffix of its own and compress.
        build_model(formulation.problem({}), names=formulation.names()).write(str(Path(folder, "model" + suffix)))
        (written,) = Path(folder).iterdir()
        content = gzip.decompress(written.read_bytes()) if written.suffix == ".gz" else written.read_bytes()
    with replacing(path) as scratch:
        warning = _COMMENT_MARKS[suffix] + CUTSET_WARNING.encode() + b"\n"
        scratch.write_bytes(warning * (model.kind == "lambda") + content)
