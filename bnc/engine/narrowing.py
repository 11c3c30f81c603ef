"""Bounds and fixings from row multipliers that were found without an LP."""

from bnc.arrays import Floats
from bnc.engine.lp.certificates import dual_bound
from bnc.engine.problem import Problem
from bnc.engine.rows import Rows
from bnc.engine.run import Run
from bnc.engine.selection import Hybrid
from bnc.engine.state import SearchState


class Narrowing:
    """The root of a relaxation, whose own integral points need not be solutions. Any multipliers are safe."""

    def __init__(self, relaxed: Problem, run: Run, debug: Floats | None = None) -> None:
        self._state = SearchState(relaxed, run, Hybrid(), debug)
        self.lower = self._state.box.lower
        self.upper = self._state.box.upper
        """Narrowed in place."""

    @property
    def bound(self) -> float:
        """On every solution."""
        return self._state.bound()

    @property
    def removed_bound(self) -> float:
        """On the solutions outside `lower` and `upper`, and on all once it is `closed`."""
        return self._state.discarded_bound

    @property
    def closed(self) -> bool:
        """Whether no solution is left that could be better."""
        return self._state.current is None

    def assume(self, value: float, found_by: str | None = None) -> None:
        """Trusts that the true problem has a solution of this value."""
        if value < self._state.incumbent.value:
            self._state.incumbent.install(None, value)
            self._state.report(found_by)

    def apply(self, rows: Rows, multipliers: Floats) -> None:
        """`rows` must hold within `lower` and `upper`."""
        state = self._state
        root = self._state.current
        assert root is not None
        bound, reduced = dual_bound(state.problem.columns.cost, rows, self.lower, self.upper, multipliers)
        if state.debug:
            state.debug.check_rows(rows, state.box, "screening")
            state.debug.check_bound(state.box, bound, "screening")
        root.bound = max(root.bound, bound)
        if root.bound >= state.incumbent.cutoff:
            state.discard(root.bound, state.box)
            state.current = None
        elif fixing := state.propagator.reduced_cost_fixing(state.box, bound, reduced, state.incumbent.cutoff):
            state.current = root if state.fix(None, state.box.copy(), fixing) else None
        state.report()
