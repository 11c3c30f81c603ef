"""A hub search in a checkpoint. Nodes are numbered from 1, as in every file."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace

import numpy as np

from bnc.arrays import Ints
from bnc.atomic import StrPath
from bnc.data.fingerprint import differing_parts, fingerprint, is_weak
from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.data.network import Network, numbered_from_one
from bnc.engine import Statistics
from bnc.engine.stages import Content, Frontier, reading_checkpoint, stored_number
from bnc.errors import InputError
from bnc.formulations.design_columns import DesignColumns
from bnc.models.costing import Costing
from bnc.solving.screening.findings import Screened
from bnc.verify.checker import check

_WEAK_CHECKPOINT = (
    "The checkpoint is from release 1.0, so only a weaker test of its instance was possible, which can miss "
    "edits that cancel. If the data has changed since, solve without --resume."
)
_UNSOUND_CHECKPOINT = (
    "The checkpoint is from release 1.1, which could rule out hubs and links too early in this model. "
    "Its network is kept, and the proof starts again."
)


@dataclass(frozen=True, eq=False)
class SavedSearch:
    """The frontier's columns are the design's, then "every hub has its loop". Both come after screening."""

    network: Network | None
    screened: Screened
    design: DesignColumns | None = None
    frontier: Frontier | None = None
    stats: Statistics = field(default_factory=Statistics)
    identity: Mapping[str, float] = field(default_factory=dict)
    """The fingerprint that it was loaded with."""
    removals_are_sound: bool = True
    """False for release 1.1, which could rule out whatever cost more than a mere lower bound on its best network."""

    def content(self, identity: Mapping[str, float], model: Model) -> Content:
        """For a checkpoint file."""
        network = self.network
        screened = self.screened
        design = self.design
        return {
            "fingerprint": dict(identity),
            "model": model.as_options(),
            "network": network and numbered_from_one(network),
            "screening": {
                "hubs": (screened.hubs + 1).tolist(),
                "bound": stored_number(screened.bound),
                "removed_bound": stored_number(screened.removed_bound),
            },
            "columns": design and _stored_columns(design),
            "frontier": self.frontier and self.frontier.content(),
            "stats": asdict(self.stats),
            "removals_are_sound": True,
        }


def _stored_columns(design: DesignColumns) -> Content:
    stored = {"hubs": (design.hubs + 1).tolist(), "links": (design.hubs[design.links] + 1).tolist()}
    if design.spokes is None:
        return stored
    spokes = np.column_stack([design.spokes[:, 0], design.hubs[design.spokes[:, 1]]])
    return stored | {"spokes": (spokes + 1).tolist(), "links_are_implied": design.links_are_implied}


def _pairs(stored: Content, name: str) -> Ints:
    return np.asarray(np.array(stored.get(name, ()), int).reshape(-1, 2) - 1)


def resumed(path: StrPath, costing: Costing, notices: list[str]) -> SavedSearch:
    """As much of the saved search as can be trusted."""
    saved = _load(path, costing.instance, costing.model)
    if is_weak(saved.identity):
        notices.append(_WEAK_CHECKPOINT)
    if saved.removals_are_sound or not costing.paths.may_fail:
        return saved
    notices.append(_UNSOUND_CHECKPOINT)
    return replace(saved, screened=Screened(np.arange(costing.instance.n)), design=None, frontier=None)


def _load(path: StrPath, instance: Instance, model: Model) -> SavedSearch:
    """Refuses the checkpoint of another instance or model."""
    remedy = "give the file and options that it was made with, or solve without --resume"

    def foreign(why: str) -> InputError:
        return InputError(f"{path}: the checkpoint of another instance ({why}); {remedy}")

    with reading_checkpoint(path) as content:
        if parts := differing_parts(content["fingerprint"], fingerprint(instance)):
            raise foreign(f"the {', '.join(parts)} differ")
        if (saved := Model.from_options(content["model"])) != model:
            raise InputError(f"{path}: the checkpoint of another model, {saved.as_options()}; {remedy}")
        network = design = frontier = None
        if stored := content["network"]:
            network = Network(np.array(stored["hubs"]) - 1, _pairs(stored, "links"), _pairs(stored, "spokes"))
            if problems := check(instance, network, model).problems:
                raise foreign(problems[0])
        if stored := content["columns"]:
            hubs = np.array(stored["hubs"], int) - 1
            design = DesignColumns(hubs, np.searchsorted(hubs, _pairs(stored, "links")))
            if "spokes" in stored:
                spokes = _pairs(stored, "spokes")
                spokes[:, 1] = np.searchsorted(hubs, spokes[:, 1])
                design = replace(design, spokes=spokes, links_are_implied=stored["links_are_implied"])
            k, l = hubs[design.links].T
            if np.isinf(instance.hub_cost[hubs]).any() or np.isinf(instance.link_cost[k, l]).any():
                raise foreign("it searches a hub or link that is forbidden here")
            frontier = Frontier.from_content(content["frontier"], design.width + 1)
        stored = content["screening"]
        screened = Screened(np.array(stored["hubs"], int) - 1, float(stored["bound"]), float(stored["removed_bound"]))
        stats = Statistics(**content["stats"])
        sound = content.get("removals_are_sound", False)
        return SavedSearch(network, screened, design, frontier, stats, content["fingerprint"], sound)
