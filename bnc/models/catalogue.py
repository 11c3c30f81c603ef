"""Which module holds which model."""

from collections.abc import Callable

from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.data.terms import require_terms_of
from bnc.errors import InputError
from bnc.models.backup import Backup
from bnc.models.lambda_connected import LambdaConnected
from bnc.models.rules import ModelRules
from bnc.models.tariff import Tariff, tariff_of
from bnc.models.unprotected import Unprotected


def _expected(instance: Instance, model: Model, tariff: Tariff) -> ModelRules:
    # Its kernels' Python face is of no use to the other models' start-up.
    from bnc.models.expected import Expected

    return Expected(instance, model, tariff)


_RULES: dict[str, Callable[[Instance, Model, Tariff], ModelRules]] = {
    "lambda": LambdaConnected,
    "backup": Backup,
    "unprotected": Unprotected,
    "expected": _expected,
}


def rules_for(instance: Instance, model: Model, tariff: Tariff | None = None) -> ModelRules:
    """The model's rules on this instance. A relaxation gives its own `tariff`."""
    if model.kind not in _RULES:
        raise InputError(f"the solver has no rules for the {model.kind} model; choose from {', '.join(_RULES)}")
    if tariff is None:
        require_terms_of(instance, model)
        tariff = tariff_of(instance) if model.prices_failures else tariff_of(instance).through_hubs_only()
    return _RULES[model.kind](instance, model, tariff)
