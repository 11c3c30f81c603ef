"""The cut pool: cuts that left the LP wait here, until they are violated again or grow too old."""

import numpy as np

from bnc.arrays import Floats, Ints
from bnc.engine import tolerances
from bnc.engine.params import TreeParams
from bnc.engine.rows import NO_ROWS, Rows


class CutPool:
    """Every cut has an id, which grows with time. Its age counts the scans since it was last in the LP."""

    def __init__(
        self, max_age: int = 60, max_entries: int = 400_000, most_returned: int = TreeParams.pool_returns
    ) -> None:
        self._most_returned = most_returned
        self._max_age = max_age
        self._max_entries = max_entries
        self._rows = NO_ROWS
        self._ids: Ints = np.zeros(0, int)
        self._age: Ints = np.zeros(0, int)
        self._pending: list[Rows] = []
        self._pending_entries = 0
        self._next_id = 0

    def add(self, cuts: Rows, in_lp: Ints) -> Ints:
        """Returns the new cuts' ids. `in_lp` are the ids of the cuts that the LP holds."""
        self._pending.append(cuts)
        self._pending_entries += len(cuts.columns)
        self._next_id += len(cuts)
        ids = np.arange(self._next_id - len(cuts), self._next_id)
        if self._pending_entries > self._max_entries:
            self._update(np.concatenate([in_lp, ids]))
        return ids

    def violated(self, x: Floats, in_lp: Ints) -> tuple[Rows, Ints]:
        """The waiting cuts that x violates most, with their ids."""
        self._update(in_lp)
        violation = np.where(self._age > 0, self._rows.violation(x), 0)
        worst = np.argsort(-violation, kind="stable")[: self._most_returned]
        chosen = worst[violation[worst] > tolerances.VIOLATION]
        return self._rows.take(chosen), self._ids[chosen]

    def _update(self, in_lp: Ints) -> None:
        added = sum(map(len, self._pending))
        self._rows = Rows.stack([self._rows, *self._pending])
        self._ids = np.concatenate([self._ids, np.arange(self._next_id - added, self._next_id)])
        self._age = np.concatenate([self._age, np.zeros(added, int)]) + 1
        self._pending = []
        self._pending_entries = 0
        self._age[np.isin(self._ids, in_lp)] = 0
        if self._age.max(initial=0) > 2 * self._max_age or len(self._rows.columns) > 2 * self._max_entries:
            self._forget_oldest()

    def _forget_oldest(self) -> None:
        by_age = np.argsort(self._age, kind="stable")
        fits = np.cumsum(self._rows.lengths()[by_age]) <= self._max_entries
        kept = np.sort(by_age[fits & (self._age[by_age] <= self._max_age)])
        self._rows = self._rows.take(kept)
        self._ids = self._ids[kept]
        self._age = self._age[kept]
