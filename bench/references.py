"""Solves every reference case, however long it takes: python -m bench.references FOLDER [NAME ...]

FOLDER has `data/` and `reference/`. Each line of reference/NAME.jsonl has the `args` of a solve, the `objective` of the
best network known, and a `bound` unless that is the optimum.
"""

import argparse
import json
from pathlib import Path
from typing import Any

from bench.process import measure

NAMES = ("optima", "restricted", "expected", "spokes", "published-single")
_LIMIT = 300


def agrees(solution: dict[str, Any], reference: dict[str, Any]) -> bool:
    """Neither may refute the other. Published values have two decimals, and `optimal` is within a gap."""
    rounding = 0.006 if "source" in reference else 0.0
    best_known = reference["objective"]
    is_valid = solution["bound"] <= best_known * (1 + 2e-6) + rounding
    is_possible = solution["objective"] >= reference.get("bound", best_known) * (1 - 2e-6) - rounding
    return bool(solution["status"] == "optimal" and is_valid and is_possible)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*", default=NAMES)
    arguments = parser.parse_args()
    failures = 0
    for name in arguments.names:
        lines = (arguments.folder / f"reference/{name}.jsonl").read_text(encoding="utf-8").splitlines()
        for reference in map(json.loads, lines):
            solution = measure(reference["args"].split(), _LIMIT, arguments.folder).solution
            if not agrees(solution, reference):
                failures += 1
                print(
                    f"{reference['args']}: {solution['status']}, {solution['objective']}, not {reference['objective']}"
                )
        print(f"{name}: {len(lines)} cases", flush=True)
    return int(failures > 0)


if __name__ == "__main__":
    raise SystemExit(main())
