"""Writes api.md from the docstrings of the public names: python docs/make_api.py"""

import enum
import inspect
from pathlib import Path
from types import ModuleType
from typing import Any

import bnc
import bnc.engine
import separation
from bnc.atomic import write_text

PAGE = Path(__file__).with_name("api.md")
INTRODUCTION = """# API reference

Everything that `bnc`, `bnc.engine` and `separation` list in `__all__`. [From Python](python.md) and
[the engine](engine.md) show it in use. `python docs/make_api.py` makes this page from the docstrings: edit those."""


def api_page() -> str:
    """The whole page, as Markdown."""
    parts = [INTRODUCTION]
    for module in (bnc, bnc.engine, separation):
        parts += _module_parts(module)
    return "\n\n".join(parts) + "\n"


def _module_parts(module: ModuleType) -> list[str]:
    parts = [f"## {module.__name__}", inspect.getdoc(module) or ""]
    functions_first = sorted(module.__all__, key=lambda name: (name[0].isupper(), name))
    for name in functions_first:
        value = getattr(module, name)
        parts.append(f"### {module.__name__}.{name}")
        if module is bnc.engine and getattr(bnc, name, None) is value:
            parts.append(f"The same as [bnc.{name}](#bnc{name.lower()}).")
            continue
        if _is_called_by_users(value):
            parts.append(f"`{name}{_parameters(value)}`")
        parts.append(inspect.getdoc(value) or "")
        if inspect.isclass(value) and (members := _members(value)):
            parts.append("\n".join(members))
    return parts


def _is_called_by_users(value: Any) -> bool:
    """Errors, enumerations and protocols have no arguments worth showing, and a Plan is only ever returned."""
    if not inspect.isclass(value):
        return True
    is_protocol = getattr(value, "_is_protocol", False)
    return not (is_protocol or value is bnc.Plan or issubclass(value, Exception | enum.Enum))


def _members(owner: type) -> list[str]:
    """A list item for each public method and property, or for each member of an enumeration."""
    if issubclass(owner, enum.Enum):
        return [f'- `{member.name}`: "{member.value}"' for member in owner]
    items = []
    for name in vars(owner):
        member = getattr(owner, name, None)
        is_method = inspect.isfunction(member) or inspect.ismethod(member)
        if name.startswith("_") or not (is_method or hasattr(member, "__get__")) or not member.__doc__:
            continue
        arguments = _parameters(member) if is_method else ""
        items.append(f"- `{name}{arguments}`: {' '.join(member.__doc__.split())}")
    return items


class _Computed:
    """Stands for a default that has no short, stable text."""

    def __repr__(self) -> str:
        return "..."


def _parameters(function: Any) -> str:
    """Names and defaults. The types are in the source, and an editor shows them."""
    shown = []
    for parameter in inspect.signature(function).parameters.values():
        default = parameter.default
        if default is not parameter.empty and not isinstance(default, str | int | float | tuple | None):
            default = _Computed()
        if parameter.name != "self":
            shown.append(parameter.replace(annotation=parameter.empty, default=default))
    return str(inspect.Signature(shown))


if __name__ == "__main__":
    write_text(PAGE, api_page())
