"""Which protection a network must have."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, replace
from itertools import pairwise
from typing import Any, Self

from bnc.data.allocation import DEFAULT_ALLOCATION, checked_allocation, is_unsaid
from bnc.data.instance import Instance
from bnc.data.validation import require_number, require_whole
from bnc.errors import Contradiction, InputError

MODELS = {"lambda": ("lambda", "beta"), "backup": (), "unprotected": (), "expected": ()}
"""Each model, with the options that only it takes. Its rules are in bnc.models."""
_NEED_ONE_HUB = {"capacity": "leave the capacities out", "vehicle": "give only --link-vehicle"}
OWN_OPTIONS = tuple(option for options in MODELS.values() for option in options)


@dataclass(frozen=True, init=False)
class Model:
    """What a network must survive, and how its routing is priced.

    `kind` is "lambda" (`lam` links across every cut, a loop counting as one; a path costs 1 + `beta` p times
    as much), "backup" (every flow has a second link), "unprotected", or "expected" (links and hubs fail, and flow
    takes the cheapest surviving chain or is lost). `hubs` fixes the number of hubs.

    With any kind, `connectivity=K` makes the backbone survive the loss of any K - 1 links, loops not counted.
    It is kept as `min_cut`.

    `allocation` is "multiple" (a node may use every hub), "single", or the most hubs for a node. `min_hubs` and
    `max_hubs` give a range for the number of hubs. The first is kept as `hubs_from`.
    """

    kind: str = "lambda"
    _: KW_ONLY
    lam: int = 2
    beta: float = 1.0
    hubs: int | None = None
    min_cut: int = 0
    allocation: int | str = DEFAULT_ALLOCATION
    hubs_from: int | None = None
    max_hubs: int | None = None

    def __init__(
        self,
        kind: str = "lambda",
        *,
        lam: int = 2,
        beta: float = 1.0,
        hubs: int | None = None,
        connectivity: int | None = None,
        min_cut: int = 0,
        allocation: int | str | None = DEFAULT_ALLOCATION,
        min_hubs: int | None = None,
        max_hubs: int | None = None,
        hubs_from: int | None = None,
    ) -> None:
        hubs_from = hubs_from if min_hubs is None else min_hubs
        min_cut = min_cut if connectivity is None else connectivity
        if not isinstance(kind, str) or kind not in MODELS:
            raise InputError(f"--model is {kind!r}; choose from {', '.join(MODELS)}")
        require_whole(lam, "--lambda", 2)
        require_number(beta, "--beta")
        require_whole(min_cut, "--connectivity", 0)
        _require_hub_range(hubs, hubs_from, max_hubs)
        vars(self).update(kind=kind, lam=lam, beta=beta, hubs=hubs, min_cut=min_cut)
        vars(self).update(allocation=checked_allocation(allocation), hubs_from=hubs_from, max_hubs=max_hubs)

    @classmethod
    def from_options(cls, options: Mapping[str, Any]) -> Self:
        """From the names that flags and solution files use."""
        names = {"model": "kind", "lambda": "lam"}
        names |= {name: name for name in ("beta", "hubs", "connectivity", "allocation", "min_hubs", "max_hubs")}
        return cls(**{field: options[name] for name, field in names.items() if options.get(name) is not None})

    def as_options(self) -> dict[str, Any]:
        """Under the names that flags and solution files use."""
        hubs = None if self.hubs is None else int(self.hubs)
        options = {"model": self.kind, "lambda": int(self.lam), "beta": float(self.beta), "hubs": hubs}
        # What a run does not use is left out, so that earlier releases still read its file.
        counts = {"connectivity": self.min_cut, "min_hubs": self.hubs_from, "max_hubs": self.max_hubs}
        options |= {name: int(count) for name, count in counts.items() if count}
        if self.allocation != "multiple":
            options["allocation"] = self.allocation
        return options

    def takes(self, option: str) -> bool:
        """Whether an option, named as its flag, has any effect on this model."""
        return option not in OWN_OPTIONS or option in MODELS[self.kind]

    @property
    def connectivity(self) -> int:
        """K where that was asked for; otherwise λ where the cutsets apply, else 0."""
        return self.min_cut or (self.lam if self.takes("lambda") else 0)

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
        return max(self.lam if self.takes("lambda") else self.min_links, self.min_cut + 1, self.hubs_from or 1)

    @property
    def default_gap(self) -> float:
        """The relative gap within which a network counts as optimal, unless limits give another."""
        return 1e-4 if self.prices_failures else 1e-6

    @property
    def prices_failures(self) -> bool:
        """Whether its routing cost is itself the mean over all failures, and so may be known only from above."""
        return self.kind == "expected"

    @property
    def label(self) -> str:
        """The model's name on screen."""
        return f"λ = {self.lam}" if self.takes("lambda") else self.kind


def _require_hub_range(hubs: int | None, least: int | None, most: int | None) -> None:
    counts = {"--min-hubs": least, "--hubs": hubs, "--max-hubs": most}
    given = [(name, count) for name, count in counts.items() if count is not None]
    for name, count in given:
        require_whole(count, name, 1)
    for (low_name, low), (high_name, high) in pairwise(given):
        if low > high:
            raise Contradiction(f"{low_name} {low} and {high_name} {high} contradict each other; change one")


def needs_one_hub(option: str, allocation: object) -> InputError:
    """The refusal of an option that implies single allocation, beside another allocation."""
    return InputError(
        f"--{option} needs each node at one hub, so it cannot go with --allocation {allocation}; "
        f"give --allocation single, or {_NEED_ONE_HUB[option]}"
    )


def model_on(instance: Instance, model: Model | None) -> Model:
    """The default model if none is given, with the connectivity and allocation that the instance was made with."""
    model = model or Model()
    allocation = model.allocation
    if is_unsaid(allocation):
        allocation = checked_allocation(instance.options.get("allocation"))
    for name in _NEED_ONE_HUB:
        if instance.options.get(name) is None:
            continue
        if allocation != "single" and not is_unsaid(allocation):
            raise needs_one_hub(name, allocation)
        allocation = "single"
    if allocation == "single" and instance.capacity_fault:
        raise InputError(instance.capacity_fault)
    return replace(model, min_cut=max(model.min_cut, instance.options.get("connectivity", 0)), allocation=allocation)
