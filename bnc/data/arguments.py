"""What the public functions are given, turned into what they need. Anything else raises InputError.

Files are read one floor up, in `bnc.io.arguments`.
"""

from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.data.naming import NodeFinder, given_network
from bnc.data.network import Network
from bnc.data.solution import Solution
from bnc.engine import Observer
from bnc.errors import InputError

Settings = TypeVar("Settings")


def as_instance(value: object) -> Instance:
    """Refuses anything but an instance."""
    if not isinstance(value, Instance):
        raise InputError(
            f"the instance is {described(value)}; give an Instance, from bnc.read_instance or bnc.make_instance"
        )
    return value


def solution_in(value: object) -> object:
    """A Plan's solution. Anything else is returned as it is."""
    inner = getattr(value, "solution", None) if type(value).__module__.startswith("bnc.") else None
    return inner if isinstance(inner, Solution) else value


def as_model(value: object, result: object = None) -> Model | None:
    """From a Model, its kind or its options. Without one, the model that `result` was solved under, if it has one."""
    if value is None:
        own = getattr(solution_in(result), "model", None)
        return own if isinstance(own, Model) else None
    if isinstance(value, str):
        return Model(value)
    return as_settings(value, Model, "model")


def as_network(value: object, instance: Instance, what: str) -> Network:
    """From a Network, a Solution, a Plan, or "hubs", "links" and "spokes" by name or by number from 1."""
    value = solution_in(value)
    if isinstance(value, Solution):
        if value.network is None:
            raise InputError(f"{what}: the solution has no network, since its status is {value.status.value}")
        return value.network
    if isinstance(value, Network):
        return value
    if isinstance(value, list | tuple) or (isinstance(value, Mapping) and value.keys() & {"hubs", "links", "spokes"}):
        return given_network(value, NodeFinder(instance, what), what)
    raise InputError(f"{what} is {described(value)}; give a Network, a Solution, or a list of pairs of nodes")


def as_settings(value: object, kind: type[Settings], what: str) -> Settings:
    """From an object of that kind, a dict of its arguments, or None for its defaults."""
    if isinstance(value, kind):
        return value
    if value is None:
        return kind()
    if not isinstance(value, Mapping):
        raise InputError(f"{what} is {described(value)}; give a bnc.{kind.__name__}, or a dict of its arguments")
    try:
        return kind(**value)
    except TypeError as error:
        raise InputError(f"{what}: {error}; see help(bnc.{kind.__name__})") from None


def as_observers(value: object) -> list[Observer]:
    """From one function, several, or None."""
    if value is None:
        return []
    listed: list[Any] = list(value) if isinstance(value, Iterable) else [value]
    if not all(map(callable, listed)):
        raise InputError(
            f"observers is {described(value)}; give functions of a Progress, "
            "such as the one from `with bnc.show_progress() as observer`"
        )
    return listed


def described(value: object) -> str:
    """A wrong argument, short enough for a message."""
    if isinstance(value, str | int | float | None):
        return repr(value)[:60]
    return f"of the type {type(value).__name__}"
