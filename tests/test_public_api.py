"""`help()` is enough to use every public name."""

import dataclasses
import inspect

import pytest

import bnc
import separation
from bnc import engine
from bnc.io.instances import OPTIONS

PUBLIC = {
    f"{package.__name__}.{name}": getattr(package, name)
    for package in (bnc, engine, separation)
    for name in package.__all__
}


@pytest.mark.parametrize("name", PUBLIC)
def test_names_members_and_fields_are_described(name):
    thing = PUBLIC[name]
    assert thing.__doc__ and not thing.__doc__.startswith(thing.__name__ + "(")
    if inspect.isclass(thing):
        kinds = (property, staticmethod, classmethod, type(lambda: 0))
        members = {member for member, value in vars(thing).items() if member[0] != "_" and isinstance(value, kinds)}
        members -= set(getattr(thing, "__dataclass_fields__", ()))
        assert [member for member in members if not getattr(thing, member).__doc__] == []
    if dataclasses.is_dataclass(thing):
        assert [field.name for field in dataclasses.fields(thing) if field.name not in thing.__doc__] == []


def test_every_option_is_described():
    assert [name for name in OPTIONS if f"{name}=" not in bnc.make_instance.__doc__ + bnc.read_instance.__doc__] == []
