"""A proximal bundle method: the best multipliers for the cuts so far, and the next point to cut at.

An LP over the same cuts would jump to far corners, and is slow on dense rows. This stays near a centre, and its
multipliers need not be exact.
"""

from dataclasses import replace

import numpy as np

from bnc.arrays import Bools, Floats, Ints
from bnc.engine import Rows
from bnc.models.tuning import ScreeningParams
from separation.native import Struct, check, lib

# The block of a row that is no cut.
_PLAIN = np.iinfo(np.int32).max


class Bundle:
    """Minimises `cost`, in which each of the last `groups` columns costs 1 and has a block of cuts of its own.

    One unit of reduced cost moves a column away from the centre by its `ease`, which is 0 for those last ones. The
    ease is steered, and may grow by a factor of `most_growth`.
    """

    def __init__(
        self,
        cost: Floats,
        ease: Floats,
        groups: int,
        rows: Rows,
        centre: Floats,
        params: ScreeningParams,
        most_growth: float,
    ) -> None:
        self._most_growth = most_growth
        self._params = params
        self._cost = cost
        self._ease = ease
        self._growth = 1.0
        self._groups = groups
        self.centre = centre
        self.centre_value = np.inf
        self._centre_routing: Floats = np.zeros(groups)
        self.rows = Rows.of([])
        self.multipliers = np.zeros(0)
        self.round: Ints = np.zeros(0, int)
        """For each row, how many cuts its block had been given before it."""
        self._block: Ints = np.zeros(0, int)
        self._idle: Ints = np.zeros(0, int)
        self._pending: list[tuple[Rows, Ints]] = []
        self._rounds = 0
        self.add_rows(rows)

    @property
    def used_cuts(self) -> Ints:
        """The cuts with a multiplier, block by block. Each block's multipliers add up to 1."""
        return np.flatnonzero((self._block != _PLAIN) & (self.multipliers > 0))

    def add_rows(self, rows: Rows) -> None:
        """Rows over the design, each of which gets a multiplier of its own."""
        below = rows.take(np.isfinite(rows.lower))
        above = rows.take(np.isfinite(rows.upper))
        both = Rows.stack([below, replace(above, values=-above.values, lower=-above.upper)])
        self._pending.append((replace(both, upper=np.full(len(both), np.inf)), np.full(len(both), _PLAIN)))

    def add_cuts(self, cuts: Rows, x: Floats, are_rough: bool = False) -> bool:
        """Takes one cut for each group, tight at x unless they `are_rough`. Returns whether the centre moved there."""
        self._pending.append((cuts, np.arange(self._groups)))
        routing = cuts.violation(x)
        if are_rough:
            is_cut = self._block != _PLAIN
            np.maximum.at(routing, self._block[is_cut], self.rows.violation(x)[is_cut])
        if moved := self.offer_centre(x, self._value(x, routing)):
            self._centre_routing = routing
        return moved

    def offer_centre(self, x: Floats, value: float) -> bool:
        """Moves the centre to x if `value`, its true cost, is the best so far."""
        if better := value < self.centre_value:
            self.centre = x
            self.centre_value = value
            self._centre_routing = np.zeros(self._groups)
        return better

    def revalue_centre(self, cuts: Rows) -> None:
        """Rough cuts make a point look cheaper than it is. Newer `cuts`, one for each group, may show that."""
        self._centre_routing = np.maximum(self._centre_routing, cuts.violation(self.centre))
        self.centre_value = max(self.centre_value, self._value(self.centre, self._centre_routing))

    def _value(self, x: Floats, routing: Floats) -> float:
        """The cost of x, given each group's, with a penalty for the rows that it violates."""
        plain = (self._block == _PLAIN) & (self.multipliers > 0)
        penalty = self.multipliers[plain] @ np.maximum(self.rows.take(plain).violation(x), 0)
        return float(self._cost @ x + routing.sum() + penalty)

    def step(self, lower: Floats, upper: Floats) -> Floats:
        """Improves the multipliers, and returns the point that they stand for."""
        self._update_rows(upper > 0)
        rows = self.rows
        most = np.where(self._ease > 0, upper, 0)
        self.centre = np.clip(self.centre, lower, most)
        starts = np.searchsorted(self._block, np.arange(self._groups + 1)).astype(np.int32)
        if not self._rounds:
            self.multipliers[: self._groups] = 1
        self._rounds += 1
        target = self.centre - self._ease * self._reduced_costs()
        problem = Struct(
            "bnc_bundle",
            columns=len(target),
            rows=len(rows),
            blocks=self._groups,
            block_start=starts,
            start=rows.starts,
            column=rows.columns,
            value=rows.values,
            lower=rows.lower,
            ease=self._ease,
            least=lower,
            most=most,
            multiplier=self.multipliers,
            target=target,
        )
        check(lib.bnc_bundle_ascent(problem.address, self._params.sweeps))
        is_idle_cut = (self.multipliers <= 0) & (self._block != _PLAIN)
        self._idle = np.where(is_idle_cut, self._idle + 1, 0)
        x = np.clip(target, lower, most)
        # The ease is steered towards the stride, gently, since the next cuts will change the step too.
        stride = self._params.stride
        longest_move = np.abs(x - self.centre).max() or stride
        change = min(np.clip(np.sqrt(stride / longest_move), 0.7, 1.5), self._most_growth / self._growth)
        self._growth *= change
        self._ease = self._ease * change
        return x

    def estimate(self, lower: Floats, upper: Floats) -> float:
        """The bound that the multipliers would give if the cuts were valid."""
        reduced = self._reduced_costs()
        return float(self.multipliers @ self.rows.lower + reduced @ np.where(reduced < 0, upper, lower))

    def _reduced_costs(self) -> Floats:
        return self._cost - self.rows.combination(self.multipliers, len(self._cost))

    def _update_rows(self, alive: Bools) -> None:
        """Takes in the pending rows, drops idle cuts and dead columns, and sorts the rows by block."""
        added, blocks = zip(*self._pending, strict=True)
        rows = Rows.stack([self.rows, *added])
        if not alive.all():
            rows = rows.renumbered(np.where(alive, np.arange(len(alive)), -1).astype(np.int32))
        new = np.zeros(len(rows) - len(self.rows), int)
        block = np.concatenate([self._block, *blocks])
        idle = np.append(self._idle, new)
        # What a closed link leaves of y ≤ z.
        empty = (block == _PLAIN) & (rows.lengths() < 2) & (rows.lower <= 0)
        order = np.flatnonzero((idle < self._params.idle_rounds) & ~empty)
        order = order[np.argsort(block[order], kind="stable")]
        self.rows = rows.take(order)
        self.multipliers = np.append(self.multipliers, new)[order]
        self.round = np.append(self.round, new + self._rounds)[order]
        self._block = block[order]
        self._idle = idle[order]
        self._pending = []
