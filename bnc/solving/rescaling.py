"""Every LP is scaled to the best network's cost, and has to start again once that is far off."""

from bnc.solving.heuristics.best_network import Heuristics

# A network this much cheaper is near the end of the LP's resolution.
_RATIO = 20


class Rescale(Exception):
    """A far cheaper network has turned up."""


class ScaleWatch:
    """Remembers the cost that the work is scaled to."""

    def __init__(self, heuristics: Heuristics) -> None:
        self._heuristics = heuristics
        self.size = heuristics.value

    def __call__(self) -> None:
        if self._heuristics.value < self.size / _RATIO:
            raise Rescale
