"""How many spokes a node may have."""

from numbers import Real

from bnc.errors import InputError


class _Unsaid(str):
    """An allocation that nobody asked for, so that capacities may replace it."""

    __slots__ = ()


DEFAULT_ALLOCATION: int | str = _Unsaid("multiple")


def checked_allocation(value: object) -> int | str:
    """ "single", "multiple", or a whole number from 2. Flags bring numbers as text."""
    if value is None or isinstance(value, _Unsaid):
        return DEFAULT_ALLOCATION
    if isinstance(value, str) and value in ("single", "multiple"):
        return value
    number = int(value) if isinstance(value, str) and value.isascii() and value.isdigit() else value
    if isinstance(number, Real) and not isinstance(number, bool) and float(number).is_integer() and not number < 1:
        return "single" if number == 1 else int(float(number))
    raise InputError(f"--allocation is {value!r}; give single, multiple, or the most hubs for a node, such as 2")


def is_unsaid(allocation: int | str) -> bool:
    """Whether it is only the default."""
    return isinstance(allocation, _Unsaid)


def spoke_limit(allocation: int | str) -> int | None:
    """The most spokes of a node, or None."""
    if isinstance(allocation, int):
        return allocation
    return 1 if allocation == "single" else None
