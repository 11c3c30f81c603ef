"""The paper's formulation as an LP or MPS file."""

from pathlib import Path

import numpy as np

from bnc.atomic import StrPath, write_text
from bnc.data.instance import Instance
from bnc.data.method import Method
from bnc.data.model import Model, model_on
from bnc.engine.stages import problem_text
from bnc.errors import InputError
from bnc.formulations.design_columns import DesignColumns
from bnc.formulations.paper import PaperFormulation
from bnc.models.costing import Costing
from bnc.solving.contradictions import evident_infeasibility

_COMMENT_MARKS = {".lp": "\\ ", ".mps": "* "}
CUTSET_WARNING = (
    "The cutsets are not all in this file: it has only those around single hubs. "
    "Its optimum is a lower bound, and its network may be too weakly connected."
)


def write_model(instance: Instance, model: Model, method: Method, path: StrPath) -> bool:
    """Returns whether the model has cutsets that the file lacks."""
    if (suffix := Path(path).suffix.lower()) not in _COMMENT_MARKS:
        raise InputError(f"{path}: cannot tell the format; end the name in .lp or .mps")
    costing = Costing(instance, model_on(instance, model))
    design = DesignColumns.over(np.flatnonzero(np.isfinite(costing.hub_cost)), costing.usable_links())
    if not len(design.links):
        raise InputError(f"{instance.name}: every link is forbidden, so there is no model to write; allow some")
    if instance.restrictions and (reason := evident_infeasibility(costing)):
        raise InputError(f"{instance.name}: {reason}, so there is no model to write; relax that")
    formulation = PaperFormulation(costing, design, method)
    content = problem_text(formulation.problem({}), formulation.names(), suffix)
    lacks_cutsets = costing.needs.cutsets
    warning = f"{_COMMENT_MARKS[suffix]}{CUTSET_WARNING}\n"
    write_text(path, warning + content if lacks_cutsets else content)
    return lacks_cutsets
