"""Loads the compiled kernels and hands numpy arrays to them."""

import sys
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

try:
    from separation._native import ffi, lib
except ModuleNotFoundError:
    # After a plain `pip install .`, a checkout hides the installed package, which has the binary.
    from pkgutil import extend_path

    _package = sys.modules["separation"]
    _package.__path__ = extend_path(_package.__path__, "separation")
    try:
        from separation._native import ffi, lib
    except ModuleNotFoundError:
        raise ImportError("the C kernels are not compiled: run `python -m pip install -e .` in the checkout") from None

__all__ = ["Bools", "Floats", "Ints", "Struct", "check", "ffi", "lib", "pointer"]

Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]

_C_TYPES = {"d": "double[]", "f": "float[]", "i": "int[]", "l": "int[]", "?": "unsigned char[]"}


def pointer(array: NDArray[Any]) -> Any:
    """The array's memory for C. It must be contiguous, and integers must be 32 bits wide."""
    if array.dtype.kind == "i" and array.itemsize != 4:
        raise TypeError("the kernels take 32-bit integers")
    # The array itself, not a memoryview of it: collecting a cycle that holds an exported view crashes CPython.
    return ffi.from_buffer(_C_TYPES[array.dtype.char], cast("Any", array))


class Struct:
    """A C struct that keeps the arrays it points to alive. A field that is None stays zero."""

    def __init__(self, name: str, **fields: NDArray[Any] | float | None) -> None:
        self._fields = {
            field: pointer(value) if isinstance(value, np.ndarray) else value
            for field, value in fields.items()
            if value is not None
        }
        self.address: Any = ffi.new(f"{name} *", self._fields)


def check(code: int) -> None:
    """Turns a kernel's return code into an exception."""
    if code == lib.BNC_NO_MEMORY:
        raise MemoryError
    if code != lib.BNC_OK:
        raise ValueError("an index is out of range, or a value is negative or not finite")
