"""The benchmark cases. Paths are relative to the data folder, whose layout docs/benchmarks.md gives."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Case:
    name: str
    arguments: str
    limit: float = 120


def ap(n: int, costs: str = "L", alpha: float = 0.2) -> str:
    return f"ap/ap{n}.txt --hub-costs ap/Fcost{costs}.{n} --alpha {alpha}"


GROUPS = {
    "lambda": [Case(f"AP{n}, λ = 4", f"{ap(n)} --lambda 4") for n in (25, 50, 100, 200)],
}
