"""Which module holds which model."""

from collections.abc import Callable

from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.errors import InputError
from bnc.models.backup import Backup
from bnc.models.lambda_connected import LambdaConnected
from bnc.models.rules import ModelRules
from bnc.models.unprotected import Unprotected


def _expected(instance: Instance, model: Model) -> ModelRules:
    # Its kernels' Python face is of no use to the other models' start-up.
    from bnc.models.expected import Expected

    return Expected(instance, model)


_RULES: dict[str, Callable[[Instance, Model], ModelRules]] = {
    "lambda": LambdaConnected,
    "backup": Backup,
    "unprotected": Unprotected,
    "expected": _expected,
}


def rules_for(instance: Instance, model: Model) -> ModelRules:
    """The model's rules on this instance."""
    if model.kind not in _RULES:
        raise InputError(f"the solver has no rules for the {model.kind} model; choose from {', '.join(_RULES)}")
    return _RULES[model.kind](instance, model)
