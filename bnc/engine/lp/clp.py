"""Clp, the LP solver inside python-mip's CBC, through its C interface.

python-mip's own API has no bulk rows, bulk bounds or basis, so the library is opened directly.
"""

import sys
import threading
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bnc.arrays import Floats, Ints
from bnc.engine import tolerances
from bnc.engine.lp.protocol import Basis, LPLimits, LPResult, LPStatus
from bnc.engine.rows import Rows
from bnc.errors import SolverError

_STATUS = {0: LPStatus.OPTIMAL, 1: LPStatus.INFEASIBLE, 2: LPStatus.UNBOUNDED, 3: LPStatus.STOPPED}
_DUAL_LIMIT_REACHED = 1
_INFINITY = np.finfo(float).max
# Above this many entries a solve can be slow enough to need watching for limits and Ctrl-C.
_WATCHED_ENTRIES = 30_000


def _library_folder() -> Path:
    import cbcbox

    try:
        # cbcbox describes its build on standard output if CBCBOX_BUILD or CBCBOX_VERBOSE is set.
        with redirect_stdout(sys.stderr):
            return Path(cbcbox.cbc_lib_dir())
    except (ValueError, RuntimeError, OSError) as error:
        raise SolverError(f"cbcbox has no Clp to offer ({error}); unset CBCBOX_BUILD, or reinstall cbcbox") from None


@cache
def _library() -> tuple[Any, Any]:
    try:
        ffi = import_module("bnc.engine.lp._clp_ffi").ffi
    except ModuleNotFoundError:
        # setup.py parses the header ahead of time. In a checkout that it has not built, that happens here.
        ffi = import_module("cffi").FFI()
        ffi.cdef(Path(__file__).with_name("clp.h").read_text(encoding="utf-8"))
    folder = _library_folder()
    for path in (folder / "libClp.so", folder / "libClp.dylib", *sorted(folder.parent.glob("bin/*Clp*.dll"))):
        if path.exists():
            return ffi, ffi.dlopen(str(path))
    raise SolverError(f"no Clp library in {folder}: run `python -m pip install --force-reinstall cbcbox`")


class ClpLP:
    """The dual simplex method, warm-started."""

    def __init__(self, cost: Floats) -> None:
        self._ffi, self._clp = _library()
        self._model = self._ffi.gc(self._clp.Clp_newModel(), self._clp.Clp_deleteModel)
        self._width = len(cost)
        clp = self._clp
        model = self._model
        null = self._ffi.NULL
        clp.Clp_setLogLevel(model, 0)
        starts = self._ints(np.zeros(self._width + 1, np.int32))
        clp.Clp_loadProblem(model, self._width, 0, starts, null, null, null, null, self._doubles(cost), null, null)
        # Clp's scaling would apply the tolerances to other rows than the ones that the tree tests.
        clp.Clp_scaling(model, 0)
        clp.Clp_setPrimalTolerance(model, tolerances.LP_FEASIBILITY)
        clp.Clp_setDualTolerance(model, tolerances.LP_OPTIMALITY)

    def add_rows(self, rows: Rows) -> None:
        self._clp.Clp_addRows(
            self._model,
            len(rows),
            self._doubles(rows.lower),
            self._doubles(rows.upper),
            self._ints(rows.starts),
            self._ints(rows.columns),
            self._doubles(rows.values),
        )

    def delete_rows(self, which: Ints) -> None:
        self._clp.Clp_deleteRows(self._model, len(which), self._ints(which))

    def set_bounds(self, lower: Floats, upper: Floats) -> None:
        self._clp.Clp_chgColumnLower(self._model, self._doubles(np.maximum(lower, -_INFINITY)))
        self._clp.Clp_chgColumnUpper(self._model, self._doubles(np.minimum(upper, _INFINITY)))

    def solve(self, limits: LPLimits) -> LPResult:
        clp = self._clp
        model = self._model
        clp.Clp_setDualObjectiveLimit(model, min(limits.cutoff, _INFINITY))
        clp.Clp_setMaximumIterations(model, limits.iterations)
        if clp.Clp_getNumElements(model) < _WATCHED_ENTRIES:
            clp.Clp_dual(model, 0)
        else:
            self._solve_watched(limits.should_stop)

        status = _STATUS.get(clp.Clp_status(model), LPStatus.FAILED)
        if status is LPStatus.INFEASIBLE and clp.Clp_secondaryStatus(model) == _DUAL_LIMIT_REACHED:
            status = LPStatus.STOPPED
        height = clp.Clp_numberRows(model)
        return LPResult(
            status,
            x=self._copy(clp.Clp_primalColumnSolution(model), self._width),
            duals=self._copy(clp.Clp_dualRowSolution(model), height),
            ray=self._ray(height) if status is LPStatus.INFEASIBLE else None,
            iterations=clp.Clp_numberIterations(model),
        )

    def basis(self) -> Basis | None:
        codes = self._clp.Clp_statusArray(self._model)
        if not codes:
            return None
        size = self._width + self._clp.Clp_numberRows(self._model)
        status = np.frombuffer(self._ffi.buffer(codes, size), np.uint8) & np.uint8(7)
        return Basis(status[: self._width], status[self._width :])

    def set_basis(self, basis: Basis) -> None:
        if (len(basis.columns), len(basis.rows)) != (self._width, self._clp.Clp_numberRows(self._model)):
            raise ValueError("the basis belongs to an LP of another size")
        status = np.concatenate([basis.columns, basis.rows])
        self._clp.Clp_copyinStatus(self._model, self._buffer("unsigned char[]", status))

    def _solve_watched(self, should_stop: Callable[[], bool]) -> None:
        """Python handles signals only between bytecodes, so Clp runs on a thread of its own."""
        worker = threading.Thread(target=self._clp.Clp_dual, args=(self._model, 0))
        worker.start()
        try:
            while worker.is_alive() and not should_stop():
                worker.join(0.05)
        finally:
            while worker.is_alive():
                self._clp.Clp_setMaximumIterations(self._model, 0)
                worker.join(0.01)

    def _ray(self, height: int) -> Floats | None:
        ray = self._clp.Clp_infeasibilityRay(self._model)
        if not ray:
            return None
        multipliers = self._copy(ray, height)
        self._clp.Clp_freeRay(self._model, ray)
        return multipliers

    def _copy(self, address: Any, count: int) -> Floats:
        """Clp's pointers aim into memory that the next change to the model frees."""
        return np.frombuffer(self._ffi.buffer(address, 8 * count)).copy() if count else np.zeros(0)

    def _doubles(self, array: Floats) -> Any:
        return self._buffer("double[]", np.ascontiguousarray(array, np.float64))

    def _ints(self, array: Ints) -> Any:
        return self._buffer("int[]", np.ascontiguousarray(array, np.int32))

    def _buffer(self, c_type: str, array: NDArray[Any]) -> Any:
        return self._ffi.from_buffer(c_type, array)
