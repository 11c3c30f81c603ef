"""The paper's four failure scenarios, and the joint one of the `expected` model.

Each is a list of events that happen or not, and what is left afterwards. An event's probability may
depend on earlier events, so the same description serves both sampling and enumeration.
"""

from dataclasses import dataclass

import numpy as np

from bnc.arrays import Bools, Floats
from bnc.models.chains import Backbone

SCENARIOS = {
    "fs1": "links fail",
    "fs2": "hubs fail",
    "fs3": "links fail, and weaken loops",
    "fs4": "links fail, and bring down hubs",
    "joint": "links and hubs fail",
}
_LOOP_STRAIN = 1.5


@dataclass(frozen=True, eq=False)
class Scenario:
    """Arrays of events have one row for each outcome, and a column for each hub (fs2) or link, or both."""

    name: str
    backbone: Backbone
    hub_failure: Floats
    gamma: float

    @property
    def events(self) -> int:
        """How many things can fail or not."""
        return len(self._base_probabilities)

    @property
    def open_events(self) -> int:
        """Those that can happen."""
        return int(np.count_nonzero(self._base_probabilities))

    def sample(self, draws: Floats) -> Bools:
        """Turns uniform draws, one for each event, into outcomes."""
        return np.asarray(draws < self._probabilities(draws < self._base_probabilities))

    def every_outcome(self) -> tuple[Bools, Floats]:
        """The outcomes that can happen, with their probabilities."""
        failed = np.zeros((2**self.open_events, self.events), bool)
        failed[:, self._base_probabilities > 0] = (np.arange(len(failed))[:, None] >> np.arange(self.open_events)) % 2
        chance = self._probabilities(failed)
        probability = np.where(failed, chance, 1 - chance).prod(axis=1)
        return failed[probability > 0], probability[probability > 0]

    def survivors(self, failed: Bools) -> tuple[Bools, Bools]:
        """The links and the hubs that are left."""
        if self.name == "fs2":
            return self._links_of(~failed), ~failed
        if self.name == "joint":
            links, hubs = np.split(~failed, [len(self.backbone.ends)], axis=1)
            return links & self._links_of(hubs), hubs
        hubs = np.ones((len(failed), len(self.backbone.hubs)), bool)
        if self.name == "fs4":
            ends = self._link_ends.sum(axis=0)
            hubs = (failed @ self._link_ends < self.gamma * ends - 1e-9) | (ends == 0)
        return ~failed & self._links_of(hubs), hubs

    @property
    def _base_probabilities(self) -> Floats:
        if self.name == "joint":
            return np.append(self.backbone.failure, self.hub_failure)
        return self.hub_failure if self.name == "fs2" else self.backbone.failure

    @property
    def _link_ends(self) -> Floats:
        """How many ends each link has at each hub. A loop has two."""
        return np.asarray(np.eye(len(self.backbone.hubs))[self.backbone.ends].sum(axis=1))

    def _links_of(self, hubs: Bools) -> Bools:
        return np.asarray(hubs[:, self.backbone.ends].all(axis=2))

    def _probabilities(self, failed: Bools) -> Floats:
        """Depends only on which links between hubs failed."""
        base = self._base_probabilities
        if self.name != "fs3":
            return base
        k, l = self.backbone.ends.T
        strained = ((failed & (k != l)) @ self._link_ends > 0)[:, k] & (k == l)
        return np.where(strained, np.minimum(_LOOP_STRAIN * base, 1), base)
