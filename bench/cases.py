"""The benchmark cases. Paths are relative to the data folder, whose layout docs/benchmarks.md gives."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Case:
    name: str
    arguments: str
    limit: float = 120


def ap(n: int, costs: str = "L", alpha: float = 0.2) -> str:
    return f"ap/ap{n}.txt --hub-costs ap/Fcost{costs}.{n} --alpha {alpha}"


def cab(n: int, alpha: float = 0.2) -> str:
    return f"cab/cab{25 if n <= 25 else 100}.txt --nodes {n} --normalize-flows --alpha {alpha}"


def clustered(n: int, draw: int = 1) -> str:
    return f"--model backup --failure failure/ProbGroupsN{n}_{draw}.txt"


GROUPS = {
    "backup-all": [
        Case(f"{name}, α = {alpha}, matrix {draw}", f"{data} {clustered(n, draw)}")
        for alpha in (0.2, 0.5, 0.8)
        for name, n, data in (
            ("CAB25", 25, f"{cab(25, alpha)} --hub-costs 100"),
            ("AP25 loose", 25, ap(25, "L", alpha)),
            ("AP25 tight", 25, ap(25, "T", alpha)),
            ("AP50 loose", 50, ap(50, "L", alpha)),
            ("AP50 tight", 50, ap(50, "T", alpha)),
        )
        for draw in range(1, 6)
    ],
    "lambda": [Case(f"AP{n}, λ = 4", f"{ap(n)} --lambda 4") for n in (25, 50, 100, 200)],
}
