"""How to solve: the choices that change the speed, and never the optimum."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, Self

from bnc.data.validation import require_whole
from bnc.errors import InputError

CHOICES = {
    "engine": ("tree", "cbc", "scip"),
    "formulation": ("projected", "paper"),
    "lp": ("clp", "mip"),
    "linearization": ("auto", "general", "clustered", "equal"),
}


@dataclass(frozen=True, kw_only=True)
class Method:
    """How to solve. No choice here changes the optimum.

    `engine` is "tree" (ours), "scip" or "cbc". `formulation` is "projected" or "paper", which `strengthen` and
    `linearization` ("auto", "general", "clustered", "equal") shape. `lp` is "clp", or "mip" for python-mip's own
    API. `threads` is for the routing cuts: all cores by default, with the same result for any number.
    """

    engine: str = "tree"
    formulation: str = "projected"
    lp: str = "clp"
    linearization: str = "auto"
    strengthen: bool = False
    threads: int | None = None

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in choices:
                raise InputError(f"--{name} is {getattr(self, name)!r}; choose from {', '.join(choices)}")
        if self.threads is not None:
            require_whole(self.threads, "--threads", 1)
        if self.lp != "clp" and self.engine != "tree":
            raise InputError(f"--lp {self.lp} is for our own tree; leave it out with --engine {self.engine}")
        if self.formulation != "paper" and (self.strengthen or self.linearization != "auto"):
            raise InputError("--strengthen and --linearization shape the paper's model; add --formulation paper")

    @classmethod
    def from_options(cls, options: Mapping[str, Any]) -> Self:
        """From those of the options that it knows."""
        return cls(**{name: options[name] for name in asdict(cls()) if name in options})
