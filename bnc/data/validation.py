"""Checks on arrays and numbers that come from users."""

import math
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike

from bnc.arrays import Floats
from bnc.errors import InputError

MAX_NODES = 2000
# Products of three such numbers, summed over all pairs of nodes, still fit in a double.
LARGEST_NUMBER = 1e60


def checked_array(
    values: ArrayLike,
    what: str,
    shape: tuple[int, ...] | None = None,
    *,
    least: float = 0,
    most: float = LARGEST_NUMBER,
    infinite: bool = False,
) -> Floats:
    """A read-only copy of `values`, or an error that names the first bad entry."""
    try:
        array = np.array(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{what} must be numbers in rows of equal length") from None
    if shape is not None and array.shape != shape:
        raise InputError(f"{what} has size {_size(array.shape)}, but the nodes call for {_size(shape)}")
    good = (array >= least) & ((array <= most) | (infinite & (array == np.inf)))
    if not good.all():
        index = tuple(np.argwhere(~good)[0])
        names = ("row", "column") if len(index) == 2 else ("entry",)
        place = "".join(f", {name} {i + 1}" for name, i in zip(names, index, strict=False))
        raise InputError(f"{what}{place} is {array[index]:g}; give {describe_range(least, most, array[index])}")
    array.flags.writeable = False
    return array


def describe_range(least: float, most: float, value: float) -> str:
    """What to give in place of `value`, for an error message."""
    if most == LARGEST_NUMBER and least == 0 and not most < value < math.inf:
        return "a finite number of 0 or more"
    return f"a number from {least:g} to {most:g}"


def require_number(value: object, what: str, least: float = 0, most: float = LARGEST_NUMBER) -> None:
    """Refuses anything but a real number in the range. A truth value is none."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{what} must be a number, not {value!r}")
    if value < least or not value <= most:
        raise InputError(f"{what} is {value}; give {describe_range(least, most, 0)}")


def require_whole(value: object, what: str, least: int) -> None:
    """Refuses anything but a whole number of at least `least`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{what} is {value!r}; give a whole number of {least} or more")


def require_node_count(count: int, what: str) -> None:
    if not 1 <= count <= MAX_NODES:
        raise InputError(f"{what}: {count} nodes; an instance has 1 to {MAX_NODES}")


def _size(shape: tuple[int, ...]) -> str:
    return " × ".join(map(str, shape)) or "1"
