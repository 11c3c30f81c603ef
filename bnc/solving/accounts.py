"""What each stage of a solve has cost and yielded."""

import math

from bnc.data.solution import StageAccount
from bnc.engine.stages import Run
from bnc.solving.heuristics.best_network import Heuristics


class Accounts:
    """Each stage is charged the time since the one before it ended."""

    def __init__(self, run: Run, heuristics: Heuristics) -> None:
        self.stages: list[StageAccount] = []
        self._run = run
        self._heuristics = heuristics
        self._charged = 0.0

    def close(self, name: str, bound: float, columns: int) -> None:
        """Records a stage that has just ended."""
        now = self._run.elapsed()
        value = self._heuristics.value
        bound_shown, value_shown = (float(each) if math.isfinite(each) else None for each in (min(bound, value), value))
        self.stages.append(StageAccount(name, now - self._charged, bound_shown, value_shown, columns))
        self._charged = now
