"""Optional features and the packages they need."""

from importlib.util import find_spec

from bnc.errors import InputError


def require_extra(module: str, extra: str, feature: str) -> None:
    """Refuses a `feature` whose package is missing, and names the extra that has it."""
    if find_spec(module) is None:
        raise InputError(
            f'{feature} needs {module}, which is not installed; in bnc\'s folder: pip install ".[{extra}]"'
        )
