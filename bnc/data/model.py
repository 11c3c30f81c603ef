"""Which protection a network must have."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, Self

from bnc.data.validation import require_number, require_whole
from bnc.errors import InputError

MODELS = {"lambda": ("lambda", "beta"), "backup": (), "unprotected": ()}
"""Each model, with the options that only it takes. Its rules are in bnc.models."""
OWN_OPTIONS = tuple(option for options in MODELS.values() for option in options)


@dataclass(frozen=True)
class Model:
    """What a network must survive, and how its routing is priced.

    `kind` is "lambda" (`lam` links across every cut, a loop counting as one; a path costs 1 + `beta` p times
    as much), "backup" (every flow has a second link) or "unprotected". `hubs` fixes the number of hubs.
    """

    kind: str = "lambda"
    _: KW_ONLY
    lam: int = 2
    beta: float = 1.0
    hubs: int | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.kind, str) or self.kind not in MODELS:
            raise InputError(f"--model is {self.kind!r}; choose from {', '.join(MODELS)}")
        require_whole(self.lam, "--lambda", 2)
        require_number(self.beta, "--beta")
        if self.hubs is not None:
            require_whole(self.hubs, "--hubs", 1)

    @classmethod
    def from_options(cls, options: Mapping[str, Any]) -> Self:
        """From the names that flags and solution files use."""
        names = {"model": "kind", "lambda": "lam", "beta": "beta", "hubs": "hubs"}
        return cls(**{field: options[name] for name, field in names.items() if options.get(name) is not None})

    def as_options(self) -> dict[str, Any]:
        """Under the names that flags and solution files use."""
        hubs = None if self.hubs is None else int(self.hubs)
        return {"model": self.kind, "lambda": int(self.lam), "beta": float(self.beta), "hubs": hubs}

    def takes(self, option: str) -> bool:
        """Whether an option, named as its flag, has any effect on this model."""
        return option not in OWN_OPTIONS or option in MODELS[self.kind]

    @property
    def connectivity(self) -> int:
        """λ where the cutsets apply, else 0."""
        return self.lam if self.takes("lambda") else 0

    @property
    def surcharge(self) -> float:
        """β where it applies, else 0."""
        return self.beta if self.takes("beta") else 0.0

    @property
    def min_links(self) -> int:
        """The fewest links that can carry this model's routes."""
        return 2 if self.kind == "backup" else 1

    @property
    def min_hubs(self) -> int:
        """The fewest hubs that this model allows."""
        return self.connectivity or self.min_links

    @property
    def label(self) -> str:
        """The model's name on screen."""
        return f"λ = {self.lam}" if self.takes("lambda") else self.kind
