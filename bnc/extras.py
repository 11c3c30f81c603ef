"""Optional features and the packages they need."""

from importlib import import_module
from typing import Any

from bnc.errors import InputError


def import_extra(module: str, extra: str, feature: str) -> Any:
    try:
        return import_module(module)
    except ImportError:
        raise InputError(
            f'{feature} needs {module}, which is not installed; in bnc\'s folder, run: pip install ".[{extra}]"'
        ) from None
