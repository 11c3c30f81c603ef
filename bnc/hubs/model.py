"""Which protection a network must have."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, Self

from bnc.errors import InputError
from bnc.hubs.validation import require_number, require_whole

MODELS = ("lambda", "backup", "unprotected")


@dataclass(frozen=True)
class Model:
    """`lam` (λ) and `beta` apply to the lambda model only. `hubs` fixes the number of hubs."""

    kind: str = "lambda"
    _: KW_ONLY
    lam: int = 2
    beta: float = 1.0
    hubs: int | None = None

    def __post_init__(self) -> None:
        if self.kind not in MODELS:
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
        hubs = None if self.hubs is None else int(self.hubs)
        return {"model": self.kind, "lambda": int(self.lam), "beta": float(self.beta), "hubs": hubs}

    @property
    def connectivity(self) -> int:
        """λ where the cutsets apply, else 0."""
        return self.lam if self.kind == "lambda" else 0

    @property
    def surcharge(self) -> float:
        """β where it applies, else 0."""
        return self.beta if self.kind == "lambda" else 0.0

    @property
    def min_links(self) -> int:
        return 2 if self.kind == "backup" else 1

    @property
    def min_hubs(self) -> int:
        return self.connectivity or self.min_links

    @property
    def label(self) -> str:
        return f"λ = {self.lam}" if self.kind == "lambda" else self.kind
